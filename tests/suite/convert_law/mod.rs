//! What is not listed as lost comes back, what we write is valid, and it agrees with its source.
//!
//! Each format has a generator of valid metadata, and a list of the facts in it. A fact that differs
//! after a conversion there and back needs a loss that names it. `AUDIOMETA_CONVERSIONS=0..5000`
//! sets the seeds that are tried.

mod adm;
mod pmd;
mod rdd6;

use std::collections::BTreeMap;
use std::io::Cursor;
use std::ops::Range;

use gstaudiometa::file::{Checks, Conversion, Source, Target, TargetProfile};
use rand_mt::Mt64;

const QUICK_RUN: u64 = 60;

/// A comparison rightly finds a difference when a loss has one of these.
const LOSSES_THAT_DISAGREE: [&str; 10] = [
    "the mix of presentation",
    "has no room",
    "is added",
    "is meant for",
    "the language",
    "as one: it has several gains",
    "is derived",
    "Tech 3392 does not allow",
    "beyond dialnorm",
    "beside its speech loudness",
];

fn seeds() -> Range<u64> {
    let Ok(range) = std::env::var("AUDIOMETA_CONVERSIONS") else { return 0..QUICK_RUN };
    let (first, end) = range.split_once("..").expect("seeds like 0..5000");
    first.parse().unwrap()..end.parse().unwrap()
}

struct Dice(Mt64);

impl Dice {
    fn new(seed: u64) -> Self {
        Self(Mt64::new(seed))
    }

    fn below(&mut self, limit: usize) -> usize {
        self.0.next_u64() as usize % limit
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// `text` one time in `count`, and otherwise nothing.
    fn maybe<'a>(&mut self, count: usize, text: &'a str) -> &'a str {
        if self.one_in(count) { text } else { "" }
    }
}

struct Fact {
    value: String,
    /// A loss that has all the parts of one of these, which `…` divides, accounts for a change.
    excuses: Vec<String>,
}

/// The facts of one source, by what they are about.
type Facts = BTreeMap<String, Fact>;

struct Trip {
    returned: Vec<u8>,
    losses: Vec<String>,
}

fn source(bytes: &[u8]) -> Source<'_> {
    Source::new(Cursor::new(bytes)).unwrap()
}

/// The messages of the findings.
fn findings(bytes: &[u8], checks: &Checks) -> Vec<String> {
    let validation = source(bytes).validate(checks).unwrap();
    assert!(validation.checked > 0);
    validation.findings.iter().map(ToString::to_string).collect()
}

fn convert(input: &[u8], target: Target) -> Trip {
    let mut returned = Vec::new();
    let losses = source(input).convert(&Conversion::to(target), &mut returned).unwrap();
    Trip { returned, losses }
}

/// Converts to `via` and on to `home`, and checks that each output is valid and agrees with its input.
fn round_trip(input: &[u8], via: Target, home: Target, seed: u64) -> Trip {
    let mut trip = Trip { returned: input.to_vec(), losses: Vec::new() };
    assert_eq!(findings(input, &Checks::default()), [""; 0], "the source of seed {seed}");
    for target in [via, home] {
        let leg = convert(&trip.returned, target);
        let what = format!("seed {seed} as {target:?}, after {:#?}", leg.losses);
        let mut faults = findings(&leg.returned, &Checks::default());
        // Serial ADM uses later editions of BS.2076 than Tech 3392 allows.
        faults.retain(|fault| target != Target::Sadm || !fault.contains("Tech 3392"));
        assert_eq!(faults, [""; 0], "{what}");

        let mut checks = Checks::default();
        checks.against = Some(source(&leg.returned).outline().unwrap());
        let mut disagreements = findings(&trip.returned, &checks);
        disagreements.retain(|fault| fault.contains("[comparison"));
        let explains =
            |loss: &String| LOSSES_THAT_DISAGREE.iter().any(|words| loss.contains(words));
        assert!(
            disagreements.is_empty() || leg.losses.iter().any(explains),
            "{disagreements:?}: {what}"
        );

        trip.returned = leg.returned;
        trip.losses.extend(leg.losses);
    }
    trip
}

/// Whatever is written to a profile for emission passes its checks.
fn assert_profiles_are_met(input: &[u8], seed: u64) {
    for profile in [TargetProfile::Bs2168, TargetProfile::DolbyE] {
        for target in [Target::Sadm, Target::Adm] {
            let what = format!("seed {seed} as {target:?} in {profile}");
            let mut conversion = Conversion::to(target);
            conversion.profile = profile;
            let mut written = Vec::new();
            if let Err(error) = source(input).convert(&conversion, &mut written) {
                assert!(error.to_string().contains("has only stereo and 5.1"), "{what}: {error}");
                continue;
            }
            let mut checks = Checks::default();
            checks.any_profile = Some(profile.to_string().parse().unwrap());
            assert_eq!(findings(&written, &checks), [""; 0], "{what}");
        }
    }
}

#[track_caller]
fn assert_changes_are_listed(before: &Facts, after: &Facts, losses: &[String], what: &str) {
    assert!(!before.is_empty());
    for (subject, fact) in before {
        let returned = after.get(subject).map_or("absent", |fact| &fact.value);
        let is_listed = |excuse: &String| {
            losses.iter().any(|loss| excuse.split('…').all(|part| loss.contains(part)))
        };
        assert!(
            returned == fact.value || fact.excuses.iter().any(is_listed),
            "{what}: {subject} was {} and is {returned}, with the losses {losses:#?}",
            fact.value
        );
    }
}
