//! What a viewer's set does to a programme: the downmix to stereo, and dialogue normalisation.

use std::f64::consts::FRAC_1_SQRT_2;

use super::pan::Gains;
use crate::format::ac3::{Decibels, DownmixMode};
use crate::format::adm::Element;
use crate::format::pmd::{Bed, BitstreamParameters, Model, Presentation, Speaker};
use crate::room::{Choice, Downmix};

/// A decoder in line mode plays dialogue at this level, in dB.
const REFERENCE_LEVEL: f64 = -31.0;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Receiver {
    fold: Option<Fold>,
    gain: f64,
}

/// The linear levels that make stereo of 0+5+0. The LFE is left out.
#[derive(Debug, Clone, Copy)]
struct Fold {
    is_lt_rt: bool,
    center: f64,
    surround: f64,
}

impl Default for Receiver {
    fn default() -> Self {
        Self { fold: None, gain: 1.0 }
    }
}

impl Receiver {
    pub fn of_pmd(
        model: &Model,
        presentation: &Presentation,
        choice: &Choice,
        notes: &mut Vec<String>,
    ) -> Self {
        let id = presentation.id;
        let integrated = || Some(model.loudness_of(id)?.integrated?.value());
        let gain = gain_for(model.dialogue_level(id).or_else(integrated), choice, notes);
        let Some(downmix) = choice.downmix else { return Self { fold: None, gain } };
        let mut fold = match model.parameters_of(id).and_then(|entry| entry.bitstream) {
            Some(fields) => Fold::of(fields, downmix),
            None => Fold::assumed(downmix, notes),
        };
        if let [only] = presentation.elements[..]
            && let Some(bed) = model.bed(only)
        {
            fold.adapt_to(bed);
        }
        Self { fold: Some(fold), gain }
    }

    pub fn of_adm(
        programme: Option<Element<'_>>,
        choice: &Choice,
        notes: &mut Vec<String>,
    ) -> Self {
        let dialogue =
            || programme?.child("loudnessMetadata")?.value_of("dialogueLoudness").ok()?;
        Self {
            gain: gain_for(dialogue().or_else(|| programme?.loudness()), choice, notes),
            fold: choice.downmix.map(|downmix| Fold::assumed(downmix, notes)),
        }
    }

    /// Whether it takes gains for 0+5+0, and gives those for stereo.
    pub fn folds(self) -> bool {
        self.fold.is_some()
    }

    pub fn apply(self, gains: Gains) -> Gains {
        let Some(Fold { is_lt_rt, center, surround }) = self.fold else { return gains * self.gain };
        let [left, right, middle, _lfe, left_surround, right_surround, ..] = gains.0;
        let (to_left, to_right) = if is_lt_rt {
            (-(left_surround + right_surround), left_surround + right_surround)
        } else {
            (left_surround, right_surround)
        };
        let mut stereo = Gains::default();
        stereo.0[0] = left + center * middle + surround * to_left;
        stereo.0[1] = right + center * middle + surround * to_right;
        stereo * self.gain
    }
}

/// A decoder only ever lowers the level.
fn gain_for(dialogue_level: Option<f64>, choice: &Choice, notes: &mut Vec<String>) -> f64 {
    match dialogue_level {
        _ if !choice.applies_dialnorm => 1.0,
        Some(level) => Decibels((REFERENCE_LEVEL - level).min(0.0)).linear(),
        None => {
            notes.push("the programme declares no dialnorm or loudness, so its level stays".into());
            1.0
        }
    }
}

impl Fold {
    fn of(fields: BitstreamParameters, downmix: Downmix) -> Self {
        let is_lt_rt = match downmix {
            Downmix::LoRo => false,
            Downmix::LtRt => true,
            Downmix::Preferred => {
                matches!(fields.preferred_downmix, DownmixMode::LtRt | DownmixMode::ProLogicII)
            }
        };
        let (center, surround) = if is_lt_rt {
            (fields.lt_rt_center, fields.lt_rt_surround)
        } else {
            (fields.lo_ro_center, fields.lo_ro_surround)
        };
        Self {
            is_lt_rt,
            center: center.level().linear(),
            surround: surround.surround_level().linear(),
        }
    }

    fn assumed(downmix: Downmix, notes: &mut Vec<String>) -> Self {
        notes.push("the programme has no downmix levels, so -3 dB is used".into());
        Self { is_lt_rt: downmix == Downmix::LtRt, center: FRAC_1_SQRT_2, surround: FRAC_1_SQRT_2 }
    }

    /// The levels do not apply to mono, and a single surround is counted once in Lt/Rt.
    fn adapt_to(&mut self, bed: &Bed) {
        if bed.speakers() == [Speaker::Center] {
            self.center = FRAC_1_SQRT_2;
        }
        let sources = |side| {
            bed.routes.iter().filter(move |route| route.target == side).map(|route| route.source)
        };
        if self.is_lt_rt && sources(Speaker::LeftSurround).eq(sources(Speaker::RightSurround)) {
            self.surround *= FRAC_1_SQRT_2;
        }
    }
}
