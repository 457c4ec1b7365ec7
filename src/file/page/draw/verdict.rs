//! The verdict, with what it covers and what it does not.

use std::fmt;

use super::findings::what_is_wrong;
use super::html::{Text, capitalised, counted};
use crate::base::text;
use crate::file::page::gather::Evidence;
use crate::file::page::gather::loudness::Loudness;
use crate::file::page::gather::streams::MAX_STREAMS;
use crate::file::stream_id::Selection;
use crate::format::adm::AnyProfile;
use crate::stream::Family;

/// The findings that the verdict itself shows.
const FIRST_FINDINGS: usize = 3;
const MAX_SENTENCES: usize = 20;

/// The verdict in one line of plain text.
pub fn verdict_line(evidence: &Evidence) -> String {
    let dropouts = evidence.dropout_count();
    if evidence.validation.checked == 0 {
        "No audio metadata found".into()
    } else if !evidence.validation.is_fine() {
        format!("Failed, with {}", counted(evidence.finding_count(), "finding"))
    } else if dropouts > 0 {
        format!("Passed, with {} to look at", counted(dropouts, "dropout"))
    } else {
        "Passed".into()
    }
}

pub fn write(f: &mut fmt::Formatter<'_>, evidence: &Evidence) -> fmt::Result {
    let validation = &evidence.validation;
    let (class, sign) = if validation.checked > 0 && !validation.is_fine() {
        ("bad", "M13 13l14 14M27 13L13 27")
    } else if validation.checked == 0 || evidence.dropout_count() > 0 {
        ("doubt", "M20 10v12M20 29v1")
    } else {
        ("good", "M11 21l6 6l12-13")
    };
    writeln!(
        f,
        "<section id='verdict' class='{class}'><div class='banner'>\
         <svg viewBox='0 0 40 40' aria-hidden='true'><circle cx='20' cy='20' r='20'/><path d='{sign}'/></svg>\
         <div><h2>{}</h2>",
        verdict_line(evidence)
    )?;
    write_grounds(f, evidence)?;
    writeln!(f, "</div></div>")?;
    write_counts(f, evidence)?;
    writeln!(f, "<div class='columns'>")?;
    write_list(f, "Checked", &checked(evidence))?;
    write_list(f, "Not checked", &not_checked(evidence))?;
    writeln!(f, "</div></section>")
}

fn write_grounds(f: &mut fmt::Formatter<'_>, evidence: &Evidence) -> fmt::Result {
    let validation = &evidence.validation;
    if validation.checked == 0 {
        writeln!(f, "<p>The file has no metadata that could be read, so it has not passed.</p>")?;
    } else if validation.is_fine() {
        writeln!(f, "<p>The file breaks none of the rules that were checked.</p>")?;
    }
    for finding in validation.findings.iter().take(FIRST_FINDINGS) {
        writeln!(f, "<p>{}</p>", what_is_wrong(finding))?;
    }
    if !validation.findings.is_empty() {
        writeln!(
            f,
            "<p><a href='#findings'>See the findings, with their places and remedies.</a></p>"
        )?;
    }
    Ok(())
}

fn write_counts(f: &mut fmt::Formatter<'_>, evidence: &Evidence) -> fmt::Result {
    let streams = &evidence.inspection.streams;
    let counts = [
        ("finding", "findings", evidence.finding_count()),
        ("stream", "timeline", streams.len() as u64),
        ("change", "timeline", streams.iter().map(|stream| stream.change_count).sum()),
        ("dropout", "timeline", evidence.dropout_count()),
        ("damaged place", "timeline", evidence.inspection.damaged),
    ];
    write!(f, "<div class='counts'>")?;
    for (label, section, count) in counts {
        let plural = if count == 1 { "" } else { "s" };
        write!(f, "<a href='#{section}'><b>{count}</b> {label}{plural}</a>")?;
    }
    writeln!(f, "</div>")
}

fn write_list(f: &mut fmt::Formatter<'_>, heading: &str, sentences: &[String]) -> fmt::Result {
    writeln!(f, "<div><h3>{heading}</h3><ul>")?;
    for sentence in sentences.iter().take(MAX_SENTENCES) {
        writeln!(f, "<li>{}</li>", Text(sentence))?;
    }
    if sentences.len() > MAX_SENTENCES {
        writeln!(f, "<li>This list leaves out {} more.</li>", sentences.len() - MAX_SENTENCES)?;
    }
    writeln!(f, "</ul></div>")
}

