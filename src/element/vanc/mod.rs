//! RDD 6 as a serial stream, and in the ancillary data of video.

mod extract;
mod insert;
mod picture;
mod rdd6parse;

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    rdd6parse::register(plugin)?;
    insert::register(plugin)?;
    extract::register(plugin)
}
