//! What `watch` and `launch` say in a build without the feature `gstreamer`.

use std::path::Path;

use super::arguments::{Launch, Watch};
use crate::files::Failure;

const REASON: &str = "this build has no GStreamer: build audiometa with its default features";

pub fn watch(_: &Watch) -> Result<bool, Failure> {
    Err(Failure::unusable(Path::new("watch"), REASON))
}

pub fn launch(_: &Launch) -> Result<bool, Failure> {
    Err(Failure::unusable(Path::new("launch"), REASON))
}
