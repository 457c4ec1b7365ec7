//! `vancmetaextract` reads ST 2020 packets from video or from an ST 2038 stream.
//!
//! Each frame of metadata becomes a `GstRdd6Meta` on the buffer it came in and, once, a buffer on
//! the request pad `meta`. The pads `meta_1` to `meta_255` each carry one SDID.

mod imp;
mod packets;
mod settings;
mod streams;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct VancMetaExtract(ObjectSubclass<imp::VancMetaExtract>)
        @extends gst_base::BaseTransform, gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<VancMetaExtract>(plugin, "vancmetaextract", gst::Rank::NONE)
}
