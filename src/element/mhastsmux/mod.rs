//! `mhastsmux` writes MPEG-H as a transport stream, or adds it to the one on its `ts` pad.

mod imp;
mod input;

use super::shared::boilerplate::element;

element!(MhasTsMux: gst_base::Aggregator, "mhastsmux", NONE);

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    register_element(plugin)
}
