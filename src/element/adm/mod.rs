//! ADM in BW64 files, and its profile.

mod bw64mux;
mod bw64parse;
mod chunks;
mod profile;
mod speakers;

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    bw64mux::register(plugin)?;
    bw64parse::register(plugin)?;
    profile::register(plugin)
}
