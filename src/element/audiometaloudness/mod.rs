//! `audiometaloudness` measures each programme, and posts that beside what its metadata declares.

mod imp;
mod rewrite;

use super::shared::boilerplate::element;

element!(AudiometaLoudness: gst_base::BaseTransform, "audiometaloudness", NONE);

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    register_element(plugin)
}
