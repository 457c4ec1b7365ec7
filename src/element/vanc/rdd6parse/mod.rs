//! `rdd6parse` frames a serial RDD 6 stream, from a file or a serial port.
//!
//! Each buffer out is one frame, with a timestamp and a `GstRdd6Meta`.

mod imp;

use crate::element::kit::{boilerplate, caps};
use crate::format::rdd6::Parser;

glib::wrapper! {
    pub struct Rdd6Parse(ObjectSubclass<imp::Rdd6Parse>)
        @extends gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    let recognises =
        |head: &[u8]| Parser::recognises(head).then_some(gst::TypeFindProbability::NearlyCertain);
    boilerplate::typefinder(plugin, caps::RDD6, gst::Rank::SECONDARY, "rdd6", 4096, recognises)?;
    boilerplate::register::<Rdd6Parse>(plugin, "rdd6parse", gst::Rank::PRIMARY)
}
