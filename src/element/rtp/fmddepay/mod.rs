//! `rtpfmddepay` takes serial ADM from SMPTE ST 2110-41.

mod imp;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct RtpFmdDepay(ObjectSubclass<imp::RtpFmdDepay>) @extends gst_rtp::RTPBaseDepayload, gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<RtpFmdDepay>(plugin, "rtpfmddepay", gst::Rank::SECONDARY)
}
