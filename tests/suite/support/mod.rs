//! What the tests share.

pub mod ac3;
pub mod adm;
pub mod audio;
pub mod command;
pub mod example;
pub mod masters;
pub mod mpegh;
pub mod mxf;
pub mod pipeline;
pub mod rdd6;
pub mod recipe;

use std::path::{Path, PathBuf};

pub fn init() {
    gst::init().unwrap();
    gstaudiometa::plugin_register_static().unwrap();
    glib::log_set_always_fatal(glib::LogLevels::LEVEL_CRITICAL | glib::LogLevels::LEVEL_WARNING);
}

/// The path of a file in the repository.
pub fn project_file(name: &str) -> String {
    format!("{}/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// A folder that goes away with the test.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn folder(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> String {
        self.folder().join(name).display().to_string()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }
}

/// The files in `folder` whose names end in `suffix`, of which there must be some.
pub fn files_in(folder: impl AsRef<Path>, suffix: &str) -> Vec<String> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let names = paths.map(|path: PathBuf| path.display().to_string());
    let mut names: Vec<_> = names.filter(|name| name.ends_with(suffix)).collect();
    names.sort();
    assert!(!names.is_empty(), "no file ends in {suffix}");
    names
}

/// A counter of an element's `stats`.
pub fn counter(element: &gst::Element, name: &str) -> u64 {
    counters(element).get(name).unwrap()
}

pub fn counters(element: &gst::Element) -> gst::Structure {
    use gst::prelude::ObjectExt;
    element.property(if element.has_property("counters") { "counters" } else { "stats" })
}

pub fn bytes_of(buffers: &[gst::Buffer]) -> Vec<u8> {
    buffers.iter().flat_map(|buffer| buffer.map_readable().unwrap().to_vec()).collect()
}

/// A buffer with a timestamp and a duration in milliseconds.
pub fn timed(bytes: impl Into<Vec<u8>>, start: u64, duration: u64) -> gst::Buffer {
    let mut buffer = gst::Buffer::from_mut_slice(bytes.into());
    buffer.make_mut().set_pts(gst::ClockTime::from_mseconds(start));
    buffer.make_mut().set_duration(gst::ClockTime::from_mseconds(duration));
    buffer
}

/// Runs a closure when it goes out of scope.
pub struct OnDrop<F: Fn()>(pub F);

impl<F: Fn()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}
