//! ADM's linear gains as the codes of PMD.

use crate::convert::Losses;
use crate::format::ac3::Decibels;
use crate::format::adm::Element;
use crate::format::pmd::Gain;

/// The code nearest to `linear`. A gain below half of the lowest that PMD has becomes silence.
pub(super) fn gain_of(linear: f64, owner: Element<'_>, losses: &mut Losses) -> Gain {
    let level = Decibels::from_linear(linear);
    losses.add_if(
        linear < 0.0 || Gain::from_db(level).is_none(),
        format_args!("a gain of {} outside -25 to +6 dB", owner.id()),
    );
    Gain::from_db(if level.0 < -31.0 {
        Decibels::MUTED
    } else {
        Decibels(level.0.clamp(-25.0, 6.0))
    })
    .unwrap_or_default()
}
