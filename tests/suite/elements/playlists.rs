//! Random playlists: every frame that goes out has the metadata of its own item.
//!
//! `AUDIOMETA_PLAYLISTS` sets how many are made for each inserter and kind of join.

use gst::ClockTime;
use gst::prelude::*;
use gstaudiometa::format::adm::Kind;
use gstaudiometa::meta::{AdmMeta, PmdMeta, Rdd6Meta};
use rand_mt::Mt64;

use crate::support::Scratch;
use crate::support::adm::drama_file;
use crate::support::audio::{caps, mix_file, tone};
use crate::support::pipeline::{Run, run};
use crate::support::rdd6::{TINY_VIDEO, programme_file};

const QUICK_RUN: u64 = 3;
const CHANNELS: usize = 12;

/// The loudness of the example documents, which are the fallbacks. No item has it. That of ADM
/// declares none, and is counted as this too.
const FALLBACK: i32 = -23;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Format {
    Rdd6,
    Pmd,
    Adm,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Join {
    Concat,
    /// `concat`, and then `identity single-segment=true`.
    SingleSegment,
    /// `input-selector`, with an offset on each item's pad.
    Selector,
    /// `input-selector`, with a flush that starts the running time again.
    FlushingSelector,
    /// One source, whose buffers are restamped to follow on.
    Restamped,
}

/// Frames a second, and the samples in a buffer of audio.
#[derive(Debug, Clone, Copy)]
struct Pace {
    rate: u64,
    samples: u64,
}

#[derive(Debug)]
struct Item {
    /// The format that it is read in, which a converter turns into the inserter's.
    format: Format,
    frames: u64,
    loudness: Option<i32>,
}

impl Format {
    fn inserter(self, pace: Pace) -> String {
        match self {
            Self::Rdd6 => "vancmetainsert".into(),
            Self::Pmd => format!("pmdinsert framerate={}/1", pace.rate),
            Self::Adm => format!("sadminsert framerate={}/1", pace.rate),
        }
    }

    fn document(self) -> String {
        match self {
            Self::Rdd6 => programme_file(),
            Self::Pmd => mix_file(),
            Self::Adm => drama_file(),
        }
    }

    fn parser(self) -> &'static str {
        match self {
            Self::Rdd6 => "vancmetaextract strip=true",
            Self::Pmd => "pmdparse mute=true",
            Self::Adm => "sadmparse mute=true",
        }
    }

    fn caps(self, pace: Pace) -> String {
        match self {
            Self::Rdd6 => format!("{TINY_VIDEO},framerate={}/1", pace.rate),
            Self::Pmd | Self::Adm => caps("S24LE", CHANNELS),
        }
    }

    /// The loudness of the first programme in each frame on `buffer`.
    fn loudness_on(self, buffer: &gst::BufferRef) -> Vec<i32> {
        let of_rdd6 =
            |meta: Rdd6Meta| crate::support::rdd6::dialnorm(&meta.frame().unwrap(), 0).into();
        let of_pmd = |meta: PmdMeta| {
            let model = meta.model().unwrap();
            let entry = model.loudness_of(model.presentations[0].id);
            entry.map_or(0, |entry| entry.integrated.unwrap().value() as i32)
        };
        let of_adm = |meta: AdmMeta| {
            let document = meta.document().unwrap();
            let programme = document.elements(Kind::Programme).next().unwrap();
            programme.loudness().map_or(FALLBACK, |level| level as i32)
        };
        match self {
            Self::Rdd6 => Rdd6Meta::all(buffer).map(of_rdd6).collect(),
            Self::Pmd => PmdMeta::all(buffer).map(of_pmd).collect(),
            Self::Adm => AdmMeta::all(buffer).map(of_adm).collect(),
        }
    }
}

impl Item {
    fn random(random: &mut Mt64, target: Format, index: i32) -> Self {
        let format = match (target, random.next_u64() % 3) {
            (Format::Pmd, 0) => Format::Adm,
            (Format::Adm, 0) => Format::Pmd,
            _ => target,
        };
        let has_metadata = !random.next_u64().is_multiple_of(4);
        Self {
            format,
            frames: 1 + random.next_u64() % 9,
            loudness: has_metadata.then_some(-10 - index),
        }
    }

