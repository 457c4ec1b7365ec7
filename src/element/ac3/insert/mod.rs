//! `ac3metainsert` rewrites the metadata in AC-3 and E-AC-3 syncframes, and leaves their audio alone.
//!
//! The values come from the request pad `meta`, else from a `GstRdd6Meta` on the input, else from
//! the `location` or `document` property. The `overrides` come last.

mod feed;
mod imp;
mod rewriter;
mod settings;
mod state;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct Ac3MetaInsert(ObjectSubclass<imp::Ac3MetaInsert>) @extends gst_base::BaseTransform, gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<Ac3MetaInsert>(plugin, "ac3metainsert", gst::Rank::NONE)
}
