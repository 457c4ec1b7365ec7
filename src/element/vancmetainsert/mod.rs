//! `vancmetainsert` writes RDD 6 metadata as ST 2020 packets, into video or an ST 2038 stream.
//!
//! The metadata comes from the request pad `meta`, else from a `GstRdd6Meta` on the input, else
//! from the `location` or `document` property, which is thus also the fallback for the others.

mod feed;
mod imp;
mod negotiation;
mod records;
mod settings;
mod video;

use super::shared::boilerplate::element;

element!(VancMetaInsert: gst_base::BaseTransform, "vancmetainsert", NONE);

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    register_element(plugin)
}
