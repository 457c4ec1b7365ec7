//! `sadmparse` reads serial ADM from bursts in PCM audio, and attaches a `GstAdmMeta` for each frame.

mod imp;

use super::shared::boilerplate::element;

element!(SadmParse: gst_base::BaseTransform, "sadmparse", NONE);

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    register_element(plugin)
}
