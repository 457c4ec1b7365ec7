//! `admprofile` checks the ADM on buffers against EBU Tech 3392, or conforms it.

mod imp;

use super::shared::boilerplate::element;

element!(AdmProfile: gst_base::BaseTransform, "admprofile", NONE);

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    register_element(plugin)
}
