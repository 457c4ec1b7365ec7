//! Walks an MXF file by asking for its next bytes, whether those are pulled or pushed.

use std::ops::Range;

use crate::Result;
use crate::base::time::FrameRate;
use crate::carriage::mxf::{self, Content, Element, EssenceTrack, Header, Kind};
use crate::carriage::{st436, st2038};
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::error::{ensure, error};

/// A seek starts from a place that is remembered for every this many frames.
const INDEX_STEP: u64 = 256;

#[derive(Default)]
pub struct Demuxer {
    /// The track that the user wants, from 1, or 0 for the first with ancillary data.
    wanted: u32,
    step: Step,
    header: Header,
    /// Known once the header has ended.
    tracks: Option<Vec<EssenceTrack>>,
    track: Option<EssenceTrack>,
    /// The elements of the track so far.
    elements: u64,
    /// Where the element of every [`INDEX_STEP`]th frame starts.
    index: Vec<u64>,
}

#[derive(Default, Clone)]
enum Step {
    #[default]
    RunIn,
    Head(u64),
    Value(Element),
}

pub struct Frame {
    /// From the start of the track.
    pub number: u64,
    pub rate: FrameRate,
    /// The records of ST 2038.
    pub bytes: Vec<u8>,
}

impl Demuxer {
    pub fn new(wanted: u32) -> Self {
        Self { wanted, ..Self::default() }
    }

    /// The bytes for [`Self::take`]. At the end of the file, fewer will do.
    pub fn next_bytes(&self) -> Range<u64> {
        match &self.step {
            Step::RunIn => 0..mxf::MAX_RUN_IN,
            Step::Head(offset) => *offset..offset.saturating_add(mxf::LONGEST_HEAD),
            Step::Value(element) => element.value.clone(),
        }
    }

    /// Goes back to a known place at or before the frame that `frame_at` gives for the track's rate.
    pub fn seek(&mut self, frame_at: impl FnOnce(FrameRate) -> u64) {
        let (Some(track), Some(last)) = (&self.track, self.index.len().checked_sub(1)) else {
            return;
        };
        let element =
            frame_at(track.rate.unwrap_or(FrameRate::ASSUMED)).saturating_add(track.origin);
        let entry = (element / INDEX_STEP).min(last as u64);
        self.elements = entry * INDEX_STEP;
        self.step = Step::Head(self.index[entry as usize]);
    }

    pub fn has_track(&self) -> bool {
        self.track.is_some()
    }

    /// Nothing can be read after an error.
    pub fn take(&mut self, bytes: &[u8], reporter: &Reporter) -> Result<Option<Frame>> {
        match self.step.clone() {
            Step::RunIn => {
                self.step = Step::Head(
                    mxf::start_of(bytes).ok_or_else(|| error!(Unsupported, "not an MXF file"))?,
                )
            }
            Step::Head(offset) => {
                let element = Element::read(bytes, offset)?;
                let is_wanted = self.wants(&element, offset, reporter)?;
                self.step =
                    if is_wanted { Step::Value(element) } else { Step::Head(element.value.end) };
            }
            Step::Value(element) => {
                if (bytes.len() as u64) < element.length() {
                    return Err(error!(Truncated, "the file ends within a value")
                        .at_byte(element.value.start));
                }
                self.step = Step::Head(element.value.end);
                if matches!(element.kind, Kind::Essence(_)) {
                    return Ok(self.read_frame(bytes, reporter));
                }
                self.header.push(&element, bytes);
            }
        }
        Ok(None)
    }

    fn wants(&mut self, element: &Element, offset: u64, reporter: &Reporter) -> Result<bool> {
        if self.tracks.is_none() {
            if !self.header.ends_at(element) {
                return self.header.wants(element);
            }
            self.choose(reporter)?;
        }
        let Kind::Essence(number) = element.kind else { return Ok(false) };
        if self.track.is_none() {
            self.adopt(EssenceTrack::unlisted(number), reporter);
        }
        if self.track.as_ref().is_none_or(|track| track.number != number) {
            return Ok(false);
        }
        st436::check_length(element.length())?;
        if self.elements == self.index.len() as u64 * INDEX_STEP {
            self.index.push(offset);
        }
        Ok(true)
    }

    fn choose(&mut self, reporter: &Reporter) -> Result<()> {
        let tracks = self.tracks.insert(std::mem::take(&mut self.header).tracks()?);
        let mut ancillary =
            (1..).zip(&*tracks).filter(|(_, track)| track.content == Content::Ancillary);
        let found =
            ancillary.clone().find(|(number, _)| self.wanted == 0 || self.wanted == *number);
        ensure!(found.is_some() || tracks.is_empty(), NotFound, "{}", no_track(self.wanted));
        if let (0, Some((second, _))) = (self.wanted, ancillary.nth(1)) {
            reporter.warn_always(
                Counter::PassedOver,
                format_args!("track {second} has ancillary data too: the property track picks it"),
            );
        }
        self.track = found.map(|(_, track)| track.clone());
        Ok(())
    }

    /// Elements that are cut from a file have no header, so their tracks count in the order that they come.
    fn adopt(&mut self, track: EssenceTrack, reporter: &Reporter) {
        const MAX_TRACKS: usize = 256;
        let tracks = self.tracks.get_or_insert_default();
        if tracks.len() == MAX_TRACKS || tracks.iter().any(|known| known.number == track.number) {
            return;
        }
        tracks.push(track.clone());
        if track.content == Content::Ancillary
            && (self.wanted == 0 || self.wanted as usize == tracks.len())
        {
            reporter.warn_always(
                Counter::Mismatched,
                format_args!(
                    "no header gives the frame rate, so it is taken as {}",
                    FrameRate::ASSUMED
                ),
            );
            self.track = Some(track);
        }
    }

    fn read_frame(&mut self, value: &[u8], reporter: &Reporter) -> Option<Frame> {
        let track = self.track.as_ref()?;
        self.elements += 1;
        let number = (self.elements - 1).checked_sub(track.origin)?;
        let mut entries = Vec::new();
        reporter.unless_damaged(
            st436::read(value, &mut entries)
                .map_err(|error| error.at(format_args!("frame {number}"))),
        );
        let bytes = st2038::write(entries.iter().map(|entry| &entry.packet));
        Some(Frame { number, rate: track.rate.unwrap_or(FrameRate::ASSUMED), bytes })
    }
}

pub fn no_track(wanted: u32) -> String {
    match wanted {
        0 => "the file has no ST 436 track".into(),
        _ => format!("track {wanted} is not one of ST 436; audiometa inspect lists the tracks"),
    }
}
