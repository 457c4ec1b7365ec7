//! What the work on a buffer draws on.

use crate::element::kit::report::Reporter;
use crate::element::pads::meta_input::MetaInput;
use crate::element::pads::rdd6_framer::Rdd6Framer;
use crate::stream::DEFAULT_HOLD;

#[derive(Clone, Copy)]
pub struct Settings {
    pub program: u32,
    pub force: bool,
    pub use_metas: bool,
    pub hold: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { program: 0, force: false, use_metas: true, hold: DEFAULT_HOLD.as_nanos() as u64 }
    }
}

pub struct Context<'a> {
    pub settings: Settings,
    pub meta_input: &'a MetaInput<Rdd6Framer>,
    pub is_pad_linked: bool,
    pub sink: &'a gst::Pad,
    pub reporter: &'a Reporter,
}
