//! Audio caps, and whether their samples can carry bursts.

use gst_audio::AudioFormat;
use gst_audio::AudioFormat::*;

use super::caps;
use crate::Result;
use crate::base::time::SAMPLE_RATE;
use crate::carriage::pcm::{Encoding, Layout};
use crate::carriage::st337::{self, Lane};
use crate::carriage::wave::Format;
use crate::error::{ensure, error};
use crate::format::rdd6::ChannelOrder;

/// A sample format that can carry bursts.
struct BurstFormat {
    format: AudioFormat,
    encoding: Encoding,
    is_big_endian: bool,
}

/// In order of preference: 16-bit samples have less room, and no 20-bit words.
const FORMATS: [BurstFormat; 8] = [
    BurstFormat { format: S24le, encoding: Encoding::S24, is_big_endian: false },
    BurstFormat { format: S32le, encoding: Encoding::S32, is_big_endian: false },
    BurstFormat { format: S2432le, encoding: Encoding::S24In32, is_big_endian: false },
    BurstFormat { format: S24be, encoding: Encoding::S24, is_big_endian: true },
    BurstFormat { format: S32be, encoding: Encoding::S32, is_big_endian: true },
    BurstFormat { format: S2432be, encoding: Encoding::S24In32, is_big_endian: true },
    BurstFormat { format: S16le, encoding: Encoding::S16, is_big_endian: false },
    BurstFormat { format: S16be, encoding: Encoding::S16, is_big_endian: true },
];

/// How many of [`FORMATS`], from the first, have more than 16 bits.
const WIDE_FORMATS: usize = 6;

/// The most channels of 64-bit samples whose frame size fits the 16 bits of a `fmt ` chunk.
const MAX_WAVE_CHANNELS: u32 = 8191;

pub const MAX_CHANNELS: i32 = 128;

/// The `mode` property.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, glib::Enum)]
#[enum_type(name = "GstAudiometaMode")]
pub enum Mode {
    #[default]
    #[enum_value(
        name = "Either when reading; a pair where there is one when writing",
        nick = "auto"
    )]
    Auto,
    #[enum_value(name = "Two channels (frame mode)", nick = "pair")]
    Pair,
    #[enum_value(name = "One channel (subframe mode)", nick = "single")]
    Single,
}

impl Mode {
    /// Whether `lane` is what this mode and a `channel` property ask for. A pair has two channels.
    pub fn allows(self, channel: i32, lane: Lane) -> bool {
        let excluded = if lane.mode == st337::Mode::Pair { Self::Single } else { Self::Pair };
        // A negative `channel` stands for any.
        let wanted = usize::try_from(channel).ok();
        self != excluded && wanted.is_none_or(|channel| lane.channels().contains(&channel))
    }

    /// The lane to write on, which by default is the last.
    pub fn lane(self, channel: i32, channels: usize) -> Result<Lane> {
        let first = usize::try_from(channel).ok();
        let has_pair = first.unwrap_or(0) + 1 < channels;
        let mode = if self == Self::Pair || self == Self::Auto && has_pair {
            st337::Mode::Pair
        } else {
            st337::Mode::Single
        };
        let last = channels.saturating_sub(Lane { channel: 0, mode }.width());
        let lane = Lane { channel: first.unwrap_or(last), mode };
        ensure!(
            lane.channels().end <= channels,
            Unsupported,
            "there is no room for {lane} in {channels} channels, counted from 0"
        );
        Ok(lane)
    }
}

/// The `channel-order` property.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, glib::Enum)]
#[enum_type(name = "GstAudiometaChannelOrder")]
pub enum Order {
    #[default]
    #[enum_value(name = "One programme after another", nick = "smpte")]
    Smpte,
    #[enum_value(name = "As on Dolby E equipment, with the second on 7 and 8", nick = "dolby-e")]
    DolbyE,
}

impl From<Order> for ChannelOrder {
    fn from(order: Order) -> Self {
        match order {
            Order::Smpte => Self::Smpte,
            Order::DolbyE => Self::DolbyE,
        }
    }
}

/// The layout that `caps` describe, or why their samples cannot carry bursts.
pub fn burst_layout(caps: &gst::CapsRef) -> Result<Layout> {
    let (layout, rate) = integer_layout(caps)?;
    ensure!(
        rate == SAMPLE_RATE,
        Unsupported,
        "audio at {rate} Hz cannot carry these bursts: they travel at 48000 Hz, so resample before they are written, and never after"
    );
    Ok(layout)
}

/// Audio whose samples keep bursts intact, at any rate.
pub fn integer_caps() -> gst::Caps {
    let formats = gst::List::new(FORMATS.iter().map(|known| known.format.to_str().as_str()));
    gst::Caps::builder(caps::AUDIO).field("format", formats).field("layout", "interleaved").build()
}

