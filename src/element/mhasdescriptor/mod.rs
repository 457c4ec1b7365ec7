//! `mhasdescriptor` decodes the scene and the loudness of MPEG-H, and derives the PMT descriptors.
//!
//! Access units pass unchanged, each with a `GstMpeghMeta`.

mod imp;
mod settings;

use super::shared::boilerplate::element;

element!(MhasDescriptor: gst_base::BaseTransform, "mhasdescriptor", NONE);

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    register_element(plugin)
}
