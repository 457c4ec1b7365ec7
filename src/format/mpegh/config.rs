//! `mpegh3daConfig()` and its extensions.

use std::fmt;

use super::drc::{self, DrcSet};
use super::layout::Downmix;
use super::loudness::{self, LoudnessSet};
use super::scene::Scene;
use crate::base::bits::{Traced, coded_enum, coded_newtype};
use crate::error::{ensure, error};
use crate::{Error, Result};

/// `usacConfigExtType`.
mod extension_type {
    pub const DOWNMIX: usize = 1;
    pub const LOUDNESS: usize = 2;
    pub const SCENE: usize = 3;
    pub const SIGNAL_GROUPS: usize = 6;
    pub const COMPATIBLE_PROFILES: usize = 7;
}

/// `usacElementType`. The fourth value is an extension.
mod element_type {
    pub const SINGLE_CHANNEL: u8 = 0;
    pub const CHANNEL_PAIR: u8 = 1;
    pub const LFE: u8 = 2;
}

/// `speakerLayoutType`.
mod layout_type {
    pub const CICP_LAYOUT: u8 = 0;
    pub const CICP_SPEAKERS: u8 = 1;
    pub const DESCRIBED_SPEAKERS: u8 = 2;
}

/// The most signals, loudspeakers or elements that are read.
const MAX_COUNT: usize = 1024;

/// By `usacSamplingFrequencyIndex`; zero is reserved.
const SAMPLE_RATES: [u32; 28] = [
    96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350, 0, 0,
    57600, 51200, 40000, 38400, 34150, 28800, 25600, 20000, 19200, 17075, 14400, 12800, 9600,
];

/// `mpegh3daProfileLevelIndication`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct ProfileLevel(pub u8);

coded_newtype!(ProfileLevel);

impl ProfileLevel {
    /// The profile as GStreamer's caps name it, and the level, unless the code is reserved.
    pub fn parts(self) -> Option<(&'static str, u8)> {
        let index = self.0.checked_sub(1)?;
        Some((
            *["main", "high", "low-complexity", "baseline"].get(usize::from(index / 5))?,
            index % 5 + 1,
        ))
    }
}

impl fmt::Display for ProfileLevel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.parts() {
            Some((profile, level)) => write!(f, "{profile} level {level}"),
            None => write!(f, "profile {:#04x}", self.0),
        }
    }
}

coded_enum! {
    /// `signalGroupType`.
    pub enum SignalKind {
        0 => Channels "channels",
        1 => Objects "objects",
        2 => Saoc "SAOC",
        3 => Hoa "HOA",
    }
}

/// Coded signals of one kind.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct SignalGroup {
    /// What they are.
    pub kind: SignalKind,
    /// How many there are.
    pub signals: usize,
}

/// What a decoder is set up with.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Config {
    /// The profile and level.
    pub profile: ProfileLevel,
    /// Other profiles whose decoders can play the stream.
    pub compatible: Vec<ProfileLevel>,
    /// The rate that a decoder puts out, in Hz.
    pub sample_rate: u32,
    /// The samples of a frame at that rate.
    pub frame_length: u32,
    /// The CICP index of the layout that the mix was made for, if it has one.
    pub layout: Option<u8>,
    /// The coded signals.
    pub signal_groups: Vec<SignalGroup>,
    /// The downmixes.
    pub downmixes: Vec<Downmix>,
    /// The sets of dynamic range control.
    pub drc_sets: Vec<DrcSet>,
    pub(super) loudness: LoudnessSet,
    pub(super) scene: Option<Scene>,
}

impl Config {
    /// The coded signals of all groups.
    pub fn signals(&self) -> usize {
        self.signal_groups.iter().map(|group| group.signals).sum()
    }

