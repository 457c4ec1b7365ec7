//! The format of audio that has no header to say it.

use std::str::FromStr;

use crate::base::text;
use crate::base::time::SAMPLE_RATE;
use crate::carriage::pcm::{Encoding, Layout};
use crate::error::{ensure, error};
use crate::{Error, Result};

const FORMATS: [(&str, Encoding); 4] = [
    ("s16", Encoding::S16),
    ("s24", Encoding::S24),
    ("s24_32", Encoding::S24In32),
    ("s32", Encoding::S32),
];

/// Interleaved integer samples, written like `s24le,8` or `s16be,2,44100`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct RawPcm {
    /// How the samples are stored.
    pub layout: Layout,
    /// The samples in a second, which are 48000 unless they are given.
    pub rate: u32,
}

impl FromStr for RawPcm {
    type Err = Error;

    fn from_str(written: &str) -> Result<Self> {
        let written = written.to_ascii_lowercase();
        let parts: Vec<_> = written.split([',', ':']).map(str::trim).collect();
        ensure!(
            matches!(parts.len(), 2 | 3),
            Malformed,
            "not a format and a number of channels, like s24le,8"
        );
        let (name, is_big_endian) = match parts[0].strip_suffix("be") {
            Some(name) => (Some(name), true),
            None => (parts[0].strip_suffix("le"), false),
        };
        let known = FORMATS.into_iter().find(|(own, _)| Some(*own) == name);
        let (_, encoding) = known.ok_or_else(|| {
            error!(Malformed, "the format is not s16, s24, s24_32 or s32, with le or be after it")
        })?;
        let channels = text::integer(parts[1], 1..=u16::MAX)?.into();
        let rate =
            parts.get(2).map_or(Ok(SAMPLE_RATE), |rate| text::integer(rate, 1..=u32::MAX))?;
        Ok(Self { layout: Layout { encoding, is_big_endian, channels }, rate })
    }
}
