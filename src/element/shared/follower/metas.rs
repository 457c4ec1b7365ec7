//! Of the metas on a stream, those of the format that says most.

use std::sync::Arc;

use gst::ClockTime;

use super::{Arrival, Clock, Follower};
use crate::Result;
use crate::carriage::st337::Lane;
use crate::carriage::st2020;
use crate::element::shared::presence::DEFAULT_TIMEOUT;
use crate::element::shared::seen::Seen;
use crate::format::rdd6;
use crate::meta::{AdmMeta, MpeghMeta, PmdMeta, Rdd6Meta, Revision};
use crate::stream::{Family, Metadata, TimedMetadata};

/// A format, with the SDID of RDD 6.
type Stream = (Family, Option<u8>);

#[derive(Default)]
pub(super) struct Metas {
    /// With when it last came.
    followed: Option<(Stream, Option<ClockTime>)>,
    seen: Seen,
    /// For each format that has come, the channels of its bursts.
    lanes: [Option<u128>; 4],
    latest: Option<(Known, Metadata)>,
}

/// What shows that a meta says the same as the one before.
enum Known {
    Revision(Revision),
    Adm(AdmMeta),
    Bytes(glib::Bytes),
}

/// What every kind of meta has.
struct Head {
    stream: Stream,
    sequence: u64,
    running_time: Option<ClockTime>,
    sample_offset: i32,
    lane: Option<Lane>,
    data: Option<glib::Bytes>,
}

impl Metas {
    pub fn has_seen(&self, family: Family) -> bool {
        self.lanes[family as usize].is_some()
    }

    /// Whether to read a meta. Another stream takes over if it says more, or once the followed is lost.
    fn admits(&mut self, head: &Head, pts: Option<ClockTime>, kept: Option<Family>) -> bool {
        let is_lost = |since: Option<ClockTime>| {
            pts.zip(since)
                .is_some_and(|(now, since)| now.absdiff(since).nseconds() > DEFAULT_TIMEOUT)
        };
        match self.followed {
            Some((stream, _)) if stream == head.stream => {}
            Some((stream, since))
                if (Some(stream.0) != kept, stream)
                    < (Some(head.stream.0) != kept, head.stream)
                    && !is_lost(since) =>
            {
                return false;
            }
            _ => (self.seen, self.latest) = (Seen::default(), None),
        }
        self.followed = Some((head.stream, pts));
        self.seen.is_new(head.sequence, head.running_time)
    }

    fn recall(&self, is_same: impl Fn(&Known) -> bool) -> Option<Metadata> {
        self.latest
            .as_ref()
            .filter(|(known, _)| is_same(known))
            .map(|(_, metadata)| metadata.clone())
    }
}

impl Follower {
    pub(super) fn read_metas(&mut self, buffer: &gst::BufferRef) {
        macro_rules! head {
            ($meta:ident, $family:expr, $sdid:expr) => {
                Head {
                    stream: ($family, $sdid),
                    sequence: $meta.sequence,
                    running_time: $meta.running_time,
                    sample_offset: $meta.shift.apply($meta.sample_offset, self.sample_rate()),
                    lane: $meta.lane,
                    data: (self.kept == Some($family)).then(|| $meta.data.clone()),
                }
            };
        }
        for meta in AdmMeta::all(buffer) {
            self.take(buffer, head!(meta, Family::Adm, None), |this| this.read_adm(meta));
        }
        for meta in PmdMeta::all(buffer) {
            self.take(buffer, head!(meta, Family::Pmd, None), |this| this.read_pmd(meta));
        }
        for meta in Rdd6Meta::all(buffer).filter(|meta| !meta.duplicate) {
            self.take(buffer, head!(meta, Family::Rdd6, meta.sdid), |this| this.read_rdd6(meta));
        }
        for meta @ MpeghMeta { sequence, running_time, .. } in MpeghMeta::all(buffer) {
            let head = Head {
                stream: (Family::Mpegh, None),
                sequence,
                running_time,
                sample_offset: 0,
                lane: None,
                data: None,
            };
            self.take(buffer, head, |this| this.read_mpegh(meta));
        }
        let data_channels = self.metas.lanes.iter().flatten().fold(0, |all, mask| all | mask);
        self.arrivals
            .iter_mut()
            .flatten()
            .for_each(|arrival| arrival.placed.data_channels = data_channels);
    }