fn checked(evidence: &Evidence) -> Vec<String> {
    let mut sentences = Vec::new();
    for stream in &evidence.inspection.streams {
        let sentence = match stream.format {
            Family::Adm => format!("ADM, against {}.", profile_name(evidence.profile)),
            Family::Pmd => "PMD, against SMPTE RDD 49.".into(),
            Family::Rdd6 => "Dolby metadata, against SMPTE RDD 6.".into(),
            Family::Ac3 => format!("The metadata of {}, against ATSC A/52.", stream.title),
            Family::Mpegh => "The configuration of MPEG-H, and any signalling of it.".into(),
        };
        if !sentences.contains(&sentence) {
            sentences.push(sentence);
        }
    }
    if let Some(profile) = evidence.validation.tightest {
        sentences.push(format!("The tightest profile of Tech 3392 that it meets is {profile}."));
    }
    if let Loudness::Measured { tolerance, stretches } = &evidence.loudness
        && stretches.iter().any(|each| each.measured.and(each.programme.loudness).is_some())
    {
        sentences.push(format!(
            "Loudness by ITU-R BS.1770, which must be within {tolerance} LU of what is declared."
        ));
    }
    let container = evidence.inspection.container;
    sentences.push(format!("The structure of the file ({container}), as far as it was read."));
    sentences
}

fn profile_name(profile: AnyProfile) -> String {
    match profile {
        AnyProfile::Tech3392(profile) => format!("EBU Tech 3392 ({profile})"),
        AnyProfile::Bs2168 => "the emission profile of ITU-R BS.2168".into(),
        AnyProfile::Atmos => "the Dolby Atmos master profile".into(),
        AnyProfile::DolbyE => "the Dolby E emission profile".into(),
    }
}

fn not_checked(evidence: &Evidence) -> Vec<String> {
    let inspection = &evidence.inspection;
    let mut sentences = unchecked_loudness(&evidence.loudness);
    if matches!(evidence.loudness, Loudness::Measured { .. }) && inspection.streams.len() > 1 {
        sentences.push(
            "The loudness that the other streams declare, since the audio is played by only one."
                .into(),
        );
    }
    sentences.extend(outside_selection(evidence.selection));
    if inspection.streams.len() > MAX_STREAMS {
        sentences.push(format!("Dropouts in any stream after the first {MAX_STREAMS}."));
    }
    for kind in &inspection.bursts {
        let is_read = inspection.streams.iter().any(|stream| stream.track == kind.track);
        if !is_read && kind.track.lane.is_some() {
            sentences.push(format!(
                "The bursts of {} on {} (channels count from 0), in which no metadata was read.",
                kind.name, kind.track
            ));
        }
    }
    for note in &evidence.validation.notes {
        sentences.push(format!("{}.", capitalised(note)));
    }
    for part in &evidence.recording.unread {
        sentences.push(format!("{}, which is not read.", capitalised(part)));
    }
    sentences.push("The sound itself: true peak, distortion, sync and the language spoken.".into());
    sentences
}

fn unchecked_loudness(loudness: &Loudness) -> Vec<String> {
    let stretches = match loudness {
        Loudness::NotMeasured(reason) => return vec![format!("Loudness, since {reason}.")],
        Loudness::Measured { stretches, .. } => stretches,
    };
    let mut sentences = Vec::new();
    for stretch in stretches {
        let reason = if stretch.is_incomplete {
            "part of it cannot be rendered"
        } else if stretch.measured.is_none() {
            "it is silent or too short"
        } else if stretch.programme.loudness.is_none() {
            "it declares none to compare with"
        } else {
            continue;
        };
        let id = &stretch.programme.id;
        let is_split = stretches.iter().filter(|other| other.programme.id == *id).count() > 1;
        let part = if is_split { "a part of " } else { "" };
        let sentence = format!("The loudness of {part}programme {id}, since {reason}.");
        if !sentences.contains(&sentence) {
            sentences.push(sentence);
        }
    }
    sentences
}

fn outside_selection(selection: Selection) -> Option<String> {
    let parts = [
        selection.track.map(|track| format!("track {track} (counted from 1)")),
        selection.pid.map(|pid| format!("PID {pid:#x}")),
        selection.sdid.map(|sdid| format!("SDID {sdid}")),
        selection.channel.map(|channel| format!("channel {channel} (counted from 0)")),
    ];
    let chosen = text::join(parts.into_iter().flatten(), ", ");
    (!chosen.is_empty()).then(|| format!("Streams outside the selection, which is {chosen}."))
}
