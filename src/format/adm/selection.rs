//! What plays in a programme, on which tracks and when (BS.2127, 5.2).

use std::collections::HashSet;
use std::ops::Range;

use super::{Document, Element, Kind, Position, SILENT, Time, Type};
use crate::base::text;
use crate::error::error;
use crate::format::language::three_letters;
use crate::{Error, Result};

/// Objects and channels in one programme. Shared objects could otherwise multiply without end.
const MAX_PLAYED: usize = 16_384;

/// Blocks that miss each other by no more than this were rounded, and are no gap.
pub(super) const ROUNDING_SECONDS: f64 = 2.5e-5;

/// One pack of one object.
pub(crate) struct Played<'a> {
    /// With `chna` alone there is no object.
    pub object: Option<Element<'a>>,
    pub content: Option<Element<'a>>,
    pub pack: Element<'a>,
    /// The gain of the object, times those of the objects that it is nested in.
    pub gain: f64,
    pub offset: Option<Position>,
    pub feeds: Vec<Feed<'a>>,
}

/// One channel with its audio.
#[derive(Clone, Copy)]
pub(crate) struct Feed<'a> {
    /// The pack that lists the channel.
    pub pack: Element<'a>,
    pub channel: Element<'a>,
    /// The track, counted from 0, or `None` if the channel is silent.
    pub track: Option<usize>,
}

impl Feed<'_> {
    /// For channel `index` of a Binaural pack.
    pub fn is_right_ear(&self, index: usize) -> bool {
        let name = self.channel.name().unwrap_or_default().to_ascii_lowercase();
        name.contains("right") || !name.contains("left") && index % 2 == 1
    }
}

impl<'a> Played<'a> {
    pub fn span(&self) -> Range<Time> {
        self.object.map_or(Time::ZERO..Time::NEVER, Element::span)
    }

    /// The object, or else the pack.
    pub fn owner(&self) -> Element<'a> {
        self.object.unwrap_or(self.pack)
    }
}

