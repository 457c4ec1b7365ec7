//! An AllRAD decoder: each spherical harmonic, played by point sources all over the sphere.
//!
//! BS.2127 takes 5200 points of a spherical design. A Fibonacci lattice needs no table, and with more
//! points it gives the same integral.

use std::f64::consts::{PI, SQRT_2};

use super::{Gains, Panner};
use crate::format::adm::{Component, MAX_ORDER};
use crate::room::geometry::direction;

const POINTS: u32 = 16_384;

impl Panner {
    /// The gains of each of a pack's channels. A plane wave has a power of one on average.
    pub fn decoder(&self, components: &[Component]) -> Vec<Gains> {
        let columns = self.harmonics.get_or_init(|| self.integrate());
        let power: f64 = components.iter().map(|component| columns[component.acn].power()).sum();
        components
            .iter()
            .map(|component| columns[component.acn] * (component.to_n3d / power.sqrt().max(1e-9)))
            .collect()
    }

    fn integrate(&self) -> Vec<Gains> {
        let mut columns = vec![Gains::default(); (MAX_ORDER + 1).pow(2)];
        for point in (0..POINTS).map(f64::from) {
            let azimuth = point * PI * (3.0 - 5f64.sqrt());
            let height = (2.0 * point + 1.0) / f64::from(POINTS) - 1.0;
            let gains = self.point.pan(direction(azimuth.to_degrees(), height.asin().to_degrees()));
            let harmonics = harmonics(azimuth, height);
            for (speaker, gain) in gains.0.into_iter().enumerate().filter(|(_, gain)| *gain > 0.0) {
                for (column, value) in columns.iter_mut().zip(harmonics) {
                    column.0[speaker] += gain * value;
                }
            }
        }
        columns
    }
}

/// The N3D harmonics in ACN order, by the recurrences of the normalised Legendre functions.
fn harmonics(azimuth: f64, height: f64) -> [f64; (MAX_ORDER + 1).pow(2)] {
    let mut values = [0.0; _];
    let mut diagonal = 1.0;
    for degree in 0..=MAX_ORDER {
        let m = degree as f64;
        let (sine, cosine) = (m * azimuth).sin_cos();
        let mut before = 0.0;
        let mut legendre = diagonal;
        for order in degree..=MAX_ORDER {
            let n = order as f64;
            let middle = order * (order + 1);
            let value = legendre * (2.0 * n + 1.0).sqrt() * if degree == 0 { 1.0 } else { SQRT_2 };
            values[middle - degree] = value * sine;
            values[middle + degree] = value * cosine;
            let next = (2.0 * n + 1.0) * height * legendre - (n * n - m * m).sqrt() * before;
            before = legendre;
            legendre = next / ((n + 1.0).powi(2) - m * m).sqrt();
        }
        diagonal *= ((1.0 - height * height) * (2.0 * m + 1.0) / (2.0 * m + 2.0)).sqrt();
    }
    values
}
