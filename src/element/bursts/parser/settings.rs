//! The properties of a burst parser.

use crate::element::kit::audio::Mode;
use crate::element::pads::presence::DEFAULT_TIMEOUT;

#[derive(Clone, Copy, PartialEq)]
pub struct Settings {
    pub channel: i32,
    pub mode: Mode,
    pub mute: bool,
    pub timeout: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { channel: -1, mode: Mode::Auto, mute: false, timeout: DEFAULT_TIMEOUT }
    }
}
