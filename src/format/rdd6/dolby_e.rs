//! Segments 1 and 2, which describe the frame as a whole (clause 6).

use super::{FrameRateCode, ProgramConfig, SmpteTimecode};
use crate::Result;
use crate::base::bits::{Code, Syntax};
use crate::error::ensure;

pub(super) const MAX_PROGRAMS: usize = 8;
const MAX_CHANNELS: usize = 8;
const UNITY_GAIN: u16 = 0x3c0;

/// `pitch_shift_code`: playback speed against the original, from -2048 to 2047 in 1/1024 octave.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct PitchShift(pub i16);

impl PitchShift {
    /// Current speed divided by original speed.
    pub fn ratio(self) -> f64 {
        (f64::from(self.0) / 1024.0).exp2()
    }
}

impl Code for PitchShift {
    fn from_code(code: u64) -> Self {
        Self((code as i16) << 4 >> 4)
    }

    fn code(self) -> u64 {
        (self.0.clamp(-2048, 2047) & 0xfff) as u64
    }

    fn listed(self) -> serde_json::Value {
        self.0.into()
    }
}

/// Segment 2, and the fields that segment 1 starts with (table 6-5).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct DolbyEEssential {
    /// `program_config`.
    pub program_config: ProgramConfig,
    /// `frame_rate_code`.
    pub frame_rate: FrameRateCode,
    /// `pitch_shift_code`.
    pub pitch_shift: PitchShift,
    pub(crate) reserved: u8,
}

impl DolbyEEssential {
    pub(super) fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        self.common_syntax(s)?;
        s.field("reserved", 8, &mut self.reserved)
    }

    fn common_syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.field("program_config", 6, &mut self.program_config)?;
        s.field("frame_rate_code", 4, &mut self.frame_rate)?;
        s.field("pitch_shift_code", 12, &mut self.pitch_shift)
    }
}

/// Segment 1 (table 6-1).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct DolbyEComplete {
    /// The fields that segment 2 repeats.
    pub essential: DolbyEEssential,
    /// `SMPTE_time_code`.
    pub timecode: SmpteTimecode,
    /// `description_text`: this frame's character of each programme's text.
    pub description_text: [u8; MAX_PROGRAMS],
    reserved_pgm: [u8; MAX_PROGRAMS],
    reserved_ch_4: [u8; MAX_CHANNELS],
    reserved_ch_1: [bool; MAX_CHANNELS],
    /// Reserved here; the channel's gains at the start and end of the frame in Dolby E.
    pub(crate) reserved_gains: [[u16; 2]; MAX_CHANNELS],
}

impl Default for DolbyEComplete {
    fn default() -> Self {
        Self::from(DolbyEEssential::default())
    }
}

impl From<DolbyEEssential> for DolbyEComplete {
    fn from(essential: DolbyEEssential) -> Self {
        Self {
            essential,
            timecode: SmpteTimecode::INVALID,
            description_text: [0; MAX_PROGRAMS],
            reserved_pgm: [0; MAX_PROGRAMS],
            reserved_ch_4: [0; MAX_CHANNELS],
            reserved_ch_1: [false; MAX_CHANNELS],
            reserved_gains: [[UNITY_GAIN; 2]; MAX_CHANNELS],
        }
    }
}

impl DolbyEComplete {
    /// The fields up to the last programme's text. What follows them does not move.
    pub(super) fn opening_syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        self.essential.common_syntax(s)?;
        s.field("SMPTE_time_code", 64, &mut self.timecode)?;
        s.field("reserved", 8, &mut self.essential.reserved)?;

        let config = self.essential.program_config;
        let programs = config.programs().count();
        ensure!(programs > 0, Unsupported, "program_config is {config}");
        for program in 0..programs {
            s.item("description_text", 8, &mut self.description_text[program])?;
            s.item("reserved_pgm", 2, &mut self.reserved_pgm[program])?;
        }
        Ok(())
    }

    pub(super) fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        self.opening_syntax(s)?;
        let channels = self.essential.program_config.channel_count();
        for channel in 0..channels {
            s.item("reserved_ch_4", 4, &mut self.reserved_ch_4[channel])?;
            s.item("reserved_ch_1", 1, &mut self.reserved_ch_1[channel])?;
        }
        for [begin, end] in &mut self.reserved_gains[..channels] {
            s.item("reserved_ch_10a", 10, begin)?;
            s.item("reserved_ch_10b", 10, end)?;
        }
        Ok(())
    }
}
