//! `mhastsmux` writes MPEG-H as a transport stream, or adds it to the one on its `ts` pad.

mod cuts;
mod imp;
mod input;
mod output;
mod source;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct MhasTsMux(ObjectSubclass<imp::MhasTsMux>)
        @extends gst_base::Aggregator, gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<MhasTsMux>(plugin, "mhastsmux", gst::Rank::NONE)
}
