//! SMPTE ST 2110-31 and -41, on GStreamer's RTP base classes.
//!
//! Those have a `stats` property of their own, so the counters here are in `counters`.

mod am824depay;
mod am824pay;
mod fmddepay;
mod fmdpay;
mod packets;

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    am824depay::register(plugin)?;
    am824pay::register(plugin)?;
    fmddepay::register(plugin)?;
    fmdpay::register(plugin)
}
