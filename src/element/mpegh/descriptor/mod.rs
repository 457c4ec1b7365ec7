//! `mhasdescriptor` decodes the scene and the loudness of MPEG-H, and derives the PMT descriptors.
//!
//! Access units pass unchanged, each with a `GstMpeghMeta`.

mod description;
mod imp;
mod settings;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct MhasDescriptor(ObjectSubclass<imp::MhasDescriptor>)
        @extends gst_base::BaseTransform, gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<MhasDescriptor>(plugin, "mhasdescriptor", gst::Rank::NONE)
}
