//! The page's HTML, with a file for each section. Every text that comes from the input goes
//! through [`html::Text`].

mod axis;
mod findings;
mod html;
mod loudness;
mod programmes;
mod remedy;
mod room;
mod style;
mod timeline;
mod verdict;

use std::fmt;

use self::html::{Text, clock, counted};
pub(super) use self::verdict::verdict_line;
use super::gather::Evidence;

/// Should a text ever get past the escaping, the browser still runs nothing and loads nothing.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

pub(super) struct Document<'a> {
    pub title: &'a str,
    pub evidence: &'a Evidence,
}

impl fmt::Display for Document<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (title, evidence) = (Text(self.title), self.evidence);
        writeln!(
            f,
            "<!DOCTYPE html>\n<html lang='en'>\n<head>\n<meta charset='utf-8'>\n\
             <meta http-equiv='Content-Security-Policy' content=\"{POLICY}\">\n\
             <meta name='viewport' content='width=device-width, initial-scale=1'>\n\
             <title>{title}: {}</title>\n<style>{}</style>\n</head>\n<body>\n\
             <header><p class='kicker'>Audio metadata report</p><h1>{title}</h1><p>{}</p></header>\n\
             <main>",
            Text(verdict_line(evidence)),
            style::SHEET,
            Text(describe_file(evidence)),
        )?;
        verdict::write(f, evidence)?;
        timeline::write(f, evidence)?;
        loudness::write(f, evidence)?;
        programmes::write(f, evidence)?;
        room::write(f, evidence)?;
        findings::write(f, evidence)?;
        writeln!(
            f,
            "</main>\n<footer>Made by audiometa {}.</footer>\n</body>\n</html>",
            env!("CARGO_PKG_VERSION")
        )
    }
}

fn describe_file(evidence: &Evidence) -> String {
    let inspection = &evidence.inspection;
    let mut parts = vec![html::capitalised(&inspection.container.to_string())];
    if !inspection.tracks.is_empty() {
        parts.push(counted(inspection.tracks.len() as u64, "track"));
    }
    if evidence.recording.has_several_streams_of_pcm() {
        parts.push("several streams of PCM".into());
    } else if let Some(audio) = &inspection.audio {
        let channels = counted(audio.channels as u64, "channel");
        let kind = if audio.float { "float" } else { "PCM" };
        parts.push(format!("{channels} of {}-bit {kind} at {} Hz", audio.bits, audio.rate));
    }
    if let Some(seconds) = evidence.recording.audio_length() {
        parts.push(format!("{} long", clock(seconds)));
    }
    parts.join(" · ")
}
