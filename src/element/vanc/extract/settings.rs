//! The properties that say which packets are read.

use crate::carriage::st291::Packet;
use crate::carriage::st2020;
use crate::element::pads::presence::DEFAULT_TIMEOUT;
use crate::element::vanc::picture::Carriage;

#[derive(Clone, Copy)]
pub struct Settings {
    pub carriage: Carriage,
    pub sdid: u32,
    pub first_line: u32,
    pub strip: bool,
    pub timeout: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            carriage: Carriage::Auto,
            sdid: 0,
            first_line: 1,
            strip: false,
            timeout: DEFAULT_TIMEOUT,
        }
    }
}

impl Settings {
    pub fn selects(&self, packet: &Packet) -> bool {
        packet.did() == st2020::DID && (self.sdid == 0 || self.sdid == u32::from(packet.sdid()))
    }
}
