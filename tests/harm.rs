//! Whatever plays without the plugin plays with it, in the same way.
//!
//! This is a program of its own, since a plugin cannot be taken out again once it is registered.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use gst::prelude::*;

const MEDIA: [&str; 9] = ["wav", "mp4", "mov", "mxf", "mkv", "ts", "mhas", "ac3", "ec3"];

/// Only a hang takes this long.
const PATIENCE: gst::ClockTime = gst::ClockTime::from_seconds(60);

/// A file that has not prerolled without the plugin after this long is taken not to play.
const BRIEF_WAIT: gst::ClockTime = gst::ClockTime::from_seconds(2);

/// What a user sees of a file that plays.
#[derive(Debug, Default, PartialEq)]
struct Playback {
    milliseconds: Option<u64>,
    channel_mask: Option<u64>,
    tags: BTreeMap<String, String>,
    seeks: bool,
}

fn players(file: &Path) -> Vec<String> {
    // mxfdemux of GStreamer 1.22 hangs and then crashes on some pushed files, with no plugin of ours.
    let can_be_pushed = file.extension().is_some_and(|extension| extension != "mxf");
    let file = file.display();
    let audio = "audioconvert ! audio/x-raw,channels=2 ! fakesink";
    let sinks = format!("video-sink=fakesink audio-sink=\"identity name=audio ! {audio}\"");
    let decoded = "decodebin caps=audio/x-raw ! audio/x-raw ! fakesink name=audio";
    let mut players = vec![
        format!(
            "playbin uri=\"file://{file}\" flags=audio+video+native-audio+native-video {sinks}"
        ),
        format!(
            "playbin3 uri=\"file://{file}\" flags=audio+video+native-audio+native-video {sinks}"
        ),
        format!("filesrc location=\"{file}\" ! {decoded}"),
    ];
    if can_be_pushed {
        // Behind a queue the file is pushed, as it is over HTTP.
        players.push(format!("filesrc location=\"{file}\" ! queue ! {decoded}"));
    }
    players
}

/// Waits until the pipeline has prerolled, and returns whether it has.
fn prerolls(
    pipeline: &gst::Element,
    wait: gst::ClockTime,
    tags: &mut BTreeMap<String, String>,
) -> bool {
    let bus = pipeline.bus().unwrap();
    while let Some(message) = bus.timed_pop(wait) {
        match message.view() {
            gst::MessageView::AsyncDone(_) => return true,
            gst::MessageView::Error(_) => return false,
            gst::MessageView::Tag(found) => {
                // Parsers refine their estimates of the bit rate as they go.
                for (name, value) in
                    found.tags().iter().filter(|(name, _)| !name.contains("bitrate"))
                {
                    tags.insert(name.to_string(), value.serialize().unwrap_or_default().into());
                }
            }
            _ => {}
        }
    }
    false
}

fn play(description: &str, wait: gst::ClockTime) -> Option<Playback> {
    let pipeline = gst::parse::launch(description).unwrap();
    let mut playback = Playback::default();
    let plays = pipeline.set_state(gst::State::Paused).is_ok()
        && prerolls(&pipeline, wait, &mut playback.tags);
    if plays {
        let audio = pipeline.downcast_ref::<gst::Bin>().unwrap().by_name("audio");
        let caps = audio.and_then(|audio| audio.sink_pads()[0].current_caps());
        let fields = caps.as_ref().and_then(|caps| caps.structure(0));
        let channels = fields.and_then(|fields| fields.get::<i32>("channels").ok());
        let mask = fields.and_then(|fields| fields.get::<gst::Bitmask>("channel-mask").ok());
        // Mono and stereo need no mask, and one that names too few channels places none.
        playback.channel_mask = mask
            .map(|mask| mask.0)
            .filter(|mask| mask.count_ones() > 2 && Some(mask.count_ones() as i32) == channels);
        if description.contains(".wav") {
            let duration = pipeline.query_duration::<gst::ClockTime>();
            playback.milliseconds = duration.map(gst::ClockTime::mseconds);
            let middle = duration.unwrap_or_default() / 2;
            playback.seeks = pipeline.seek_simple(gst::SeekFlags::FLUSH, middle).is_ok()
                && prerolls(&pipeline, wait, &mut BTreeMap::new());
        }
    }
    pipeline.set_state(gst::State::Null).unwrap();
    plays.then_some(playback)
}

fn media_in(folder: &Path, files: &mut Vec<PathBuf>) {
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            media_in(&path, files);
        } else if path
            .extension()
            .is_some_and(|extension| MEDIA.iter().any(|known| extension == *known))
        {
            files.push(path);
        }
    }
}

#[test]
#[cfg_attr(not(has_vectors), ignore = "set AUDIOMETA_VECTORS to the test vectors")]
fn every_file_that_played_without_the_plugin_plays_with_it() {
    gst::init().unwrap();
    let registry = gst::Registry::get();
    if let Some(installed) = registry.find_plugin("audiometa") {
        registry.remove_plugin(&installed);
    }
    let mut files = Vec::new();
    media_in(Path::new(option_env!("AUDIOMETA_VECTORS_DIR").unwrap_or_default()), &mut files);
    let descriptions: Vec<_> = files.iter().flat_map(|file| players(file)).collect();
    let without: Vec<_> =
        descriptions.iter().map(|description| play(description, BRIEF_WAIT)).collect();
    assert!(without.iter().flatten().count() > files.len());

    gstaudiometa::plugin_register_static().unwrap();
    let mut harm = Vec::new();
    for (description, before) in descriptions.iter().zip(without) {
        let Some(before) = before else { continue };
        let is_kept = |after: &Playback| {
            after.milliseconds == before.milliseconds
                && after.channel_mask == before.channel_mask
                && before.tags.iter().all(|(name, value)| after.tags.get(name) == Some(value))
                && after.seeks >= before.seeks
        };
        let after = play(description, PATIENCE);
        if !after.as_ref().is_some_and(is_kept) {
            harm.push(format!("{description}\n  before: {before:?}\n  after: {after:?}"));
        }
    }
    assert!(harm.is_empty(), "{}", harm.join("\n"));
}
