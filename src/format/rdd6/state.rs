//! What a stream says, in real units. Nothing here changes from frame to frame in a steady stream.

use std::fmt;
use std::sync::Arc;

use serde::Serialize;

use super::{
    Bsi, DolbyDigitalComplete, DolbyDigitalEssential, Filters, Frame, FrameRateCode, ProgramConfig,
    ProgramLayout, Xbsi1,
};
use crate::format::Language;
use crate::format::ac3::{
    CodingMode, ConverterType, Decibels, DownmixMode, DrcProfile, Encoded, RoomType,
};

/// The settings of a stream, without its counters, timecodes and gain words.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct State {
    /// How the channels divide into programmes.
    pub program_config: Option<ProgramConfig>,
    /// Metadata frames per second.
    pub frame_rate: Option<FrameRateCode>,
    /// Playback speed divided by original speed.
    pub pitch_shift: Option<f64>,
    /// The maker of the device that wrote the metadata.
    pub originator_id: u8,
    /// The syntax revision. Nothing else is decoded unless it is 0.
    pub revision_id: u8,
    /// The programmes in order.
    pub programs: Vec<Program>,
}

/// One programme.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Program {
    /// `program_id`, from 0.
    pub id: u8,
    /// Its part of the programme configuration.
    pub layout: Option<ProgramLayout>,
    /// Its text, once a whole one has arrived.
    pub description: Option<Arc<str>>,
    /// What either subframe says of it.
    #[serde(flatten)]
    pub audio: Option<Audio>,
    /// What only the first subframe says of it.
    #[serde(flatten)]
    pub details: Option<Details>,
}

/// The parameters that a programme cannot be encoded without.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Audio {
    /// The level of dialogue in dB, from -31 to -1.
    pub dialnorm: i8,
    /// The full-range channels.
    pub coding_mode: CodingMode,
    /// Whether there is an LFE channel.
    pub lfe: bool,
    /// The type of service, such as `main_complete`.
    pub service: &'static str,
    /// The AC-3 data rate, if one is specified.
    pub data_rate_kbps: Option<u16>,
    /// The RF-mode profile, unless gain words are sent.
    pub rf_profile: Option<DrcProfile>,
    /// The line-mode profile, unless gain words are sent.
    pub line_profile: Option<DrcProfile>,
}

/// The rest of a programme's parameters. What the stream does not indicate is `None`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Details {
    /// The language.
    pub language: Option<Language>,
    /// The language's English name.
    pub language_name: Option<&'static str>,
    /// The language's code in table 7-8.
    pub language_code: Option<u8>,
    /// The centre's level in a downmix.
    pub center_mix_db: Decibels,
    /// The surrounds' level in a downmix.
    pub surround_mix_db: Decibels,
    /// The extended downmix parameters.
    #[serde(flatten)]
    pub downmix: Option<Downmix>,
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
    pub copyright: bool,
    /// Whether the bitstream is an original.
    pub original: bool,
    /// The encoder's input processing.
    #[serde(flatten)]
    pub filters: Filters,
}

/// The extended parameters for a stereo downmix.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Downmix {
    /// The downmix that the mixer prefers.
    pub preferred_downmix: DownmixMode,
    /// The centre's level in Lt/Rt.
    pub lt_rt_center_db: Decibels,
    /// The surrounds' level in Lt/Rt.
    pub lt_rt_surround_db: Decibels,
    /// The centre's level in Lo/Ro.
    pub lo_ro_center_db: Decibels,
    /// The surrounds' level in Lo/Ro.
    pub lo_ro_surround_db: Decibels,
}

impl State {
    /// The state that one frame shows, with each programme's text from `description`.
    pub(crate) fn of(frame: &Frame, description: impl Fn(usize) -> Option<Arc<str>>) -> Self {
        let header = frame.header();
        let mut layouts = header.into_iter().flat_map(|header| header.program_config.programs());
        let programs = (0..super::dolby_e::MAX_PROGRAMS as u8).filter_map(|id| {
            let layout = layouts.next();
            let complete = frame.complete(id);
            let audio = Audio::of(complete, frame.essential(id));
            (layout.is_some() || audio.is_some()).then(|| Program {
                id,
                layout,
                description: description(id.into()),
                audio,
                details: complete.map(Details::of),
            })
        });
        Self {
            programs: programs.collect(),
            program_config: header.map(|header| header.program_config),
            frame_rate: header.map(|header| header.frame_rate),
            pitch_shift: header.map(|header| header.pitch_shift.ratio()),
            originator_id: frame.subframes[0].sync.originator_id,
            revision_id: frame.subframes[0].sync.revision_id,
        }
    }