    /// The item as it leaves its parser: media with metas, from time zero.
    fn buffers(&self, target: Format, pace: Pace) -> Vec<gst::Buffer> {
        let source = match self.format {
            Format::Rdd6 => format!("videotestsrc num-buffers={}", self.frames),
            Format::Pmd | Format::Adm => format!(
                "audiotestsrc wave=white-noise samplesperbuffer={} num-buffers={}",
                pace.samples,
                self.frames * 48_000 / pace.rate / pace.samples
            ),
        };
        let mut chain = vec![source, target.caps(pace)];
        if let Some(level) = self.loudness {
            let field = if self.format == Format::Rdd6 { "dialnorm" } else { "loudness" };
            let (inserter, document) = (self.format.inserter(pace), self.format.document());
            chain.push(format!("{inserter} location={document} overrides={field}={level}"));
            chain.push(self.format.parser().into());
            if self.format != target {
                let to = if target == Format::Pmd { "pmd" } else { "adm" };
                chain.push(format!("audiometaconvert to={to} framerate={}/1", pace.rate));
            }
        }
        run(&format!("{} ! fakesink name=out", chain.join(" ! "))).take_buffers()
    }
}

/// A pad that a test pushes into, as an application's source would.
fn feed(peer: &gst::Pad, name: &str, caps: &str) -> gst::Pad {
    let pad = gst::Pad::new(gst::PadDirection::Src);
    pad.link(peer).unwrap();
    pad.set_active(true).unwrap();
    pad.push_event(gst::event::StreamStart::new(name));
    pad.push_event(gst::event::Caps::new(&caps.parse().unwrap()));
    pad
}

fn start_segment(pad: &gst::Pad) {
    pad.push_event(gst::event::Segment::new(&gst::FormattedSegment::<ClockTime>::new()));
}

/// Plays the items, and returns the loudness that each frame has after the inserter.
fn play(items: &[Item], target: Format, join: Join, pace: Pace, fallback: &str) -> Vec<i32> {
    let joiner = match join {
        Join::Concat => "concat name=j",
        Join::SingleSegment => "concat name=j ! identity single-segment=true",
        Join::Selector | Join::FlushingSelector => "input-selector name=j sync-streams=false",
        Join::Restamped => "identity name=j",
    };
    let mut run = Run::new(&format!(
        "{joiner} ! {} {fallback} ! fakesink name=out async=false",
        target.inserter(pace)
    ));
    run.settle(gst::State::Playing);
    let joiner = run.element("j");
    let inputs: Vec<_> = match join {
        Join::Restamped => vec![joiner.static_pad("sink").unwrap()],
        _ => items.iter().map(|_| joiner.request_pad_simple("sink_%u").unwrap()).collect(),
    };

    let mut pad = feed(&inputs[0], "0", &target.caps(pace));
    start_segment(&pad);
    let mut frames_before = 0;
    for (index, item) in items.iter().enumerate() {
        let start = ClockTime::SECOND * frames_before / pace.rate;
        if index > 0 && join != Join::Restamped {
            match join {
                Join::Concat | Join::SingleSegment => _ = pad.push_event(gst::event::Eos::new()),
                _ => joiner.set_property("active-pad", &inputs[index]),
            }
            pad = feed(&inputs[index], &index.to_string(), &target.caps(pace));
            match join {
                Join::Selector => pad.set_offset(start.nseconds() as i64),
                Join::FlushingSelector => {
                    pad.push_event(gst::event::FlushStart::new());
                    pad.push_event(gst::event::FlushStop::new(true));
                }
                _ => {}
            }
            start_segment(&pad);
        }
        for mut buffer in item.buffers(target, pace) {
            if join == Join::Restamped {
                let pts = buffer.pts().unwrap() + start;
                buffer.make_mut().set_pts(pts);
            }
            pad.push(buffer).unwrap();
        }
        frames_before += item.frames;
    }
    // input-selector would hold an end back until all its inputs have one.
    joiner.static_pad("src").unwrap().push_event(gst::event::Eos::new());
    run.play_to_end();
    assert_eq!(run.messages.error, None);
    read_back(run.take_buffers(), target, pace)
}

