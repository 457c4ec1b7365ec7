//! `vancmetainsert` writes RDD 6 metadata as ST 2020 packets, into video or an ST 2038 stream.
//!
//! The metadata comes from the request pad `meta`, else from a `GstRdd6Meta` on the input, else
//! from the `location` or `document` property, which is thus also the fallback for the others.

mod ac3;
mod corrections;
mod feed;
mod imp;
mod input;
mod negotiation;
mod records;
mod settings;
mod sources;
mod state;
mod video;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct VancMetaInsert(ObjectSubclass<imp::VancMetaInsert>)
        @extends gst_base::BaseTransform, gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<VancMetaInsert>(plugin, "vancmetainsert", gst::Rank::NONE)
}
