//! `bw64parse` reads RIFF, RF64 and BW64 files, and puts their ADM on every buffer.

mod file;
mod imp;
mod upstream;

use super::shared::boilerplate::{self, element};
use super::shared::caps;

element!(Bw64Parse, "bw64parse", MARGINAL);

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    // GStreamer knows the other two, and leaves them to wavparse.
    let recognises = |head: &[u8]| {
        (head.starts_with(b"BW64") && crate::carriage::wave::recognises(head))
            .then_some(gst::TypeFindProbability::Maximum)
    };
    boilerplate::typefinder(plugin, caps::BW64, gst::Rank::PRIMARY, "wav", 64, recognises)?;
    register_element(plugin)
}
