//! `st302parse` unpacks SMPTE ST 302 to PCM, bit for bit. The stock decoder drops packets that start with a burst.

mod imp;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct St302Parse(ObjectSubclass<imp::St302Parse>) @extends gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<St302Parse>(plugin, "st302parse", gst::Rank::NONE)
}
