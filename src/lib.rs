//! Broadcast audio metadata for GStreamer, and for Rust programs without it.
//!
//! | Module | Holds | Needs GStreamer |
//! |---|---|---|
//! | [`format`](mod@format) | What the metadata says: typed, lossless models | no |
//! | [`carriage`] | How it travels: packets, lines and records | no |
//! | [`render`] | The loudspeaker layouts, and what to play on them | no |
//! | [`file`](mod@file) | Whole files: inspect, dump, convert and validate | no |
//! | `meta` | The metadata on buffers and on the bus | yes |
//!
//! An application that links this crate calls `plugin_register_static()` after `gst::init()` to
//! get the elements.
//!
#![cfg_attr(feature = "gstreamer", doc = include_str!("../docs/library.md"))]
// Parts of the lower layers serve only the elements.
#![cfg_attr(not(feature = "gstreamer"), allow(dead_code, unused_imports))]

mod base;
pub mod carriage;
mod convert;
#[cfg(feature = "gstreamer")]
mod element;
mod error;
pub mod file;
pub mod format;
#[cfg(feature = "gstreamer")]
pub mod meta;
pub mod render;
mod room;
mod stream;
#[cfg(test)]
mod testing;

pub use base::time;
pub use error::{Error, ErrorKind, Finding, Result};
pub use stream::{AnyModel, Converted};

/// Registers the plugin from within an application, in place of an installed one.
///
/// If the installed plugin is already loaded, that one stays in use: a process can have each
/// GObject type only once.
#[cfg(feature = "gstreamer")]
pub fn plugin_register_static() -> std::result::Result<(), glib::BoolError> {
    static REGISTERING: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _one_at_a_time = REGISTERING.lock();
    match gst::Registry::get().find_plugin("audiometa") {
        Some(plugin) if plugin.is_loaded() => Ok(()),
        _ => plugin::plugin_register_static(),
    }
}

#[cfg(feature = "gstreamer")]
mod plugin {
    use crate::element::register;

    gst::plugin_define!(
        audiometa,
        env!("CARGO_PKG_DESCRIPTION"),
        register,
        concat!(env!("CARGO_PKG_VERSION"), env!("AUDIOMETA_COMMIT")),
        "MPL",
        env!("CARGO_PKG_NAME"),
        "audiometa",
        "The audiometa developers"
    );
}
