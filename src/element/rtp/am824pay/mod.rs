//! `rtpam824pay` sends PCM as SMPTE ST 2110-31, bit for bit and in the order of its channels.

mod imp;
mod packetiser;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct RtpAm824Pay(ObjectSubclass<imp::RtpAm824Pay>) @extends gst_rtp::RTPBasePayload, gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<RtpAm824Pay>(plugin, "rtpam824pay", gst::Rank::NONE)
}