/// The layout and the rate of such audio.
pub fn integer_layout(caps: &gst::CapsRef) -> Result<(Layout, u32)> {
    let fields = caps.structure(0).ok_or_else(|| error!(Unsupported, "there are no caps"))?;
    let name = fields.get("format").unwrap_or("unknown");
    let rate: i32 = fields.get("rate").unwrap_or(0);
    let Some(known) = FORMATS.iter().find(|known| known.format.to_str() == name) else {
        return Err(error!(
            Unsupported,
            "{name} audio cannot carry ST 337 bursts, which are the exact bits of signed 16, 24 or 32-bit integer samples"
        ));
    };

    ensure!(
        fields.get("layout") != Ok("non-interleaved"),
        Unsupported,
        "bursts are carried only in interleaved audio"
    );
    let channels = fields.get("channels").unwrap_or(0);
    ensure!(
        (1..=MAX_CHANNELS).contains(&channels),
        Limit,
        "the audio has {channels} channels, not 1 to {MAX_CHANNELS}"
    );
    let layout = Layout {
        encoding: known.encoding,
        is_big_endian: known.is_big_endian,
        channels: channels as usize,
    };
    Ok((layout, rate as u32))
}

/// The sample formats that an element's bursts can travel in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Depths {
    Any,
    Over16Bits,
}

/// The part of `given` that can carry bursts, if the neighbour that asks with `filter` can make
/// that. Otherwise the rest is accepted too, so that what is wrong with it can be explained.
pub fn preferring_bursts(
    given: &gst::Caps,
    filter: Option<&gst::Caps>,
    depths: Depths,
) -> gst::Caps {
    if given.is_fixed() {
        return caps::filtered(given.clone(), filter);
    }
    let with = |formats: &[BurstFormat]| {
        let names = formats.iter().map(|known| known.format.to_str().as_str());
        let suitable = gst::Caps::builder(caps::AUDIO)
            .field("format", gst::List::new(names))
            .field("rate", SAMPLE_RATE as i32)
            .field("layout", "interleaved");
        suitable.build().intersect_with_mode(given, gst::CapsIntersectMode::First)
    };
    let mut suitable = with(&FORMATS[..WIDE_FORMATS]);
    if depths == Depths::Any {
        suitable.merge(with(&FORMATS));
    }
    if filter.is_some_and(|filter| !filter.is_any() && filter.can_intersect(&suitable)) {
        return caps::filtered(suitable, filter);
    }
    caps::filtered(caps::union([suitable, given.clone()]), filter)
}

/// A sample format of a WAV file.
struct WaveFormat {
    name: &'static str,
    is_float: bool,
    sample_bytes: usize,
}

const WAVE_FORMATS: [WaveFormat; 5] = [
    WaveFormat { name: "S24LE", is_float: false, sample_bytes: 3 },
    WaveFormat { name: "S16LE", is_float: false, sample_bytes: 2 },
    WaveFormat { name: "S32LE", is_float: false, sample_bytes: 4 },
    WaveFormat { name: "F32LE", is_float: true, sample_bytes: 4 },
    WaveFormat { name: "F64LE", is_float: true, sample_bytes: 8 },
];

/// Audio as a WAV file can hold it.
pub fn wave_caps() -> gst::Caps {
    let formats = gst::List::new(WAVE_FORMATS.map(|known| known.name));
    gst::Caps::builder(caps::AUDIO).field("format", formats).field("layout", "interleaved").build()
}

/// Tracks have no positions: their ADM says what they are.
pub fn caps_of(format: Format) -> gst::Caps {
    let known = WAVE_FORMATS.iter().find(|known| {
        known.is_float == format.is_float && known.sample_bytes == format.sample_bytes
    });
    gst::Caps::builder(caps::AUDIO)
        .field_if_some("format", known.map(|known| known.name))
        .field("layout", "interleaved")
        .field("rate", format.rate as i32)
        .field("channels", format.channels as i32)
        .field_if("channel-mask", gst::Bitmask::new(0), format.channels > 2)
        .build()
}

pub fn format_of(caps: &gst::CapsRef) -> Option<Format> {
    let fields = caps.structure(0)?;
    let name: &str = fields.get("format").ok()?;
    let WaveFormat { is_float, sample_bytes, .. } =
        WAVE_FORMATS.into_iter().find(|known| known.name == name)?;
    let number =
        |name| u32::try_from(fields.get::<i32>(name).ok()?).ok().filter(|&number| number > 0);
    Some(Format {
        is_float,
        channels: number("channels").filter(|&count| count <= MAX_WAVE_CHANNELS)? as usize,
        rate: number("rate")?,
        sample_bytes,
    })
}
