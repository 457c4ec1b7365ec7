//! `audiometarender` renders audio to loudspeakers by the ADM or PMD on its buffers.

mod imp;
mod positions;
mod stream;

use super::shared::boilerplate::element;

element!(AudiometaRender: gst_base::BaseTransform, "audiometarender", NONE);

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    register_element(plugin)
}
