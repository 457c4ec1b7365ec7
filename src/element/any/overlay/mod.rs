//! `audiometaoverlay` draws what the metadata says on video, as a confidence monitor.

mod draw;
mod imp;
mod sdids;
mod view;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct AudiometaOverlay(ObjectSubclass<imp::AudiometaOverlay>)
        @extends gst_base::BaseTransform, gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<AudiometaOverlay>(plugin, "audiometaoverlay", gst::Rank::NONE)
}
