//! Segments 3 to 6, which hold one programme's AC-3 parameters (clause 7).

use super::Ac3Timecode;
use crate::Result;
use crate::base::bits::Syntax;
use crate::format::ac3::{
    CenterMixLevel, CodingMode, Compr, ConverterType, DataRate, Dialnorm, DownmixMode, Dynrng,
    Encoded, LanguageCode, MixLevel, RoomType, Service, SurroundMixLevel,
};

/// Segments 4 and 6, and the fields of segments 3 and 5 that they repeat (table 7-21).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DolbyDigitalEssential {
    /// `program_id`, from 0.
    pub program_id: u8,
    /// `ac3_datarate`. Segment 5 has reserved bits in its place, which are kept here.
    pub data_rate: DataRate,
    /// `ac3_bsmod`.
    pub service: Service,
    /// `ac3_acmod`.
    pub coding_mode: CodingMode,
    /// `ac3_lfeon`.
    pub lfe: bool,
    /// `ac3_dialnorm`.
    pub dialnorm: Dialnorm,
    /// RF-mode compression for this half of the frame.
    pub compr: Compr,
    /// Line-mode compression for this half of the frame.
    pub dynrng: Dynrng,
}

impl DolbyDigitalEssential {
    pub(super) fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.field("program_id", 5, &mut self.program_id)?;
        s.field("ac3_datarate", 5, &mut self.data_rate)?;
        s.field("ac3_bsmod", 3, &mut self.service)?;
        s.field("ac3_acmod", 3, &mut self.coding_mode)?;
        s.flag("ac3_lfeon", &mut self.lfe)?;
        s.field("ac3_dialnorm", 5, &mut self.dialnorm)?;
        let dynrng = ["ac3_dynrng5", "ac3_dynrng6", "ac3_dynrng7", "ac3_dynrng8"];
        self.compression_syntax(s, "ac3_compr2", dynrng)
    }

    /// Takes the settings of `after`. The data rate and the compression may be this half's own, so
    /// they are taken only where they differ from those `before`.
    pub(super) fn follow(&mut self, before: &Self, after: &Self) {
        let own = *self;
        *self = *after;
        if before.data_rate == after.data_rate {
            self.data_rate = own.data_rate;
        }
        if before.compr == after.compr {
            self.compr = own.compr;
        }
        if before.dynrng == after.dynrng {
            self.dynrng = own.dynrng;
        }
    }

    fn compression_syntax(
        &mut self,
        s: &mut impl Syntax,
        compr: &'static str,
        dynrng: [&'static str; 4],
    ) -> Result<()> {
        s.flag("ac3_compre", &mut self.compr.is_word)?;
        s.field(compr, 8, &mut self.compr.code)?;
        s.flag("ac3_dynrnge", &mut self.dynrng.are_words)?;
        let words = dynrng.into_iter().zip(&mut self.dynrng.codes);
        for (name, code) in words {
            s.field(name, 8, code)?;
        }
        Ok(())
    }
}

/// Segments 3 and 5 (tables 7-1 and 7-19). A field whose flag is clear still keeps its bits.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct DolbyDigitalComplete {
    /// The fields that the second subframe repeats, with the first half's compression.
    pub essential: DolbyDigitalEssential,
    /// `ac3_cmixlev`.
    pub center_mix: CenterMixLevel,
    /// `ac3_surmixlev`.
    pub surround_mix: SurroundMixLevel,
    /// `ac3_dsurmod`.
    pub dolby_surround: Encoded,
    /// `ac3_langcode`: whether `language` applies.
    pub has_language: bool,
    /// `ac3_langcod`.
    pub language: LanguageCode,
    /// `ac3_audprodie`: whether `mixing_level` and `room_type` apply.
    pub has_production_info: bool,
    /// `ac3_mixlevel`: dB above 80 dB SPL.
    pub mixing_level: u8,
    /// `ac3_roomtyp`.
    pub room_type: RoomType,
    /// `ac3_copyrightb`.
    pub copyright: bool,
    /// `ac3_origbs`.
    pub original: bool,
    /// What tells segment 3 from segment 5.
    pub bsi: Bsi,
    /// The encoder's input processing.
    pub filters: Filters,
    reserved: bool,
}

impl From<DolbyDigitalEssential> for DolbyDigitalComplete {
    fn from(essential: DolbyDigitalEssential) -> Self {
        Self { essential, ..Self::default() }
    }
}

