//! `audiometarender` renders audio to loudspeakers by the ADM or PMD on its buffers.

mod imp;
mod mixing;
mod pool;
mod positions;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct AudiometaRender(ObjectSubclass<imp::AudiometaRender>)
        @extends gst_base::BaseTransform, gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<AudiometaRender>(plugin, "audiometarender", gst::Rank::NONE)
}
