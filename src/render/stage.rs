//! A scene as it plays: the gains of every voice at each sample, and their mix onto a bus.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::render::pan::{Gains, Panner};
use crate::render::samples::BLOCK;
use crate::render::scene::{Aim, Cue, Scene, Tap, Voice};
use crate::room::{Layout, MAX_SPEAKERS};

/// The direct gains, and then the diffuse ones.
type Levels = [f32; 2 * MAX_SPEAKERS];
const SILENCE: Levels = [0.0; _];

/// A block for each of [`Levels`].
pub(super) type Bus = [[f32; BLOCK]; 2 * MAX_SPEAKERS];

#[derive(Clone, Copy)]
struct PannedCue {
    index: usize,
    /// The levels before the cue, and then its own.
    levels: [Levels; 2],
}

pub(super) struct Stage {
    pub scene: Scene,
    panner: &'static Panner,
    /// For each voice, the cue that was last panned.
    panned: Vec<Option<PannedCue>>,
    /// The scene's time at the next sample.
    pub position: i64,
}

impl Stage {
    pub fn new(scene: Scene, panner: &'static Panner, position: i64) -> Self {
        Self { panned: vec![None; scene.voices.len()], scene, panner, position }
    }

    /// A stage that fades `levels` out over `length` samples.
    pub fn fading(levels: BTreeMap<Tap, Levels>, panner: &'static Panner, length: i64) -> Self {
        let cues = || {
            vec![Cue {
                span: 0..length,
                ramp: -1.0..length as f64,
                aim: Aim::Fixed(Gains::default()),
            }]
        };
        let voices =
            levels.keys().map(|&tap| Voice { name: String::new(), tap, cues: cues() }).collect();
        let panned = levels
            .into_values()
            .map(|levels| Some(PannedCue { index: 0, levels: [levels, SILENCE] }))
            .collect();
        Self { scene: Scene { voices, ..Scene::default() }, panner, panned, position: 0 }
    }

    /// Adds `factor` times the levels at `distance` samples from the next to `sums`.
    pub fn add_levels(&mut self, distance: i64, factor: f32, sums: &mut BTreeMap<Tap, Levels>) {
        let time = self.position + distance;
        for voice in 0..self.panned.len() {
            let Voice { tap, ref cues, .. } = self.scene.voices[voice];
            let index = cues.partition_point(|cue| cue.span.end <= time);
            let Some(way) = cues
                .get(index)
                .filter(|cue| cue.span.start <= time)
                .map(|cue| progress(&cue.ramp, time))
            else {
                continue;
            };
            let [from, to] = self.levels(voice, index);
            let sum = sums.entry(tap).or_insert(SILENCE);
            for each in 0..sum.len() {
                sum[each] += factor * (from[each] + (to[each] - from[each]) * way);
            }
        }
    }

    /// Adds the next samples to `range` of the bus. `input` gives as many for a tap.
    #[inline(always)]
    pub fn mix<'a>(
        &mut self,
        input: impl Fn(Tap) -> &'a [f32],
        bus: &mut Bus,
        range: Range<usize>,
    ) {
        let start = self.position;
        let end = self.position + range.len() as i64;
        for voice in 0..self.panned.len() {
            let mut index =
                self.scene.voices[voice].cues.partition_point(|cue| cue.span.end <= start);
            while let Some(cue) =
                self.scene.voices[voice].cues.get(index).filter(|cue| cue.span.start < end)
            {
                let span = cue.span.start.max(start)..cue.span.end.min(end);
                let ramp = cue.ramp.clone();
                let skipped = (span.start - start) as usize;
                let samples =
                    &input(self.scene.voices[voice].tap)[skipped..(span.end - start) as usize];
                let [from, to] = self.levels(voice, index);
                let at = range.start + skipped;
                let moving = if from == to {
                    0
                } else {
                    (ramp.end.ceil() as i64)
                        .saturating_sub(span.start)
                        .clamp(0, samples.len() as i64) as usize
                };
                if moving > 0 {
                    let mut leaving = [0.0; BLOCK];
                    let mut arriving = [0.0; BLOCK];
                    // From the ramp's start, so that no rounding depends on where buffers are cut.
                    let first = span.start as f64 - ramp.start.floor();
                    let slope = (ramp.end - ramp.start).recip();
                    let fraction = ramp.start - ramp.start.floor();
                    for (step, &sample) in samples[..moving].iter().enumerate() {
                        arriving[step] =
                            sample * ((first + f64::from(step as i32) - fraction) * slope) as f32;
                        leaving[step] = sample - arriving[step];
                    }
                    add(&leaving[..moving], &from, bus, at);
                    add(&arriving[..moving], &to, bus, at);
                }
                if moving < samples.len() {
                    add(&samples[moving..], &to, bus, at + moving);
                }
                index += 1;
            }
        }
        self.position = end;
    }

    fn levels(&mut self, voice: usize, index: usize) -> [Levels; 2] {
        let cues = &self.scene.voices[voice].cues;
        let pan = |index: usize| {
            let Scene { receiver, screen, .. } = self.scene;
            let panner = if receiver.folds() { Panner::of(Layout::SURROUND) } else { self.panner };
            let gains = cues[index].aim.gains(panner, screen).map(|each| receiver.apply(each));
            std::array::from_fn(|each| {
                gains[each / MAX_SPEAKERS].0[each % MAX_SPEAKERS].clamp(-1e9, 1e9) as f32
            })
        };
        let levels = match self.panned[voice] {
            Some(known) if known.index == index => return known.levels,
            _ if cues[index].ramp.is_empty() || index == 0 => [pan(index); 2],
            Some(known) if known.index + 1 == index => [known.levels[1], pan(index)],
            _ => [pan(index - 1), pan(index)],
        };
        self.panned[voice] = Some(PannedCue { index, levels });
        levels
    }
}

fn progress(ramp: &Range<f64>, time: i64) -> f32 {
    if ramp.is_empty() {
        1.0
    } else {
        ((time as f64 - ramp.start) / (ramp.end - ramp.start)).clamp(0.0, 1.0) as f32
    }
}

#[inline(always)]
fn add(samples: &[f32], levels: &Levels, bus: &mut Bus, at: usize) {
    for (block, &level) in bus.iter_mut().zip(levels) {
        if level != 0.0 {
            for (sum, sample) in block[at..].iter_mut().zip(samples) {
                *sum += sample * level;
            }
        }
    }
}
