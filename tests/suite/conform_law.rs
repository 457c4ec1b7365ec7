//! Conforming keeps the sound, what is valid can be rendered, and what is not heard is named.
//!
//! `AUDIOMETA_MASTERS` sets how many random masters are tried.

use std::fmt::Write;

use gstaudiometa::format::adm::{Document, Essence, Profile};
use rand_mt::Mt64;

use crate::support::Scratch;
use crate::support::adm::{DRAMA, distance, master, rendered};
use crate::support::command::audiometa;

const QUICK_RUN: u64 = 40;
const SAMPLES: usize = 4800;

/// A master under construction, with one track for each use of a pack.
struct Master {
    random: Mt64,
    xml: String,
    /// The number of the pack that each track is for.
    tracks: Vec<usize>,
    picked_sets: Vec<String>,
}

impl Master {
    fn below(&mut self, limit: usize) -> usize {
        self.random.next_u64() as usize % limit
    }

    /// A pack of one object that stands still.
    fn add_pack(&mut self, number: usize) {
        let azimuth = self.below(360) as i32 - 180;
        let id = 1000 + number;
        let _ = write!(
            self.xml,
            "<audioPackFormat audioPackFormatID='AP_0003{id}' audioPackFormatName='P' typeLabel='0003'>\
             <audioChannelFormatIDRef>AC_0003{id}</audioChannelFormatIDRef></audioPackFormat>\
             <audioChannelFormat audioChannelFormatID='AC_0003{id}' audioChannelFormatName='C' typeLabel='0003'>\
             <audioBlockFormat audioBlockFormatID='AB_0003{id}_00000001'>\
             <position coordinate='azimuth'>{azimuth}</position><position coordinate='elevation'>0</position>\
             </audioBlockFormat></audioChannelFormat>"
        );
    }

    /// An object with one or two of the packs, and perhaps times, a gain, an alternative and a child.
    fn add_object(&mut self, number: usize, packs: usize, child: Option<usize>) {
        let id = 1000 + number;
        let mut body = String::new();
        let first = self.below(packs);
        for pack in (first..packs).take(1 + self.below(2)) {
            self.tracks.push(pack + 1);
            let _ = write!(
                body,
                "<audioPackFormatIDRef>AP_0003{}</audioPackFormatIDRef><audioTrackUIDRef>ATU_{:08X}</audioTrackUIDRef>",
                1001 + pack,
                self.tracks.len()
            );
        }
        if let Some(child) = child {
            let _ = write!(body, "<audioObjectIDRef>AO_{}</audioObjectIDRef>", 1000 + child);
        }
        if self.below(3) == 0 {
            body += "<gain>0.25</gain>";
        }
        if self.below(3) == 0 {
            let set = format!("AVS_{id}_0001");
            let _ = write!(
                body,
                "<alternativeValueSet alternativeValueSetID='{set}'><gain>0.5</gain></alternativeValueSet>"
            );
            self.picked_sets.push(set);
        }
        let times = match self.below(2) {
            0 => format!(
                "start='00:00:00.0{}000' duration='00:00:00.0{}000'",
                self.below(5),
                1 + self.below(5)
            ),
            _ => String::new(),
        };
        let _ = write!(
            self.xml,
            "<audioObject audioObjectID='AO_{id}' audioObjectName='O' {times}>{body}</audioObject>"
        );
    }

    /// Contents that may share objects, and perhaps a programme of them.
    fn add_contents(&mut self, objects: usize) {
        let mut references = String::new();
        for id in 1001..1001 + self.below(3) {
            let _ = write!(references, "<audioContentIDRef>ACO_{id}</audioContentIDRef>");
            let first = self.below(objects);
            let held = (first..objects).take(1 + self.below(2));
            let body: String = held
                .map(|each| format!("<audioObjectIDRef>AO_{}</audioObjectIDRef>", 1001 + each))
                .collect();
            let _ = write!(
                self.xml,
                "<audioContent audioContentID='ACO_{id}' audioContentName='C'>{body}</audioContent>"
            );
        }
        if !references.is_empty() && self.below(2) == 0 {
            for set in &self.picked_sets {
                let _ = write!(
                    references,
                    "<alternativeValueSetIDRef>{set}</alternativeValueSetIDRef>"
                );
            }
            let _ = write!(
                self.xml,
                "<audioProgramme audioProgrammeID='APR_1001' audioProgrammeName='P'>{references}</audioProgramme>"
            );
        }
    }

