//! A metadata frame: two subframes and an end word (clause 5).

use super::{
    DolbyDigitalComplete, DolbyDigitalEssential, DolbyEComplete, DolbyEEssential, FrameRateCode,
    Payload, Segment, SegmentMemory,
};
use crate::Result;
use crate::base::bits::{Fields, Listing, Syntax, Writer};
use crate::base::time::{FrameRate, Timecode};
use crate::error::{ensure, error};

pub(super) const SYNC_WORDS: [[u8; 2]; 2] = [[0xcf, 0xfc], [0x3f, 0xf3]];
pub(super) const END_OF_FRAME: [u8; 2] = [0x0a, 0x0a];

/// What follows a subframe's sync word (table 5-3).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct SyncSegment {
    /// `revision_id`. Only the segments of revision 0 are decoded.
    pub revision_id: u8,
    /// `originator_id`: the maker of the device.
    pub originator_id: u8,
    /// `originator_address`: the maker's private data.
    pub originator_address: u16,
    /// `frame_count`, which rises by one each frame and wraps.
    pub frame_count: u16,
    pub(super) reserved: u16,
}

impl SyncSegment {
    pub(super) const BYTES: usize = 7;

    pub(super) fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.field("revision_id", 4, &mut self.revision_id)?;
        s.field("originator_id", 8, &mut self.originator_id)?;
        s.field("originator_address", 16, &mut self.originator_address)?;
        s.field("frame_count", 16, &mut self.frame_count)?;
        s.field("reserved", 12, &mut self.reserved)
    }

    pub(super) fn append(mut self, output: &mut Vec<u8>) -> Result<()> {
        let mut writer = Writer::after(std::mem::take(output));
        self.syntax(&mut writer)?;
        *output = writer.finish();
        Ok(())
    }
}

/// Half a frame (table 5-2).
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Subframe {
    /// The sync segment.
    pub sync: SyncSegment,
    /// The data segments.
    pub segments: Vec<Segment>,
    /// In place of `segments`, everything after the sync segment of an unknown revision.
    pub opaque: Option<Vec<u8>>,
}

impl Subframe {
    fn append(
        &self,
        sync_word: [u8; 2],
        output: &mut Vec<u8>,
        append_segment: &mut impl FnMut(&Segment, &mut Vec<u8>) -> Result<()>,
    ) -> Result<()> {
        output.extend(sync_word);
        self.sync.append(output)?;
        match &self.opaque {
            Some(bytes) => output.extend(bytes),
            None => {
                for segment in &self.segments {
                    append_segment(segment, output)?;
                }
                output.push(0);
            }
        }
        Ok(())
    }
}

/// One frame, with every bit it had on the wire.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// Nulls before the first subframe (4.2).
    pub leading_nulls: usize,
    /// The first and the second subframe.
    pub subframes: [Subframe; 2],
    /// Nulls between the subframes (4.2).
    pub null_fill: usize,
}

impl Frame {
    /// A frame with these segments in its first subframe, and a second that agrees with them.
    pub fn new(dolby_e: DolbyEComplete, programs: &[DolbyDigitalComplete]) -> Self {
        let mut frame = Self::default();
        let programs = programs.iter().copied().map(Payload::DolbyDigitalComplete);
        let payloads = [Payload::DolbyEComplete(dolby_e)].into_iter().chain(programs);
        frame.subframes[0].segments = payloads.map(Segment::from).collect();
        frame.derive_second_subframe();
        frame
    }

    pub(super) fn derive_second_subframe(&mut self) {
        let essential = |segment: &Segment| match segment.payload {
            Payload::DolbyEComplete(complete) => Some(Payload::DolbyEEssential(complete.essential)),
            Payload::DolbyDigitalComplete(complete) => Some(Payload::DolbyDigitalEssential {
                extended_bsi: complete.bsi.is_extended(),
                program: complete.second_half(),
            }),
            _ => None,
        };
        let [first, second] = &mut self.subframes;
        second.sync = first.sync;
        second.segments = first.segments.iter().filter_map(essential).map(Segment::from).collect();
    }

