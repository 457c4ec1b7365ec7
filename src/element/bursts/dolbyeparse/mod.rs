//! `dolbyeparse` reads the metadata of Dolby E in PCM audio, without decoding the audio.
//!
//! Each frame becomes a `GstRdd6Meta` on the buffer it starts in, and an RDD 6 frame on the request
//! pad `meta`.

mod imp;

use super::parser::BurstParser;
use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct DolbyEParse(ObjectSubclass<imp::DolbyEParse>)
        @extends BurstParser, gst_base::BaseTransform, gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<DolbyEParse>(plugin, "dolbyeparse", gst::Rank::NONE)
}
