//! The channel mask of a WAV file as that of GStreamer, and back.

use gst_audio::AudioChannelPosition::{self, *};

/// In the order of the bits of a WAV file's mask, which is also that of its channels.
const SPEAKERS: [AudioChannelPosition; 18] = [
    FrontLeft,
    FrontRight,
    FrontCenter,
    Lfe1,
    RearLeft,
    RearRight,
    FrontLeftOfCenter,
    FrontRightOfCenter,
    RearCenter,
    SideLeft,
    SideRight,
    TopCenter,
    TopFrontLeft,
    TopFrontCenter,
    TopFrontRight,
    TopRearLeft,
    TopRearCenter,
    TopRearRight,
];

/// GStreamer's mask for a file's, unless it has another order for those loudspeakers. The channels
/// cannot be moved to suit it, since the ADM refers to them by number.
pub fn from_wave(wave_mask: u32) -> Option<u64> {
    let mut mask = 0;
    for (bit, speaker) in SPEAKERS.into_iter().enumerate() {
        if wave_mask >> bit & 1 == 1 {
            if speaker.to_mask() < mask {
                return Option::None;
            }
            mask |= speaker.to_mask();
        }
    }
    Some(mask).filter(|mask| mask.count_ones() == wave_mask.count_ones())
}

/// A file's mask for GStreamer's, if it has those loudspeakers in the same order.
pub fn to_wave(mask: u64) -> Option<u32> {
    let mut wave_mask = 0;
    for (bit, speaker) in SPEAKERS.into_iter().enumerate() {
        if mask & speaker.to_mask() != 0 {
            wave_mask |= 1 << bit;
        }
    }
    Some(wave_mask).filter(|&wave_mask| from_wave(wave_mask) == Some(mask))
}
