//! An open file, and the buffers that its audio becomes.

use std::io::{Read, Seek};
use std::ops::Range;

use gst::ClockTime;
use gst::prelude::*;

use super::tags::tags_of;
use crate::Result;
use crate::carriage::wave::{AdmChunks, Format, Wave};
use crate::element::adm::chunks::CHUNKS_EVENT;
use crate::element::adm::speakers;
use crate::element::kit::audio;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::{Reporter, log};
use crate::element::kit::time::clock_time_of_adm;
use crate::element::pads::presence::Presence;
use crate::meta::{AdmMetaWriter, Stamp};
use crate::stream::Family;

/// A buffer is a frame at 25 fps.
const BUFFERS_PER_SECOND: u32 = 25;
const MAX_BUFFER: u64 = 4 << 20;

pub struct File {
    wave: Wave,
    /// The format with the spare channels.
    output: Format,
    other_chunks: glib::Bytes,
    writer: Option<AdmMetaWriter>,
    presence: Presence,
    buffers: u64,
}

impl File {
    /// Faults in the metadata are warnings, since the audio can play without it.
    pub fn open(
        file: &mut (impl Read + Seek),
        wave: Wave,
        spare_channels: usize,
        reporter: &Reporter,
    ) -> Self {
        log!(
            reporter,
            Info,
            "the file has {} samples of {:?} from byte {}",
            wave.samples(),
            wave.format,
            wave.data.offset
        );
        for warning in &wave.warnings {
            reporter.warn(Counter::Damaged, warning);
        }
        let other_chunks = reporter.unless_damaged(wave.other_chunks(file)).unwrap_or_default();
        log!(reporter, Info, "{} bytes of other chunks are passed on", other_chunks.len());
        let writer = reporter.unless_damaged(read_adm(file, &wave, reporter)).flatten();
        let output = Format { channels: wave.format.channels + spare_channels, ..wave.format };
        Self {
            wave,
            output,
            other_chunks: glib::Bytes::from_owned(other_chunks),
            writer,
            presence: Presence::of(Family::Adm),
            buffers: 0,
        }
    }

    pub fn has_xml(&self) -> bool {
        self.writer.as_ref().is_some_and(|writer| !writer.data.is_empty())
    }

    /// A player needs positions to mix the channels down, so `is_for_player` guesses any that the
    /// file lacks. Otherwise its tracks are left as tracks.
    pub fn caps(&self, is_for_player: bool, reporter: &Reporter) -> gst::Caps {
        let mut caps = audio::caps_of(self.output);
        let mask =
            self.wave.channel_mask().or(self.wave.customary_mask().filter(|_| is_for_player));
        let Some(mask) =
            mask.filter(|_| self.output == self.wave.format && self.output.channels > 1)
        else {
            return caps;
        };
        match speakers::from_wave(mask) {
            Some(mask) => caps.make_mut().set("channel-mask", gst::Bitmask::new(mask)),
            None => reporter.warn(
                Counter::Ignored,
                format_args!(
                    "GStreamer has another order for the channel mask {mask:#x}, so the channels have no positions"
                ),
            ),
        }
        caps
    }

    pub fn chunks(&self) -> gst::Event {
        let fields = gst::Structure::builder(CHUNKS_EVENT)
            .field("data", &self.other_chunks)
            .field("channels", self.wave.format.channels as u32)
            .field_if_some("channel-mask", self.wave.channel_mask())
            .field_if_some("guessed-channel-mask", self.wave.customary_mask());
        gst::event::CustomDownstreamSticky::new(fields.build())
    }

    pub fn tags(&self) -> gst::Event {
        gst::event::Tag::new(tags_of(self.wave.format, &self.other_chunks))
    }

    /// The offset in the file of the sample at `time`.
    pub fn offset_at(&self, time: ClockTime) -> u64 {
        self.bytes_at(self.sample_at(time), None).start
    }

    /// The time of the first sample that starts at `offset` or later.
    pub fn time_from(&self, offset: u64) -> ClockTime {
        let bytes = offset.saturating_sub(self.wave.data.offset);
        self.time_of(bytes.div_ceil(self.wave.format.frame_bytes() as u64).min(self.wave.samples()))
    }

