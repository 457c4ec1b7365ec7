//! Each carriage with bits flipped, buffers dropped and repeated, and two sources spliced mid-frame.

use std::collections::BTreeMap;

use crate::support::adm::DRAMA;
use crate::support::audio::{MIX, caps, tone, with_dolby_e};
use crate::support::pipeline::{Bench, run};
use crate::support::rdd6::{ADVERT, PROGRAMME};
use crate::support::{Scratch, bytes_of, timed};

const FRAMES: usize = 20;
const FLIPPED: usize = 3;
const DROPPED: usize = 7;
const REPEATED: usize = 11;
const SPLICED: usize = 15;

struct Carriage {
    reader: &'static str,
    caps: String,
    meta: &'static str,
    /// The bytes of each frame, from two sources.
    sources: [Vec<Vec<u8>>; 2],
    /// Whether the input is media, which comes out as it went in.
    is_media: bool,
}

/// The frames that `pipeline` makes of each of two documents.
fn written(documents: [&str; 2], pipeline: impl Fn(&str) -> String) -> [Vec<Vec<u8>>; 2] {
    let scratch = Scratch::new();
    documents.map(|document| {
        let buffers =
            run(&format!("{} ! fakesink name=out", pipeline(&scratch.write("in.xml", document))))
                .take_buffers();
        buffers.chunks(1).map(bytes_of).collect()
    })
}

impl Carriage {
    /// The output, and the data of the metas by the frame that they are reported in.
    fn read(&self, input: &[(usize, Vec<u8>)]) -> (Vec<u8>, BTreeMap<u64, Vec<Vec<u8>>>) {
        let buffers =
            input.iter().map(|(frame, bytes)| timed(bytes.clone(), 40 * *frame as u64, 40));
        let (output, mut found) = (
            Bench::new(self.reader, &self.caps).pass_to_end(buffers),
            BTreeMap::<_, Vec<_>>::new(),
        );
        for buffer in &output {
            let metas = buffer.iter_meta::<gst::Meta>().filter_map(|meta| {
                Some(
                    meta.try_as_custom_meta()
                        .filter(|meta| meta.has_name(self.meta))?
                        .structure()
                        .to_owned(),
                )
            });
            for fields in metas {
                let time: gst::ClockTime = fields.get("running-time").unwrap();
                found
                    .entry((time.mseconds() + 20) / 40)
                    .or_default()
                    .push(fields.get::<glib::Bytes>("data").unwrap().to_vec());
            }
        }
        (bytes_of(&output), found)
    }

    /// `says` reduces a meta's data to what a source must have said.
    fn check(&self, says: fn(&[u8]) -> String) {
        let clean = self
            .sources
            .each_ref()
            .map(|source| self.read(&source.iter().cloned().enumerate().collect::<Vec<_>>()).1);
        assert!(clean.iter().all(|found| found.len() == FRAMES));
        let good: Vec<_> =
            clean.iter().flat_map(BTreeMap::values).flatten().map(|data| says(data)).collect();
        // The damage goes where the metadata is: between the first and the last byte that differ.
        let differs = |frame: usize| {
            self.sources[0][frame]
                .iter()
                .zip(&self.sources[1][frame])
                .enumerate()
                .filter(|(_, (a, b))| a != b)
                .map(|(index, _)| index)
        };
        for step in 0..12 {
            let place = |frame| differs(frame).nth(differs(frame).count() * step / 12).unwrap();
            let mut input: Vec<_> = (0..FRAMES)
                .map(|frame| (frame, self.sources[usize::from(frame > SPLICED)][frame].clone()))
                .collect();
            input[FLIPPED].1[place(FLIPPED)] ^= 0x80 >> (step % 4);
            input[SPLICED].1.splice(
                place(SPLICED)..,
                self.sources[1][SPLICED][place(SPLICED)..].iter().copied(),
            );
            input.insert(REPEATED, input[REPEATED].clone());
            input.remove(DROPPED);
            let (output, found) = self.read(&input);
            assert!(
                !self.is_media
                    || output == input.into_iter().flat_map(|(_, bytes)| bytes).collect::<Vec<_>>()
            );
            for (frame, data) in
                found.iter().flat_map(|(frame, all)| all.iter().map(move |data| (frame, data)))
            {
                assert!(
                    good.contains(&says(data)),
                    "step {step}: frame {frame} is reported as {}",
                    says(data)
                );
            }
            for frame in [FLIPPED, DROPPED, REPEATED, SPLICED].map(|damaged| damaged as u64 + 2) {
                let expected = &clean[usize::from(frame > SPLICED as u64)][&frame];
                assert_eq!(
                    found.get(&frame).map(|all| says(&all[0])),
                    Some(says(&expected[0])),
                    "step {step}: frame {frame}"
                );
            }
        }
    }
}