/// Reads the output as a receiver does, which sees one stream and knows of no joins.
fn read_back(output: Vec<gst::Buffer>, target: Format, pace: Pace) -> Vec<i32> {
    let mut run = Run::new(&format!("{} name=p ! fakesink name=out async=false", target.parser()));
    run.settle(gst::State::Playing);
    let pad = feed(&run.element("p").static_pad("sink").unwrap(), "air", &target.caps(pace));
    start_segment(&pad);
    let mut time = ClockTime::ZERO;
    for sent in output {
        let mut buffer = gst::Buffer::from_slice(sent.map_readable().unwrap().to_vec());
        let writable = buffer.make_mut();
        writable.set_pts(time);
        writable.set_duration(sent.duration());
        for packet in gstaudiometa::meta::ancillary::packets(&sent) {
            gstaudiometa::meta::ancillary::add(writable, &packet);
        }
        time += sent.duration().unwrap();
        pad.push(buffer).unwrap();
    }
    pad.push_event(gst::event::Eos::new());
    run.play_to_end();
    run.take_buffers().iter().flat_map(|buffer| target.loudness_on(buffer)).collect()
}

fn check_playlists(target: Format) {
    let count =
        std::env::var("AUDIOMETA_PLAYLISTS").map_or(QUICK_RUN, |text| text.parse().unwrap());
    let joins = [
        Join::Concat,
        Join::SingleSegment,
        Join::Selector,
        Join::FlushingSelector,
        Join::Restamped,
    ];
    for seed in 0..count * joins.len() as u64 {
        let mut random = Mt64::new(seed);
        let join = joins[seed as usize % joins.len()];
        let rate = [24, 25, 30, 50][random.next_u64() as usize % 4];
        let pace =
            Pace { rate, samples: 48_000 / rate / [1, 2, 4][random.next_u64() as usize % 3] };
        let length = 2 + (random.next_u64() % 4) as i32;
        let items: Vec<_> =
            (0..length).map(|index| Item::random(&mut random, target, index)).collect();
        let has_fallback = !random.next_u64().is_multiple_of(4);
        let fallback =
            if has_fallback { format!("location={}", target.document()) } else { String::new() };

        let mut expected = Vec::new();
        for item in &items {
            if let Some(level) = item.loudness.or(has_fallback.then_some(FALLBACK)) {
                expected.extend(vec![level; item.frames as usize]);
            }
        }
        let played = play(&items, target, join, pace, &fallback);
        assert_eq!(played, expected, "seed {seed}: {join:?} at {pace:?} of {items:?}");
    }
}

#[test]
fn through_vancmetainsert() {
    check_playlists(Format::Rdd6);
}

#[test]
fn through_pmdinsert() {
    check_playlists(Format::Pmd);
}

#[test]
fn through_sadminsert() {
    check_playlists(Format::Adm);
}

#[test]
fn through_gapless_playbin() {
    let scratch = Scratch::new();
    let pace = Pace { rate: 25, samples: 1920 };
    let uri = |name: &str, chain: String| {
        let file = scratch.path(name);
        run(&format!("{} ! {chain} ! wavenc ! filesink location={file}", tone(5, CHANNELS)));
        format!("file://{file}")
    };
    let insert = |level| format!("pmdinsert location={} overrides=loudness={level}", mix_file());
    let uris =
        [uri("a.wav", insert(-10)), uri("b.wav", "identity".into()), uri("c.wav", insert(-12))];
    for player in ["playbin", "playbin3"] {
        let mut run = Run::new(&format!(
            "{player} uri={} flags=audio+native-audio \
             audio-sink=\"pmdparse mute=true ! pmdinsert location={} ! appsink name=air sync=false wait-on-eos=false\"",
            uris[0],
            mix_file()
        ));
        let to_come = std::sync::Mutex::new(Vec::from(&uris[1..]).into_iter());
        run.pipeline.connect("about-to-finish", false, move |arguments| {
            let player = arguments[0].get::<gst::Element>().unwrap();
            player.set_property("uri", to_come.lock().unwrap().next()?);
            None
        });
        run.play_to_end();
        let air = run.element("air");
        let pull = || air.emit_by_name::<Option<gst::Sample>>("try-pull-sample", &[&0_u64]);
        let output = std::iter::from_fn(pull).filter_map(|sample| sample.buffer_owned()).collect();
        let expected = [[-10; 5], [FALLBACK; 5], [-12; 5]].concat();
        assert_eq!(read_back(output, Format::Pmd, pace), expected, "{player}");
    }
}
