//! The fuzzer's checks, on what it has found and on damaged examples.

#[path = "../../../fuzz/src/lib.rs"]
mod checks;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::ac3::encoded;
use crate::support::adm::{DRAMA, master};
use crate::support::audio::{MIX, mix, with_dolby_e, with_pmd};
use crate::support::rdd6::{ADVERT, captions, serial};
use crate::support::{Scratch, files_in, mpegh, project_file};

type Check = fn(&[u8]);

const CHECKS: &[(&str, Check)] = &[
    ("ac3", checks::ac3),
    ("adm", checks::adm),
    ("ancillary", checks::ancillary),
    ("bursts", checks::bursts),
    ("bw64", checks::bw64),
    ("containers", checks::containers),
    ("flows", checks::flows),
    ("mpegh", checks::mpegh),
    ("pmd", checks::pmd),
    ("rdd6", checks::rdd6),
];

#[test]
fn past_findings_stay_fixed() {
    for file in files_in(project_file("tests/data/fuzzed"), "") {
        let (_, check) =
            CHECKS.iter().find(|(name, _)| file.contains(&format!("/fuzzed/{name}-"))).unwrap();
        check(&std::fs::read(file).unwrap());
    }
}

#[test]
fn damaged_examples_pass_the_checks() {
    let scratch = Scratch::new();
    let (wave, scene) = (std::fs::read(master(&scratch, DRAMA)).unwrap(), mpegh::scene_file());
    let short_wave =
        [&wave[..76], &1500u32.to_le_bytes(), &wave[80..1580], &wave[80 + 15 * 48_000..]].concat();
    let coded = |name: &str| {
        std::fs::read(encoded(
            &scratch,
            name,
            2,
            if name.ends_with("mkv") { "-c:a ac3" } else { "" },
        ))
        .unwrap()
    };
    let seeds: Vec<(Check, Vec<u8>)> = vec![
        (checks::ac3, coded("in.ac3")),
        (checks::ac3, coded("in.eac3")),
        (checks::containers, coded("in.mkv")),
        (checks::containers, crate::support::mxf::with_rdd6(3)),
        (checks::containers, crate::support::mxf::with_adm(&[0; 150], DRAMA)),
        (checks::adm, DRAMA.into()),
        (
            checks::flows,
            b"c=IN IP4 239.0.0.1/32\nm=audio 5004 RTP/AVP 98\na=rtpmap:98 AM824/48000/2\n\0".into(),
        ),
        (checks::ancillary, gstaudiometa::carriage::st2038::write(&[captions(9), captions(10)])),
        (checks::bursts, with_pmd(1, 2, "")[..3000].into()),
        (checks::bursts, with_dolby_e(1, 23)[..200].into()),
        (checks::bw64, short_wave),
        (checks::containers, mpegh::muxed(&scene)),
        (checks::mpegh, std::fs::read(&scene).unwrap()),
        (checks::pmd, MIX.into()),
        (checks::pmd, mix().to_set().to_bytes().unwrap()),
        (checks::rdd6, ADVERT.into()),
        (checks::rdd6, serial(3, gstaudiometa::format::rdd6::FrameRateCode::Fps25)),
    ];
    let config = ProptestConfig {
        cases: 30,
        rng_seed: RngSeed::Fixed(2020),
        failure_persistence: None,
        ..Default::default()
    };
    proptest!(config, |(flips in prop::collection::vec((any::<prop::sample::Index>(), 0..8u8), 0..4))| {
        for (check, mut bytes) in seeds.clone() {
            flips.iter().for_each(|(place, bit)| *place.get_mut(&mut bytes) ^= 1u8 << bit);
            check(&bytes);
        }
    });
}
