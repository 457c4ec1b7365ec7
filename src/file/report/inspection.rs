//! The layout of the whole report, and of each stream in it.

use std::fmt;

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
            let name = packet_name(kind.did, kind.sdid);
            writeln!(
                f,
                "  DID {:#04x} SDID {:#04x}: {} {name}",
                kind.did, kind.sdid, kind.packets
            )?;
        }
        if !self.bursts.is_empty() {
            writeln!(f, "\nST 337 bursts")?;
        }
        for kind in &self.bursts {
            let lane = kind.track.lane.map(|_| format!("{}: ", kind.track)).unwrap_or_default();
            writeln!(
                f,
                "  {lane}{} of {} (data type {}), in {}-bit words",
                kind.bursts, kind.name, kind.data_type, kind.word_bits
            )?;
        }
        if !self.warnings.is_empty() {
            writeln!(f, "\nWarnings")?;
        }
        for warning in &self.warnings {
            writeln!(f, "  {warning}")?;
        }
        if self.damaged > 0 {
            writeln!(f, "\nDamage: {}", self.damaged)?;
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
        let facts =
            self.facts.iter().map(|(name, value)| format!("{} {}", label(name), cell(value)));
        let extent = match self.totals {
            Some(totals) => format!(
                "access units {}, random access points {}, samples {}",
                totals.access_units, totals.random_access_points, totals.samples
            ),
            None => format!("frames {}", self.frames),
        };
        writeln!(f, "  {}", text::join([extent].into_iter().chain(facts), ", "))?;
        for line in self.description.lines() {
            writeln!(f, "{}", format!("  {line}").trim_end())?;
        }
        if self.change_count > 0 {
            writeln!(f, "\n  Changes: {}", self.change_count)?;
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

fn packet_name(did: u8, sdid: u8) -> &'static str {
    match (did, sdid) {
        (0x41, 0x05) => "of AFD",
        (0x41, 0x07) => "of SCTE 104",
        (0x43, 0x02) => "of OP-47 subtitles",
        (0x45, _) => "of audio metadata",
        (0x60, 0x60) => "of timecode",
        (0x61, 0x01 | 0x02) => "of captions",
        _ => "of another kind",
    }
}
