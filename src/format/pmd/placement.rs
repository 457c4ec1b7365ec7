//! Where the speakers and objects of PMD are in the room.

use super::{Speaker, SpeakerConfig};
use crate::room::Layout;

/// The samples that an update takes to be heard in full, unless another comes first.
pub(crate) const GLIDE: u32 = 256;

/// The BS.2051 label for a speaker of a bed.
pub(crate) fn label_of(speaker: Speaker, config: SpeakerConfig) -> Option<&'static str> {
    const OF_FIVE: &str = "M+030 M-030 M+000 LFE1 M+110 M-110 M+135 M-135 U+030 U-030 U+090 U-090 U+110 U-110 M+060 M-060";
    const OF_SEVEN: &str = "M+030 M-030 M+000 LFE1 M+090 M-090 M+135 M-135 U+045 U-045 U+090 U-090 U+135 U-135 M+060 M-060";
    let has_rears = config.speakers().any(|each| each == Speaker::LeftRearSurround);
    let labels = if has_rears { OF_SEVEN } else { OF_FIVE }.split(' ');
    labels
        .zip(Speaker::in_mask(u16::MAX))
        .find(|(_, each)| *each == speaker)
        .map(|(label, _)| label)
}

/// The layout that is nearest to a configuration.
pub(crate) fn layout_for(config: SpeakerConfig) -> Layout {
    let holds = |layout: &Layout| {
        config
            .speakers()
            .filter_map(|speaker| label_of(speaker, config))
            .all(|label| layout.index_of(label).is_some())
    };
    match config {
        SpeakerConfig::Surround512 | SpeakerConfig::NotIndicated | SpeakerConfig::Reserved(_) => {
            Layout::IMMERSIVE
        }
        _ => Layout::all().find(holds).unwrap_or(Layout::LARGEST),
    }
}
