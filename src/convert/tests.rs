use std::sync::Arc;

use proptest::prelude::*;
use serde_json::json;

use super::*;
use crate::bits::Code;
use crate::format::ac3::{CodingMode, DrcProfile, LanguageCode};
use crate::format::adm::{self, Time};
use crate::format::pmd::Model;
use crate::format::rdd6::{
    self, Bsi, DolbyDigitalComplete, DolbyEEssential, Frame, FrameRateCode, ProgramConfig,
    ProgramLayout, Xbsi1,
};
use crate::time::FrameRate;

const MIX: &str = include_str!("../../examples/mix.xml");
const DRAMA: &str = include_str!("../../examples/drama.xml");

/// A programme with every field that both formats hold taken from `seed`.
fn program(id: u8, layout: ProgramLayout, mut seed: u64) -> DolbyDigitalComplete {
    let mut take = |count: u64| (seed % count, seed /= count).0;
    let mut program = DolbyDigitalComplete::default();
    let (essential, channels) = (&mut program.essential, layout.channel_count() as u64);
    essential.program_id = id;
    essential.coding_mode =
        CodingMode::from_code(1 + take([1, 2, 2, 5, 5, 7][channels.min(6) as usize - 1]));
    essential.lfe = channels >= 6 && take(2) == 1;
    (essential.service, essential.dialnorm) =
        (Code::from_code(take(8)), Code::from_code(1 + take(31)));
    (essential.dynrng, essential.compr) =
        (DrcProfile::from_code(take(6)).into(), DrcProfile::from_code(take(6)).into());
    (program.dolby_surround, program.filters.surround_phase_shift) =
        (Code::from_code(take(3)), take(2) == 1);
    (program.has_language, program.language) = (true, LanguageCode(1 + take(0x29) as u8));
    let preferred = Code::from_code(take(3));
    let [lt_rt_center, lt_rt_surround, lo_ro_center, lo_ro_surround] =
        [0, 3, 0, 3].map(|least| Code::from_code(least + take(8 - least)));
    program.bsi = Bsi::Extended(
        Xbsi1 {
            exists: true,
            preferred,
            lt_rt_center,
            lt_rt_surround,
            lo_ro_center,
            lo_ro_surround,
        },
        Default::default(),
    );
    program
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, ..crate::testing::seeded() })]

    #[test]
    fn rdd6_keeps_through_pmd_all_that_both_hold(seeds: [u64; 8], texts in prop::array::uniform8("[ -~]{1,20}"), rate in 1..=5u64) {
        for &(program_config, _) in ProgramConfig::NAMES {
            let programs: Vec<_> = (0..).zip(program_config.programs()).zip(seeds).map(|((id, layout), seed)| program(id, layout, seed)).collect();
            let header = DolbyEEssential { program_config, frame_rate: FrameRateCode::from_code(rate), ..Default::default() };
            let document = rdd6::Document { frame: Frame::new(header.into(), &programs), descriptions: texts[..programs.len()].to_vec() };
            let model = from_rdd6::convert(&document, 0, &mut Losses::default()).unwrap();
            prop_assert_eq!(model.validate(Some(8)), []);
            let mut losses = Losses::default();
            let again = to_rdd6::convert(&Model::from_xml(&model.to_xml()).unwrap(), document.frame.rate().unwrap(), &mut losses).unwrap();
            prop_assert_eq!((again.frame.header(), &again.descriptions, losses.0), (Some(&header), &document.descriptions, Vec::<String>::new()));
            for (id, program) in (0..).zip(programs) {
                let held = |each: &DolbyDigitalComplete| (each.essential, each.bsi, each.language, each.dolby_surround, each.filters.surround_phase_shift);
                prop_assert_eq!(again.frame.complete(id).map(held), Some(held(&program)));
            }
        }
    }
}

#[test]
fn pmd_keeps_its_elements_and_moves_through_adm() {
    let (model, mut converter) = (Model::from_xml(MIX).unwrap(), Converter::default());
    let slot = Slot {
        placed: &Placed::new(Metadata::Pmd(model.clone().into())),
        rate: FrameRate::ASSUMED,
    };
    let frame: adm::Document = converter
        .adm(slot)
        .unwrap()
        .1
        .frame(1, Time::of_seconds(7.0), slot.length())
        .parse()
        .unwrap();
    assert_eq!(converter.losses.0, ["the title", "the content id and timestamp"]);
    let again = Converter::default()
        .pmd(Slot { placed: &Placed::new(Metadata::Adm(frame.into())), ..slot })
        .unwrap();
    for key in ["presentations", "beds", "objects", "updates"] {
        assert_eq!(json!(*again)[key], json!(model)[key]);
    }
}

#[test]
fn a_polar_move_becomes_updates_in_the_room() {
    let (mut placed, mut converter) =
        (Placed::new(Metadata::Adm(Arc::new(DRAMA.parse().unwrap()))), Converter::default());
    let mut gull = |seconds| {
        placed.position = Time::of_seconds(seconds);
        let model = converter.pmd(Slot { placed: &placed, rate: FrameRate::ASSUMED }).unwrap();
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
    let (placed, mut converter) =
        (Placed::new(Metadata::Pmd(Model::from_xml(MIX).unwrap().into())), Converter::default());
    let slot = Slot { placed: &placed, rate: FrameRate::ASSUMED };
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
