//! RDD 6, PMD and E-AC-3.

use gstaudiometa::format::a52::Period;
use gstaudiometa::format::pmd::{Configuration, Item, Set};
use gstaudiometa::format::rdd6::{self, Segment};

use super::{assert_refused, printed_for, under_the_cap};
use crate::support::audio::{MIX, mix};
use crate::support::rdd6::{PROGRAMME, frames};

/// The example's frame, with segments of 250 bytes that no reader knows.
fn frame_with_segments(count: usize) -> Vec<u8> {
    let mut segment = Segment::from(rdd6::Payload::Unknown(20));
    segment.surplus = vec![1; 250];
    let mut frame = frames(1).remove(0);
    frame.subframes[0].segments.extend(vec![segment; count]);
    frame.to_bytes().unwrap()
}

#[test]
fn rdd6_document() {
    assert_refused("validate in", PROGRAMME, 1 << 32, "1 MiB");
}

#[test]
fn rdd6_frame() {
    let stream = [0, 0, 9, 0].map(frame_with_segments).concat();
    assert_refused("validate in", stream, 0, "longer than 2048 bytes");
}

#[test]
fn rdd6_frame_in_st2020() {
    assert_refused(
        "convert in out.st436",
        frame_with_segments(2).repeat(2),
        0,
        "two packets hold 508",
    );
}

#[test]
fn rdd6_description() {
    assert_refused(
        "validate in",
        PROGRAMME.replace("Evening News", &"x".repeat(257)),
        0,
        "256 characters",
    );
}

#[test]
fn pmd_document() {
    assert_refused("validate in", MIX, 1 << 32, "8 MiB");
}

#[test]
fn pmd_set() {
    let set = mix().to_set().to_bytes().unwrap();
    assert_refused("validate in", [&set[..16], b"\x84\x40\0\0\0"].concat(), 4 << 20, "1048576");
}

#[test]
fn pmd_carousel_bytes() {
    let mut stream = mix().to_set().to_bytes().unwrap();
    for tag in 1000..1004 {
        let mut set = Set::default();
        set.items.push(Item::Unknown(tag, vec![0; 400_000]));
        stream.extend(set.to_bytes().unwrap());
    }
    assert_refused("validate in", stream, 0, "8192 of a type and 1048576 bytes");
}

#[test]
fn pmd_entries() {
    let mut model = mix();
    let name = model.presentation_names[0].clone();
    let languages = [
        "eng", "fra", "deu", "spa", "ita", "nld", "swe", "nor", "dan", "fin", "pol", "ces", "hun",
        "ell", "tur", "rus", "por",
    ];
    model.presentation_names = vec![name; 8193];
    for (index, name) in (0u16..).zip(&mut model.presentation_names) {
        name.presentation = 1 + index % 500;
        name.language = languages[usize::from(index / 500)].parse().unwrap();
    }
    assert_refused("validate in", model.to_set().to_bytes().unwrap(), 0, "8192 of a type");
}

#[test]
fn pmd_dynamic_tags() {
    let mut set = mix().to_set();
    let dynamic_tags = (1000..1257).map(|tag| (tag, [0; 16])).collect();
    set.configuration = Some(Configuration { sample_offset: 0, dynamic_tags });
    assert_refused("validate in", set.to_bytes().unwrap(), 0, "256 dynamic tags");
}

#[test]
fn pmd_derived_beds() {
    let mut model = mix();
    for id in 100..117 {
        let mut bed = model.beds.last().unwrap().clone();
        bed.source_bed = Some(std::mem::replace(&mut bed.id, id));
        model.beds.push(bed);
    }
    model.presentations.iter_mut().for_each(|each| each.elements = vec![116]);
    assert_refused("convert --strict in out.xml --to adm", model.to_xml(), 0, "over 16 deep");
}

#[test]
fn eac3_substreams() {
    under_the_cap(|| {
        // The header of an independent substream in stereo, with no optional part.
        let header = [0x0b, 0x77, 0x00, 0x3f, 0x34, 0x87, 0xc0];
        assert_eq!(Period::parse(&header.repeat(72)).unwrap().headers().len(), 72);
        let error = Period::parse(&header.repeat(100_000)).unwrap_err();
        assert!(error.to_string().contains("over 72 substreams"), "{error}");
    });
}

#[test]
fn listed_changes_and_faults() {
    let (mut stream, quieter) = (Vec::new(), PROGRAMME.replace(">-23<", ">-30<"));
    let frames = [PROGRAMME, &quieter].map(|xml| rdd6::Document::from_xml(xml).unwrap().frame);
    for count in 0..1100 {
        let mut frame = frames[usize::from(count % 2)].clone();
        frame.set_frame_count(count);
        stream.extend(frame.to_bytes().unwrap());
        stream.extend(b"garbage");
    }
    let report: serde_json::Value =
        serde_json::from_str(&printed_for("inspect in --json", stream)).unwrap();
    let length = |list: &serde_json::Value| list.as_array().unwrap().len();
    assert_eq!((length(&report["damage"]), &report["damaged"]), (1000, &1100.into()));
    let history = &report["streams"][0];
    assert_eq!((length(&history["changes"]), &history["change_count"]), (1000, &1099.into()));
}
