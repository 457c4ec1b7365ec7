//! A gain for each loudspeaker, and a set of loudspeakers.

use std::ops::{Add, Mul};

use crate::room::{Loudspeaker, MAX_SPEAKERS};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Gains(pub [f64; MAX_SPEAKERS]);

impl Gains {
    /// Gains that send everything to one channel.
    pub fn only(index: usize) -> Self {
        let mut gains = Self::default();
        gains.0[index] = 1.0;
        gains
    }

    pub fn of<'a>(
        speakers: impl IntoIterator<Item = &'a Loudspeaker>,
        gain: impl Fn(&Loudspeaker) -> f64,
    ) -> Self {
        let mut gains = Self::default();
        for speaker in speakers {
            gains.0[speaker.index] = gain(speaker);
        }
        gains
    }

    /// The sum by power of gains, each with its share.
    pub fn blend(parts: impl IntoIterator<Item = (f64, Self)>) -> Self {
        let powers = parts.into_iter().map(|(share, gains)| gains.map(|gain| gain * gain) * share);
        powers.sum::<Self>().map(f64::sqrt)
    }

    pub fn map(self, change: impl FnMut(f64) -> f64) -> Self {
        Self(self.0.map(change))
    }

    pub fn power(self) -> f64 {
        self.0.iter().map(|gain| gain * gain).sum()
    }

    /// The gains scaled to a total power of one, unless they are silent.
    pub fn normalised(self) -> Self {
        if self.power() > 1e-32 { self * self.power().sqrt().recip() } else { Self::default() }
    }
}

impl Add for Gains {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        for (gain, other) in self.0.iter_mut().zip(other.0) {
            *gain += other;
        }
        self
    }
}

impl Mul<f64> for Gains {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        self.map(|gain| gain * factor)
    }
}

impl std::iter::Sum for Gains {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), Self::add)
    }
}

/// Some of a layout's loudspeakers, which takes no allocation.
#[derive(Clone, Copy)]
pub(super) struct Subset<'a> {
    all: &'a [Loudspeaker],
    /// A bit for each channel.
    mask: u32,
}

impl<'a> Subset<'a> {
    pub fn all(all: &'a [Loudspeaker]) -> Self {
        Self { all, mask: u32::MAX }
    }

    pub fn iter(self) -> impl Iterator<Item = &'a Loudspeaker> + Clone {
        self.all.iter().filter(move |speaker| self.has(speaker))
    }

    pub fn has(self, speaker: &Loudspeaker) -> bool {
        self.mask >> speaker.index & 1 == 1
    }

    pub fn filter(self, keeps: impl Fn(&Loudspeaker) -> bool) -> Self {
        let mask =
            self.iter().filter(|speaker| keeps(speaker)).map(|speaker| 1 << speaker.index).sum();
        Self { mask, ..self }
    }

    pub fn non_empty(self) -> Option<Self> {
        self.iter().next().map(|_| self)
    }

    /// The loudspeakers for which `measure` is least, within `tolerance`.
    pub fn least(self, tolerance: f64, measure: impl Fn(&Loudspeaker) -> f64) -> Self {
        let least = self.iter().map(&measure).fold(f64::INFINITY, f64::min);
        self.filter(|speaker| measure(speaker) < least + tolerance)
    }
}