    /// Fails only if the stream cannot be timed. What else cannot be read goes to `faults`.
    pub(super) fn read(r: &mut Traced<'_>, faults: &mut Vec<Error>) -> Result<Self> {
        let profile = r.read("mpegh3daProfileLevelIndication", 8)?;
        let rate = match r.read("usacSamplingFrequencyIndex", 5)? {
            31usize => r.read("usacSamplingFrequency", 24)?,
            index => SAMPLE_RATES.get(index).copied().unwrap_or(0),
        };
        ensure!(rate > 0, Malformed, "the sampling frequency is reserved");
        let length_index: usize = r.read("coreSbrFrameLengthIndex", 3)?;
        let length = [768, 1024, 2048, 2048, 4096].get(length_index);
        let length =
            length.ok_or_else(|| error!(Malformed, "coreSbrFrameLengthIndex is reserved"))?;
        // Decoders resample to 44.1 or 48 kHz, or twice that.
        let halves = match rate {
            64000 | 58800 | 32000 | 29400 => 3,
            24000 | 22050 => 4,
            16000 | 14700 => 6,
            _ => 2,
        };
        r.pass(&[("cfg_reserved", 1), ("receiverDelayCompensation", 1)])?;
        let mut config = Self {
            profile,
            sample_rate: rate * halves / 2,
            frame_length: length * halves / 2,
            layout: r.entry("referenceLayout", read_layout)?,
            ..Self::default()
        };
        let outcome = config.read_body(r, length_index >= 2, faults);
        if let Err(error) = outcome {
            faults.push(error);
        }
        Ok(config)
    }

    fn read_body(
        &mut self,
        r: &mut Traced<'_>,
        has_sbr: bool,
        faults: &mut Vec<Error>,
    ) -> Result<()> {
        self.signal_groups = r.counted(("bsNumSignalGroups", 5, 1), "signalGroups", |r| {
            let kind = r.read("signalGroupType", 3)?;
            let signals = read_count(r, "bsNumberOfSignals", [5, 8, 16])?;
            if matches!(kind, SignalKind::Channels | SignalKind::Saoc) {
                r.read_if("differsFromReferenceLayout", read_layout)?;
            }
            Ok(SignalGroup { kind, signals })
        })?;
        let count = read_count(r, "numElements", [4, 8, 16])?;
        r.read_flag("elementLengthPresent")?;
        let shift_width = usize::BITS - (self.signals() - 1).leading_zeros();
        let elements = r.repeat("elements", count, |r| read_element(r, has_sbr, shift_width))?;

        let mut loudness = None;
        if r.read_flag("usacConfigExtensionPresent")? {
            let count = r.read_escaped("numConfigExtensions", [2, 4, 8])? + 1;
            r.repeat("extensions", count, |r| {
                let kind = r.read_escaped("usacConfigExtType", [4, 8, 16])?;
                let length = r.read_escaped("usacConfigExtLength", [4, 8, 16])?;
                let outcome = r.within("an extension", 8 * length, |r| {
                    self.read_extension(r, kind, &mut loudness)
                })?;
                if let Err(error) = outcome {
                    faults.push(error.at(format_args!("extension {kind}")));
                }
                Ok(())
            })?;
        }
        // DRC comes first on the wire, but cannot be read without the downmixes.
        for bytes in elements.iter().flatten() {
            let mut inner = Traced::new(bytes, r.fields().is_some());
            match drc::read(&mut inner, &self.downmixes) {
                Ok((sets, own)) => {
                    self.drc_sets = sets;
                    self.loudness = own.unwrap_or_default();
                }
                Err(error) => faults.push(error.at("DRC")),
            }
            r.note("mpegh3daUniDrcConfig", inner.finish());
        }
        self.loudness = loudness.unwrap_or_else(|| std::mem::take(&mut self.loudness));
        Ok(())
    }

