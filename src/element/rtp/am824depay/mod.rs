//! `rtpam824depay` takes PCM from SMPTE ST 2110-31, bit for bit and in wire order.

mod imp;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct RtpAm824Depay(ObjectSubclass<imp::RtpAm824Depay>) @extends gst_rtp::RTPBaseDepayload, gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<RtpAm824Depay>(plugin, "rtpam824depay", gst::Rank::SECONDARY)
}