impl Document {
    /// The programme with this id, name or language, or for none the one with the lowest id.
    pub(crate) fn programme(&self, wanted: Option<&str>) -> Result<Option<Element<'_>>> {
        let mut all: Vec<_> = self.elements(Kind::Programme).collect();
        all.sort_by_key(|programme| programme.id().to_ascii_uppercase());
        let Some(wanted) = wanted else { return Ok(all.first().copied()) };
        let by_language = || {
            all.iter().find(|each| {
                each.spoken().is_some_and(|code| code.eq_ignore_ascii_case(three_letters(wanted)))
            })
        };
        let found = all.iter().find(|each| each.is_called(wanted)).or_else(by_language);
        let ids = || {
            text::join(
                all.iter().take(16).map(|each| {
                    format!(
                        "{} {} {}",
                        each.id(),
                        text::quoted(each.name().unwrap_or_default()),
                        each.spoken().unwrap_or("und")
                    )
                }),
                ", ",
            )
        };
        found.map(|&found| Some(found)).ok_or_else(|| {
            error!(
                Unsupported,
                "no programme has the id, name or language {}; there are: {}",
                text::quoted(wanted),
                ids()
            )
        })
    }

    /// What plays in `programme`, or in the whole document. Of each complementary group that is the
    /// member in `chosen`, or else the first. What cannot play is left out, and added to `faults`.
    pub(crate) fn played<'a>(
        &'a self,
        programme: Option<Element<'a>>,
        chosen: &[Element<'a>],
        faults: &mut Vec<Error>,
    ) -> Vec<Played<'a>> {
        if self.tracks().is_empty() && self.count(Kind::Object) > 0 {
            faults.push(error!(
                Malformed,
                "nothing says which track is which: the chna chunk is missing"
            ));
            return Vec::new();
        } else if self.count(Kind::Object) == 0 {
            let implied = self
                .implied_objects()
                .into_iter()
                .map(|(pack, uids)| self.allocate(None, &[pack], &uids));
            return implied
                .filter_map(|played| played.map_err(|error| faults.push(error)).ok())
                .flatten()
                .collect();
        } else if let Err(error) = self.refuse_loops() {
            faults.push(error);
            return Vec::new();
        }
        let mut pending = Vec::new();
        match programme {
            None => {
                pending.extend(self.top_objects().into_iter().map(|object| (None, object, 1.0)))
            }
            Some(programme) => {
                for content in programme.resolved(Kind::Content, faults) {
                    pending.extend(
                        content
                            .resolved(Kind::Object, faults)
                            .into_iter()
                            .map(|object| (Some(content), object, 1.0)),
                    );
                    pending.truncate(MAX_PLAYED + 1);
                }
            }
        }
        pending.reverse();
        let unchosen = self.unchosen(chosen);
        let mut played = Vec::new();
        let mut work = 0;
        while let Some((content, object, outer_gain)) = pending.pop() {
            if work + pending.len() > MAX_PLAYED {
                faults.push(error!(
                    Limit,
                    "a programme plays over {MAX_PLAYED} objects and channels"
                ));
                break;
            }
            work += 1 + object.children().count();
            if unchosen.contains(&object) {
                continue;
            }
            let outcome = object.values([programme, content]).and_then(|(gain, offset)| {
                let gain = gain * outer_gain;
                pending.extend(
                    object
                        .resolved(Kind::Object, faults)
                        .into_iter()
                        .rev()
                        .map(|inner| (content, inner, gain)),
                );
                played.extend(self.packs_of(object)?.into_iter().map(|each| Played {
                    content,
                    gain,
                    offset,
                    ..each
                }));
                Ok(())
            });
            if let Err(error) = outcome {
                faults.push(error);
            }
        }
        played
    }

    /// An object's own packs, with no gain.
    pub(crate) fn packs_of<'a>(&'a self, object: Element<'a>) -> Result<Vec<Played<'a>>> {
        let mut faults = Vec::new();
        let packs = object.resolved(Kind::Pack, &mut faults);
        faults.into_iter().next().map_or(Ok(()), Err)?;
        self.allocate(
            Some(object),
            &packs,
            &object.all("audioTrackUIDRef").map(Element::text).collect::<Vec<_>>(),
        )
    }

    fn unchosen<'a>(&'a self, chosen: &[Element<'a>]) -> HashSet<Element<'a>> {
        let mut unchosen = HashSet::new();
        for first in self.elements(Kind::Object) {
            let playing = first.playing_member(chosen);
            unchosen.extend(first.complementary_group().filter(|&member| member != playing));
        }
        unchosen
    }

    /// Gives each channel of `packs` the first of `uids` that is for it.
    fn allocate<'a>(
        &'a self,
        object: Option<Element<'a>>,
        packs: &[Element<'a>],
        uids: &[&str],
    ) -> Result<Vec<Played<'a>>> {
        let Some(owner) = object.or(packs.first().copied()) else { return Ok(Vec::new()) };
        let feed = |uid: &&str| {
            let fault = |cause| owner.fault(format_args!("{uid} {cause}"));
            let found = self.track(uid).ok_or_else(|| fault("is defined nowhere"))?;
            let formats =
                found.format.into_iter().flat_map(|format| [Some(format), self.stream_of(format)]);
            if !formats.flatten().all(Element::is_pcm) {
                return Err(fault("is not PCM"));
            }
            let track = found.track.ok_or_else(|| fault("is on no track: chna lacks it"))?;
            Ok(Feed {
                pack: found.pack.unwrap_or(owner),
                channel: found.channel.ok_or_else(|| fault("has no channel format"))?,
                track: Some(usize::from(track) - 1),
            })
        };
        let mut feeds =
            uids.iter().filter(|&&uid| uid != SILENT).map(feed).collect::<Result<Vec<_>>>()?;
        let mut silent = uids.len() - feeds.len();
        let mut played = Vec::new();
        for &pack in packs {
            let mut take = |(inner, channel): (Element<'a>, Element<'a>)| {
                // Where packs share a channel, a track goes to the one that its UID names (BS.2127, 5.2).
                let is_for_it = |feed: &Feed<'a>| feed.channel == channel;
                let names_it =
                    |feed: &Feed<'a>| is_for_it(feed) && [pack, inner].contains(&feed.pack);
                let index =
                    feeds.iter().position(names_it).or_else(|| feeds.iter().position(is_for_it));
                let track = index.and_then(|index| feeds.remove(index).track);
                let is_missing = || owner.fault(format_args!("has no track for {}", channel.id()));
                silent = silent.checked_sub(track.is_none().into()).ok_or_else(is_missing)?;
                Ok(Feed { pack: inner, channel, track })
            };
            let feeds = match pack.type_() {
                // Its tracks may be its own channels, or those of any stage before it.
                Some(Type::Matrix) => feeds
                    .iter()
                    .copied()
                    .filter(|feed| packs.len() == 1 || feed.pack == pack)
                    .collect(),
                _ => pack.channels().into_iter().map(&mut take).collect::<Result<_>>()?,
            };
            played.push(Played { object, content: None, pack, gain: 1.0, offset: None, feeds });
        }
        Ok(played)
    }

    /// The blocks of a channel in order, each with the part of `span` in which it plays.
    pub(crate) fn timeline<'a>(
        &self,
        channel: Element<'a>,
        span: Range<Time>,
    ) -> Result<Vec<(Range<Time>, Element<'a>)>> {
        let timed = channel
            .blocks()
            .map(|block| Ok((self.block_span(block, span.start)?.unwrap_or(span.clone()), block)));
        let mut blocks = timed.collect::<Result<Vec<_>>>()?;
        blocks.sort_by_key(|(span, _)| (span.start, span.end));
        let rounding = Time::of_seconds(ROUNDING_SECONDS);
        let mut next = Time::NEVER;
        for (own, _) in blocks.iter_mut().rev() {
            own.end = if own.end + rounding >= next { next } else { own.end }
                .min(span.end)
                .max(own.start);
            next = own.start;
        }
        Ok(blocks)
    }
}

