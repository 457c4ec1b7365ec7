//! The scene of an ADM programme.

use std::ops::Range;

use super::{Aim, Cue, MAX_DELAY, MAX_VOICES, Scene, Tap, unheard};
use crate::Result;
use crate::format::adm::{
    Component, Document, Element, Feed, Kind, ObjectBlock, Played, Screen, Time, Type,
};
use crate::render::pan::{Gains, Panner};
use crate::room::{Choice, Layout};

/// A matrix that decodes what another encodes is two deep.
const MAX_MATRIX_DEPTH: usize = 4;

/// Adds packs to a scene.
pub(crate) struct SceneBuilder<'a> {
    pub scene: Scene,
    document: &'a Document,
    panner: &'a Panner,
    rate: u32,
}

impl Scene {
    pub fn of_adm(
        document: &Document,
        choice: &Choice,
        panner: &Panner,
        rate: u32,
    ) -> Result<Self> {
        let programme = document.programme(choice.programme.as_deref())?;
        // Objects of different programmes may share a name, so the programme's own come first.
        let own = programme.filter(|_| !choice.objects.is_empty()).map(Element::objects);
        let offered = document.with_alternatives(own.unwrap_or_default());
        let find = |wanted: &String| {
            let mut all = offered.iter().copied().chain(document.elements(Kind::Object));
            let found = all.find(|object| object.is_called(wanted));
            found.ok_or_else(|| {
                crate::error::error!(
                    Unsupported,
                    "no object has the id or name {}",
                    crate::base::text::quoted(wanted)
                )
            })
        };
        let mut chosen = choice.objects.iter().map(find).collect::<Result<Vec<_>>>()?;
        let mut notes = Vec::new();
        if let Some(programme) = programme {
            for object in chosen.iter().filter(|object| !offered.contains(object)) {
                let (object, programme) = (object.id(), programme.id());
                notes.push(format!("choosing {object} has no effect, since {programme} lacks it"));
            }
        }
        if let Some(language) = choice
            .programme
            .as_deref()
            .filter(|_| chosen.is_empty())
            .map(crate::format::language::three_letters)
        {
            chosen.extend(
                document
                    .elements(Kind::Content)
                    .filter(|content| content.spoken() == Some(language))
                    .flat_map(Element::objects),
            );
        }
        let mut builder = Self::builder(document, programme, panner, rate);
        let played = document.played(programme, &chosen, &mut builder.scene.faults);
        for each in &played {
            if let Err(error) = builder.add(each) {
                builder.scene.faults.push(error);
            }
        }
        let mut scene = builder.scene;
        if let Some(programme) = programme {
            scene.notes = unheard::silent_groups(document, programme, &chosen);
        }
        crate::error::ensure!(
            !played.is_empty() || !scene.faults.is_empty() || !scene.notes.is_empty(),
            NotFound,
            "the ADM has nothing to play"
        );
        scene.note_unheard(document, &played);
        scene.notes.extend(unheard::unreached(document));
        if scene.voices.is_empty() && scene.faults.is_empty() && scene.notes.is_empty() {
            scene
                .notes
                .push("nothing is heard, since every track that plays is a silent one".into());
        }
        scene.notes.append(&mut notes);
        Ok(scene)
    }

    pub fn builder<'a>(
        document: &'a Document,
        programme: Option<Element<'_>>,
        panner: &'a Panner,
        rate: u32,
    ) -> SceneBuilder<'a> {
        let mut scene = Self::default();
        match programme.map(Screen::of).transpose() {
            Ok(screen) => scene.screen = screen.unwrap_or_default(),
            Err(error) => scene.faults.push(error),
        }
        SceneBuilder { scene, document, panner, rate }
    }
}

