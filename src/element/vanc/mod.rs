//! RDD 6 as a serial stream, and in the ancillary data of video.

mod extract;
mod insert;
mod mxfancdemux;
mod picture;
mod rdd6parse;

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    rdd6parse::register(plugin)?;
    mxfancdemux::register(plugin)?;
    insert::register(plugin)?;
    extract::register(plugin)
}
