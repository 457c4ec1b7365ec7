//! The muxer's packets as buffers: their sizes, their times and their flags.

use gst::ClockTime;
use mpeg2ts_reader::packet::Packet;

use super::cuts::Cuts;
use crate::carriage::ts::mpegh::Output;
use crate::element::mpegh::mhas;

/// Audio is sent up to 120 ms before its time. Output is stamped with its PCR plus that lead.
const LEAD: i64 = 120_000_000;

/// A host's PCR is up to a second before its pictures. Much more than that is a fault in the host.
const LONGEST_LEAD: i64 = 2_000_000_000;

/// How long packets wait for a buffer to fill.
const LONGEST_HOLD: ClockTime = ClockTime::from_mseconds(100);

pub enum Outgoing {
    Buffer(gst::Buffer),
    Event(gst::Event),
}

#[derive(Default)]
pub struct Packer {
    bytes: Vec<u8>,
    /// When the first of `bytes` that has a time is sent, and when the last has been.
    start: Option<i64>,
    end: Option<i64>,
    /// Whether `bytes` start neither the stream nor a key.
    is_delta: bool,
}

impl Packer {
    pub fn latency(alignment: usize) -> ClockTime {
        if alignment > 1 { LONGEST_HOLD } else { ClockTime::ZERO }
    }

    /// `host_delay` is how far the host's PCR is before its pictures.
    pub fn push(
        &mut self,
        output: &Output,
        alignment: usize,
        host_delay: i64,
        cuts: &mut Cuts,
    ) -> Vec<Outgoing> {
        // With less lead than the host has, its start would fall before zero and go out unpaced.
        let lead = if alignment == 0 { LEAD } else { host_delay.clamp(LEAD, LONGEST_LEAD) };
        let time_of = |index: usize| output.time_of(index).map(|time| time + lead);
        let mut outgoing = Vec::new();
        let mut keys = output.keys.iter().peekable();
        for index in 0..=output.packets.len() {
            while let Some((_, key)) = keys.next_if(|(at, _)| *at == index) {
                outgoing.extend(self.finish());
                outgoing.extend(cuts.event_for(key).map(Outgoing::Event));
                self.is_delta = false;
            }
            let Some(packet) = output.packets.get(index) else { break };
            self.bytes.extend_from_slice(packet);
            self.start = self.start.or_else(|| time_of(index));
            self.end = time_of(index + 1);
            if self.bytes.len() == alignment * Packet::SIZE {
                outgoing.extend(self.finish());
            }
        }
        let held = self.start.zip(self.end).map_or(0, |(start, end)| end.abs_diff(start));
        // The first tables are not held, since the muxer may read far ahead before it writes more.
        if alignment == 0 || output.span.is_none() || held > LONGEST_HOLD.nseconds() {
            outgoing.extend(self.finish());
        }
        outgoing
    }

    pub fn end(&mut self) -> Vec<Outgoing> {
        self.finish().into_iter().collect()
    }

    fn finish(&mut self) -> Option<Outgoing> {
        if self.bytes.is_empty() {
            return None;
        }
        let mut buffer = gst::Buffer::from_mut_slice(std::mem::take(&mut self.bytes));
        let writable = buffer.make_mut();
        if let (Some(start), Some(end)) = (self.start.take(), self.end) {
            writable.set_pts(mhas::unsigned(start));
            writable.set_duration(mhas::unsigned(end).saturating_sub(mhas::unsigned(start)));
        }
        if std::mem::replace(&mut self.is_delta, true) {
            writable.set_flags(gst::BufferFlags::DELTA_UNIT);
        }
        Some(Outgoing::Buffer(buffer))
    }
}
