//! Whatever plays without the plugin plays with it, in the same way.
//!
//! The files are played in child processes. A plugin cannot be taken out once it is registered, and
//! the players of GStreamer 1.22 crash by themselves as they stop on some of the files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use gst::prelude::*;

const MEDIA: [&str; 9] = ["wav", "mp4", "mov", "mxf", "mkv", "ts", "mhas", "ac3", "ec3"];

/// The seconds to wait for a preroll, at first and when a pipeline is tried again. The stock
/// demuxers now and then hang on short files, so the wait cannot be long.
const FIRST_WAIT: u64 = 1;
const LATER_WAIT: u64 = 5;

/// The variable that makes a child of the test, and names the file with its job.
const JOB: &str = "AUDIOMETA_HARM_JOB";
const MARK: &str = "playback: ";

/// Such hangs, and tags that race with the preroll, are chance. So a pipeline that differs is tried this many times more.
const RETRIES: usize = 4;

#[derive(serde::Serialize, serde::Deserialize)]
struct Job {
    has_plugin: bool,
    seconds: u64,
    descriptions: Vec<String>,
}

/// What a user sees of a file that plays.
#[derive(Debug, Default, serde::Serialize, serde::Deserialize)]
struct Playback {
    milliseconds: Option<u64>,
    channel_mask: Option<u64>,
    tags: BTreeMap<String, String>,
    seeks: bool,
}

fn players(file: &Path) -> [String; 4] {
    let file = file.display();
    let audio = "audioconvert ! audio/x-raw,channels=2 ! fakesink";
    let sinks =
        format!("video-sink=\"fakesink name=video\" audio-sink=\"identity name=audio ! {audio}\"");
    let decoded = "decodebin caps=audio/x-raw ! audio/x-raw ! fakesink name=audio";
    [
        format!(
            "playbin uri=\"file://{file}\" flags=audio+video+native-audio+native-video {sinks}"
        ),
        format!(
            "playbin3 uri=\"file://{file}\" flags=audio+video+native-audio+native-video {sinks}"
        ),
        format!("filesrc location=\"{file}\" ! {decoded}"),
        // Behind a queue the file is pushed, as it is over HTTP.
        format!("filesrc location=\"{file}\" ! queue ! {decoded}"),
    ]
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

/// Prints what comes of a pipeline, before stopping it can crash.
fn play(description: &str, wait: gst::ClockTime) {
    let pipeline = gst::parse::launch(description).unwrap();
    let mut playback = Playback::default();
    let mut plays = pipeline.set_state(gst::State::Paused).is_ok()
        && prerolls(&pipeline, wait, &mut playback.tags);
    if plays {
        let audio = pipeline.downcast_ref::<gst::Bin>().unwrap().by_name("audio");
        let caps = audio.and_then(|audio| audio.sink_pads()[0].current_caps());
        let video = pipeline.downcast_ref::<gst::Bin>().unwrap().by_name("video");
        // playbin3 prerolls with no sink at all on a file that it has no decoder for.
        plays =
            caps.is_some() || video.is_some_and(|video| video.sink_pads()[0].has_current_caps());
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
    println!("\n{MARK}{}", serde_json::json!(plays.then_some(playback)));
    pipeline.set_state(gst::State::Null).unwrap();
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

impl Playback {
    fn keeps(&self, before: &Self) -> bool {
        self.milliseconds == before.milliseconds
            && self.channel_mask == before.channel_mask
            && before.tags.iter().all(|(name, value)| self.tags.get(name) == Some(value))
            && self.seeks >= before.seeks
    }
}

fn do_job(job: &Job) {
    gst::init().unwrap();
    let registry = gst::Registry::get();
    if let Some(installed) = registry.find_plugin("audiometa") {
        registry.remove_plugin(&installed);
    }
    if job.has_plugin {
        gstaudiometa::plugin_register_static().unwrap();
    }
    for description in &job.descriptions {
        play(description, gst::ClockTime::from_seconds(job.seconds));
    }
}

/// Plays each pipeline. After a crash, another child goes on with the rest.
fn play_all(descriptions: &[String], has_plugin: bool, seconds: u64) -> Vec<Option<Playback>> {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut outcomes = Vec::new();
    while outcomes.len() < descriptions.len() {
        let done = outcomes.len();
        let job = Job { has_plugin, seconds, descriptions: descriptions[done..].to_vec() };
        std::fs::write(&file, serde_json::to_vec(&job).unwrap()).unwrap();
        let mut child = Command::new(std::env::current_exe().unwrap());
        let output = child.arg("--nocapture").env(JOB, file.path()).output().unwrap();
        for line in String::from_utf8_lossy(&output.stdout).lines() {
            outcomes
                .extend(line.strip_prefix(MARK).map(|json| serde_json::from_str(json).unwrap()));
        }
        if outcomes.len() == done {
            outcomes.push(None);
        }
    }
    outcomes
}

#[test]
#[cfg_attr(not(has_vectors), ignore = "set AUDIOMETA_VECTORS to the test vectors")]
fn every_file_that_played_without_the_plugin_plays_with_it() {
    if let Some(file) = std::env::var_os(JOB) {
        return do_job(&serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap());
    }
    let mut files = Vec::new();
    media_in(Path::new(option_env!("AUDIOMETA_VECTORS_DIR").unwrap_or_default()), &mut files);
    let mut descriptions: Vec<_> = files.iter().flat_map(|file| players(file)).collect();
    let mut report = Vec::new();
    for attempt in 0..=RETRIES {
        let seconds = if attempt == 0 { FIRST_WAIT } else { LATER_WAIT };
        let without = play_all(&descriptions, false, seconds);
        let played = descriptions.into_iter().zip(without);
        let (playable, without): (Vec<_>, Vec<_>) =
            played.filter_map(|(description, before)| Some((description, before?))).unzip();
        assert!(attempt > 0 || playable.len() > files.len());

        descriptions = Vec::new();
        report.clear();
        for ((description, before), after) in
            playable.iter().zip(without).zip(play_all(&playable, true, seconds))
        {
            if !after.as_ref().is_some_and(|after| after.keeps(&before)) {
                report.push(format!("{description}\n  before: {before:?}\n  after: {after:?}"));
                descriptions.push(description.clone());
            }
        }
    }
    assert!(report.is_empty(), "{}", report.join("\n"));
}
