//! Which loudspeaker each channel of an RDD 6 programme feeds.

use crate::base::bits::Code;
use crate::format::ac3::{CodingMode, Decibels};
use crate::format::pmd::{Gain, Route, Speaker};
use crate::format::rdd6::ProgramLayout;

/// A programme's channels are in the order L R C LFE Ls Rs, or L R C S, and then the further pair.
/// Its coding mode says which of them are in use.
pub(super) fn routes(
    layout: ProgramLayout,
    mode: Option<(CodingMode, bool)>,
    first_source: u8,
) -> Vec<Route> {
    let count = layout.channel_count() as u8;
    let full = CodingMode::from_code([1, 2, 2, 5, 5, 7][usize::from(count.clamp(1, 6)) - 1]);
    let (mode, lfe) = mode
        .filter(|(mode, _)| {
            mode.name().is_some()
                && mode.channels() <= full.channels()
                && mode.surrounds() <= full.surrounds()
        })
        .unwrap_or((full, true));
    let route =
        |target, place: u8| Route { target, source: first_source + place, gain: Gain::UNITY };
    let mut routes = match mode {
        CodingMode::Mono => vec![route(Speaker::Center, if count > 2 { 2 } else { 0 })],
        _ => vec![route(Speaker::Left, 0), route(Speaker::Right, 1)],
    };
    if mode.has_center_mix() {
        routes.push(route(Speaker::Center, 2));
    }
    if lfe && count >= 6 {
        routes.push(route(Speaker::Lfe, 3));
    }
    let surrounds = [Speaker::LeftSurround, Speaker::RightSurround];
    match mode.surrounds() {
        0 => {}
        1 => routes.extend(
            surrounds.map(|side| Route { gain: half_power(), ..route(side, count.min(5) - 1) }),
        ),
        _ => routes.extend([route(surrounds[0], 4), route(surrounds[1], 5)]),
    }
    match layout {
        ProgramLayout::Surround71 => routes
            .extend([route(Speaker::LeftRearSurround, 6), route(Speaker::RightRearSurround, 7)]),
        ProgramLayout::Screen71 => {
            routes.extend([route(Speaker::LeftFrontWide, 6), route(Speaker::RightFrontWide, 7)])
        }
        _ => {}
    }
    routes
}

/// One surround channel is played from both sides at this gain.
pub(super) fn half_power() -> Gain {
    Gain::from_db(Decibels(-3.0)).unwrap_or_default()
}
