//! `vancmetaextract` reads ST 2020 packets from video or from an ST 2038 stream.
//!
//! Each frame of metadata becomes a `GstRdd6Meta` on the buffer it came in and, once, a buffer on
//! the request pad `meta`. The pads `meta_1` to `meta_255` each carry one SDID.

mod imp;
mod streams;

use super::shared::boilerplate::element;

element!(VancMetaExtract: gst_base::BaseTransform, "vancmetaextract", NONE);

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    register_element(plugin)
}
