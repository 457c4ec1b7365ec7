//! An open file, and the buffers that its audio becomes.

use std::io::{Read, Seek};
use std::ops::Range;

use gst::ClockTime;
use gst::prelude::*;

use crate::Result;
use crate::carriage::wave::{AdmChunks, Format, Wave};
use crate::element::kit::audio;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::element::pads::presence::Presence;
use crate::meta::{AdmMetaWriter, Stamp};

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
        wave.warnings.iter().for_each(|warning| reporter.warn(Counter::Damaged, warning));
        let other_chunks = wave
            .other_chunks(file)
            .inspect_err(|error| reporter.warn(Counter::Damaged, error))
            .unwrap_or_default();
        let writer = |chunks: AdmChunks| -> Result<_> {
            let document =
                AdmChunks::parse(&chunks.xml, &chunks.chna).map_err(|error| error.at("axml"))?;
            // Without XML, what `chna` lacks may only have been out of reach.
            document
                .faults()
                .into_iter()
                .filter(|_| !chunks.xml.is_empty())
                .for_each(|fault| reporter.warn(Counter::Damaged, fault));
            Ok(AdmMetaWriter::new(
                &document,
                chunks,
                wave.essence().duration.map(crate::element::kit::time::clock_time_of_adm),
            ))
        };
        let writer = wave
            .adm_chunks(file)
            .and_then(|chunks| chunks.map(writer).transpose())
            .inspect_err(|error| reporter.warn(Counter::Damaged, error));
        let output = Format { channels: wave.format.channels + spare_channels, ..wave.format };
        Self {
            wave,
            output,
            other_chunks: glib::Bytes::from_owned(other_chunks),
            writer: writer.ok().flatten(),
            presence: Presence::of(crate::stream::Family::Adm),
            buffers: 0,
        }
    }

    pub fn has_xml(&self) -> bool {
        self.writer.as_ref().is_some_and(|writer| !writer.data.is_empty())
    }

    pub fn caps(&self) -> gst::Event {
        gst::event::Caps::new(&audio::caps_of(self.output))
    }

    pub fn chunks(&self) -> gst::Event {
        gst::event::CustomDownstreamSticky::new(
            gst::Structure::builder(crate::element::adm::chunks::CHUNKS_EVENT)
                .field("data", &self.other_chunks)
                .build(),
        )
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
        let (size, end) = (
            self.wave.format.frame_bytes() as u64,
            self.sample_at(stop.unwrap_or(ClockTime::MAX)).max(sample),
        );
        let count = u64::from(self.output.rate / BUFFERS_PER_SECOND)
            .min(MAX_BUFFER / self.output.frame_bytes() as u64)
            .max(1);
        self.wave.data.offset + sample * size
            ..self.wave.data.offset + end.min(sample + count) * size
    }

    /// Stamps audio that starts with `sample`, and returns it with the sample after it.
    pub fn finish(
        &mut self,
        audio: gst::Buffer,
        sample: u64,
        segment: &gst::FormattedSegment<ClockTime>,
        reporter: &Reporter,
    ) -> (gst::Buffer, u64) {
        let (size, spare) = (
            self.wave.format.frame_bytes(),
            self.output.frame_bytes() - self.wave.format.frame_bytes(),
        );
        let (count, pts) = (audio.size() / size, self.time_of(sample));
        let widened = audio.map_readable().ok().filter(|_| spare > 0).map(|bytes| {
            let mut wide = vec![0; count * (size + spare)];
            wide.chunks_mut(size + spare)
                .zip(bytes.chunks(size))
                .for_each(|(to, from)| to[..size].copy_from_slice(from));
            gst::Buffer::from_mut_slice(wide)
        });
        let mut buffer = widened.unwrap_or(audio);
        let (writable, end) = (buffer.make_mut(), sample + count as u64);
        writable.set_size(count * (size + spare));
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
