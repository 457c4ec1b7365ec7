//! What a Rust program can do, beyond the examples of docs/library.md.

use std::io::Cursor;
use std::ops::ControlFlow;
use std::time::Duration;

use gstaudiometa::file::{Source, TimedModel};
use gstaudiometa::format::ac3::{Compr, Dialnorm, LanguageCode};
use gstaudiometa::format::adm::{self, Builder, Essence, Kind, Position, Profile};
use gstaudiometa::format::pmd::Model;
use gstaudiometa::format::rdd6::{Document, Payload};
use gstaudiometa::time::FrameRate;
use gstaudiometa::{AnyModel, ErrorKind};

use crate::support::project_file;

const SECOND: Duration = Duration::from_secs(1);

fn example(name: &str) -> String {
    std::fs::read_to_string(project_file(&format!("examples/{name}"))).unwrap()
}

fn programme() -> Document {
    Document::from_xml(&example("programme.xml")).unwrap()
}

/// At most `limit` of the frames and faults in a file.
fn models_in(bytes: Vec<u8>, limit: usize) -> Vec<gstaudiometa::Result<TimedModel>> {
    let mut all = Vec::new();
    let take = |found| {
        all.push(found);
        if all.len() < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    Source::new(Cursor::new(bytes)).unwrap().read_models(take).unwrap();
    all
}

#[test]
fn frames_come_with_their_times_and_damage_does_not_end_them() {
    let mut frames: Vec<_> =
        programme().playout().take(5).map(|frame| frame.to_bytes().unwrap()).collect();
    frames[2][20] ^= 1;
    let found = models_in(frames.concat(), usize::MAX);
    assert_eq!(
        found.iter().map(Result::is_ok).collect::<Vec<_>>(),
        [true, true, false, true, true]
    );
    assert_eq!(found[2].as_ref().unwrap_err().kind(), ErrorKind::Checksum);
    let second = found[1].as_ref().unwrap();
    assert_eq!((second.frame, second.time), (1, Some(Duration::from_millis(40))));
    assert!(matches!(second.model, AnyModel::Rdd6(_)));
    assert_eq!(models_in(frames.concat(), 2).len(), 2);
}

#[test]
fn bursts_name_the_stream_that_selects_them() {
    let file = std::fs::read(project_file("tests/data/vectors/pmd/wav/stereo.2ch_pair0_25.wav"));
    let found = models_in(file.unwrap(), usize::MAX);
    let last = found.last().unwrap().as_ref().unwrap();
    assert_eq!((found.len(), last.stream.channel), (5, Some(0)));
    assert_eq!(last.time, Some(Duration::from_millis(160)));
}

#[test]
fn every_model_converts_to_valid_models_of_the_other_formats() {
    let rate = "25".parse::<FrameRate>().unwrap();
    let sources = [
        AnyModel::Rdd6(programme().into()),
        AnyModel::Pmd(Model::from_xml(&example("mix.xml")).unwrap().into()),
        AnyModel::Adm(example("drama.xml").parse::<adm::Document>().unwrap().into()),
    ];
    for (own, source) in sources.iter().enumerate() {
        let rdd6 = source.to_rdd6(rate).unwrap();
        let pmd = source.to_pmd(rate).unwrap();
        let adm = source.to_adm(SECOND).unwrap();
        assert_eq!(rdd6.model.frame.validate(), []);
        assert_eq!(pmd.model.validate(None), []);
        assert_eq!(adm.model.validate(Profile::default(), Essence::default()).findings, []);
        // Each of these examples has something that only its own format holds.
        for (target, losses) in [rdd6.losses, pmd.losses, adm.losses].iter().enumerate() {
            assert_eq!(losses.is_empty(), target == own, "{own} to {target}: {losses:?}");
        }
    }
}

#[test]
fn an_edit_keeps_each_half_its_own_gain_word() {
    let mut frame = programme().frame;
    let word = Compr { is_word: true, code: 7 };
    for payload in frame.payloads_mut() {
        if let Payload::DolbyDigitalEssential { program, .. } = payload {
            program.compr = word;
        }
    }
    let other = *frame.essential(1).unwrap();
    let loud = Dialnorm::from_db(-18).unwrap();
    frame.edit_program(0, |programme| programme.essential.dialnorm = loud).unwrap();
    let second_half = frame.essential(0).unwrap();
    assert_eq!((second_half.dialnorm, second_half.compr), (loud, word));
    assert_eq!(frame.complete(0).unwrap().essential.dialnorm, loud);
    assert_eq!(frame.essential(1), Some(&other));
}

#[test]
fn an_edit_that_has_no_segment_is_refused_whole() {
    let mut frame = programme().frame;
    assert_eq!(frame.edit_program(5, |_| {}).unwrap_err().kind(), ErrorKind::NotFound);
    frame.subframes[0].segments.truncate(1);
    let before = frame.clone();
    let outcome = frame.edit_program(0, |programme| {
        programme.essential.lfe = false;
        programme.language = LanguageCode(0x0f);
    });
    assert_eq!((outcome.unwrap_err().kind(), &frame), (ErrorKind::NotFound, &before));
}

#[test]
fn a_built_object_follows_its_path() {
    let [left, right] = [30.0, -30.0].map(|azimuth| Position::Polar([azimuth, 0.0, 1.0]));
    let mut builder = Builder::new(4 * SECOND);
    let bed = builder.add_bed("Room", "0+5+0".parse().unwrap());
    let car = builder.add_object("Car", &[(SECOND, left), (3 * SECOND, right)]).unwrap();
    builder.add_programme("Street", "fra".parse().unwrap(), &[&bed, &car]);
    let document: adm::Document = builder.finish().unwrap().to_xml().parse().unwrap();

    let channel = document.elements(Kind::Channel).next().unwrap();
    let mut path = Vec::new();
    for block in channel.blocks() {
        let [start, length] = ["rtime", "duration"].map(|name| block.time(name).unwrap().unwrap());
        path.push(((start + length).seconds(), Position::of(block).unwrap()));
    }
    assert_eq!(path, [(0.0, left), (1.0, left), (3.0, right), (4.0, right)]);
    let programme = document.elements(Kind::Programme).next().unwrap();
    assert_eq!((programme.name(), programme.language()), (Some("Street"), Some("fra")));
    assert_eq!(document.count(Kind::TrackUid), 7);
}

#[test]
fn a_path_that_cannot_be_played_is_refused() {
    let ahead = Position::Polar([0.0, 0.0, 1.0]);
    let mut builder = Builder::new(SECOND);
    for path in [&[][..], &[(SECOND, ahead), (SECOND, ahead)], &[(2 * SECOND, ahead)]] {
        assert_eq!(builder.add_object("Car", path).unwrap_err().kind(), ErrorKind::Malformed);
    }
}
