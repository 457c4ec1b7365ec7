//! `pmdparse` reads PMD from the bursts in PCM audio, or from `meta/x-klv`.
//!
//! Each frame becomes a `GstPmdMeta` on the buffer it starts in, and one KLV set on the request pad
//! `meta`.

mod imp;

use super::shared::boilerplate::element;

element!(PmdParse: gst_base::BaseTransform, "pmdparse", NONE);

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    register_element(plugin)
}