impl DolbyDigitalComplete {
    pub(super) fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.field("program_id", 5, &mut self.essential.program_id)?;
        let data_rate = if self.bsi.is_extended() { "ac3_datarate" } else { "reserved_5" };
        s.field(data_rate, 5, &mut self.essential.data_rate)?;
        self.parameter_syntax(s)?;
        s.flag("reserved_end", &mut self.reserved)
    }

    /// From `ac3_bsmod` to `ac3_dynrng4`, which Dolby E carries in the same form.
    pub(crate) fn parameter_syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.field("ac3_bsmod", 3, &mut self.essential.service)?;
        s.field("ac3_acmod", 3, &mut self.essential.coding_mode)?;
        s.field("ac3_cmixlev", 2, &mut self.center_mix)?;
        s.field("ac3_surmixlev", 2, &mut self.surround_mix)?;
        s.field("ac3_dsurmod", 2, &mut self.dolby_surround)?;
        s.flag("ac3_lfeon", &mut self.essential.lfe)?;
        s.field("ac3_dialnorm", 5, &mut self.essential.dialnorm)?;
        s.flag("ac3_langcode", &mut self.has_language)?;
        s.field("ac3_langcod", 8, &mut self.language)?;
        s.flag("ac3_audprodie", &mut self.has_production_info)?;
        s.field("ac3_mixlevel", 5, &mut self.mixing_level)?;
        s.field("ac3_roomtyp", 2, &mut self.room_type)?;
        s.flag("ac3_copyrightb", &mut self.copyright)?;
        s.flag("ac3_origbs", &mut self.original)?;
        match &mut self.bsi {
            Bsi::Extended(first, second) => first.syntax(s).and_then(|()| second.syntax(s))?,
            Bsi::Timecode(timecode) => timecode.syntax(s)?,
        }
        self.filters.syntax(s)?;
        let dynrng = ["ac3_dynrng1", "ac3_dynrng2", "ac3_dynrng3", "ac3_dynrng4"];
        self.essential.compression_syntax(s, "ac3_compr1", dynrng)
    }

    /// The segment for the second subframe that agrees with this one.
    pub fn second_half(&self) -> DolbyDigitalEssential {
        match self.bsi {
            Bsi::Extended(..) => self.essential,
            Bsi::Timecode(_) => {
                DolbyDigitalEssential { data_rate: DataRate::NOT_SPECIFIED, ..self.essential }
            }
        }
    }
}

/// The 30 bits that hold either extended bitstream information or a timecode.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bsi {
    /// Segment 3.
    Extended(Xbsi1, Xbsi2),
    /// Segment 5.
    Timecode(Ac3Timecode),
}

impl Bsi {
    /// Whether this is segment 3's form.
    pub fn is_extended(&self) -> bool {
        matches!(self, Self::Extended(..))
    }
}

impl Default for Bsi {
    fn default() -> Self {
        Self::Extended(Xbsi1::default(), Xbsi2::default())
    }
}

/// Extended bitstream information 1: the stereo downmix.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Xbsi1 {
    /// `ac3_xbsi1e`: whether the other fields apply.
    pub exists: bool,
    /// `ac3_dmixmod`.
    pub preferred: DownmixMode,
    /// `ac3_ltrtcmixlev`.
    pub lt_rt_center: MixLevel,
    /// `ac3_ltrtsurmixlev`.
    pub lt_rt_surround: MixLevel,
    /// `ac3_lorocmixlev`.
    pub lo_ro_center: MixLevel,
    /// `ac3_lorosurmixlev`.
    pub lo_ro_surround: MixLevel,
}

impl Xbsi1 {
    fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.flag("ac3_xbsi1e", &mut self.exists)?;
        s.field("ac3_dmixmod", 2, &mut self.preferred)?;
        s.field("ac3_ltrtcmixlev", 3, &mut self.lt_rt_center)?;
        s.field("ac3_ltrtsurmixlev", 3, &mut self.lt_rt_surround)?;
        s.field("ac3_lorocmixlev", 3, &mut self.lo_ro_center)?;
        s.field("ac3_lorosurmixlev", 3, &mut self.lo_ro_surround)
    }
}

/// Extended bitstream information 2: how the audio was prepared.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Xbsi2 {
    /// `ac3_xbsi2e`: whether the other fields apply.
    pub exists: bool,
    /// `ac3_dsurexmod`.
    pub surround_ex: Encoded,
    /// `ac3_dheadphonmod`.
    pub headphone: Encoded,
    /// `ac3_adconvtyp`.
    pub converter: ConverterType,
    reserved_8: u8,
    reserved_1: bool,
}

impl Xbsi2 {
    fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.flag("ac3_xbsi2e", &mut self.exists)?;
        s.field("ac3_dsurexmod", 2, &mut self.surround_ex)?;
        s.field("ac3_dheadphonmod", 2, &mut self.headphone)?;
        s.field("ac3_adconvtyp", 1, &mut self.converter)?;
        s.field("reserved_8", 8, &mut self.reserved_8)?;
        s.flag("reserved_1", &mut self.reserved_1)
    }
}

/// What an AC-3 encoder does to its input.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize)]
pub struct Filters {
    /// `ac3_hpfon`: block DC.
    pub dc_highpass: bool,
    /// `ac3_bwlpfon`: limit the bandwidth.
    pub bandwidth_lowpass: bool,
    /// `ac3_lfelpfon`: limit the LFE to 120 Hz.
    pub lfe_lowpass: bool,
    /// `ac3_sur90on`: shift the surrounds by 90 degrees.
    pub surround_phase_shift: bool,
    /// `ac3_suratton`: lower the surrounds by 3 dB.
    pub surround_attenuation: bool,
    /// `ac3_rfpremphon`: allow for RF pre-emphasis.
    pub rf_preemphasis: bool,
}

impl Filters {
    fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.flag("ac3_hpfon", &mut self.dc_highpass)?;
        s.flag("ac3_bwlpfon", &mut self.bandwidth_lowpass)?;
        s.flag("ac3_lfelpfon", &mut self.lfe_lowpass)?;
        s.flag("ac3_sur90on", &mut self.surround_phase_shift)?;
        s.flag("ac3_suratton", &mut self.surround_attenuation)?;
        s.flag("ac3_rfpremphon", &mut self.rf_preemphasis)
    }
}
