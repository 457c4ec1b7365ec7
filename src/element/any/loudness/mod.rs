//! `audiometaloudness` measures each programme, and posts that beside what its metadata declares.

mod imp;
mod metering;
mod rewrite;
mod settings;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct AudiometaLoudness(ObjectSubclass<imp::AudiometaLoudness>)
        @extends gst_base::BaseTransform, gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<AudiometaLoudness>(plugin, "audiometaloudness", gst::Rank::NONE)
}
