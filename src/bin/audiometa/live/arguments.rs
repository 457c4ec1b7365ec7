//! The command lines of `watch` and `launch`.

use std::ffi::OsString;

use clap::Args;

const WATCH_EXAMPLES: &str = "\
Examples:
  audiometa watch recording.ts
  audiometa watch udp://239.1.1.1:5000
  audiometa watch 'srt://:9000?mode=listener'
  audiometa watch studio.sdp --json

Ctrl-C stops it. Exit status: 0 metadata was found, 1 none was found, 2 unusable input or arguments.";

const LAUNCH_EXAMPLES: &str = "\
Examples:
  audiometa launch videotestsrc num-buffers=50 ! vancmetainsert location=programme.xml ! vancmetaextract ! fakesink
  audiometa launch --json filesrc location=master.wav ! bw64parse ! admprofile ! audiometaloudness ! fakesink

Ctrl-C ends the streams, so that files are finished. Exit status: 0 the pipeline ran to its end, 2 it failed.";

/// Follow a live feed or a file, with a line for each change and alarm as it happens
#[derive(Args)]
#[command(after_help = WATCH_EXAMPLES)]
pub struct Watch {
    /// A file, an SDP file, - for standard input, or an address such as udp://HOST:PORT or srt://HOST:PORT
    pub uri: OsString,
    /// Print JSON Lines: one object on each line
    #[arg(long)]
    pub json: bool,
}

/// Run a GStreamer pipeline with the audiometa elements built in, and print what they report
#[derive(Args)]
#[command(after_help = LAUNCH_EXAMPLES)]
pub struct Launch {
    /// The pipeline, written as for gst-launch-1.0
    #[arg(required = true)]
    pub pipeline: Vec<String>,
    /// Print JSON Lines: one object on each line
    #[arg(long)]
    pub json: bool,
}
