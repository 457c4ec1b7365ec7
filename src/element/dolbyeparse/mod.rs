//! `dolbyeparse` reads the metadata of Dolby E in PCM audio, without decoding the audio.
//!
//! Each frame becomes a `GstRdd6Meta` on the buffer it starts in, and an RDD 6 frame on the request
//! pad `meta`.

mod imp;

use super::shared::boilerplate::element;

element!(DolbyEParse: gst_base::BaseTransform, "dolbyeparse", NONE);

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    register_element(plugin)
}
