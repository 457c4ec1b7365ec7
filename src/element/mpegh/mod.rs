//! MPEG-H 3D Audio, raw and in transport streams.

mod descriptor;
mod mhas;
mod parse;
mod tsdemux;
mod tsmux;

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    parse::register(plugin)?;
    descriptor::register(plugin)?;
    tsdemux::register(plugin)?;
    tsmux::register(plugin)
}
