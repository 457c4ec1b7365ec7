use std::sync::Arc;

use serde_json::json;

use super::*;
use crate::base::time::FrameRate;
use crate::format::adm::{self, Time};
use crate::format::pmd::Model;

const MIX: &str = include_str!("../../examples/mix.xml");
const DRAMA: &str = include_str!("../../examples/drama.xml");

#[test]
fn pmd_keeps_its_elements_and_moves_through_adm() {
    let (model, mut converter) = (Model::from_xml(MIX).unwrap(), Converter::default());
    let slot = SourceFrame {
        timed: &TimedMetadata::new(Metadata::Pmd(model.clone().into())),
        rate: FrameRate::ASSUMED,
    };
    let frame: adm::Document = converter
        .adm(slot)
        .unwrap()
        .template
        .frame(1, Time::of_seconds(7.0), slot.length())
        .parse()
        .unwrap();
    assert_eq!(converter.losses.0, ["the title", "the content id and timestamp"]);
    let again = Converter::default()
        .pmd(SourceFrame { timed: &TimedMetadata::new(Metadata::Adm(frame.into())), ..slot })
        .unwrap();
    for key in ["presentations", "beds", "objects", "updates"] {
        assert_eq!(json!(*again)[key], json!(model)[key]);
    }
}

#[test]
fn a_polar_move_becomes_updates_in_the_room() {
    let (mut timed, mut converter) =
        (TimedMetadata::new(Metadata::Adm(Arc::new(DRAMA.parse().unwrap()))), Converter::default());
    let mut gull = |seconds| {
        timed.position = Time::of_seconds(seconds);
        let model = converter.pmd(SourceFrame { timed: &timed, rate: FrameRate::ASSUMED }).unwrap();
        (
            model.object(4).unwrap().position.values().map(|value| (value * 100.0).round()),
            model.updates.len(),
        )
    };
    assert_eq!(
        [gull(0.0), gull(0.25), gull(0.5), gull(1.0)],
        [
            ([-100., 100., 0.], 3),
            ([-50., 100., 50.], 3),
            ([0., 100., 100.], 3),
            ([100., -100., 100.], 0)
        ]
    );
}

#[test]
fn what_has_not_changed_is_not_converted_again() {
    let (timed, mut converter) = (
        TimedMetadata::new(Metadata::Pmd(Model::from_xml(MIX).unwrap().into())),
        Converter::default(),
    );
    let slot = SourceFrame { timed: &timed, rate: FrameRate::ASSUMED };
    let mut convert = || (converter.rdd6(slot).is_ok(), converter.adm(slot).is_ok());
    assert_eq!(convert(), (true, true));
    assert_eq!(allocation_counter::measure(|| _ = convert()).count_total, 0);
}

#[test]
fn sources_are_compared_by_language() {
    let outline = |xml: &str| Metadata::Pmd(Model::from_xml(xml).unwrap().into()).outline();
    let clauses = |other: &str| {
        outline(MIX)
            .compare(&outline(other))
            .into_iter()
            .map(|finding| finding.clause)
            .collect::<Vec<_>>()
    };
    assert_eq!(clauses(&MIX.replace("-23.4", "-23.0")), [""; 0]);
    assert_eq!(clauses(&MIX.replace("-23.4", "-20.0")), ["loudness"]);
    assert_eq!(clauses(&MIX.replace(">fra<", ">spa<")), ["languages"]);
    assert_eq!(clauses(&MIX.replacen("5.1 ME", "7.1.4 ME", 1)), ["layout"]);
    assert_eq!(
        clauses(&MIX.replace(">fra<", ">xxx<").replace(">eng<", ">fre<").replace(">xxx<", ">en<")),
        ["languages"]
    );
}
