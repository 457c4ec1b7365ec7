//! `mxfancdemux` gives an ST 436 track of an MXF file as ST 2038, a frame to a buffer.
//!
//! It runs beside `mxfdemux` on the same file, since that hides ST 2020 before GStreamer 1.28.

mod demuxer;
mod imp;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct MxfAncDemux(ObjectSubclass<imp::MxfAncDemux>) @extends gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<MxfAncDemux>(plugin, "mxfancdemux", gst::Rank::NONE)
}
