//! What a stream says, in real units.

use std::fmt;

use serde::Serialize;

use super::bsi::{Bsi, Codec};
use super::field::Field;
use super::period::Period;
use crate::base::bits::Code;
use crate::format::Language;
use crate::format::ac3::{
    CenterMixLevel, CodingMode, ConverterType, Decibels, Dialnorm, DownmixMode, Encoded,
    LanguageCode, MixLevel, RoomType, Service, SurroundMixLevel,
};

// The bits of `chanmap`, whose highest is the left channel.
const PAIRS: u16 = 0b0000_0110_0111_0100;
const HEIGHTS: u16 = 0b0000_0000_1001_1100;
const LFES: u16 = 0b0000_0000_0000_0011;
/// The channels of each `acmod`, as bits of `chanmap`. One surround is in the centre at the back.
const CHANNELS_OF_MODES: [u16; 8] =
    [0xa000, 0x4000, 0xa000, 0xe000, 0xa100, 0xe100, 0xb800, 0xf800];

/// The settings of a stream, without its gain words and timecodes.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct State {
    /// AC-3 or E-AC-3.
    pub codec: Codec,
    /// The samples in a second.
    pub sample_rate: u32,
    /// Of all substreams together.
    pub data_rate_kbps: u32,
    /// Whether it has Joint Object Coding, which is Dolby Atmos.
    pub joc: bool,
    /// Whether it has EMDF containers.
    pub emdf: bool,
    /// One for each independent substream.
    pub programs: Vec<Program>,
}

/// One programme. What the stream does not indicate is `None`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Program {
    /// `substreamid`, from 0.
    pub id: u8,
    /// All its channels, like `7.1`.
    pub layout: String,
    /// Those of its independent substream, like `3/2`. Dual mono is `1+1`.
    pub coding_mode: &'static str,
    /// Whether that has an LFE channel.
    pub lfe: bool,
    /// The substreams that add channels to it.
    pub dependent_substreams: usize,
    /// The level of dialogue in dB, from -31 to -1.
    pub dialnorm: i8,
    /// That of the second channel of dual mono.
    pub second_dialnorm: Option<i8>,
    /// The type of service, such as `main_complete`.
    pub service: Option<&'static str>,
    /// The language.
    pub language: Option<Language>,
    /// The centre's level in a downmix.
    pub center_mix_db: Option<Decibels>,
    /// The surrounds' level in a downmix.
    pub surround_mix_db: Option<Decibels>,
    /// The downmix that the mixer prefers.
    pub preferred_downmix: Option<DownmixMode>,
    /// The centre's level in Lt/Rt.
    pub lt_rt_center_db: Option<Decibels>,
    /// The surrounds' level in Lt/Rt.
    pub lt_rt_surround_db: Option<Decibels>,
    /// The centre's level in Lo/Ro.
    pub lo_ro_center_db: Option<Decibels>,
    /// The surrounds' level in Lo/Ro.
    pub lo_ro_surround_db: Option<Decibels>,
    /// Whether the audio is Dolby Surround encoded.
    pub dolby_surround: Option<bool>,
    /// Whether it is Dolby Surround EX encoded.
    pub surround_ex: Option<bool>,
    /// Whether it is Dolby Headphone encoded.
    pub dolby_headphone: Option<bool>,
    /// The type of A/D converter.
    pub converter: Option<ConverterType>,
    /// The peak level in the mixing room.
    pub mixing_level_db_spl: Option<u8>,
    /// The type of mixing room.
    pub room_type: Option<RoomType>,
    /// Whether the programme is protected by copyright.
    pub copyright: Option<bool>,
    /// Whether the bitstream is an original.
    pub original: Option<bool>,
}

impl Period {
    /// The settings in real units.
    pub fn state(&self) -> State {
        let first = &self.headers()[0];
        let bits: usize = self.headers().iter().map(|bsi| 8 * bsi.frame_bytes()).sum();
        State {
            codec: self.codec(),
            sample_rate: first.sample_rate(),
            data_rate_kbps: (bits as f64 / self.duration().as_secs_f64() / 1e3).round() as u32,
            joc: self.joc_complexity().is_some(),
            emdf: self.has_emdf,
            programs: self.programs().map(Program::of).collect(),
        }
    }
}

