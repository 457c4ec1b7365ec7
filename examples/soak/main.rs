//! Pushes a day of stream time through each chain as fast as it goes, and fails on a lost frame, on
//! drift or on growing memory. Every counter starts just short of its wrap.
//!
//! Usage: soak [HOURS [CHAIN]]

mod dolby_e;
mod watch;

use gst::ClockTime;
use gst::prelude::*;
use gstaudiometa::format::adm::Document;
use gstaudiometa::format::{mpegh, pmd, rdd6};
use gstaudiometa::meta::{AdmMeta, MpeghMeta, PmdMeta, Rdd6Meta};
use gstaudiometa::time::{FrameRate, Timecode};
use watch::Watch;

const VIDEO: &str = "video/x-raw,format=GRAY8,width=4,height=1,framerate=30000/1001";
const INTO_VANC: &str = "vancmetainsert name=i ! vancmetaextract name=last ! fakesink";
const RATE: &str = "framerate=30000/1001";

/// The frames before each counter wraps.
const LEAD: u64 = 100;

type Chain = (&'static str, fn(u64) -> Watch);
const CHAINS: [Chain; 4] = [
    ("dolby-e", dolby_e_to_vanc),
    ("vanc", vanc_to_pmd),
    ("master", master_to_vanc),
    ("mpegh", mpegh_in_transport),
];

fn main() {
    gst::init().unwrap();
    gstaudiometa::plugin_register_static().unwrap();
    let mut arguments = std::env::args().skip(1);
    let hours: f64 =
        arguments.next().map_or(24.0, |hours| hours.parse().expect("HOURS is a number"));
    let (frames, wanted) = ((hours * 3600.0 * rate().per_second()) as u64, arguments.next());
    for (name, chain) in
        CHAINS.into_iter().filter(|(name, _)| wanted.as_ref().is_none_or(|wanted| wanted == name))
    {
        println!("{name}: {}", chain(frames).finish());
    }
}

fn rate() -> FrameRate {
    FrameRate::new(30_000, 1001).unwrap()
}

fn audio(channels: usize) -> String {
    format!(
        "audio/x-raw,format=S24LE,rate=48000,channels={channels},layout=interleaved,channel-mask=(bitmask)0"
    )
}

fn at_sample(sample: u64) -> ClockTime {
    ClockTime::SECOND.mul_div_round(sample, 48_000).unwrap()
}

/// The audio of each frame of video, from its number and its count of samples.
fn frames_of(
    count: u64,
    make: impl Fn(u64, usize) -> gst::Buffer,
) -> impl Iterator<Item = gst::Buffer> {
    (0..count).map(move |frame| {
        let [start, end] = [frame, frame + 1].map(|each| rate().first_sample(each));
        let mut buffer = make(frame, (end - start) as usize);
        buffer.make_mut().set_pts(at_sample(start));
        buffer.make_mut().set_duration(at_sample(end) - at_sample(start));
        buffer
    })
}

fn expect_rdd6(first_count: u64) -> impl Fn(&gst::Buffer, u64) -> u64 {
    move |buffer, frame| {
        let meta = Rdd6Meta::all(buffer).next().expect("a picture has no metadata");
        assert_eq!(
            (meta.frame().unwrap().frame_count(), meta.duplicate),
            ((first_count + frame) as u16, false),
            "frame {frame}"
        );
        1
    }
}

fn dolby_e_to_vanc(frames: u64) -> Watch {
    let first = 0x10000 - LEAD;
    let line = format!(
        "videotestsrc num-buffers={frames} ! {VIDEO} ! {INTO_VANC} appsrc name=in caps={} ! dolbyeparse name=e e.meta ! i.meta",
        audio(2)
    );
    Watch::start(&line, frames, expect_rdd6(first)).feed(
        "in",
        frames_of(frames + 2, |frame, samples| {
            gst::Buffer::from_mut_slice(dolby_e::frame(first + frame, 4, 23, samples))
        }),
    )
}

/// The same audio has a second PMD stream, whose timestamp runs.
fn vanc_to_pmd(frames: u64) -> Watch {
    let mut programme = rdd6::Document::from_xml(include_str!("../programme.xml")).unwrap();
    let mut timecode: Timecode = "23:59:57;00".parse().unwrap();
    programme.frame.set_rate(rdd6::FrameRateCode::Fps29_97);
    programme.frame.set_timecode(timecode);
    let (mut mix, first_ticks) =
        (pmd::Model::from_xml(include_str!("../mix.xml")).unwrap(), (1 << 35) - 8008 * LEAD);
    mix.identity.as_mut().unwrap().timestamp = first_ticks;
    let line = format!(
        "videotestsrc num-buffers={frames} ! {VIDEO} ! vancmetainsert name=v ! vancmetaextract name=x ! queue ! fakesink x.meta ! audiometaconvert ! i.meta \
         appsrc name=in caps={} ! pmdinsert name=m {RATE} channel=0 mode=single ! pmdinsert name=i {RATE} channel=1 mode=single \
         ! pmdparse name=timed channel=0 ! pmdparse name=last channel=1 ! fakesink",
        audio(2)
    );
    let watch = Watch::new(&line, frames, |buffer, frame| {
        let check = |(meta, frame): (PmdMeta, u64)| {
            assert!(
                meta.running_time.unwrap().absdiff(at_sample(rate().first_sample(frame)))
                    < at_sample(1),
                "frame {frame} drifts"
            );
            assert_eq!(meta.model().unwrap().presentations.len(), 2);
        };
        PmdMeta::all(buffer).zip(frame..).map(check).count() as u64
    });
    watch.element("v").set_property("document", programme.to_xml().unwrap());
    watch.element("m").set_property("document", mix.to_xml());
    watch.probe("x", move |buffer| {
        assert_eq!(
            Rdd6Meta::all(buffer).next().unwrap().frame().unwrap().timecode(),
            Some(timecode)
        );
        timecode = timecode.next(30);
    });
    watch.probe("timed", move |buffer| {
        PmdMeta::all(buffer).for_each(|meta| {
            assert_eq!(
                meta.model().unwrap().identity.unwrap().timestamp,
                (first_ticks + 8008 * meta.sequence) % (1 << 35)
            )
        });
    });
    watch.play().feed(
        "in",
        frames_of(frames, |_, samples| gst::Buffer::from_mut_slice(vec![0; 6 * samples])),
    )
}

/// The master is a day long, and its objects move in the first second.
fn master_to_vanc(frames: u64) -> Watch {
    let document: Document = include_str!("../drama.xml")
        .replace(r#"" duration="00:00:01.00000""#, r#"" duration="99:00:00.00000""#)
        .parse()
        .unwrap();
    let line = format!(
        "videotestsrc num-buffers={frames} ! {VIDEO} ! {INTO_VANC} appsrc name=in caps={} ! sadminsert {RATE} ! sadmparse ! queue \
         ! audiometaconvert to=pmd ! pmdinsert {RATE} ! pmdparse name=p p.meta ! audiometaconvert {RATE} ! i.meta",
        audio(7)
    );
    let mut first = gst::Buffer::new();
    AdmMeta::add(first.make_mut(), &document, ClockTime::ZERO, 0);
    Watch::start(&line, frames, expect_rdd6(0)).feed(
        "in",
        frames_of(frames + 4, |frame, samples| {
            let mut buffer = first.copy();
            buffer.make_mut().append_memory(gst::Memory::from_mut_slice(vec![0; 21 * samples]));
            let mut meta =
                gst::meta::CustomMeta::from_mut_buffer(buffer.make_mut(), AdmMeta::NAME).unwrap();
            meta.mut_structure().set("position", at_sample(rate().first_sample(frame)));
            meta.mut_structure().set("sequence", frame);
            buffer
        }),
    )
}

/// The PTS has 33 bits at 90 kHz.
fn mpegh_in_transport(frames: u64) -> Watch {
    let mut parser = mpegh::Parser::default();
    parser.push(include_bytes!("../scene.mhas"));
    let units: Vec<_> =
        std::iter::from_fn(|| parser.pop()).take(2).map(|unit| unit.unwrap().bytes).collect();
    let (count, first) = (rate().first_sample(frames) / 1024, (1 << 33) * 48 / 90 - 1024 * LEAD);
    let line = "appsrc name=in caps=audio/x-mpeg-h ! mhasparse ! mhasdescriptor ! mhastsmux ! mhastsdemux ! mhasdescriptor name=last ! fakesink";
    let watch = Watch::start(line, count, |buffer, unit| {
        assert!(
            MpeghMeta::all(buffer)
                .next()
                .unwrap()
                .running_time
                .unwrap()
                .absdiff(at_sample(1024 * unit))
                < at_sample(1),
            "unit {unit} drifts"
        );
        1
    });
    watch.feed(
        "in",
        (0..count).map(|unit| {
            let mut buffer = gst::Buffer::from_slice(units[usize::from(unit % 24 != 0)].clone());
            buffer.make_mut().set_pts(at_sample(first + 1024 * unit));
            buffer
        }),
    )
}
