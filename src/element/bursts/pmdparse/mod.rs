//! `pmdparse` reads PMD from the bursts in PCM audio, or from `meta/x-klv`.
//!
//! Each frame becomes a `GstPmdMeta` on the buffer it starts in, and one KLV set on the request pad
//! `meta`.

mod imp;

use super::parser::BurstParser;
use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct PmdParse(ObjectSubclass<imp::PmdParse>)
        @extends BurstParser, gst_base::BaseTransform, gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<PmdParse>(plugin, "pmdparse", gst::Rank::NONE)
}
