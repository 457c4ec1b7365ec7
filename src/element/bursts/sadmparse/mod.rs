//! `sadmparse` reads serial ADM from bursts in PCM audio, and attaches a `GstAdmMeta` for each frame.

mod imp;

use super::parser::BurstParser;
use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct SadmParse(ObjectSubclass<imp::SadmParse>)
        @extends BurstParser, gst_base::BaseTransform, gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<SadmParse>(plugin, "sadmparse", gst::Rank::NONE)
}
