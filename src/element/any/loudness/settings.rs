//! What the properties ask for.

use gst::ClockTime;

use crate::element::kit::audio::Order;

#[derive(Clone, Copy)]
pub struct Settings {
    pub tolerance: f64,
    pub interval: u64,
    pub settle: u64,
    pub rewrite: bool,
    pub channel: i32,
    pub channel_order: Order,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            tolerance: 1.0,
            interval: *ClockTime::SECOND,
            settle: *ClockTime::from_seconds(10),
            rewrite: false,
            channel: -1,
            channel_order: Order::Smpte,
        }
    }
}