    /// Whether `later` has the same settings, and perhaps texts that have become whole since.
    pub(crate) fn is_part_of(&self, later: &Self) -> bool {
        let mut filled_in = self.clone();
        for (program, later) in filled_in.programs.iter_mut().zip(&later.programs) {
            program.description = program.description.take().or_else(|| later.description.clone());
        }
        filled_in == *later
    }
}

impl Audio {
    fn of(
        complete: Option<&DolbyDigitalComplete>,
        essential: Option<&DolbyDigitalEssential>,
    ) -> Option<Self> {
        let fields = complete.map(DolbyDigitalComplete::second_half).or(essential.copied())?;
        Some(Self {
            dialnorm: fields.dialnorm.db(),
            coding_mode: fields.coding_mode,
            lfe: fields.lfe,
            service: fields.service.name_for(fields.coding_mode),
            data_rate_kbps: fields.data_rate.kbps().or_else(|| essential?.data_rate.kbps()),
            rf_profile: fields.compr.profile(),
            line_profile: fields.dynrng.profile(),
        })
    }
}

impl Details {
    fn of(program: &DolbyDigitalComplete) -> Self {
        let (xbsi1, xbsi2) = match program.bsi {
            Bsi::Extended(first, second) => {
                (first.exists.then_some(first), second.exists.then_some(second))
            }
            Bsi::Timecode(_) => (None, None),
        };
        let language = program.has_language.then_some(program.language);
        let is_mixed_down = program.essential.coding_mode.channels() > 2;
        Self {
            language: language.and_then(|code| code.language()),
            language_name: language.and_then(|code| code.name()),
            language_code: language.map(|code| code.0),
            center_mix_db: program.center_mix.level(),
            surround_mix_db: program.surround_mix.level(),
            downmix: xbsi1.filter(|_| is_mixed_down).map(Downmix::of),
            dolby_surround: program.dolby_surround.indicated(),
            surround_ex: xbsi2.map(|fields| fields.surround_ex).and_then(Encoded::indicated),
            dolby_headphone: xbsi2.map(|fields| fields.headphone).and_then(Encoded::indicated),
            converter: xbsi2.map(|fields| fields.converter),
            mixing_level_db_spl: (program.has_production_info)
                .then_some(program.mixing_level.saturating_add(80)),
            room_type: program.has_production_info.then_some(program.room_type),
            copyright: program.copyright,
            original: program.original,
            filters: program.filters,
        }
    }
}

impl Downmix {
    fn of(fields: Xbsi1) -> Self {
        Self {
            preferred_downmix: fields.preferred,
            lt_rt_center_db: fields.lt_rt_center.level(),
            lt_rt_surround_db: fields.lt_rt_surround.surround_level(),
            lo_ro_center_db: fields.lo_ro_center.level(),
            lo_ro_surround_db: fields.lo_ro_surround.surround_level(),
        }
    }
}

/// A summary on one line.
impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.program_config.zip(self.frame_rate) {
            Some((config, rate)) => write!(f, "{config} at {rate} fps")?,
            None => write!(f, "revision {}, no configuration", self.revision_id)?,
        }
        for program in &self.programs {
            write!(f, " | {program}")?;
        }
        Ok(())
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:", self.id)?;
        if let Some(description) = &self.description {
            write!(f, " '{description}'")?;
        }
        if let Some(name) = self.details.and_then(|details| details.language_name) {
            write!(f, " {name}")?;
        }
        match self.audio {
            Some(Audio { coding_mode, lfe, dialnorm, .. }) => {
                write!(f, " {coding_mode}{} dialnorm {dialnorm} dB", if lfe { "+LFE" } else { "" })
            }
            None => write!(f, " no parameters"),
        }
    }
}
