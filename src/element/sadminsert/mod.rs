//! `sadminsert` writes serial ADM as bursts into one or two channels of PCM audio.
//!
//! A whole document is cut into frames, and a frame goes out as it is.

mod imp;
mod schedule;

use super::shared::boilerplate::element;

element!(SadmInsert: gst_base::BaseTransform, "sadminsert", NONE);

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    register_element(plugin)
}
