//! `sadminsert` writes serial ADM as bursts into one or two channels of PCM audio.
//!
//! A whole document is cut into frames, and a frame goes out as it is.

mod imp;
mod schedule;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct SadmInsert(ObjectSubclass<imp::SadmInsert>)
        @extends gst_base::BaseTransform, gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<SadmInsert>(plugin, "sadminsert", gst::Rank::NONE)
}
