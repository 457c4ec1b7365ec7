//! What the properties ask for.

use gst::ClockTime;

#[derive(Clone, Copy)]
pub struct Settings {
    pub tolerance: f64,
    pub interval: u64,
    pub settle: u64,
    pub rewrite: bool,
    pub channel: i32,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            tolerance: 1.0,
            interval: *ClockTime::SECOND,
            settle: *ClockTime::from_seconds(10),
            rewrite: false,
            channel: -1,
        }
    }
}