impl<'a> SceneBuilder<'a> {
    pub fn add(&mut self, played: &Played<'a>) -> Result<()> {
        let panner = self.panner;
        match played.pack.type_() {
            Some(Type::Objects) => self.add_feeds(played, |_, _, block| {
                let mut block = ObjectBlock::of(block)?;
                block.position = block.position.offset_by(played.offset);
                block.gain *= played.gain;
                Ok(Aim::Object(block))
            }),
            Some(Type::DirectSpeakers) => self
                .add_fixed(played, |_, feed, block| panner.speaker(feed.pack, feed.channel, block)),
            Some(Type::Hoa) => {
                let component = |feed: &Feed<'_>| {
                    Component::of([feed.pack, played.pack], first_block(feed.channel)?)
                };
                let decoder = panner
                    .decoder(&played.feeds.iter().map(component).collect::<Result<Vec<_>>>()?);
                self.add_fixed(played, |index, _, _| Ok(decoder[index]))
            }
            Some(Type::Binaural) => self.add_fixed(played, |index, feed, _| {
                let label = if feed.is_right_ear(index) { "M-030" } else { "M+030" };
                Ok(panner.downmix(label, Layout::STEREO).unwrap_or_default())
            }),
            Some(Type::Matrix) => self.add_matrix(played, |pack, channel| {
                panner.speaker(pack, channel, first_block(channel)?)
            }),
            _ => Err(played.pack.fault("is of an unknown type")),
        }
    }

    /// `place` gives the gains for a channel of the matrix's output pack.
    pub fn add_matrix(
        &mut self,
        played: &Played<'a>,
        place: impl Fn(Element<'a>, Element<'a>) -> Result<Gains>,
    ) -> Result<()> {
        // Table 21 of Tech 3392 lets the output pack be left out, as each block names its loudspeaker.
        let pack = played.pack.follow("outputPackFormatIDRef").next().unwrap_or(played.pack);
        for (_, channel) in played.pack.channels() {
            let block = first_block(channel)?;
            let output = block
                .follow("outputChannelFormatIDRef")
                .chain(block.follow("outputChannelIDRef"))
                .next();
            let gains = place(pack, output.ok_or_else(|| block.fault("has no output channel"))?)?
                * block.gain()?
                * played.gain;
            let mut terms = Vec::new();
            self.collect_terms(played, channel, (0, 1.0), MAX_MATRIX_DEPTH, &mut terms)?;
            for (tap, gain) in terms.into_iter().flatten() {
                let cue = self.cue(played.span(), Time::ZERO, Aim::Fixed(gains * gain));
                self.scene.add(played.owner().id(), tap, vec![cue])?;
            }
        }
        Ok(())
    }

    /// The tracks that make up `channel`, after the delay and the gain so far. A silent one is none.
    fn collect_terms(
        &self,
        played: &Played<'a>,
        channel: Element<'a>,
        (delay, gain): (usize, f64),
        depth: usize,
        terms: &mut Vec<Option<(Tap, f64)>>,
    ) -> Result<()> {
        let track =
            played.feeds.iter().find(|feed| feed.channel == channel).and_then(|feed| feed.track);
        if track.is_some() || channel.type_() != Some(Type::Matrix) {
            terms.push(track.map(|track| (Tap { track, delay }, gain)));
            return Ok(());
        }
        terms.push(None);
        for coefficient in
            first_block(channel)?.all("matrix").flat_map(|matrix| matrix.all("coefficient"))
        {
            let is_variable = ["gainVar", "delayVar", "phaseVar"]
                .iter()
                .any(|name| coefficient.attribute(name).is_some());
            let samples =
                (coefficient.number("delay")?.unwrap_or(0.0) * f64::from(self.rate) / 1e3 - 0.5)
                    .ceil();
            if is_variable || coefficient.number("phase")?.is_some_and(|phase| phase != 0.0) {
                return Err(coefficient.fault("a phase or a variable cannot be rendered"));
            } else if samples < 0.0 || samples > (MAX_DELAY - delay) as f64 {
                return Err(coefficient
                    .fault(format_args!("the delay is outside 0 to {MAX_DELAY} samples")));
            } else if depth == 0 || terms.len() > MAX_VOICES {
                return Err(channel.fault("is a matrix in a loop, or is too large"));
            }
            let input = coefficient.target().ok_or_else(|| {
                coefficient.fault(format_args!("{} is defined nowhere", coefficient.text()))
            })?;
            let own =
                coefficient.attribute("gain").map_or(Ok(1.0), |gain| coefficient.gain_in(gain))?;
            self.collect_terms(
                played,
                input,
                (delay + samples as usize, gain * own),
                depth - 1,
                terms,
            )?;
        }
        Ok(())
    }

    fn add_fixed(
        &mut self,
        played: &Played<'a>,
        gains: impl Fn(usize, &Feed<'a>, Element<'a>) -> Result<Gains>,
    ) -> Result<()> {
        self.add_feeds(played, |index, feed, block| {
            Ok(Aim::Fixed(gains(index, feed, block)? * (block.gain()? * played.gain)))
        })
    }

    fn add_feeds(
        &mut self,
        played: &Played<'a>,
        aim: impl Fn(usize, &Feed<'a>, Element<'a>) -> Result<Aim>,
    ) -> Result<()> {
        for (index, feed) in played.feeds.iter().enumerate() {
            let Some(track) = feed.track else { continue };
            first_block(feed.channel)?;
            let blocks = self.document.timeline(feed.channel, played.span())?;
            let mut previous_end = None;
            let mut cues = Vec::with_capacity(blocks.len());
            for (span, block) in blocks {
                let aim = aim(index, feed, block)?;
                let length = span.end - span.start;
                // A first block, or one after a gap, has nothing to move from.
                let ramp = match (&aim, previous_end.replace(span.end) == Some(span.start)) {
                    (Aim::Object(block), true) => {
                        block.jump.unwrap_or(length).clamp(Time::ZERO, length)
                    }
                    _ => Time::ZERO,
                };
                cues.push(self.cue(span, ramp, aim));
            }
            self.hold_past_frame(&mut cues);
            self.scene.add(played.owner().id(), Tap { track, delay: 0 }, cues)?;
        }
        Ok(())
    }

    /// What plays at the end of a serial frame goes on until the next frame, which may be late or lost.
    fn hold_past_frame(&self, cues: &mut [Cue]) {
        if let (Some((start, Some(duration))), Some(last)) =
            (self.document.frame_times(), cues.last_mut())
            && last.span.end >= (start + duration).next_sample(self.rate) - 1
        {
            last.span.end = i64::MAX;
        }
    }

    fn cue(&self, span: Range<Time>, ramp: Time, aim: Aim) -> Cue {
        let exact = |time: Time| time.seconds() * f64::from(self.rate);
        let end = if span.end < Time::NEVER { span.end.next_sample(self.rate) } else { i64::MAX };
        Cue {
            span: span.start.next_sample(self.rate)..end,
            ramp: exact(span.start)..exact(span.start + ramp),
            aim,
        }
    }
}

fn first_block(channel: Element<'_>) -> Result<Element<'_>> {
    channel.blocks().next().ok_or_else(|| channel.fault("has no block"))
}
