//! `rdd6parse` frames a serial RDD 6 stream, from a file or a serial port.
//!
//! Each buffer out is one frame, with a timestamp and a `GstRdd6Meta`.

mod imp;

use super::shared::boilerplate::{self, element};
use super::shared::caps;
use crate::format::rdd6::Parser;

element!(Rdd6Parse, "rdd6parse", PRIMARY);

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    let recognises =
        |head: &[u8]| Parser::recognises(head).then_some(gst::TypeFindProbability::NearlyCertain);
    boilerplate::typefinder(plugin, caps::RDD6, gst::Rank::SECONDARY, "rdd6", 4096, recognises)?;
    register_element(plugin)
}
