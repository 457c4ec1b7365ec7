//! What elements hold, make up and show.

use gstaudiometa::carriage::st2038;
use gstaudiometa::format::rdd6::FrameRateCode::Fps25;
use gstaudiometa::meta::{AdmMeta, PmdMeta};

use super::{capped, under_the_cap};
use crate::captures::rtp;
use crate::support::adm::DRAMA;
use crate::support::audio::{MIX, caps, mix};
use crate::support::pipeline::Bench;
use crate::support::rdd6::{TINY_VIDEO, captions, programme_file, serial, video};
use crate::support::{Scratch, bytes_of, timed};

#[test]
fn searched_channels() {
    let printed = capped(
        &Scratch::new(),
        400,
        "gst-launch-1.0 fakesrc num-buffers=1 sizetype=fixed sizemax=258 format=time \
         ! audio/x-raw,format=S16LE,rate=48000,channels=129,layout=interleaved ! pmdparse ! fakesink",
    );
    assert!(printed.contains("129 channels, not 1 to 128"), "{printed}");
}

#[test]
fn waiting_metadata() {
    let scratch = Scratch::new();
    scratch.write("in.rdd6", serial(1000, Fps25));
    let printed = capped(
        &scratch,
        400,
        "while cat in.rdd6; do :; done | gst-launch-1.0 videotestsrc num-buffers=300 \
         ! video/x-raw,width=16,height=16,framerate=25/1 ! vancmetainsert name=i ! fakesink fdsrc ! rdd6parse ! i.meta",
    );
    assert!(printed.contains("Got EOS"), "{printed}");
}

#[test]
fn waiting_live_metadata() {
    under_the_cap(|| {
        // A harness answers that it is live.
        let mut bench = Bench::new("vancmetainsert", &format!("{TINY_VIDEO},framerate=25/1"));
        let mut metadata = bench.meta_input("meta/x-rdd6");
        bench.pass([video(0, &[])]);
        let frame = serial(1, Fps25);
        for index in 1..=1000 {
            metadata.push(timed(frame.clone(), 40 * index, 40)).unwrap();
        }
        // Room is made for the next frame as soon as the queue is full.
        assert_eq!(bench.counter("dropped"), 1000 - 255);
    });
}

#[test]
fn hole_in_st2038() {
    under_the_cap(|| {
        let mut bench = Bench::new(
            &format!("vancmetainsert location={}", programme_file()),
            "meta/x-st-2038,alignment=frame,framerate=25/1",
        );
        let record = st2038::write([&captions(9)]);
        let output = bench.pass_to_end([0, 1 << 40].map(|start| timed(record.clone(), start, 40)));
        assert_eq!(output.len(), 1 + 600 + 1);
    });
}

#[test]
fn packets_of_a_frame() {
    under_the_cap(|| {
        let mut bench = Bench::new(
            &format!("vancmetainsert location={}", programme_file()),
            "meta/x-st-2038,alignment=packet,framerate=25/1",
        );
        let record = st2038::write([&captions(9)]);
        let mut push = |count| bench.pass((0..count).map(|_| timed(record.clone(), 0, 40))).len();
        assert_eq!(push(4096), 0);
        assert!(push(1) > 0);
    });
}

#[test]
fn frames_of_one_buffer() {
    under_the_cap(|| {
        let mut bench = Bench::new(
            "audiometaconvert to=pmd framerate=120/1",
            "audio/x-raw,format=S8,rate=1000,channels=5,layout=interleaved,channel-mask=(bitmask)0",
        );
        let mut audio = timed(vec![0; 5 * 100_000], 0, 100_000);
        AdmMeta::add(audio.make_mut(), &DRAMA.parse().unwrap(), gst::ClockTime::ZERO, 0);
        assert_eq!(PmdMeta::all(&bench.pass([audio])[0]).count(), 10_000);
    });
}

#[test]
fn unread_parts() {
    under_the_cap(|| {
        let attributes: String = (0..100).map(|key| format!(" k{key}=''")).collect();
        let xml = MIX.replace("<Title>", &format!("<Title{attributes}>"));
        let scratch = Scratch::new();
        let mut bench = Bench::new(
            &format!("pmdinsert location={}", scratch.write("mix.xml", xml)),
            &caps("S24LE", 12),
        );
        bench.pass([timed(vec![0; 36 * 1920], 0, 40)]);
        assert_eq!(bench.counter("ignored"), 32);
    });
}

#[test]
fn gap_in_a_file() {
    under_the_cap(|| {
        let mut bench = Bench::new("bw64mux", &caps("S24LE", 2));
        bench.pass([timed(vec![0; 6 * 1920], 0, 40)]);
        bench.messages();
        bench.gap(40, 3_600_001);
        assert!(bench.pass([]).is_empty());
        assert!(bench.messages().warnings.concat().contains("too long to be filled"));
    });
}

#[test]
fn silence_in_the_depayloader() {
    under_the_cap(|| {
        let samples_after_losing = |packets: usize| {
            let caps = "application/x-rtp,media=audio,encoding-name=AM824,clock-rate=48000,encoding-params=2";
            let packet = |number| timed(rtp(number, 48 * number, &[0; 8 * 48]), number as u64, 1);
            bytes_of(&Bench::new("rtpam824depay", caps).pass([0, 1 + packets].map(packet))).len()
                / 6
        };
        assert_eq!([1000, 1001].map(samples_after_losing), [96 + 48_000, 96]);
    });
}

#[cfg(feature = "overlay")]
#[test]
fn programmes_on_the_monitor() {
    under_the_cap(|| {
        let picture = |count: u16, named: Option<u16>| {
            let mut model = mix();
            for id in 3..=count {
                let mut presentation = model.presentations[0].clone();
                presentation.id = id;
                model.presentations.push(presentation);
            }
            if let Some(id) = named {
                let mut name = model.presentation_names[1].clone();
                name.presentation = id;
                model.presentation_names.push(name);
            }
            let mut buffer = timed(vec![0; 4 * 640 * 360], 0, 40);
            PmdMeta::add(buffer.make_mut(), &model, 0).unwrap();
            let caps = "video/x-raw,format=RGBx,width=640,height=360,framerate=25/1";
            bytes_of(&Bench::new("audiometaoverlay plan=false", caps).pass([buffer]))
        };
        assert!(picture(12, None) != picture(12, Some(12)));
        assert!(picture(13, None) == picture(13, Some(13)));
    });
}
