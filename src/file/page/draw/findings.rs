//! The findings, each with its clause, its place and its remedy.

use std::fmt;

use super::html::{self, COUNTING, Text, capitalised, clock, counted};
use super::remedy::{CARRIAGE, remedy};
use crate::Finding;
use crate::file::page::gather::Evidence;
use crate::file::page::gather::loudness::Loudness;

/// The findings of one kind that are listed. Validation already bounds how many there are in all.
const MAX_IN_GROUP: usize = 20;

/// The findings that share a clause and a remedy, so that those are said once.
struct Group<'a> {
    clause: String,
    remedy: String,
    findings: Vec<&'a Finding>,
}

pub fn write(f: &mut fmt::Formatter<'_>, evidence: &Evidence) -> fmt::Result {
    html::start_section(f, "findings", "Findings")?;
    if evidence.finding_count() == 0 {
        return html::end_empty_section(f, "There are no findings.");
    }
    let mut listed = 0;
    for group in groups(&evidence.validation.findings) {
        writeln!(f, "<article><h3>{}</h3>", Text(&group.clause))?;
        html::start_table(f, "findings", &["Place", "What is wrong"])?;
        for finding in group.findings.iter().take(MAX_IN_GROUP) {
            write_row(f, finding, &evidence.loudness)?;
            listed += 1;
        }
        writeln!(f, "</table>")?;
        if group.findings.len() > MAX_IN_GROUP {
            let more = group.findings.len() - MAX_IN_GROUP;
            html::note(f, format_args!("The table leaves out {more} more of this kind."))?;
        }
        writeln!(f, "<p class='remedy'><b>Remedy</b> {}</p></article>", Text(&group.remedy))?;
    }
    if evidence.finding_count() > listed {
        let all = counted(evidence.finding_count(), "finding");
        html::note(
            f,
            format_args!(
                "The page lists {listed} of {all}. The command audiometa validate lists up to 1000."
            ),
        )?;
    }
    html::note(f, COUNTING)?;
    writeln!(f, "</section>")
}

fn groups(findings: &[Finding]) -> Vec<Group<'_>> {
    let mut groups: Vec<Group> = Vec::new();
    for finding in findings {
        let (clause, remedy) = (clause_of(finding), remedy(finding));
        match groups.iter_mut().find(|group| group.clause == clause && group.remedy == remedy) {
            Some(group) => group.findings.push(finding),
            None => groups.push(Group { clause, remedy, findings: vec![finding] }),
        }
    }
    groups
}

fn clause_of(finding: &Finding) -> String {
    let mut words = finding.standard.to_owned();
    match finding.clause {
        "" => words += " (no single clause)",
        clause if clause.contains(|each: char| each.is_ascii_digit()) => {
            words += &format!(", clause {clause}");
        }
        subject => words += &format!(", {subject}"),
    }
    if let Some(table) = finding.table {
        words += &format!(", table {table}");
    }
    words
}

fn write_row(f: &mut fmt::Formatter<'_>, finding: &Finding, loudness: &Loudness) -> fmt::Result {
    write!(
        f,
        "<tr><td>{}</td><td>{}",
        Text(capitalised(&place_of(finding, loudness))),
        what_is_wrong(finding)
    )?;
    if finding.count > 1 {
        write!(f, "<small>This happens {} times. The place is the first.</small>", finding.count)?;
    }
    if finding.unconfirmed {
        write!(
            f,
            "<small>The rule is unconfirmed: it is known only from another validator's source code.</small>"
        )?;
    }
    writeln!(f, "</td></tr>")
}

/// The element and the message, as HTML.
pub fn what_is_wrong(finding: &Finding) -> String {
    if finding.element == CARRIAGE {
        Text(capitalised(&finding.message)).to_string()
    } else {
        format!("<b>{}:</b> {}", Text(&finding.element), Text(&finding.message))
    }
}

fn place_of(finding: &Finding, loudness: &Loudness) -> String {
    if let Loudness::Measured { stretches, .. } = loudness {
        for stretch in stretches {
            if stretch.complaint.as_ref() == Some(&finding.message)
                && finding.element.ends_with(&stretch.programme.id)
            {
                return format!("from {} to {}", clock(stretch.curve.start), clock(stretch.end));
            }
        }
    }
    match (&finding.place, finding.line) {
        (Some(place), Some(line)) => format!("{place}, line {line} of the XML"),
        (Some(place), None) => place.clone(),
        (None, Some(line)) => format!("line {line} of the XML"),
        (None, None) => "the whole file".into(),
    }
}
