//! The payload of one PID's PES packets, as it comes and without a copy.

use std::ops::Range;

use mpeg2ts_reader::packet::Packet;

use super::pes::{FIXED_HEADER_BYTES, Header};

/// `PES_packet_length` is in the two bytes before this offset, and counts those from it on.
const LENGTH_END: usize = 6;

/// What a transport packet brings.
#[derive(Debug, Default)]
pub(crate) struct Payload<'a> {
    /// Whether packets were lost before it, so that what was under way is incomplete.
    pub follows_loss: bool,
    /// The header of the PES packet that `bytes` are the first of.
    pub start: Option<Header>,
    pub bytes: &'a [u8],
    /// Of `bytes` in the file.
    pub offset: u64,
    /// If the packet is sent for the second time (H.222.0, 2.4.3.3), where its payload was in the
    /// first. `bytes` are then empty, and `offset` is that of this one's payload.
    pub repeats: Option<Range<u64>>,
}

#[derive(Debug, Default)]
pub(crate) struct PayloadReader {
    counter: Option<u8>,
    last: Vec<u8>,
    last_offset: u64,
    state: State,
}

#[derive(Debug, Default)]
enum State {
    #[default]
    Waiting,
    InHeader(Vec<u8>),
    /// With the bytes that are left, which is the most there can be if the header does not say.
    InPayload(usize),
}

impl PayloadReader {
    /// `offset` is that of the packet in its file.
    pub fn push<'a>(&mut self, packet: &Packet<'a>, offset: u64) -> Payload<'a> {
        let mut payload = Payload::default();
        let Some(mut bytes) = packet.payload().filter(|_| !packet.transport_error_indicator())
        else {
            return payload;
        };
        payload.offset = offset + (Packet::SIZE - bytes.len()) as u64;
        let counter = packet.continuity_counter().count();
        let step =
            self.counter.replace(counter).map_or(1, |before| counter.wrapping_sub(before) % 16);
        if step == 0 && self.last == bytes {
            payload.repeats = Some(self.last_offset..self.last_offset + bytes.len() as u64);
            return payload;
        }
        bytes.clone_into(&mut self.last);
        self.last_offset = payload.offset;
        let is_announced = super::pes::adaptation_flags(packet) & super::pes::IS_DISCONTINUOUS != 0;
        if step != 1 && !is_announced {
            payload.follows_loss = true;
            self.state = State::Waiting;
        }
        if packet.payload_unit_start_indicator() {
            self.state = State::InHeader(Vec::new());
        }
        if let State::InHeader(head) = &mut self.state {
            let known = head.len();
            head.extend_from_slice(bytes);
            match Header::read(head) {
                Ok(None) => return payload,
                Ok(Some(header)) => {
                    let length = usize::from(u16::from_be_bytes([
                        head[LENGTH_END - 2],
                        head[LENGTH_END - 1],
                    ]));
                    let is_bounded = length + LENGTH_END >= header.size.max(FIXED_HEADER_BYTES);
                    self.state = State::InPayload(if is_bounded {
                        length + LENGTH_END - header.size
                    } else {
                        usize::MAX
                    });
                    payload.offset += (header.size - known) as u64;
                    bytes = &bytes[header.size - known..];
                    payload.start = Some(header);
                }
                Err(_) => self.state = State::Waiting,
            }
        }
        if let State::InPayload(left) = &mut self.state {
            payload.bytes = &bytes[..bytes.len().min(*left)];
            *left -= payload.bytes.len();
        }
        payload
    }
}
