//! Elements that take metadata of any format.

mod convert;
mod loudness;
#[cfg(feature = "overlay")]
mod overlay;
mod render;

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    convert::register(plugin)?;
    loudness::register(plugin)?;
    #[cfg(feature = "overlay")]
    overlay::register(plugin)?;
    render::register(plugin)
}