/// The channels of a programme's substreams, as bits of `chanmap`.
pub(crate) fn channel_map(substreams: &[Bsi]) -> u16 {
    let of_mode =
        |bsi: &Bsi| CHANNELS_OF_MODES[bsi.coding_mode().code() as usize] | u16::from(bsi.has_lfe());
    substreams
        .iter()
        .fold(0, |map, bsi| map | bsi.get(Field::Chanmap).unwrap_or_else(|| of_mode(bsi)))
}

fn layout_of(substreams: &[Bsi]) -> String {
    let map = channel_map(substreams);
    let count = |kinds: u16| (map & kinds).count_ones() + (map & kinds & PAIRS).count_ones();
    match [count(!HEIGHTS & !LFES), count(LFES), count(HEIGHTS)] {
        [main, lfe, 0] => format!("{main}.{lfe}"),
        [main, lfe, heights] => format!("{main}.{lfe}.{heights}"),
    }
}

impl Program {
    fn of(substreams: &[Bsi]) -> Self {
        const MIXING_LEVEL_BASE: u8 = 80;

        let bsi = &substreams[0];
        let mode = bsi.coding_mode();
        // AC-3 may send the extended levels for channels that it does not have.
        let level = |field, applies: bool| bsi.value::<MixLevel>(field).filter(|_| applies);
        let center = |field| level(field, mode.has_center_mix()).map(MixLevel::level);
        let surround = |field| level(field, mode.surrounds() > 0).map(MixLevel::surround_level);
        let encoded = |field| bsi.value(field).and_then(Encoded::indicated);
        Self {
            id: bsi.substream(),
            layout: layout_of(substreams),
            coding_mode: name_of(mode),
            lfe: bsi.has_lfe(),
            dependent_substreams: substreams.len() - 1,
            dialnorm: bsi.value::<Dialnorm>(Field::Dialnorm).unwrap_or_default().db(),
            second_dialnorm: bsi.value(Field::Dialnorm2).map(Dialnorm::db),
            service: bsi.value::<Service>(Field::Bsmod).map(|service| service.name_for(mode)),
            language: bsi.value(Field::Langcod).and_then(LanguageCode::language),
            center_mix_db: bsi.value(Field::Cmixlev).map(CenterMixLevel::level),
            surround_mix_db: bsi.value(Field::Surmixlev).map(SurroundMixLevel::level),
            preferred_downmix: bsi.value(Field::Dmixmod).filter(|_| mode.channels() > 2),
            lt_rt_center_db: center(Field::Ltrtcmixlev),
            lt_rt_surround_db: surround(Field::Ltrtsurmixlev),
            lo_ro_center_db: center(Field::Lorocmixlev),
            lo_ro_surround_db: surround(Field::Lorosurmixlev),
            dolby_surround: encoded(Field::Dsurmod),
            surround_ex: encoded(Field::Dsurexmod),
            dolby_headphone: encoded(Field::Dheadphonmod),
            converter: bsi.value(Field::Adconvtyp),
            mixing_level_db_spl: bsi
                .value(Field::Mixlevel)
                .map(|level: u8| MIXING_LEVEL_BASE + level),
            room_type: bsi.value(Field::Roomtyp),
            copyright: bsi.value(Field::Copyrightb),
            original: bsi.value(Field::Origbs),
        }
    }
}

pub(super) fn name_of(mode: CodingMode) -> &'static str {
    mode.name().unwrap_or("1+1")
}

/// A summary on one line.
impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {} kbit/s and {} Hz", self.codec, self.data_rate_kbps, self.sample_rate)?;
        if self.joc {
            f.write_str(", with JOC (Dolby Atmos) in EMDF")?;
        } else if self.emdf {
            f.write_str(", with EMDF")?;
        }
        for Program { id, layout, dialnorm, service, language, .. } in &self.programs {
            write!(f, " | {id}: {layout} dialnorm {dialnorm} dB")?;
            for fact in service.iter().copied().chain(language.as_ref().map(Language::as_str)) {
                write!(f, " {fact}")?;
            }
        }
        Ok(())
    }
}
