//! `audiometaconvert` turns RDD 6, PMD and ADM into each other, as metas or as streams.

mod emitter;
mod imp;
mod pace;

use super::shared::boilerplate::element;

element!(AudiometaConvert: gst_base::BaseTransform, "audiometaconvert", NONE);

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    register_element(plugin)
}
