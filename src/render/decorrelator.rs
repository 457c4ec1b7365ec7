//! The all-pass filters that make diffuse sound differ between loudspeakers (BS.2127, 7.4).

use std::f64::consts::TAU;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::render::samples::BLOCK;
use crate::room::Layout;

const TAPS: usize = 512;
const WINDOW: usize = 1024;

/// The samples by which direct sound waits for the middle of the filter.
pub(super) const DELAY: usize = (TAPS - 1) / 2;

/// Convolution by overlap and save.
pub(super) struct Decorrelator {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    channels: Vec<Channel>,
    samples: Vec<f32>,
    spectrum: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

struct Channel {
    response: Vec<Complex32>,
    history: Vec<f32>,
    /// The blocks until the history is all silence, after which there is nothing to do.
    ringing: usize,
}

impl Decorrelator {
    pub fn new(layout: Layout) -> Self {
        let mut planner = RealFftPlanner::new();
        let forward = planner.plan_fft_forward(WINDOW);
        let inverse = planner.plan_fft_inverse(WINDOW);
        let channel = |label: &str| {
            // The seed is the place of the label in alphabetical order.
            let mut random =
                rand_mt::Mt::new(layout.labels().filter(|&other| other < label).count() as u32);
            let mut bins = vec![Complex32::ONE; TAPS / 2 + 1];
            for bin in &mut bins[1..TAPS / 2] {
                *bin = Complex32::cis((TAU * f64::from(random.next_u32()) / 2f64.powi(32)) as f32);
            }
            let mut taps = forward.make_input_vec();
            let mut response = forward.make_output_vec();
            let _ = planner.plan_fft_inverse(TAPS).process(&mut bins, &mut taps[..TAPS]);
            let _ = forward.process(&mut taps, &mut response);
            for bin in response.iter_mut() {
                *bin /= (TAPS * WINDOW) as f32;
            }
            Channel { response, history: vec![0.0; WINDOW], ringing: 0 }
        };
        let channels = layout.labels().map(channel).collect();
        let scratch =
            vec![Complex32::ZERO; forward.get_scratch_len().max(inverse.get_scratch_len())];
        Self {
            channels,
            samples: forward.make_input_vec(),
            spectrum: forward.make_output_vec(),
            scratch,
            forward,
            inverse,
        }
    }

    pub fn reset(&mut self) {
        for channel in &mut self.channels {
            channel.history.fill(0.0);
        }
    }

    /// Filters the next block of a channel, unless that gives silence. No block is a silent one.
    pub fn filter(&mut self, index: usize, block: Option<&[f32; BLOCK]>) -> Option<&[f32]> {
        let Channel { response, history, ringing } = &mut self.channels[index];
        let is_silent = block.is_none_or(|block| block.iter().all(|&sample| sample == 0.0));
        *ringing = if is_silent { ringing.checked_sub(1)? } else { WINDOW / BLOCK };
        history.copy_within(BLOCK.., 0);
        history[WINDOW - BLOCK..].copy_from_slice(block.unwrap_or(&[0.0; BLOCK]));
        self.samples.copy_from_slice(history);
        self.forward
            .process_with_scratch(&mut self.samples, &mut self.spectrum, &mut self.scratch)
            .ok()?;
        for (bin, gain) in self.spectrum.iter_mut().zip(response.iter()) {
            *bin *= gain;
        }
        self.inverse
            .process_with_scratch(&mut self.spectrum, &mut self.samples, &mut self.scratch)
            .ok()?;
        Some(&self.samples[WINDOW - BLOCK..])
    }
}
