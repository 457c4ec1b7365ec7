//! `inspect` and `validate`, which take any number of files.

use std::fmt::Write;
use std::path::Path;

use gstaudiometa::file::{Checks, Validation};
use serde_json::{Value, json};

use crate::arguments::Inputs;
use crate::batch::{Batch, Outcome, Verdict};
use crate::files::{self, About, Failure};
use crate::output::{Output, counted};

pub fn inspect(inputs: &Inputs, wants_json: bool, output: &mut Output) -> Result<u8, Failure> {
    let job = |file: &Path| {
        let inspection = files::open_one_of(inputs, file)?.inspect().about(file)?;
        let gap = if file == inputs.files[0] { "" } else { "\n" };
        Ok(Outcome {
            verdict: if inspection.has_metadata() { Verdict::Fine } else { Verdict::NoMetadata },
            text: format!("{gap}{}: {inspection}", file.display()),
            json: if wants_json { json!(inspection) } else { Value::Null },
            notes: Vec::new(),
        })
    };
    Batch { files: &inputs.files, wants_json, fine: "with audio metadata" }.run(job, output)
}

pub fn validate(
    inputs: &Inputs,
    checks: &Checks,
    wants_json: bool,
    output: &mut Output,
) -> Result<u8, Failure> {
    let job = |file: &Path| {
        let validation = files::open_one_of(inputs, file)?.validate(checks).about(file)?;
        let name = file.display();
        let mut text = String::new();
        for line in lines_of(&validation) {
            let _ = writeln!(text, "{name}: {line}");
        }
        let mut notes = Vec::new();
        let mut verdict = Verdict::NoMetadata;
        if validation.checked > 0 {
            notes.extend(validation.notes.iter().map(|remark| format!("{name}: note: {remark}")));
            verdict = if validation.is_fine() { Verdict::Fine } else { Verdict::Findings };
        }
        let json = if wants_json { json!(validation) } else { Value::Null };
        Ok(Outcome { verdict, text, json, notes })
    };
    Batch { files: &inputs.files, wants_json, fine: "valid" }.run(job, output)
}

fn lines_of(validation: &Validation) -> Vec<String> {
    let mut lines: Vec<_> = validation.loudness.iter().map(ToString::to_string).collect();
    lines.extend(validation.findings.iter().map(ToString::to_string));
    if validation.unlisted > 0 {
        lines.push(format!("not listed: {} more", validation.unlisted));
    }
    let checked = match validation.checked {
        1 => "the one frame or document that it has".into(),
        count => format!("all {count} frames"),
    };
    let findings = validation.findings.len() as u64 + validation.unlisted;
    if validation.checked == 0 {
        let reasons: String = validation.notes.iter().map(|note| format!(": {note}")).collect();
        lines.push(format!("no audio metadata found{reasons}"));
    } else if findings == 0 {
        lines.push(format!("valid, after checking {checked}"));
    } else {
        lines.push(format!("{}, after checking {checked}", counted(findings, "finding")));
    }
    if let Some(profile) = &validation.tightest {
        lines.push(format!("meets {profile}"));
    }
    lines
}
