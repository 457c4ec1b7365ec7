//! `ac3metaparse` decodes the metadata of AC-3 and E-AC-3.
//!
//! Syncframes pass unchanged, each buffer with a `GstAc3Meta`.

mod imp;
mod state;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct Ac3MetaParse(ObjectSubclass<imp::Ac3MetaParse>) @extends gst_base::BaseTransform, gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<Ac3MetaParse>(plugin, "ac3metaparse", gst::Rank::NONE)
}
