//! `mhastsdemux` takes one stream of MPEG-H out of a transport stream, as timed access units.

mod imp;
mod merger;
mod message;
mod receiver;
mod timing;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct MhasTsDemux(ObjectSubclass<imp::MhasTsDemux>)
        @extends gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<MhasTsDemux>(plugin, "mhastsdemux", gst::Rank::NONE)
}
