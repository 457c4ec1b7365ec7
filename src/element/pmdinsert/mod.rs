//! `pmdinsert` writes PMD as bursts into one or two channels of PCM audio.
//!
//! The model comes from the request pad `meta`, else from a `GstPmdMeta` on the input, else from the
//! `location` or `document` property.

mod imp;
mod schedule;

use super::shared::boilerplate::element;

element!(PmdInsert: gst_base::BaseTransform, "pmdinsert", NONE);

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    register_element(plugin)
}
