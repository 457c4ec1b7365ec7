//! The elements: caps, time, events and properties around the layers without GStreamer.

mod admprofile;
mod audiometaconvert;
mod audiometaloudness;
#[cfg(feature = "overlay")]
mod audiometaoverlay;
mod audiometarender;
mod bw64mux;
mod bw64parse;
mod dolbyeparse;
mod mhasdescriptor;
mod mhasparse;
mod mhastsdemux;
mod mhastsmux;
mod pmdinsert;
mod pmdparse;
mod rdd6parse;
mod sadminsert;
mod sadmparse;
mod shared;
mod vancmetaextract;
mod vancmetainsert;

use crate::meta;

pub(crate) fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    meta::ancillary::register();
    meta::Rdd6Meta::register();
    meta::PmdMeta::register();
    meta::MpeghMeta::register();
    meta::AdmMeta::register();
    admprofile::register(plugin)?;
    audiometaconvert::register(plugin)?;
    audiometaloudness::register(plugin)?;
    #[cfg(feature = "overlay")]
    audiometaoverlay::register(plugin)?;
    audiometarender::register(plugin)?;
    bw64mux::register(plugin)?;
    bw64parse::register(plugin)?;
    dolbyeparse::register(plugin)?;
    mhasdescriptor::register(plugin)?;
    mhasparse::register(plugin)?;
    mhastsdemux::register(plugin)?;
    mhastsmux::register(plugin)?;
    pmdinsert::register(plugin)?;
    pmdparse::register(plugin)?;
    rdd6parse::register(plugin)?;
    sadminsert::register(plugin)?;
    sadmparse::register(plugin)?;
    vancmetaextract::register(plugin)?;
    vancmetainsert::register(plugin)
}