    fn take(
        &mut self,
        buffer: &gst::BufferRef,
        head: Head,
        read: impl FnOnce(&mut Self) -> Result<Arrival>,
    ) {
        self.metas.lanes[head.stream.0 as usize] =
            Some(head.lane.map_or(0, TimedMetadata::mask_of));
        if Some(head.stream.0) != self.ignored && self.metas.admits(&head, buffer.pts(), self.kept)
        {
            self.arrivals.retain(|other| {
                other.as_ref().map_or(true, |other| other.placed.metadata.family() == head.stream.0)
            });
            let sample_offset = head.sample_offset;
            let lead = i64::from(sample_offset) * 1_000_000_000 / i64::from(self.sample_rate());
            let pts = buffer.pts().map(|pts| {
                ClockTime::from_nseconds(
                    pts.nseconds().saturating_add_signed(lead).min(u64::MAX - 1),
                )
            });
            let arrival = read(self).map(|arrival| Arrival {
                pts,
                sample_offset,
                sdid: head.stream.1,
                data: head.data,
                ..arrival
            });
            self.arrivals.push_back(arrival);
        }
    }

    fn remember(&mut self, known: Known, metadata: Metadata) -> Arrival {
        self.metas.latest = Some((known, metadata.clone()));
        Arrival::new(metadata, None)
    }

    fn read_adm(&mut self, meta: AdmMeta) -> Result<Arrival> {
        let known = self
            .metas
            .recall(|known| matches!(known, Known::Adm(known) if known.has_document_of(&meta)));
        let metadata = known.map_or_else(|| self.frames.parse(&meta.data, &meta.chna), Ok)?;
        let position = meta.time(self.sample_rate());
        let mut arrival = self.remember(Known::Adm(meta), metadata);
        arrival.placed.position = position;
        Ok(arrival)
    }

    fn read_pmd(&mut self, meta: PmdMeta) -> Result<Arrival> {
        let known = self
            .metas
            .recall(|known| matches!(known, Known::Revision(known) if known.is(&meta.revision)));
        let metadata =
            known.map_or_else(|| meta.model().map(|model| self.changes.pmd(&model)), Ok)?;
        let clock = if self.wants_clock { Clock::of(&meta.model()?) } else { None };
        Ok(Arrival { clock, ..self.remember(Known::Revision(meta.revision), metadata) })
    }

    fn read_rdd6(&mut self, meta: Rdd6Meta) -> Result<Arrival> {
        let first = self.first_channel.or(meta.sdid.map(st2020::first_channel)).unwrap_or(0);
        let metadata = match self.metas.latest.as_ref() {
            Some((Known::Revision(known), Metadata::Rdd6(document, _)))
                if known.is(&meta.revision) =>
            {
                document.clone()
            }
            latest => match (latest, meta.state()?) {
                (Some((_, Metadata::Rdd6(known, _))), state) if known.state() == state => {
                    known.clone()
                }
                (_, state) => Arc::new(rdd6::Document::new(meta.frame()?, &state)),
            },
        };
        let clock =
            if self.wants_clock { meta.frame()?.timecode().map(Clock::Timecode) } else { None };
        Ok(Arrival {
            clock,
            ..self.remember(Known::Revision(meta.revision), Metadata::Rdd6(metadata, first))
        })
    }

    fn read_mpegh(&mut self, meta: MpeghMeta) -> Result<Arrival> {
        let known =
            self.metas.recall(|known| matches!(known, Known::Bytes(known) if *known == meta.data));
        let metadata =
            known.map_or_else(|| meta.setup().map(|setup| Metadata::Mpegh(setup.into())), Ok)?;
        Ok(self.remember(Known::Bytes(meta.data), metadata))
    }
}
