//! The loudness of each programme by ITU-R BS.1770, as it is rendered to its own layout.

use ebur128::{Channel, EbuR128, Mode};

use crate::Error;
use crate::carriage::wave::Format;
use crate::render::Renderer;
use crate::render::curve::Curve;
use crate::room::{Layout, Loudspeaker};
use crate::stream::{Metadata, Programme, Step, TimedMetadata};

const MAX_PROGRAMMES: usize = 32;

/// A declared loudness that moves by this many LU belongs to another programme.
const NEW_PROGRAMME: f64 = 0.95;

pub(crate) struct Meters {
    format: Format,
    outlined: Option<Metadata>,
    pub meters: Vec<Meter>,
    /// The meters of programmes that have ended, until they are taken.
    pub ended: Vec<Meter>,
    /// Why programmes are not measured. The faults wait here until the caller takes them.
    pub faults: Vec<Error>,
    rendered: Vec<f32>,
    /// The length of the audio in seconds, if each meter is to keep a [`Curve`].
    pub curves_over: Option<f64>,
    bytes_played: u64,
}

pub(crate) struct Meter {
    pub programme: Programme,
    renderer: Renderer,
    meter: EbuR128,
    samples: u64,
    /// Whether part of the programme could not be rendered, so that a measurement would mislead.
    pub is_incomplete: bool,
    pub curve: Option<Curve>,
}

impl Meters {
    pub fn new(format: Format) -> Self {
        Self {
            format,
            outlined: None,
            meters: Vec::new(),
            ended: Vec::new(),
            faults: Vec::new(),
            rendered: Vec::new(),
            curves_over: None,
            bytes_played: 0,
        }
    }

    pub fn take(&mut self, step: Step<'_>) {
        match step {
            Step::Follow(timed, elapsed) => self.follow(timed, elapsed),
            Step::Audio(bytes) => {
                self.bytes_played += bytes.len() as u64;
                for meter in &mut self.meters {
                    meter.renderer.mixer.push(bytes, &mut self.rendered);
                    meter.measure(&mut self.rendered);
                }
            }
        }
    }

    /// Ends every programme.
    pub fn finish(&mut self) {
        let meters = std::mem::take(&mut self.meters);
        self.end(meters);
        self.outlined = None;
    }

    fn start(&self, programme: &Programme) -> crate::Result<Meter> {
        let samples = self.bytes_played / self.format.frame_bytes() as u64;
        let now = samples as f64 / f64::from(self.format.rate);
        let curve = self.curves_over.map(|length| Curve::new(now, length));
        Ok(Meter { curve, ..Meter::new(programme, self.format)? })
    }

    fn end(&mut self, meters: Vec<Meter>) {
        for mut meter in meters {
            meter.renderer.mixer.finish(&mut self.rendered);
            meter.measure(&mut self.rendered);
            self.ended.push(meter);
        }
    }

    fn follow(&mut self, timed: &TimedMetadata, elapsed: i64) {
        if !self
            .outlined
            .replace(timed.metadata.clone())
            .is_some_and(|known| known.is(&timed.metadata))
        {
            let mut before = std::mem::take(&mut self.meters);
            let programmes = timed.metadata.outline().programmes;
            if programmes.len() > MAX_PROGRAMMES {
                self.faults.push(crate::error::error!(
                    Limit,
                    "only the first {MAX_PROGRAMMES} programmes are measured"
                ));
            }
            for programme in programmes.into_iter().take(MAX_PROGRAMMES) {
                let known = before
                    .iter()
                    .position(|meter| meter.goes_on_as(&programme))
                    .map(|index| before.remove(index));
                match known.map_or_else(|| self.start(&programme), Ok) {
                    Ok(meter) => self.meters.push(Meter { programme, ..meter }),
                    Err(error) => self.faults.push(error),
                }
            }
            self.end(before);
        }
        for meter in &mut self.meters {
            let faults = meter.renderer.follow(timed, elapsed);
            meter.is_incomplete |= !faults.is_empty();
            if let Some(fault) = faults.into_iter().next() {
                self.faults.push(
                    fault.at(format_args!("programme {} is not measured", meter.programme.id)),
                );
            }
        }
    }
}

impl Meter {
    fn new(programme: &Programme, format: Format) -> crate::Result<Self> {
        let layout = programme.speakers;
        // The histogram keeps the memory flat for a programme of any length.
        let meter = EbuR128::new(layout.channels() as u32, format.rate, Mode::I | Mode::HISTOGRAM)
            .and_then(|mut meter| meter.set_channel_map(&weights(layout)).and(Ok(meter)));
        let meter = meter.map_err(|_| {
            crate::error::error!(Unsupported, "loudness cannot be measured at {} Hz", format.rate)
        })?;
        Ok(Self {
            programme: programme.clone(),
            renderer: Renderer::new(layout, format, programme.choice.clone()),
            meter,
            samples: 0,
            is_incomplete: false,
            curve: None,
        })
    }

    /// The integrated loudness, unless there has been only silence or some of it cannot be heard.
    pub fn lufs(&self) -> Option<f64> {
        self.meter.loudness_global().ok().filter(|level| level.is_finite() && !self.is_incomplete)
    }

    pub fn seconds(&self) -> f64 {
        self.samples as f64 / f64::from(self.meter.rate())
    }

    /// How the measurement differs from what is declared, if by more than `tolerance` LU.
    pub fn complaint(&self, tolerance: f64) -> Option<String> {
        let (measured, declared) = self
            .lufs()
            .zip(self.programme.loudness)
            .filter(|(measured, declared)| (measured - declared).abs() > tolerance)?;
        let claim = if self.programme.is_dialnorm {
            format!("has dialnorm {declared}")
        } else {
            format!("declares {declared:.1}")
        };
        let measured = self.rounded_lufs().unwrap_or(measured);
        Some(format!("measures {measured:.1} LUFS over {:.1} s, and {claim}", self.seconds()))
    }

    /// To a hundredth, which is what every report starts from, so that all print the same tenth.
    pub fn rounded_lufs(&self) -> Option<f64> {
        self.lufs().map(|level| (level * 100.0).round() / 100.0)
    }

    /// Names come later than the rest, so they do not tell programmes apart.
    fn goes_on_as(&self, next: &Programme) -> bool {
        let own = &self.programme;
        (&own.choice, &own.language, own.speakers) == (&next.choice, &next.language, next.speakers)
            && own
                .loudness
                .zip(next.loudness)
                .is_none_or(|(own, next)| (own - next).abs() < NEW_PROGRAMME)
    }

    fn measure(&mut self, rendered: &mut Vec<f32>) {
        self.samples += rendered.len() as u64 / u64::from(self.meter.channels());
        match &mut self.curve {
            Some(curve) => curve.measure(&mut self.meter, rendered),
            None => _ = self.meter.add_frames_f32(rendered),
        }
        rendered.clear();
    }
}

/// Loudspeakers at the sides count 1.5 dB more, and the LFE not at all.
fn weights(layout: Layout) -> Vec<Channel> {
    let weight = |speaker: Loudspeaker| match speaker {
        Loudspeaker { is_lfe: true, .. } => Channel::Unused,
        Loudspeaker { elevation: 0.0, azimuth, .. } if (60.0..=120.0).contains(&azimuth.abs()) => {
            Channel::LeftSurround
        }
        _ => Channel::Center,
    };
    layout.speakers().map(weight).collect()
}
