//! `rdd6parse` frames a serial RDD 6 stream, from a file or a serial port.
//!
//! Each buffer out is one frame, with a timestamp and a `GstRdd6Meta`.

mod imp;

use super::shared::boilerplate::element;
use super::shared::caps;
use crate::format::rdd6::Parser;

element!(Rdd6Parse, "rdd6parse", PRIMARY);

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    let caps = caps::named(caps::RDD6);
    gst::TypeFind::register(
        Some(plugin),
        caps::RDD6,
        gst::Rank::SECONDARY,
        Some("rdd6"),
        Some(&caps),
        |find| {
            let length = find.length().map_or(u32::MAX, |length| length.min(4096) as u32);
            let sizes =
                [length, 4096, 1024, 256, 128].into_iter().filter(|&size| size <= length.min(4096));
            let is_rdd6 =
                sizes.into_iter().find_map(|size| find.peek(0, size).map(Parser::recognises));
            if is_rdd6 == Some(true) {
                find.suggest(gst::TypeFindProbability::NearlyCertain, &caps::named(caps::RDD6));
            }
        },
    )?;
    register_element(plugin)
}
