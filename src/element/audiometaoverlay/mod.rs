//! `audiometaoverlay` draws what the metadata says on video, as a confidence monitor.

mod draw;
mod imp;
mod view;

use super::shared::boilerplate::element;

element!(AudiometaOverlay: gst_base::BaseTransform, "audiometaoverlay", NONE);

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    register_element(plugin)
}