impl<'a> Element<'a> {
    /// The member of this object's group that is in `chosen`, or else itself.
    pub(crate) fn playing_member(self, chosen: &[Self]) -> Self {
        self.complementary_group().find(|member| chosen.contains(member)).unwrap_or(self)
    }

    pub(crate) fn is_called(self, wanted: &str) -> bool {
        self.id().eq_ignore_ascii_case(wanted) || self.name() == Some(wanted)
    }

    /// A programme's language in three letters: its own, or else that of its first content with one.
    pub(crate) fn spoken(self) -> Option<&'a str> {
        let owners = std::iter::once(self).chain(self.references(Kind::Content));
        owners
            .filter_map(|each| each.language()?.split(['-', '_']).next())
            .map(three_letters)
            .find(|&code| code != "und")
    }

    /// A block's loudspeakers as BS.2051 labels them.
    pub(crate) fn speaker_labels(self) -> impl Iterator<Item = &'a str> {
        self.all("speakerLabel").filter_map(|label| label.text().rsplit(':').next()).map(|label| {
            match label {
                "LFE" | "LFEL" => "LFE1",
                "LFER" => "LFE2",
                other => other,
            }
        })
    }

    /// Whether a channel is for a subwoofer. Atmos masters say so only with the label `RC_LFE`.
    pub(crate) fn is_lfe(self) -> bool {
        let cutoff = |kind| {
            self.all("frequency").find(|each| each.attribute("typeDefinition") == Some(kind))
        };
        let is_low =
            cutoff("lowPass").is_some_and(|each| each.value().is_ok_and(|hertz| hertz <= 200.0));
        is_low && cutoff("highPass").is_none()
            || self
                .blocks()
                .take(1)
                .flat_map(Self::speaker_labels)
                .any(|label| label.contains("LFE"))
    }

    /// An object's gain and position offset, from the alternative values that `owners` pick if any.
    pub(crate) fn values(self, owners: [Option<Self>; 2]) -> Result<(f64, Option<Position>)> {
        let picked =
            owners.into_iter().flatten().flat_map(|owner| owner.all("alternativeValueSetIDRef"));
        let is_picked = |set: &Self| {
            picked.clone().any(|id| set.attribute("alternativeValueSetID") == Some(id.text()))
        };
        let set = self.all("alternativeValueSet").find(is_picked);
        let source = |tag| set.filter(|set| set.child(tag).is_some()).unwrap_or(self);
        let gain =
            source("gain").child("gain").map_or(Ok(1.0), |gain| gain.gain_in(gain.text()))?;
        let offset = source("positionOffset").child("positionOffset").map(|_| {
            Position::of_bound(source("positionOffset"), "positionOffset", None, Some([0.0; 3]))
        });
        Ok((if source("mute").flag("mute") { 0.0 } else { gain }, offset.transpose()?))
    }

    fn resolved(self, kind: Kind, faults: &mut Vec<Error>) -> Vec<Self> {
        let missing =
            |reference: Self| self.fault(format_args!("{} is defined nowhere", reference.text()));
        let targets = self
            .all(kind.names().reference)
            .map(|reference| reference.target().ok_or_else(|| missing(reference)));
        targets.filter_map(|target| target.map_err(|error| faults.push(error)).ok()).collect()
    }
}
