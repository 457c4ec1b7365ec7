//! From the bytes of the tracks to the samples of the loudspeakers.

use std::collections::BTreeMap;

use crate::carriage::wave::Format;
use crate::render::bus::Bus;
use crate::render::decorrelator::{DELAY, Decorrelator};
use crate::render::inputs::Inputs;
use crate::render::pan::Panner;
use crate::render::samples::{self, BLOCK};
use crate::render::scene::Scene;
use crate::render::stage::Stage;
use crate::room::{Layout, MAX_SPEAKERS};

/// A change of scene takes a hundredth of a second.
const FADES_PER_SECOND: u32 = 100;

pub(crate) struct Mixer {
    format: Format,
    panner: &'static Panner,
    /// The scene that plays, and what still fades out of earlier scenes.
    stages: [Stage; 2],
    inputs: Inputs,
    /// The start of a frame whose end has yet to come.
    partial: Vec<u8>,
    bus: Bus,
    filled: usize,
    decorrelator: Decorrelator,
    /// For each loudspeaker, the direct sound that waits for the diffuse.
    waiting: Vec<[f32; DELAY + BLOCK]>,
    /// The loudspeaker of each channel of the output.
    pub order: Vec<usize>,
    taken: u64,
    /// The samples that have left the bus, the first [`DELAY`] of which are dropped.
    mixed: u64,
}

impl Mixer {
    /// The most samples that go in before the first comes out.
    pub const LATENCY: u64 = (BLOCK + DELAY) as u64;

    pub fn new(layout: Layout, format: Format) -> Self {
        let panner = Panner::of(layout);
        Self {
            format,
            panner,
            stages: [(); 2].map(|()| Stage::new(Scene::default(), panner, 0)),
            inputs: Inputs::new(format),
            partial: Vec::with_capacity(format.frame_bytes()),
            bus: Bus::new(),
            filled: 0,
            decorrelator: Decorrelator::new(layout),
            waiting: vec![[0.0; _]; layout.channels()],
            order: (0..layout.channels()).collect(),
            taken: 0,
            mixed: 0,
        }
    }

    /// The scene's time at the next sample.
    pub fn position(&mut self) -> &mut i64 {
        &mut self.stages[0].position
    }

    /// Plays `scene` from its `position` on. Its tracks must exist.
    ///
    /// Unless it takes up exactly where the last left off, the difference is faded out.
    pub fn play(&mut self, scene: Scene, position: i64) {
        for voice in &scene.voices {
            self.inputs.open(voice.tap);
        }
        let mut before =
            std::mem::replace(&mut self.stages[0], Stage::new(scene, self.panner, position));
        let [current, fading] = &mut self.stages;
        let mut difference = |distance| {
            let mut levels = BTreeMap::new();
            before.add_levels(-1, 1.0, &mut levels);
            current.add_levels(distance, -1.0, &mut levels);
            levels.retain(|_, levels| levels.iter().any(|level| level.abs() > 1e-6));
            levels
        };
        if self.taken > 0 && !difference(-1).is_empty() {
            let mut levels = difference(0);
            fading.add_levels(0, 1.0, &mut levels);
            *fading =
                Stage::fading(levels, self.panner, (self.format.rate / FADES_PER_SECOND).into());
        }
    }

    /// Appends to `output` the interleaved samples that `bytes` complete.
    pub fn push(&mut self, mut bytes: &[u8], output: &mut Vec<f32>) {
        let size = self.format.frame_bytes();
        if !self.partial.is_empty() {
            let mut frame = std::mem::take(&mut self.partial);
            frame
                .extend(bytes.split_off(..bytes.len().min(size - frame.len())).unwrap_or_default());
            if frame.len() == size {
                self.push(&frame, output);
                frame.clear();
            }
            self.partial = frame;
        }
        while bytes.len() >= size {
            let count = (bytes.len() / size).min(BLOCK - self.filled);
            let frames = bytes.split_off(..count * size).unwrap_or_default();
            crate::base::simd::widest(
                #[inline(always)]
                || self.mix(frames, count),
            );
            if self.filled == BLOCK {
                self.empty_bus(output);
            }
        }
        self.partial.extend(bytes);
    }

    /// Appends what is still held, so that as many samples have come out as went in.
    pub fn finish(&mut self, output: &mut Vec<f32>) {
        while self.mixed < self.taken + DELAY as u64 {
            self.empty_bus(output);
        }
        self.waiting.fill([0.0; _]);
        self.decorrelator.reset();
        self.partial.clear();
        self.taken = 0;
        self.mixed = 0;
    }

    #[inline(always)]
    fn mix(&mut self, frames: &[u8], count: usize) {
        self.inputs.read(frames);
        for stage in &mut self.stages {
            stage.mix(&self.inputs, &mut self.bus, self.filled..self.filled + count);
        }
        self.filled += count;
        self.taken += count as u64;
    }

    fn empty_bus(&mut self, output: &mut Vec<f32>) {
        let local = |sample: u64| sample.saturating_sub(self.mixed).min(BLOCK as u64) as usize;
        let kept = local(DELAY as u64)..local(self.taken + DELAY as u64);
        for &speaker in &self.order {
            let line = &mut self.waiting[speaker];
            line.copy_within(BLOCK.., 0);
            line[DELAY..].copy_from_slice(self.bus.block(speaker).unwrap_or(&[0.0; BLOCK]));
            let diffuse = self.decorrelator.filter(speaker, self.bus.block(MAX_SPEAKERS + speaker));
            for (sum, sample) in line.iter_mut().zip(diffuse.unwrap_or_default()) {
                *sum += sample;
            }
        }
        samples::interleave(&self.waiting, &self.order, kept, output);
        self.bus.clear();
        self.filled = 0;
        self.mixed += BLOCK as u64;
    }
}

/// How many samples are beyond full scale.
pub(crate) fn count_clipped(samples: &[f32]) -> u64 {
    // A count in 32 bits fills a vector as the samples do.
    crate::base::simd::widest(
        #[inline(always)]
        || {
            let mut total = 0;
            for run in samples.chunks(u32::MAX as usize) {
                let count: u32 = run.iter().map(|sample| u32::from(sample.abs() > 1.0)).sum();
                total += u64::from(count);
            }
            total
        },
    )
}