    fn read_extension(
        &mut self,
        r: &mut Traced<'_>,
        kind: usize,
        loudness: &mut Option<LoudnessSet>,
    ) -> Result<()> {
        match kind {
            extension_type::DOWNMIX => self.downmixes = read_downmixes(r)?,
            extension_type::LOUDNESS => *loudness = Some(loudness::read_set(r)?),
            extension_type::SCENE if r.reader.remaining() > 0 => self.scene = Some(Scene::read(r)?),
            extension_type::SIGNAL_GROUPS => {
                let fields = [("groupPriority", 3), ("fixedPosition", 1)];
                r.repeat("groups", self.signal_groups.len(), |r| r.pass(&fields))?;
            }
            extension_type::COMPATIBLE_PROFILES => {
                let count = r.read::<usize>("bsNumCompatibleSets", 4)? + 1;
                r.pass(&[("reserved", 4)])?;
                self.compatible = (0..count)
                    .map(|_| r.read_item("CompatibleSetIndication", 8))
                    .collect::<Result<_>>()?;
            }
            _ => {
                r.read_bytes("data", r.reader.remaining() / 8)?;
            }
        }
        Ok(())
    }
}

/// An escaped count that is coded as one less.
fn read_count(r: &mut Traced<'_>, name: &'static str, widths: [u32; 3]) -> Result<usize> {
    let count = r.read_escaped(name, widths)? + 1;
    ensure!(count <= MAX_COUNT, Limit, "{name} gives {count}, over {MAX_COUNT}");
    Ok(count)
}

fn read_layout(r: &mut Traced<'_>) -> Result<Option<u8>> {
    let kind: u8 = r.read("speakerLayoutType", 2)?;
    if kind == layout_type::CICP_LAYOUT {
        return r.read("CICPspeakerLayoutIdx", 6).map(Some);
    }
    let mut left = read_count(r, "numSpeakers", [5, 8, 16])?;
    if kind == layout_type::CICP_SPEAKERS {
        for _ in 0..left {
            r.read_item::<u8>("CICPspeakerIdx", 7)?;
        }
    } else if kind == layout_type::DESCRIBED_SPEAKERS {
        let is_fine = r.read_flag("angularPrecision")?;
        while left > 0 {
            left = left.saturating_sub(r.entry("speakers", |r| read_speaker(r, is_fine))?);
        }
    }
    Ok(None)
}

/// Returns how many loudspeakers the description stands for.
fn read_speaker(r: &mut Traced<'_>, is_fine: bool) -> Result<usize> {
    let extra = 2 * u32::from(is_fine);
    let is_off_centre = if r.read_flag("isCICPspeakerIdx")? {
        ![2u8, 3, 10, 19, 22, 25, 29].contains(&r.read("CICPspeakerIdx", 7)?)
    } else {
        if r.read::<u8>("ElevationClass", 2)? == 3
            && r.read::<u8>("ElevationAngleIdx", 5 + extra)? != 0
        {
            r.read_flag("ElevationDirection")?;
        }
        let azimuth = r.read::<u32>("AzimuthAngleIdx", 6 + extra)? * if is_fine { 1 } else { 5 };
        let is_off_centre = !matches!(azimuth, 0 | 180);
        if is_off_centre {
            r.read_flag("AzimuthDirection")?;
        }
        r.read_flag("isLFE")?;
        is_off_centre
    };
    Ok(1 + usize::from(is_off_centre && r.read_flag("alsoAddSymmetricPair")?))
}

/// Returns the bytes of the DRC configuration, if the element is that.
fn read_element(r: &mut Traced<'_>, has_sbr: bool, shift_width: u32) -> Result<Option<Vec<u8>>> {
    const UNI_DRC: usize = 4;
    match r.read::<u8>("usacElementType", 2)? {
        element_type::SINGLE_CHANNEL => read_core(r, has_sbr, false)?,
        element_type::CHANNEL_PAIR => {
            read_core(r, has_sbr, true)?;
            read_pair(r, has_sbr, shift_width)?;
        }
        element_type::LFE => {}
        _ => {
            let kind = r.read_escaped("usacExtElementType", [4, 8, 16])?;
            let length = r.read_escaped("usacExtElementConfigLength", [4, 8, 16])?;
            r.read_if("usacExtElementDefaultLengthPresent", |r| {
                r.read_escaped("usacExtElementDefaultLength", [8, 16, 0])
            })?;
            r.read_flag("usacExtElementPayloadFrag")?;
            return Ok(Some(r.read_bytes("data", length)?).filter(|_| kind == UNI_DRC));
        }
    }
    Ok(None)
}

