//! The metadata in coded AC-3 and E-AC-3.

mod insert;
mod parse;

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    parse::register(plugin)?;
    insert::register(plugin)
}
