//! Takes the packets out of video, or out of an ST 2038 stream.

use super::settings::Settings;
use super::streams::Streams;
use crate::carriage::st291::Packet;
use crate::carriage::st2038;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::element::vanc::picture::{Carriage, Picture};
use crate::meta::ancillary;

/// Searching rows takes longer than all else, so while metas bring the metadata and the rows bring
/// none, they are searched only in one frame of this many.
const SEARCH_INTERVAL: u32 = 64;

pub struct VideoReader {
    picture: Picture,
    frames_to_skip: u32,
}

impl VideoReader {
    pub fn new(picture: Picture) -> Self {
        Self { picture, frames_to_skip: 0 }
    }

    /// Searches the rows of the next picture in any case.
    pub fn start_item(&mut self) {
        self.frames_to_skip = 0;
    }

    pub fn read(
        &mut self,
        buffer: &mut gst::BufferRef,
        streams: &mut Streams,
        settings: &Settings,
        reporter: &Reporter,
    ) {
        let is_selected = |packet: &Packet| settings.selects(packet);
        let mut packets = Vec::new();
        if settings.carriage != Carriage::Raster {
            packets = ancillary::packets(buffer);
            packets.retain(is_selected);
            for packet in &mut packets {
                packet.forgive_checksum_top_bits();
            }
            if settings.strip {
                ancillary::remove(buffer, is_selected);
            }
        }
        if settings.carriage != Carriage::Meta {
            let mut in_rows = self.read_rows(buffer, !packets.is_empty(), settings, reporter);
            in_rows.retain(|packet| packets.iter().all(|meta| meta.sdid() != packet.sdid()));
            packets.append(&mut in_rows);
        }
        for packet in &packets {
            streams.push(packet);
        }
        streams.end_frame();
        streams.fill_in_for(&packets);
    }

    fn read_rows(
        &mut self,
        buffer: &mut gst::BufferRef,
        has_metas: bool,
        settings: &Settings,
        reporter: &Reporter,
    ) -> Vec<Packet> {
        if has_metas && self.frames_to_skip > 0 {
            self.frames_to_skip -= 1;
            return Vec::new();
        }
        let is_selected = |packet: &Packet| settings.selects(packet);
        let first_line = settings.first_line as u16;
        let mut packets = self.picture.read(buffer, first_line);
        packets.retain(is_selected);
        self.frames_to_skip = if packets.is_empty() { SEARCH_INTERVAL - 1 } else { 0 };
        if settings.strip
            && !packets.is_empty()
            && let Err(error) = self.picture.rewrite(buffer, first_line, is_selected, &[])
        {
            reporter.warn(Counter::Damaged, error.at("cannot strip"));
        }
        packets
    }
}

#[derive(Default)]
pub struct RecordReader {
    pub is_frame_aligned: bool,
    parser: st2038::Parser,
    /// The timestamp of the frame whose end has not been seen.
    open_frame: Option<gst::ClockTime>,
}

impl RecordReader {
    pub fn start_item(&mut self) {
        *self = Self { is_frame_aligned: self.is_frame_aligned, ..Self::default() };
    }

    pub fn read(
        &mut self,
        buffer: &mut gst::BufferRef,
        streams: &mut Streams,
        settings: &Settings,
        reporter: &Reporter,
    ) {
        if buffer.flags().contains(gst::BufferFlags::DISCONT) {
            reporter.unless_damaged(self.parser.end());
        }
        if let Some(pts) = buffer.pts()
            && self.open_frame.replace(pts).is_some_and(|open| open != pts)
        {
            streams.end_frame();
        }
        if let Ok(bytes) = buffer.map_readable() {
            self.parser.push(&bytes);
        }
        let mut others = Vec::new();
        while let Some(record) = self.parser.pop() {
            match reporter.unless_damaged(record) {
                Some(mut packet) if settings.selects(&packet) => {
                    packet.forgive_checksum_top_bits();
                    streams.push(&packet);
                }
                Some(packet) => others.push(packet),
                None => {}
            }
        }
        if self.is_frame_aligned || buffer.flags().contains(gst::BufferFlags::MARKER) {
            self.open_frame = None;
            streams.end_frame();
        }
        if settings.strip {
            buffer.remove_all_memory();
            if others.is_empty() {
                buffer.set_flags(gst::BufferFlags::GAP);
            } else {
                buffer.append_memory(gst::Memory::from_slice(st2038::write(&others)));
            }
        }
    }
}
