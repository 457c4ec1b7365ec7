//! `bw64mux` writes PCM and its `GstAdmMeta` as a BW64 file, joining serial frames into one document.

mod collector;
mod essence;
mod imp;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct Bw64Mux(ObjectSubclass<imp::Bw64Mux>)
        @extends gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<Bw64Mux>(plugin, "bw64mux", gst::Rank::NONE)
}
