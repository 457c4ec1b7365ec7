//! `pmdinsert` writes PMD as bursts into one or two channels of PCM audio.
//!
//! The model comes from the request pad `meta`, else from a `GstPmdMeta` on the input, else from the
//! `location` or `document` property.

mod imp;
mod schedule;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct PmdInsert(ObjectSubclass<imp::PmdInsert>)
        @extends gst_base::BaseTransform, gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<PmdInsert>(plugin, "pmdinsert", gst::Rank::NONE)
}
