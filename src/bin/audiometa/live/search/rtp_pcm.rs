//! The PCM of ST 2110-30, in the order of the wire.
//!
//! `rtpL24depay` and `rtpL16depay` reorder 4 to 8 channels, so bursts would be reported on the
//! wrong ones, and a pair might be parted.

use std::sync::Mutex;

use gst::prelude::*;
use gst_rtp::RTPBuffer;

use super::outlet;
use super::site::{Outcome, Read, Site, discard_output, lock, make, pad_of};
use crate::live::event::Event;
use crate::live::line::{Kind, Line};
use crate::live::messages;

/// The caps of the samples, if `rtp` describes L16 or L24.
pub fn caps_of(rtp: &gst::StructureRef) -> Option<gst::Caps> {
    let format = match rtp.get("encoding-name").ok()? {
        "L16" => "S16BE",
        "L24" => "S24BE",
        _ => return None,
    };
    let channels = rtp.get("encoding-params").unwrap_or("1").parse().ok()?;
    Some(outlet::pcm_caps(format, rtp.get("clock-rate").ok()?, channels))
}

pub fn unpack(site: &Site, pad: &gst::Pad, caps: &gst::Caps, read: Read) -> Outcome {
    let entry = make("identity")?;
    let packets = pad_of(&entry, "src")?;
    let site = site.branch(pad, &[entry])?;
    let samples = outlet::open(caps, |pad| read(&site, pad, caps))?;
    let next_number = Mutex::new(None);
    packets.add_probe(gst::PadProbeType::BUFFER, move |pad, info| {
        let Some(buffer) = info.buffer() else { return gst::PadProbeReturn::Ok };
        if let Ok(packet) = RTPBuffer::from_buffer_readable(buffer)
            && let Ok(mut payload) = packet.payload_buffer()
        {
            let time = messages::running_time(pad, buffer.pts());
            payload.make_mut().set_pts(time);
            let number = packet.seq();
            let expected = lock(&next_number).replace(number.wrapping_add(1));
            if expected.is_some_and(|expected| expected != number) {
                payload.make_mut().set_flags(gst::BufferFlags::DISCONT);
                let name = site.stream.name.clone();
                let line = Line::new(Kind::Alarm, time, name, "RTP packets are missing");
                site.search.send(Event::Frequent(line.with("counter", "lost")));
            }
            // A branch reports its own failures.
            let _ = samples.push(payload);
        }
        gst::PadProbeReturn::Ok
    });
    discard_output(&packets);
    Ok(())
}
