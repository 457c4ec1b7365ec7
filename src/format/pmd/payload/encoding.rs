//! Parameters for encoders downstream (5.9, 5.11 and 5.12).

use super::entry::Entry;
use crate::Result;
use crate::base::bits::Syntax;
use crate::format::ac3::{Decibels, Dialnorm, DownmixMode, DrcProfile, Encoded, MixLevel, Service};
use crate::format::rdd6::{FrameRateCode, ProgramConfig};

/// How to encode some presentations as E-AC-3 (5.12).
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct EncoderParameters {
    /// `eac3_enc_params_id`, from 1 to 255.
    pub id: u8,
    /// What the encoder does.
    pub encoder: Option<Encoder>,
    /// What it tells decoders.
    pub bitstream: Option<BitstreamParameters>,
    /// Compression for each kind of device.
    pub devices: Option<DeviceProfiles>,
    /// The presentations that this is for.
    pub presentations: Vec<u16>,
}

/// What an E-AC-3 encoder does.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Encoder {
    /// `dynrng_prof`.
    pub line_profile: DrcProfile,
    /// `compr_prof`.
    pub rf_profile: DrcProfile,
    /// `surround90`.
    pub surround_phase_shift: bool,
    /// `hmixlev`: dB of attenuation, or 31 for silence.
    pub height_mix: u8,
}

impl Encoder {
    pub(in crate::format::pmd) const HEIGHTS_MUTED: u8 = 31;

    /// The level of height channels in a 5.1 downmix.
    pub fn height_mix_db(self) -> Decibels {
        match self.height_mix {
            Self::HEIGHTS_MUTED.. => Decibels::MUTED,
            attenuation => Decibels(0.0 - f64::from(attenuation)),
        }
    }
}

/// What an E-AC-3 encoder tells decoders.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct BitstreamParameters {
    /// `bsmod`.
    pub service: Service,
    /// `dsurmod`.
    pub dolby_surround: Encoded,
    /// `dialnorm`.
    pub dialnorm: Dialnorm,
    /// `dmixmod`.
    pub preferred_downmix: DownmixMode,
    /// `ltrtcmixlev`.
    pub lt_rt_center: MixLevel,
    /// `ltrtsurmixlev`.
    pub lt_rt_surround: MixLevel,
    /// `lorocmixlev`.
    pub lo_ro_center: MixLevel,
    /// `lorosurmixlev`.
    pub lo_ro_surround: MixLevel,
}

/// The profiles for portable speakers, portable headphones, flat panels, home theatres and
/// Dolby Digital Plus, in that order.
pub type DeviceProfiles = [DrcProfile; 5];

impl Entry for EncoderParameters {
    fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.field("eac3_enc_params_id", 8, &mut self.id)?;
        s.optional("encoder_params_exist", &mut self.encoder, |s, encoder| {
            s.field("dynrng_prof", 3, &mut encoder.line_profile)?;
            s.field("compr_prof", 3, &mut encoder.rf_profile)?;
            s.flag("surround90", &mut encoder.surround_phase_shift)?;
            s.field("hmixlev", 5, &mut encoder.height_mix)
        })?;
        s.optional("bitstream_params_exist", &mut self.bitstream, |s, bitstream| {
            s.field("bsmod", 3, &mut bitstream.service)?;
            s.field("dsurmod", 2, &mut bitstream.dolby_surround)?;
            s.field("dialnorm", 5, &mut bitstream.dialnorm)?;
            s.field("dmixmod", 2, &mut bitstream.preferred_downmix)?;
            s.field("ltrtcmixlev", 3, &mut bitstream.lt_rt_center)?;
            s.field("ltrtsurmixlev", 3, &mut bitstream.lt_rt_surround)?;
            s.field("lorocmixlev", 3, &mut bitstream.lo_ro_center)?;
            s.field("lorosurmixlev", 3, &mut bitstream.lo_ro_surround)
        })?;
        s.optional("drc_exists", &mut self.devices, |s, profiles| {
            let names =
                ["drc_port_spkr", "drc_port_hphon", "drc_flat_panl", "drc_home_thtr", "drc_ddplus"];
            for (name, profile) in names.into_iter().zip(profiles) {
                s.field(name, 3, profile)?;
            }
            Ok(())
        })?;
        s.codes_until_zero("audio_presentation_id", 9, &mut self.presentations)
    }
}

/// How to repackage some presentations as ED2 or Dolby E (5.11).
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Turnaround {
    /// `ed2_turnaround_id`, from 1 to 255.
    pub id: u8,
    /// The ED2 stream to make.
    pub ed2: Option<TurnaroundOutput>,
    /// The Dolby E stream to make, and its configuration.
    pub dolby_e: Option<(TurnaroundOutput, ProgramConfig)>,
}

impl Turnaround {
    /// The streams to make.
    pub fn outputs(&self) -> impl Iterator<Item = &TurnaroundOutput> {
        self.ed2.iter().chain(self.dolby_e.iter().map(|(output, _)| output))
    }
}

/// One stream of a [`Turnaround`].
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct TurnaroundOutput {
    /// Its frame rate.
    pub frame_rate: FrameRateCode,
    /// Presentations, each with the id of its [`EncoderParameters`] or 0 for the defaults.
    pub presentations: Vec<(u16, u8)>,
}

impl TurnaroundOutput {
    fn list_syntax(
        &mut self,
        s: &mut impl Syntax,
        [list, presentation, parameters]: [&'static str; 3],
    ) -> Result<()> {
        s.entries_until(
            list,
            &mut self.presentations,
            ((0, 0), |&(presentation_id, _)| presentation_id == 0),
            |s, (presentation_id, parameters_id)| {
                s.field(presentation, 9, presentation_id)?;
                s.field(parameters, 8, parameters_id)
            },
        )
    }
}

impl Entry for Turnaround {
    fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.field("ed2_turnaround_id", 8, &mut self.id)?;
        s.optional("ed2_exists", &mut self.ed2, |s, output| {
            s.field("stream_frame_rate_code_1", 4, &mut output.frame_rate)?;
            output.list_syntax(
                s,
                ["ed2_presentations", "audio_presentation_id_1", "eac3_enc_params_id_1"],
            )
        })?;
        s.optional("dolbye_exists", &mut self.dolby_e, |s, (output, config)| {
            s.field("stream_frame_rate_code_2", 4, &mut output.frame_rate)?;
            s.field("pgmconfig", 5, config)?;
            output.list_syntax(
                s,
                ["dolbye_presentations", "audio_presentation_id_2", "eac3_enc_params_id_2"],
            )
        })
    }
}

/// The ED2 substream that the metadata was found in (5.9).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Substream {
    /// `stream_count_minus1`.
    pub last_index: u8,
    /// `substream_index`, from 0.
    pub index: u8,
    /// `stream_frame_rate`.
    pub frame_rate: FrameRateCode,
    /// `stream_config`.
    pub config: ProgramConfig,
    /// `internal_reserved`, in which Dolby's tools keep a compression code.
    pub reserved: u8,
}

impl Entry for Substream {
    fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.field("stream_count_minus1", 4, &mut self.last_index)?;
        s.field("substream_index", 4, &mut self.index)?;
        s.field("stream_frame_rate", 4, &mut self.frame_rate)?;
        s.field("stream_config", 5, &mut self.config)?;
        s.field("internal_reserved", 3, &mut self.reserved)
    }
}
