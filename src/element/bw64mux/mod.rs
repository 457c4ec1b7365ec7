//! `bw64mux` writes PCM and its `GstAdmMeta` as a BW64 file, joining serial frames into one document.

mod collector;
mod imp;

use super::shared::boilerplate::element;

element!(Bw64Mux, "bw64mux", NONE);

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    register_element(plugin)
}
