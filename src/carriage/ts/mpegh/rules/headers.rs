//! The adaptation fields and PES headers of one stream.

use mpeg2ts_reader::packet::Packet;

use super::descriptors::descriptor_faults;
use crate::carriage::ts::mpegh::fault::Fault;
use crate::carriage::ts::pes;
use crate::format::mpegh::Descriptor;

#[derive(Default)]
pub struct HeaderCheck {
    /// The start of a PES header, which may be cut between packets.
    header: Option<Header>,
    /// The continuity counter of the latest packet with a payload.
    counter: Option<u8>,
}

/// The fixed part of a PES header, as far as it has come.
#[derive(Default)]
struct Header {
    bytes: [u8; pes::FIXED_HEADER_BYTES],
    length: usize,
}

impl HeaderCheck {
    pub fn packet(&mut self, packet: &Packet<'_>, is_pcr_pid: bool, mut sink: impl FnMut(Fault)) {
        // Such a packet is reported as damage, and nothing in it can be trusted.
        if packet.transport_error_indicator()
            || packet.transport_scrambling_control().is_scrambled()
        {
            self.header = None;
            return;
        }
        let flags = pes::adaptation_flags(packet);
        if is_pcr_pid && flags & pes::IS_RANDOM_ACCESS != 0 && flags & pes::HAS_PCR == 0 {
            let message = "a packet of the PCR_PID has random_access_indicator and no PCR";
            sink(Fault::new("2.4.3.5", message));
        }
        if let Some(descriptors) = pes::adaptation_descriptors(packet) {
            check_descriptors(descriptors, &mut sink);
        }
        if let Some(header) = self.whole_header(packet) {
            check_header(&header.bytes, sink);
        }
    }

    /// The fixed part of a PES header, if `packet` completes one.
    fn whole_header(&mut self, packet: &Packet<'_>) -> Option<Header> {
        let payload = packet.payload()?;
        let counter = packet.continuity_counter().count();
        let step = self.counter.replace(counter).map(|before| counter.wrapping_sub(before) % 16);
        if packet.payload_unit_start_indicator() {
            self.header = Some(Header::default());
        } else if step == Some(0) {
            return None;
        } else if step != Some(1) {
            self.header = None;
        }
        let header = self.header.as_mut()?;
        let count = payload.len().min(pes::FIXED_HEADER_BYTES - header.length);
        header.bytes[header.length..][..count].copy_from_slice(&payload[..count]);
        header.length += count;
        self.header.take_if(|header| header.length == pes::FIXED_HEADER_BYTES)
    }
}

fn check_descriptors(descriptors: &[u8], mut sink: impl FnMut(Fault)) {
    for outcome in Descriptor::parse_adaptation_loop(descriptors) {
        match outcome {
            Ok(descriptor) => descriptor_faults(&descriptor).for_each(&mut sink),
            Err(error) => sink(Fault::new("U.3", format!("in an adaptation field, {error}"))),
        }
    }
}

fn check_header(header: &[u8], mut sink: impl FnMut(Fault)) {
    // What has no start code is reported as damage.
    let Some(&[id, _, _, _, flags, _]) = header.strip_prefix(&pes::START_CODE_PREFIX) else {
        return;
    };
    if !pes::AUDIO_STREAMS.contains(&id) {
        let message = format!("stream_id is {id:#04x}, and not one of audio (0xc0 to 0xdf)");
        sink(Fault::new("2.19.2", message));
    }
    if flags & (pes::HAS_PTS | pes::HAS_DTS) == pes::HAS_DTS {
        sink(Fault::new("2.4.3.7", "PTS_DTS_flags has the forbidden value 01"));
    }
}
