//! The fuzzer's checks, on what it has found and on its seeds, whole and damaged.

#[path = "../../../fuzz/src/lib.rs"]
mod checks;

use std::path::Path;

use checks::seeds::{self, Seed};
use checks::{Check, TARGETS};

use crate::support::ac3::encoded;
use crate::support::adm::DRAMA;
use crate::support::{Scratch, files_in, mxf, project_file};

/// The inputs that are made of each seed, with other choices.
const VARIANTS: u64 = 8;

fn check_of(target: &str) -> Check {
    TARGETS.iter().find(|(name, _)| *name == target).unwrap().1
}

fn all_seeds() -> Vec<Seed> {
    let scratch = Scratch::new();
    let mut files = files_in(project_file("tests/data/released/files"), "");
    files.extend([
        project_file("examples/scene.mhas"),
        encoded(&scratch, "in.ac3", 2, ""),
        encoded(&scratch, "in.eac3", 2, ""),
        encoded(&scratch, "in.mkv", 2, "-c:a ac3"),
        scratch.write("rdd6.mxf", mxf::with_rdd6(3)),
        scratch.write("adm.mxf", mxf::with_adm(&[0; 150], DRAMA)),
    ]);
    let mut all = seeds::built_in();
    for file in files {
        all.extend(seeds::from_file(Path::new(&file)).unwrap());
    }
    all
}

#[test]
fn past_findings_stay_fixed() {
    for file in files_in(project_file("tests/data/fuzzed"), "") {
        let name = Path::new(&file).file_name().unwrap().to_str().unwrap();
        let (target, _cause) = name.split_once('-').unwrap();
        check_of(target)(&std::fs::read(&file).unwrap());
    }
}

#[test]
fn every_target_has_seeds_that_pass_its_checks_whole_and_damaged() {
    let all = all_seeds();
    for (target, _) in TARGETS {
        assert!(all.iter().any(|seed| seed.target == *target), "{target} has no seed");
    }
    let mut number = 0u32;
    for (index, seed) in (0..).zip(all) {
        let check = check_of(seed.target);
        for input in seed.inputs(index * VARIANTS..(index + 1) * VARIANTS) {
            check(&input);
            number += 1;
            let damaged = checks::mutate::mutate(&input, number);
            check(&damaged.unwrap_or_else(|| with_a_bit_flipped(input, number as usize)));
        }
    }
}

fn with_a_bit_flipped(mut input: Vec<u8>, number: usize) -> Vec<u8> {
    /// A prime, so that one place is far from the last.
    const STRIDE: usize = 7919;
    let place = number * STRIDE % input.len();
    input[place] ^= 1 << (number % 8);
    input
}

/// The chains are a fixed list, from which a new element could be left out.
#[test]
fn every_element_is_in_a_chain() {
    use gst::prelude::*;
    crate::support::init();
    let chains = std::fs::read_to_string(project_file("fuzz/src/elements/chains.rs")).unwrap();
    for feature in gst::Registry::get().features_by_plugin("audiometa") {
        let is_element = feature.is::<gst::ElementFactory>();
        assert!(!is_element || chains.contains(feature.name().as_str()), "{}", feature.name());
    }
}
