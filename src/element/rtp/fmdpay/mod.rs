//! `rtpfmdpay` sends serial ADM as SMPTE ST 2110-41.

mod imp;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct RtpFmdPay(ObjectSubclass<imp::RtpFmdPay>) @extends gst_rtp::RTPBasePayload, gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<RtpFmdPay>(plugin, "rtpfmdpay", gst::Rank::SECONDARY)
}
