use proptest::prelude::*;

use super::*;
use crate::base::bits::Code;
use crate::format::ac3::{CodingMode, DrcProfile, LanguageCode};
use crate::format::pmd::Model;
use crate::format::rdd6::{
    self, Bsi, DolbyDigitalComplete, DolbyEEssential, Frame, FrameRateCode, ProgramConfig,
    ProgramLayout, Xbsi1,
};

/// A programme with every field that both formats hold taken from `seed`.
fn program(id: u8, layout: ProgramLayout, mut seed: u64) -> DolbyDigitalComplete {
    let mut take = |count: u64| {
        let taken = seed % count;
        seed /= count;
        taken
    };
    let mut program = DolbyDigitalComplete::default();
    let essential = &mut program.essential;
    let channels = layout.channel_count() as u64;
    essential.program_id = id;
    essential.coding_mode =
        CodingMode::from_code(1 + take([1, 2, 2, 5, 5, 7][channels.min(6) as usize - 1]));
    essential.lfe = channels >= 6 && take(2) == 1;
    essential.service = Code::from_code(take(8));
    essential.dialnorm = Code::from_code(1 + take(31));
    essential.dynrng = DrcProfile::from_code(take(6)).into();
    essential.compr = DrcProfile::from_code(take(6)).into();
    program.dolby_surround = Code::from_code(take(3));
    program.filters.surround_phase_shift = take(2) == 1;
    program.has_language = true;
    program.language = LanguageCode(1 + take(0x29) as u8);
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
            let model = from_rdd6::convert(&document, Default::default(), &mut Losses::default()).unwrap();
            prop_assert_eq!(model.validate(Some(8)), []);
            let mut losses = Losses::default();
            let again = to_rdd6::convert(&Model::from_xml(&model.to_xml()).unwrap(), document.frame.rate().unwrap(), &mut losses).unwrap();
            let karaoke = (1..).zip(&programs).filter(|(_, each)| super::is_karaoke(each.essential.service, each.essential.coding_mode));
            let listed: Vec<_> = karaoke.map(|(id, _)| format!("the voice-over service of presentation {id}, which is karaoke unless it is mono")).collect();
            prop_assert_eq!((again.frame.header(), &again.descriptions, losses.0), (Some(&header), &document.descriptions, listed));
            for (id, program) in (0..).zip(programs) {
                let held = |each: &DolbyDigitalComplete| (each.essential, each.bsi, each.language, each.dolby_surround, each.filters.surround_phase_shift);
                prop_assert_eq!(again.frame.complete(id).map(held), Some(held(&program)));
            }
        }
    }
}
