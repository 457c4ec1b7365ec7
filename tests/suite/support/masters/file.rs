//! A master as a WAV file, and the library's jobs on one. They run in this process, for speed.

use std::io::Cursor;

use gstaudiometa::file::{Aim, Checks, Conformance, Source};
use gstaudiometa::render::Choice;
use gstaudiometa::{Finding, Result};

use super::{MILLISECONDS, Master};
use crate::support::adm::samples;

const RATE: u16 = 48_000;
const SAMPLE_BYTES: u16 = 3;

impl Master {
    /// The file in which each track, from 0, holds the steady `level` that it is given.
    pub fn file(&self, level: impl Fn(usize) -> f64) -> Vec<u8> {
        let count = self.tracks.len() as u16;
        let mut chna = [count, count].map(u16::to_le_bytes).concat();
        let mut frame = Vec::new();
        for (number, track) in (1_u16..).zip(&self.tracks) {
            chna.extend(number.to_le_bytes());
            chna.extend(format!("ATU_{number:08X}{}_00{}\0", track.channel, track.pack).bytes());
            let sample = (level(usize::from(number) - 1) * f64::from(i32::MAX)) as i32;
            frame.extend(&sample.to_le_bytes()[1..]);
        }
        let format = [1, count, RATE, 0, 0, 0, SAMPLE_BYTES * count, 8 * SAMPLE_BYTES];
        let audio = frame.repeat(usize::from(RATE) * MILLISECONDS / 1000);
        wave(&format.map(u16::to_le_bytes).concat(), &chna, &self.xml, &audio)
    }

    /// The file with a level of its own on each track, so low that no mix clips.
    pub fn quiet_file(&self) -> Vec<u8> {
        self.file(|track| 0.004 + 0.0003 * track as f64)
    }
}

pub(super) fn wave(format: &[u8], chna: &[u8], xml: &str, audio: &[u8]) -> Vec<u8> {
    let mut body = b"WAVE".to_vec();
    for (id, content) in
        [(b"fmt ", format), (b"chna", chna), (b"axml", xml.as_bytes()), (b"data", audio)]
    {
        body.extend(id);
        body.extend((content.len() as u32).to_le_bytes());
        body.extend(content);
        body.resize(body.len().next_multiple_of(2), 0);
    }
    [b"RIFF", &(body.len() as u32).to_le_bytes()[..], &body].concat()
}

pub struct Rendered {
    pub file: Vec<u8>,
    pub samples: Vec<f64>,
    pub warnings: Vec<String>,
}

pub fn render(file: &[u8], layout: &str, choice: &Choice) -> Result<Rendered> {
    let mut output = Vec::new();
    let outcome = Source::new(Cursor::new(file))?.render(layout.parse()?, choice, &mut output)?;
    Ok(Rendered { samples: samples(&output), file: output, warnings: outcome.warnings })
}

/// Conforms to level 4 with these `types`, and to beds of 0+5+0.
pub fn conform(file: &[u8], types: &str) -> Result<(Vec<u8>, Conformance)> {
    let mut aim = Aim::default();
    aim.profile = format!("urn:ebu:tech:3392:1.0:4:{types}").parse()?;
    aim.layout = Some("0+5+0".parse()?);
    let mut output = Vec::new();
    let outcome = Source::new(Cursor::new(file))?.conform(&aim, &mut output)?;
    Ok((output, outcome))
}

pub fn validate(file: &[u8], types: &str) -> Result<Vec<Finding>> {
    let mut checks = Checks::default();
    checks.profile = Some(format!("urn:ebu:tech:3392:1.0:4:{types}").parse()?);
    Ok(Source::new(Cursor::new(file))?.validate(&checks)?.findings)
}
