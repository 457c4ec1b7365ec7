//! The horizontal axis that the timelines and the loudness charts share.

use std::fmt;

use super::html::{Text, clock};

/// The width of a chart, in the units of its SVG.
pub const WIDTH: f64 = 900.0;
/// Where the plot starts. The labels of its rows or levels are to the left.
pub const LEFT: f64 = 104.0;
pub const RIGHT: f64 = 872.0;
/// The room below a plot for the ticks and the unit.
const FOOT: f64 = 38.0;
const MAX_TICKS: f64 = 9.0;
/// The steps between ticks that suit a clock, in seconds. Others are 1, 2 or 5 times a power of 10.
const CLOCK_STEPS: [f64; 11] =
    [10.0, 15.0, 30.0, 60.0, 120.0, 300.0, 600.0, 900.0, 1800.0, 3600.0, 7200.0];

#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    Seconds,
    Frames,
}

#[derive(Clone, Copy)]
pub struct Axis {
    pub unit: Unit,
    pub start: f64,
    pub end: f64,
}

impl Axis {
    /// There is no axis without a length.
    pub fn new(unit: Unit, start: f64, end: f64) -> Option<Self> {
        (end > start && (end - start).is_finite()).then_some(Self { unit, start, end })
    }

    pub fn x(self, value: f64) -> f64 {
        LEFT + (RIGHT - LEFT) * ((value - self.start) / (self.end - self.start)).clamp(0.0, 1.0)
    }

    /// The seconds or frames that take `width` on the page.
    pub fn length_of(self, width: f64) -> f64 {
        (self.end - self.start) * width / (RIGHT - LEFT)
    }

    /// Opens the SVG of a plot that is `height` high, and draws this axis and its grid.
    pub fn start_chart(self, f: &mut fmt::Formatter<'_>, height: f64, label: &str) -> fmt::Result {
        writeln!(
            f,
            "<svg class='chart' viewBox='0 0 {WIDTH} {}' role='img' aria-label='{}'>",
            height + FOOT,
            Text(label)
        )?;
        let step = self.step();
        let is_clock = self.unit == Unit::Seconds && self.end >= 60.0 && step >= 1.0;
        let places = (-step.log10()).ceil().max(0.0) as usize;
        for index in 0..=MAX_TICKS as u32 {
            let value = ((self.start / step).ceil() + f64::from(index)) * step;
            if value > self.end + step / 1000.0 {
                break;
            }
            let label = if is_clock {
                clock(value).trim_end_matches(".000").to_owned()
            } else {
                format!("{value:.places$}")
            };
            let x = self.x(value);
            writeln!(
                f,
                "<path class='grid' d='M{x:.1} 0V{}'/><text class='mid' x='{x:.1}' y='{}'>{label}</text>",
                height + 4.0,
                height + 17.0
            )?;
        }
        let unit = match self.unit {
            Unit::Frames => "Frame, counted from 0",
            Unit::Seconds if is_clock => "Time (h:mm:ss)",
            Unit::Seconds => "Time (s)",
        };
        writeln!(
            f,
            "<path class='rule' d='M{LEFT} {height}H{RIGHT}'/><text class='mid' x='{}' y='{}'>{unit}</text>",
            f64::midpoint(LEFT, RIGHT),
            height + 33.0
        )
    }

    fn step(self) -> f64 {
        let finest = if self.unit == Unit::Frames { 1.0 } else { 0.001 };
        let least = ((self.end - self.start) / MAX_TICKS).max(finest);
        if self.unit == Unit::Seconds
            && least > 5.0
            && let Some(step) = CLOCK_STEPS.into_iter().find(|&step| step >= least)
        {
            return step;
        }
        round_step(least)
    }
}

/// The first of 1, 2, 5, 10, 20 and so on, or of their tenths, that is `least` or more.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= least).unwrap_or(10.0)
}
