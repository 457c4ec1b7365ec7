//! `mpegh3daLoudnessInfoSet()`.

use super::scope::{self, Scope};
use crate::Result;
use crate::base::bits::{Traced, coded_enum};
use crate::error::ensure;

coded_enum! {
    /// `methodDefinition`: what was measured.
    pub enum Method {
        0 => Other "other",
        1 => Program "program",
        2 => Anchor "anchor",
        3 => TopOfRange "top-of-range",
        4 => MaxMomentary "max-momentary",
        5 => MaxShortTerm "max-short-term",
        6 => Range "range",
        7 => MixingLevel "mixing-level",
        8 => RoomType "room-type",
        9 => ShortTerm "short-term",
    }
}

/// One measured value.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Measurement {
    /// What was measured.
    pub method: Method,
    /// In LKFS; a range in LU, a mixing level in dB SPL, and a room type as its code.
    pub value: f64,
    /// `measurementSystem`.
    pub system: u8,
    /// `reliability`, from 0 for unknown to 3 for accurate.
    pub reliability: u8,
}

/// The loudness of the whole scene, a group or a preset.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Loudness {
    /// What it is the loudness of.
    pub scope: Scope,
    /// The DRC set that was applied, or 0.
    pub drc_set: u8,
    /// The downmix that was applied, or 0.
    pub downmix: u8,
    /// The highest sample, in dBFS.
    pub sample_peak: Option<f64>,
    /// The true peak, in dBTP.
    pub true_peak: Option<f64>,
    /// The measurements.
    pub measurements: Vec<Measurement>,
    /// The bits of `loudnessInfo()`, filled up to a byte, as descriptor 0x0D carries them.
    pub(super) coded: Vec<u8>,
}

impl Loudness {
    /// The value that was measured by `method`.
    pub fn value(&self, method: Method) -> Option<f64> {
        self.measurements.iter().find(|entry| entry.method == method).map(|entry| entry.value)
    }

    /// Whether `bytes` say the same, however they are filled up.
    pub(super) fn is_coded_as(&self, bytes: &[u8]) -> bool {
        read_info(&mut Traced::new(bytes, false)).is_ok_and(|other| other.coded == self.coded)
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct LoudnessSet {
    pub items: Vec<Loudness>,
    pub album: Vec<Loudness>,
}

pub(super) fn read_set(r: &mut Traced<'_>) -> Result<LoudnessSet> {
    let items = r.counted(("loudnessInfoCount", 6, 0), "loudnessInfo", |r| {
        let scope = match r.read::<u8>("loudnessInfoType", 2)? {
            scope::code::SCENE => Scope::Scene,
            scope::code::GROUP_ALONE => Scope::GroupAlone(r.read("mae_groupID", 7)?),
            scope::code::GROUP => Scope::Group(r.read("mae_groupID", 7)?),
            _ => Scope::Preset(r.read("mae_groupPresetID", 5)?),
        };
        Ok(Loudness { scope, ..read_info(r)? })
    })?;
    let album = r.read_if("loudnessInfoAlbumPresent", |r| {
        r.counted(("loudnessInfoAlbumCount", 6, 0), "album", read_info)
    })?;
    r.read_if("loudnessInfoSetExtensionPresent", pass_extensions)?;
    Ok(LoudnessSet { items, album: album.unwrap_or_default() })
}

fn read_info(r: &mut Traced<'_>) -> Result<Loudness> {
    let mut start = r.reader.clone();
    let peak = |code: u16| (code != 0).then(|| 20.0 - f64::from(code) / 32.0);
    let drc_set = r.read("drcSetId", 6)?;
    let downmix = r.read("downmixId", 7)?;
    let sample_peak = r.read_if("samplePeakLevelPresent", |r| r.read("bsSamplePeakLevel", 12))?;
    let true_peak = r.read_if("truePeakLevelPresent", |r| {
        let level = r.read("bsTruePeakLevel", 12)?;
        r.pass(&[("measurementSystem", 4), ("reliability", 2)]).and(Ok(level))
    })?;
    let measurements = r.counted(("measurementCount", 4, 0), "measurements", read_measurement)?;
    Ok(Loudness {
        scope: Scope::Scene,
        drc_set,
        downmix,
        sample_peak: sample_peak.and_then(peak),
        true_peak: true_peak.and_then(peak),
        measurements,
        coded: start.take("loudnessInfo", start.remaining() - r.reader.remaining())?.into_bytes(),
    })
}

fn read_measurement(r: &mut Traced<'_>) -> Result<Measurement> {
    let method: Method = r.read("methodDefinition", 4)?;
    ensure!(method.name().is_some(), Unsupported, "methodDefinition is {method}");
    let width = match method {
        Method::MixingLevel => 5,
        Method::RoomType => 2,
        _ => 8,
    };
    let code = f64::from(r.read::<u8>("methodValue", width)?);
    let value = match method {
        Method::Range if code <= 128.0 => code / 4.0,
        Method::Range if code <= 204.0 => code / 2.0 - 32.0,
        Method::Range => code - 134.0,
        Method::MixingLevel => 80.0 + code,
        Method::RoomType => code,
        Method::ShortTerm => code / 2.0 - 116.0,
        _ => code / 4.0 - 57.75,
    };
    Ok(Measurement {
        method,
        value,
        system: r.read("measurementSystem", 4)?,
        reliability: r.read("reliability", 2)?,
    })
}

/// Passes the chain of extensions that ends a loudness set or a DRC configuration.
pub(super) fn pass_extensions(r: &mut Traced<'_>) -> Result<()> {
    while r.read_item::<u8>("extType", 4)? != 0 {
        let width = r.read_item::<u32>("bitSizeLen", 4)? + 4;
        let bits = r.read_item::<usize>("bitSize", width)? + 1;
        r.reader.skip("an extension", bits)?;
    }
    Ok(())
}