    /// The serial bytes. Fails if a field was given a value too wide for it.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        self.to_halves().map(|(bytes, _)| bytes)
    }

    /// The serial bytes, and where in them the second subframe starts.
    pub(crate) fn to_halves(&self) -> Result<(Vec<u8>, usize)> {
        self.write(Segment::append)
    }

    /// As [`Self::to_halves`], for the next frame of a stream.
    pub(crate) fn to_halves_with(&self, memory: &mut SegmentMemory) -> Result<(Vec<u8>, usize)> {
        memory.start_frame();
        self.write(|segment, output| memory.append(segment, output))
    }

    fn write(
        &self,
        mut append_segment: impl FnMut(&Segment, &mut Vec<u8>) -> Result<()>,
    ) -> Result<(Vec<u8>, usize)> {
        let mut bytes = Vec::with_capacity(512);
        bytes.resize(self.leading_nulls, 0);
        self.subframes[0].append(SYNC_WORDS[0], &mut bytes, &mut append_segment)?;
        let second = bytes.len() + self.null_fill;
        bytes.resize(second, 0);
        self.subframes[1].append(SYNC_WORDS[1], &mut bytes, &mut append_segment)?;
        bytes.extend(END_OF_FRAME);
        Ok((bytes, second))
    }

    /// The first subframe's `frame_count`.
    pub fn frame_count(&self) -> u16 {
        self.subframes[0].sync.frame_count
    }

    /// Sets `frame_count` in both subframes.
    pub fn set_frame_count(&mut self, count: u16) {
        for subframe in &mut self.subframes {
            subframe.sync.frame_count = count;
        }
    }

    /// The payloads of both subframes, in order.
    pub fn payloads(&self) -> impl Iterator<Item = &Payload> {
        let segments = self.subframes.iter().flat_map(|subframe| &subframe.segments);
        segments.map(|segment| &segment.payload)
    }

    /// The payloads of both subframes, for changing.
    pub fn payloads_mut(&mut self) -> impl Iterator<Item = &mut Payload> {
        let segments = self.subframes.iter_mut().flat_map(|subframe| &mut subframe.segments);
        segments.map(|segment| &mut segment.payload)
    }

    /// Configuration, rate and pitch shift, from segment 1 or else segment 2.
    pub fn header(&self) -> Option<&DolbyEEssential> {
        self.payloads().find_map(Payload::dolby_e)
    }

    /// Segment 1.
    pub fn dolby_e(&self) -> Option<&DolbyEComplete> {
        self.payloads().find_map(|payload| match payload {
            Payload::DolbyEComplete(complete) => Some(complete),
            _ => None,
        })
    }

    pub(super) fn dolby_e_mut(&mut self) -> Option<&mut DolbyEComplete> {
        self.payloads_mut().find_map(|payload| match payload {
            Payload::DolbyEComplete(complete) => Some(complete),
            _ => None,
        })
    }

    /// Segment 3 or 5 of a programme.
    pub fn complete(&self, program_id: u8) -> Option<&DolbyDigitalComplete> {
        self.payloads().find_map(|payload| match payload {
            Payload::DolbyDigitalComplete(program)
                if program.essential.program_id == program_id =>
            {
                Some(program)
            }
            _ => None,
        })
    }

    /// Segment 4 or 6 of a programme.
    pub fn essential(&self, program_id: u8) -> Option<&DolbyDigitalEssential> {
        self.payloads().find_map(|payload| match payload {
            Payload::DolbyDigitalEssential { program, .. } if program.program_id == program_id => {
                Some(program)
            }
            _ => None,
        })
    }

    /// Changes one programme's parameters, and keeps both subframes in step. Compression that
    /// `change` leaves alone stays as each half had it. [The front page](crate) has an example.
    ///
    /// Fails, and changes nothing, if the frame has no segment for a field that was changed.
    pub fn edit_program(
        &mut self,
        program_id: u8,
        change: impl FnOnce(&mut DolbyDigitalComplete),
    ) -> Result<()> {
        let complete = self.complete(program_id).copied();
        let before = complete.or(self.essential(program_id).map(|&half| half.into()));
        let before =
            before.ok_or_else(|| error!(NotFound, "the frame has no programme {program_id}"))?;
        let mut after = before;
        change(&mut after);
        ensure!(
            after.essential.program_id == program_id,
            Unsupported,
            "program_id is read-only in RDD 6"
        );
        ensure!(
            complete.is_some() || after == after.essential.into(),
            NotFound,
            "the frame has only the essential parameters of programme {program_id}"
        );
        for payload in self.payloads_mut() {
            match payload {
                Payload::DolbyDigitalComplete(fields)
                    if fields.essential.program_id == program_id =>
                {
                    *fields = after
                }
                Payload::DolbyDigitalEssential { extended_bsi, program }
                    if program.program_id == program_id =>
                {
                    program.follow(&before.second_half(), &after.second_half());
                    if before.bsi.is_extended() != after.bsi.is_extended() {
                        *extended_bsi = after.bsi.is_extended();
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Metadata frames per second, if the frame says.
    pub fn rate(&self) -> Option<FrameRate> {
        self.header()?.frame_rate.rate()
    }

    /// Sets `frame_rate_code` in both subframes.
    pub fn set_rate(&mut self, code: FrameRateCode) {
        let headers = self.payloads_mut().filter_map(Payload::dolby_e_mut);
        for header in headers {
            header.frame_rate = code;
        }
    }

    /// The SMPTE timecode, if it is valid.
    pub fn timecode(&self) -> Option<Timecode> {
        self.dolby_e()?.timecode.address()
    }

    /// Sets the SMPTE timecode, and the AC-3 timecode of programmes that carry one.
    pub fn set_timecode(&mut self, address: Timecode) {
        for payload in self.payloads_mut() {
            payload.set_timecode(address);
        }
    }

    /// Every raw code under the standard's name.
    pub(crate) fn list(&self) -> Result<Fields> {
        let mut frame = Listing::default();
        frame.note("frame_count", self.frame_count());
        frame.note("leading_nulls", self.leading_nulls);
        frame.note("null_fill", self.null_fill);
        for (number, subframe) in (1..).zip(&self.subframes) {
            let numbered = || {
                let mut listing = Listing::default();
                listing.note("subframe", number);
                listing
            };
            let mut sync = numbered();
            { subframe.sync }.syntax(&mut sync)?;
            if let Some(bytes) = &subframe.opaque {
                sync.note("payload", hex::encode(bytes));
            }
            frame.append("sync", sync.fields);
            for segment in &subframe.segments {
                let mut listing = numbered();
                segment.list(&mut listing)?;
                frame.append("segments", listing.fields);
            }
        }
        Ok(frame.fields)
    }
}
