//! Seeded random ADM masters, for the tests that state a law and hunt for its exception.
//!
//! `AUDIOMETA_MASTERS` sets how many are tried, and `AUDIOMETA_FIRST_MASTER` the first seed.

mod content;
mod faults;
mod file;
mod formats;

use std::ops::Range;

use rand_mt::Mt64;

pub use self::faults::with_a_fault;
pub use self::file::{conform, render, validate};

/// The length of the audio, which is one frame at 25 a second.
const MILLISECONDS: usize = 40;

pub fn seeds(quick_run: u64) -> Range<u64> {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse().unwrap());
    let first = setting("AUDIOMETA_FIRST_MASTER").unwrap_or(0);
    first..first + setting("AUDIOMETA_MASTERS").unwrap_or(quick_run)
}

struct Dice(Mt64);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        self.0.next_u64() as usize % limit
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn pick<T: Clone>(&mut self, all: &[T]) -> T {
        all[self.below(all.len())].clone()
    }

    /// `text` once in `count` times, and otherwise nothing.
    fn perhaps(&mut self, count: usize, text: &str) -> String {
        if self.one_in(count) { text.into() } else { String::new() }
    }
}

/// One track of the audio, and its entry in `chna`.
#[derive(Clone)]
pub struct Track {
    channel: String,
    pack: String,
    /// The id of the object that has it.
    pub owner: String,
}

/// A master that renders, and that keeps to the profile only by chance.
pub struct Master {
    dice: Dice,
    is_tidy: bool,
    pub xml: String,
    pub tracks: Vec<Track>,
    programmes: Vec<String>,
    /// The names of the objects that play only when they are chosen.
    alternatives: Vec<String>,
    /// The ids of the alternative value sets.
    value_sets: Vec<String>,
    /// The number in the latest id of a pack or a channel.
    latest_number: usize,
}

impl Master {
    pub fn new(seed: u64) -> Self {
        Self::build(seed, false)
    }

    /// One with little of what conforming cannot repair.
    pub fn tidy(seed: u64) -> Self {
        Self::build(seed, true)
    }

    /// Whether to add something that conforming cannot repair.
    fn strays(&mut self, rarity: usize) -> bool {
        !self.is_tidy && self.dice.one_in(rarity)
    }

    fn stray(&mut self, rarity: usize, text: &str) -> String {
        if self.strays(rarity) { text.into() } else { String::new() }
    }

    fn build(seed: u64, is_tidy: bool) -> Self {
        let mut master = Self {
            is_tidy,
            dice: Dice(Mt64::new(seed)),
            xml: String::new(),
            tracks: Vec::new(),
            programmes: Vec::new(),
            alternatives: Vec::new(),
            value_sets: Vec::new(),
            latest_number: 0x1000,
        };
        let packs: Vec<_> = (0..1 + master.dice.below(3)).map(|_| master.add_pack()).collect();
        let objects = 1 + master.dice.below(4);
        for number in 1..=objects {
            master.add_object(number, objects, &packs);
        }
        let contents = master.add_contents(objects);
        master.add_programmes(contents);
        let version = master.dice.perhaps(3, " version='ITU-R_BS.2076-2'");
        master.xml = format!("<audioFormatExtended{version}>{}</audioFormatExtended>", master.xml);
        master
    }

    /// Each programme, with its default objects and with each alternative.
    pub fn choices(&self) -> Vec<gstaudiometa::render::Choice> {
        let mut programmes: Vec<_> = self.programmes.iter().cloned().map(Some).collect();
        if programmes.is_empty() {
            programmes.push(None);
        }
        let mut choices = Vec::new();
        for programme in programmes {
            let mut choice = gstaudiometa::render::Choice::default();
            choice.programme = programme;
            choices.push(choice.clone());
            for name in &self.alternatives {
                choice.objects = vec![name.clone()];
                choices.push(choice.clone());
            }
        }
        choices
    }
}

fn time(milliseconds: usize) -> String {
    format!("00:00:00.{milliseconds:03}00")
}

fn leaf(tag: &str, text: impl std::fmt::Display) -> String {
    format!("<{tag}>{text}</{tag}>")
}