fn all_bytes(data: &[u8]) -> String {
    data.escape_ascii().to_string()
}

/// The subframes have a checksum for each segment, and none over both.
fn settings_of_rdd6(data: &[u8]) -> String {
    let frame = gstaudiometa::format::rdd6::Frame::parse(data).unwrap();
    format!("{:?} {:?}", frame.header(), frame.complete(0))
}

fn vanc(reader: &'static str, input: &str, tail: &str, caps: &str, is_media: bool) {
    let sources = written([PROGRAMME, ADVERT], |file| {
        format!(
            "videotestsrc num-buffers={FRAMES} pattern=black ! {input} ! vancmetainsert location={file} {tail}"
        )
    });
    Carriage { reader, caps: caps.into(), meta: "GstRdd6Meta", sources, is_media }
        .check(settings_of_rdd6);
}

const PICTURE: &str = "video/x-raw,format=v210,width=1920,height=12,framerate=25/1";

#[test]
fn serial_rdd6() {
    vanc("rdd6parse", PICTURE, "! vancmetaextract name=x x.meta", "meta/x-rdd6", false);
}

#[test]
fn rows_of_video() {
    vanc("vancmetaextract", PICTURE, "carriage=raster", PICTURE, true);
    vanc("vancmetaextract", PICTURE, "carriage=raster method=b", PICTURE, true);
}

#[test]
fn st2038_records() {
    let caps = "meta/x-st-2038,alignment=frame,framerate=25/1";
    vanc("vancmetaextract", PICTURE, &format!("carriage=st2038 ! {caps}"), caps, true);
}

#[test]
fn dolby_e() {
    let sources = [23, 31].map(|dialnorm| {
        with_dolby_e(FRAMES as u64, dialnorm).chunks(6 * 1920).map(Into::into).collect()
    });
    Carriage {
        reader: "dolbyeparse",
        caps: caps("S24LE", 2),
        meta: "GstRdd6Meta",
        sources,
        is_media: true,
    }
    .check(all_bytes);
}

#[test]
fn pmd_in_audio_and_as_klv() {
    let other = MIX.replace("-6.0dB", "-3.0dB").replace("-23.4", "-20.0").replace(">fra<", ">deu<");
    // A carousel is sent in bursts with a CRC each, so only what one burst holds is all of one source.
    let says = |data: &[u8]| {
        let model = gstaudiometa::format::pmd::Model::from_set(
            &gstaudiometa::format::pmd::Set::parse(data).unwrap(),
        );
        format!("{:?} {:?}", model.beds, model.objects)
    };
    for (tail, caps) in [("", caps("S24LE", 2)), ("! pmdparse name=p p.meta", "meta/x-klv".into())]
    {
        let sources = written([MIX, &other], |file| {
            format!("{} ! pmdinsert location={file} {tail}", tone(FRAMES, 2))
        });
        Carriage { reader: "pmdparse", caps, meta: "GstPmdMeta", sources, is_media: true }
            .check(says);
    }
}

#[test]
fn serial_adm() {
    let sources = written([DRAMA, &DRAMA.replace("Harbour", "Port")], |file| {
        format!("{} ! sadminsert location={file}", tone(FRAMES, 7))
    });
    Carriage {
        reader: "sadmparse",
        caps: caps("S24LE", 7),
        meta: "GstAdmMeta",
        sources,
        is_media: true,
    }
    .check(all_bytes);
}

/// MPEG-H frames have no checksum, so a flipped bit passes; what counts is that the units go on.
#[test]
fn mpegh_in_a_transport_stream() {
    use crate::support::mpegh::{essence, muxed, noise};
    let scratch = Scratch::new();
    let stream = muxed(&scratch.write("in.mhas", noise(200)));
    let demux = |bytes: &[u8]| {
        essence(
            &run(&format!(
                "filesrc location={} ! mhastsdemux ! fakesink name=out",
                scratch.write("in.ts", bytes)
            ))
            .take_buffers(),
        )
    };
    let (clean, middle) = (demux(&stream), stream.len() / 376 * 188);
    for at in (middle..middle + 2000).step_by(97) {
        let (before, after) = stream.split_at(at);
        let flipped = [before, &[!after[0]], &after[1..]].concat();
        for damaged in
            [flipped, [before, &after[300..]].concat(), [before, &stream[at - 376..]].concat()]
        {
            let found = demux(&damaged);
            let intact = clean
                .iter()
                .filter(|(bytes, ..)| found.iter().any(|(other, ..)| other == bytes))
                .count();
            assert!(intact + 3 >= clean.len(), "byte {at}: {intact} of {}", clean.len());
        }
    }
}
