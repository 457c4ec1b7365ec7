//! Metadata in ST 337 bursts, in the samples of PCM audio.

mod dolbyeparse;
mod inserter;
mod parser;
mod pmdinsert;
mod pmdparse;
mod sadminsert;
mod sadmparse;
mod st302parse;

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    dolbyeparse::register(plugin)?;
    pmdinsert::register(plugin)?;
    pmdparse::register(plugin)?;
    sadminsert::register(plugin)?;
    sadmparse::register(plugin)?;
    st302parse::register(plugin)
}
