//! The loudspeakers of BS.2051 as GStreamer's channel positions.

use gst_audio::AudioChannelPosition;
use gst_audio::AudioChannelPosition::*;

use crate::element::kit::caps;
use crate::room::Layout;

fn position(label: &str) -> AudioChannelPosition {
    let [left, right] = match &*label.replace('-', "+") {
        "M+000" => [FrontCenter; 2],
        "M+SC" => [FrontLeftOfCenter, FrontRightOfCenter],
        "M+030" => [FrontLeft, FrontRight],
        "M+060" => [WideLeft, WideRight],
        "M+090" => [SideLeft, SideRight],
        "M+110" | "M+135" => [RearLeft, RearRight],
        "M+180" => [RearCenter; 2],
        "U+000" => [TopFrontCenter; 2],
        "U+030" | "U+045" => [TopFrontLeft, TopFrontRight],
        "U+090" => [TopSideLeft, TopSideRight],
        "U+110" | "U+135" => [TopRearLeft, TopRearRight],
        "U+180" | "UH+180" => [TopRearCenter; 2],
        "T+000" => [TopCenter; 2],
        "B+000" => [BottomFrontCenter; 2],
        "B+045" => [BottomFrontLeft, BottomFrontRight],
        "LFE2" => [Lfe2; 2],
        _ => [Lfe1; 2],
    };
    if label.contains('-') { right } else { left }
}

/// The loudspeaker of each channel, in the order that GStreamer requires.
pub fn order(layout: Layout) -> Vec<usize> {
    let mut speakers: Vec<_> = layout.labels().map(position).enumerate().collect();
    speakers.sort_by_key(|(_, position)| position.to_mask());
    speakers.into_iter().map(|(index, _)| index).collect()
}

pub fn floats() -> gst::Caps {
    gst::Caps::builder(caps::AUDIO)
        .field("format", gst_audio::AUDIO_FORMAT_F32.to_str())
        .field("layout", "interleaved")
        .build()
}

pub fn caps_of(layout: Layout) -> gst::Caps {
    let mut caps = floats();
    caps.make_mut().set("channels", layout.channels() as i32);
    caps.make_mut().set(
        "channel-mask",
        gst::Bitmask::new(layout.labels().map(|label| position(label).to_mask()).sum()),
    );
    caps
}
