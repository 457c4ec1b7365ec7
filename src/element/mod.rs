//! The elements: caps, time, events and properties around the layers without GStreamer.
//!
//! `kit` and `pads` hold what they share. Each other folder is a family of elements.

mod ac3;
mod adm;
mod any;
mod bursts;
mod kit;
mod mpegh;
mod pads;
mod rtp;
mod vanc;

use crate::meta;

pub(crate) fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    meta::ancillary::register();
    meta::Rdd6Meta::register();
    meta::PmdMeta::register();
    meta::MpeghMeta::register();
    meta::AdmMeta::register();
    meta::Ac3Meta::register();
    ac3::register(plugin)?;
    adm::register(plugin)?;
    any::register(plugin)?;
    bursts::register(plugin)?;
    mpegh::register(plugin)?;
    rtp::register(plugin)?;
    vanc::register(plugin)
}