fn read_core(r: &mut Traced<'_>, has_sbr: bool, is_pair: bool) -> Result<()> {
    r.pass(&[("tw_mdct", 1), ("fullbandLpd", 1), ("noiseFilling", 1)])?;
    let gap_filling = [("igfParameters", 13), ("igfIndependentTiling", 1)];
    r.pass_if("enhancedNoiseFilling", &gap_filling[..=usize::from(is_pair)])?;
    if has_sbr {
        r.pass(&[("sbrFlagsAndFrequencies", 11)])?;
        let [first, second] =
            [r.read_flag("dflt_header_extra1")?, r.read_flag("dflt_header_extra2")?];
        r.pass(&[("sbrExtraFields", 5 * u32::from(first) + 6 * u32::from(second))])?;
    }
    Ok(())
}

fn read_pair(r: &mut Traced<'_>, has_sbr: bool, shift_width: u32) -> Result<()> {
    let stereo: u8 = if has_sbr { r.read("stereoConfigIndex", 2)? } else { 0 };
    if stereo > 0 {
        r.pass(&[("freqResAndFixedGain", 6)])?;
        let shape: u8 = r.read("bsTempShapeConfig", 2)?;
        r.pass(&[("decorrAndModes", 4)])?;
        r.pass_if("bsOttBandsPhasePresent", &[("bsOttBandsPhase", 5)])?;
        if stereo >= 2 {
            r.pass(&[("residualBandsAndPseudoLr", 6)])?;
        }
        if shape == 2 {
            r.read_flag("bsEnvQuantMode")?;
        }
    }
    let is_quad = r.read::<u8>("qceIndex", 2)? > 0;
    if is_quad {
        r.pass_if("shiftIndex0", &[("shiftChannel0", shift_width)])?;
    }
    r.pass_if("shiftIndex1", &[("shiftChannel1", shift_width)])?;
    if !has_sbr && !is_quad {
        r.read_flag("lpdStereoIndex")?;
    }
    Ok(())
}

fn read_downmixes(r: &mut Traced<'_>) -> Result<Vec<Downmix>> {
    let kind: u8 = r.read("downmixConfigType", 2)?;
    if matches!(kind, 0 | 2) {
        if !r.read_flag("passiveDownmixFlag")? {
            r.pass(&[("phaseAlignStrength", 3)])?;
        }
        r.read_flag("immersiveDownmixFlag")?;
    }
    if !matches!(kind, 1 | 2) {
        return Ok(Vec::new());
    }
    r.counted(("downmixIdCount", 5, 0), "downmixes", |r| {
        let downmix = Downmix {
            id: r.read("downmixId", 7)?,
            kind: r.read("downmixType", 2)?,
            layout: r.read("CICPspeakerLayoutIdx", 6)?,
        };
        if downmix.kind == 1 {
            let count = r.read_escaped("bsDownmixMatrixCount", [1, 3, 0])? + 1;
            r.repeat("matrices", count, |r| {
                let groups = r.read_escaped("bsNumAssignedGroupIDs", [1, 4, 4])? + 1;
                for _ in 0..groups {
                    r.read_item::<u8>("signal_groupID", 5)?;
                }
                let bits = r.read_escaped("dmxMatrixLenBits", [8, 8, 12])?;
                r.reader.skip("a matrix", bits)
            })?;
        }
        Ok(downmix)
    })
}
