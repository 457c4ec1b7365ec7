//! The elements: caps, time, events and properties around the layers without GStreamer.

mod rdd6parse;
mod shared;
mod vancmetaextract;
mod vancmetainsert;

use crate::meta;

pub(crate) fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    meta::ancillary::register();
    meta::Rdd6Meta::register();
    rdd6parse::register(plugin)?;
    vancmetaextract::register(plugin)?;
    vancmetainsert::register(plugin)
}
