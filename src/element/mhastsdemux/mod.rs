//! `mhastsdemux` takes one stream of MPEG-H out of a transport stream, as timed access units.

mod imp;
mod merger;
mod receiver;
mod timing;

use super::shared::boilerplate::element;

element!(MhasTsDemux, "mhastsdemux", NONE);

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    register_element(plugin)
}