    /// A WAV file in which each track holds a steady level of its own.
    fn file(seed: u64) -> Vec<u8> {
        let mut master = Self {
            random: Mt64::new(seed),
            xml: String::new(),
            tracks: Vec::new(),
            picked_sets: Vec::new(),
        };
        let (packs, objects) = (1 + master.below(3), 1 + master.below(4));
        for number in 1..=packs {
            master.add_pack(number);
        }
        for number in 1..=objects {
            let child = (number < objects && master.below(3) == 0).then_some(number + 1);
            master.add_object(number, packs, child);
        }
        master.add_contents(objects);

        let count = master.tracks.len() as u16;
        let mut chna = [count, count].map(u16::to_le_bytes).concat();
        for (track, pack) in (1_u16..).zip(&master.tracks) {
            let id = 1000 + pack;
            chna.extend(track.to_le_bytes());
            chna.extend(format!("ATU_{track:08X}AC_0003{id}_00AP_0003{id}\0").bytes());
        }
        let xml = format!("<audioFormatExtended>{}</audioFormatExtended>", master.xml);
        let sample: Vec<u8> =
            (1..=count).flat_map(|track| (500 + 97 * track).to_le_bytes()).collect();
        let format = [1, count, 48_000, 0, 0, 0, 2 * count, 16].map(u16::to_le_bytes).concat();
        let mut body = b"WAVE".to_vec();
        for (id, content) in [
            (b"fmt ", format),
            (b"chna", chna),
            (b"axml", xml.into()),
            (b"data", sample.repeat(SAMPLES)),
        ] {
            body.extend(id);
            body.extend((content.len() as u32).to_le_bytes());
            body.extend(&content);
            body.resize(body.len().next_multiple_of(2), 0);
        }
        [b"RIFF", &(body.len() as u32).to_le_bytes()[..], &body].concat()
    }
}

#[test]
fn random_masters_sound_the_same_once_conformed() {
    let count = std::env::var("AUDIOMETA_MASTERS").map_or(QUICK_RUN, |text| text.parse().unwrap());
    for seed in 0..count {
        let scratch = Scratch::new();
        let before = scratch.write("before.wav", Master::file(seed));
        let [after, again] = ["after.wav", "again.wav"].map(|name| scratch.path(name));
        audiometa(&["conform", &before, &after]);
        let difference =
            distance(&rendered(&before, "0+5+0", &[]), &rendered(&after, "0+5+0", &[]));
        assert!(difference < 0.1, "seed {seed} differs by {difference}");
        audiometa(&["conform", &after, &again]);
        assert!(
            scratch.read("after.wav") == scratch.read("again.wav"),
            "seed {seed} changes again"
        );
    }
}

#[test]
fn what_the_renderer_refuses_or_plays_otherwise_is_a_finding() {
    let messages = |xml: &str| {
        let verdict =
            xml.parse::<Document>().unwrap().validate(Profile::default(), Essence::default());
        verdict.findings.into_iter().map(|finding| finding.message).collect::<Vec<_>>()
    };
    let document = |label: &str, azimuth: i32, more: &str| {
        format!(
            "<audioFormatExtended><audioChannelFormat audioChannelFormatID='AC_00031001' typeLabel='{label}'>\
             <audioBlockFormat><position coordinate='azimuth'>{azimuth}</position>\
             <position coordinate='elevation'>0</position>{more}</audioBlockFormat>\
             </audioChannelFormat></audioFormatExtended>"
        )
    };
    let known = messages(&document("0003", 180, ""));
    for (xml, expected) in [
        (document("0003", 181, ""), "azimuth is beyond 180"),
        (document("Objects", 0, ""), "typeLabel is"),
        (document("0003", 0, "<gain>0,5</gain>"), "cannot be read"),
        (
            document("0003", 0, "<objectDivergence positionRange='1'>1</objectDivergence>"),
            "other coordinate system",
        ),
        (document("0001", 17, "<gain>0.5</gain>"), "has a gain"),
    ] {
        let is_new = |message: &String| message.contains(expected) && !known.contains(message);
        assert!(messages(&xml).iter().any(is_new), "{expected}: {:?}", messages(&xml));
    }
}

#[test]
fn a_rendering_is_a_valid_master_of_its_programme() {
    let scratch = Scratch::new();
    let file = master(&scratch, DRAMA);
    for layout in ["0+2+0", "0+5+0", "4+5+0", "9+10+3"] {
        let output = scratch.path("out.wav");
        audiometa(&["render", &file, &output, "--layout", layout]).expect(0);
        audiometa(&["validate", &output]).expect(0);
        assert!(audiometa(&["inspect", &output]).stdout.contains("The Harbour"), "{layout}");
    }
}

#[test]
fn a_track_that_is_described_and_not_heard_is_named() {
    let scratch = Scratch::new();
    let warnings = |xml: &str| {
        let file = master(&scratch, xml);
        audiometa(&["render", &file, &scratch.path("out.wav")]).expect(0).stderr
    };
    assert_eq!(warnings(DRAMA), "");
    let late = warnings(&DRAMA.replace("rtime=\"00:00:00", "rtime=\"00:09:00"));
    assert!(late.contains("is not heard, since its blocks all start after"), "{late}");
}