    pub fn duration(&self) -> ClockTime {
        self.time_of(self.wave.samples())
    }

    pub fn time_of(&self, sample: u64) -> ClockTime {
        ClockTime::SECOND.mul_div_round(sample, self.output.rate.into()).unwrap_or(ClockTime::MAX)
    }

    pub fn sample_at(&self, time: ClockTime) -> u64 {
        time.nseconds()
            .mul_div_round(self.output.rate.into(), ClockTime::SECOND.nseconds())
            .unwrap_or(u64::MAX)
            .min(self.wave.samples())
    }

    /// The bytes of the buffer that starts with `sample`, which are none at `stop` or at the end.
    pub fn bytes_at(&self, sample: u64, stop: Option<ClockTime>) -> Range<u64> {
        let size = self.wave.format.frame_bytes() as u64;
        let end = self.sample_at(stop.unwrap_or(ClockTime::MAX)).max(sample);
        let count = u64::from(self.output.rate / BUFFERS_PER_SECOND)
            .min(MAX_BUFFER / self.output.frame_bytes() as u64)
            .max(1);
        let offset_of = |sample| self.wave.data.offset + sample * size;
        offset_of(sample)..offset_of(end.min(sample + count))
    }

    /// Stamps audio that starts with `sample`, and returns it with the sample after it.
    pub fn finish(
        &mut self,
        audio: gst::Buffer,
        sample: u64,
        segment: &gst::FormattedSegment<ClockTime>,
        reporter: &Reporter,
    ) -> (gst::Buffer, u64) {
        let size = self.wave.format.frame_bytes();
        let output_size = self.output.frame_bytes();
        let count = audio.size() / size;
        let pts = self.time_of(sample);
        let end = sample + count as u64;
        let mut buffer = widened(&audio, size, output_size).unwrap_or(audio);
        let writable = buffer.make_mut();
        writable.set_size(count * output_size);
        writable.set_pts(pts);
        writable.set_dts(ClockTime::NONE);
        writable.set_duration(self.time_of(end) - pts);
        writable.set_offset(sample);
        writable.set_offset_end(end);
        writable.unset_flags(gst::BufferFlags::DISCONT);
        if let Some(writer) = &self.writer {
            let stamp = Stamp { sample_offset: Some(0), ..Stamp::at(segment.to_running_time(pts)) };
            self.presence.seen(&stamp, &writer.digest, false, reporter);
            writer.add(writable, pts, self.buffers, &stamp);
        }
        self.buffers += 1;
        (buffer, end)
    }
}

/// The writer of the file's ADM, if it has any.
fn read_adm(
    file: &mut (impl Read + Seek),
    wave: &Wave,
    reporter: &Reporter,
) -> Result<Option<AdmMetaWriter>> {
    let Some(chunks) = wave.adm_chunks(file)? else {
        log!(reporter, Info, "the file has no ADM");
        return Ok(None);
    };
    log!(
        reporter,
        Info,
        "the ADM has {} bytes of XML, {} of chna",
        chunks.xml.len(),
        chunks.chna.len()
    );
    let document = AdmChunks::parse(&chunks.xml, &chunks.chna).map_err(|error| error.at("axml"))?;
    // Without XML, what `chna` lacks may only have been out of reach.
    if !chunks.xml.is_empty() {
        for fault in document.faults() {
            reporter.warn(Counter::Damaged, fault);
        }
    }
    let duration = wave.essence().duration.map(clock_time_of_adm);
    Ok(Some(AdmMetaWriter::new(&document, chunks, duration)))
}

/// Pads each frame of `size` bytes with silence to `output_size`, if that is larger.
fn widened(audio: &gst::Buffer, size: usize, output_size: usize) -> Option<gst::Buffer> {
    if output_size == size {
        return None;
    }
    let bytes = audio.map_readable().ok()?;
    let mut wide = vec![0; bytes.len() / size * output_size];
    for (to, from) in wide.chunks_mut(output_size).zip(bytes.chunks(size)) {
        to[..size].copy_from_slice(from);
    }
    Some(gst::Buffer::from_mut_slice(wide))
}
