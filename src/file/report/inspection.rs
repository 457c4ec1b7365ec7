//! The layout of the whole report, and of each stream in it.

use std::fmt;

use serde_json::Value;

use super::table::{cell, label};
use crate::base::text;
use crate::file::history::History;
use crate::file::inspect::{Audio, Inspection};

/// The differences shown for one change; the summary stands for more.
const MAX_DIFFERENCES: usize = 6;

impl fmt::Display for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.container)?;
        if let Some(Audio { channels, rate, bits, float, samples }) = self.audio {
            let kind = if float { "float" } else { "integer" };
            let seconds = samples as f64 / f64::from(rate);
            write!(
                f,
                ", {} of {bits}-bit {kind} at {rate} Hz, {seconds:.3} s",
                text::counted(channels, "channel")
            )?;
        }
        writeln!(f)?;
        if !self.tracks.is_empty() {
            writeln!(f, "\nTracks")?;
        }
        for track in &self.tracks {
            writeln!(f, "  {track}")?;
        }
        for stream in &self.streams {
            write!(f, "\n{stream}")?;
        }
        if let Some(dbmd) = &self.dbmd {
            super::dbmd::describe(dbmd, f)?;
        }
        if !self.ancillary.is_empty() {
            writeln!(f, "\nAncillary packets")?;
        }
        for kind in &self.ancillary {
            let packets = text::counted(kind.packets as usize, "packet");
            let content = packet_name(kind.did, kind.sdid);
            writeln!(f, "  DID {:#04x} SDID {:#04x}: {packets} {content}", kind.did, kind.sdid)?;
        }
        if !self.bursts.is_empty() {
            writeln!(f, "\nST 337 bursts")?;
        }
        for kind in &self.bursts {
            let lane = kind.track.lane.map(|_| format!("{}: ", kind.track)).unwrap_or_default();
            writeln!(
                f,
                "  {lane}{} of {} (data type {}), in {}-bit words",
                text::counted(kind.bursts as usize, "burst"),
                kind.name,
                kind.data_type,
                kind.word_bits
            )?;
        }
        if !self.warnings.is_empty() {
            writeln!(f, "\nWarnings")?;
        }
        for warning in &self.warnings {
            writeln!(f, "  {warning}")?;
        }
        if self.damaged > 0 {
            writeln!(f, "\nDamage, in {}", text::counted(self.damaged as usize, "place"))?;
        }
        for fault in &self.damage {
            writeln!(f, "  {fault}")?;
        }
        if !self.has_metadata() {
            writeln!(f, "\nNo audio metadata found")?;
            for note in &self.notes {
                writeln!(f, "  {note}")?;
            }
        }
        Ok(())
    }
}

impl fmt::Display for History {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let heading = [self.title.clone(), self.track.to_string()];
        writeln!(f, "{}", text::join(heading.iter().filter(|part| !part.is_empty()), ", "))?;
        let mut phrases = vec![self.extent()];
        phrases.extend(self.facts.iter().filter_map(|(name, value)| fact(name, value)));
        writeln!(f, "  {}", phrases.join(", "))?;
        for line in self.description.lines() {
            writeln!(f, "{}", format!("  {line}").trim_end())?;
        }
        if self.change_count > 0 {
            writeln!(f, "\n  {}", text::counted(self.change_count as usize, "change"))?;
        }
        for change in &self.changes {
            match change.differences.len() {
                1..=MAX_DIFFERENCES => {
                    writeln!(f, "    {}: {}", change.place, change.differences.join(", "))?
                }
                _ => writeln!(f, "    {}: {}", change.place, change.summary)?,
            }
        }
        Ok(())
    }
}

impl History {
    fn extent(&self) -> String {
        match self.totals {
            Some(totals) => format!(
                "{} with {} and {} samples",
                text::counted(totals.access_units as usize, "access unit"),
                text::counted(totals.random_access_points as usize, "random access point"),
                totals.samples
            ),
            None if self.frames == 1 => "1 frame or document".into(),
            None => format!("{} frames", self.frames),
        }
    }
}

/// A fact about a stream as a phrase, unless it is not known.
fn fact(name: &str, value: &Value) -> Option<String> {
    let words = cell(value);
    let counted = |noun| Some(text::counted(value.as_u64()? as usize, noun));
    Some(match name {
        _ if value.is_null() => return None,
        "frames_with_updates" if *value == 0 => "no object moves".into(),
        "count_gaps" if *value == 0 => "no gap in the frame count".into(),
        "frame_rate" => format!("at {words} fps"),
        "frames_with_updates" => format!("objects move in {}", counted("frame")?),
        "count_gaps" => format!("{} in the frame count", counted("gap")?),
        "duplicates" => counted("duplicate")?,
        "periods" => counted("period")?,
        "streams" => counted("stream")?,
        "pmt_versions" => format!("{} of the PMT", counted("version")?),
        "method" => format!("sent by Method {words}"),
        "line" => format!("on line {words}"),
        "program" => format!("in programme {words}"),
        "first_pts" => format!("first PTS {words}"),
        _ => format!("{} {words}", label(name)),
    })
}

fn packet_name(did: u8, sdid: u8) -> &'static str {
    match (did, sdid) {
        (0x41, 0x05) => "of AFD",
        (0x41, 0x07) => "of SCTE 104",
        (0x43, 0x02) => "of OP-47 subtitles",
        (0x45, _) => "of audio metadata",
        (0x60, 0x60) => "of timecode",
        (0x61, 0x01 | 0x02) => "of captions",
        _ => "of a kind that is not audio metadata",
    }
}
