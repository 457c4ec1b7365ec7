//! `audiometaconvert` turns RDD 6, PMD and ADM into each other, as metas or as streams.

mod emitter;
mod imp;
mod settings;
mod state;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct AudiometaConvert(ObjectSubclass<imp::AudiometaConvert>)
        @extends gst_base::BaseTransform, gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<AudiometaConvert>(plugin, "audiometaconvert", gst::Rank::NONE)
}
