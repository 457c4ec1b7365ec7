//! The elements: caps, time, events and properties around the layers without GStreamer.

mod dolbyeparse;
mod pmdinsert;
mod pmdparse;
mod rdd6parse;
mod shared;
mod vancmetaextract;
mod vancmetainsert;

use crate::meta;

pub(crate) fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    meta::ancillary::register();
    meta::Rdd6Meta::register();
    meta::PmdMeta::register();
    dolbyeparse::register(plugin)?;
    pmdinsert::register(plugin)?;
    pmdparse::register(plugin)?;
    rdd6parse::register(plugin)?;
    vancmetaextract::register(plugin)?;
    vancmetainsert::register(plugin)
}
