//! The `audiometa` command.

mod arguments;
mod files;

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use arguments::{Arguments, Command, Input};
use clap::Parser;
use files::{About, Failure};
use gstaudiometa::file::{Checks, Conversion, Target};
use gstaudiometa::format::adm::Profile;

fn main() -> ExitCode {
    let mut output = Output(BufWriter::new(io::stdout().lock()));
    let outcome = run(Arguments::parse().command, &mut output);
    match output.flush().about(Path::new("standard output")).and(outcome) {
        Ok(is_fine) => ExitCode::from(u8::from(!is_fine)),
        Err(Failure { status, message }) => {
            note(message);
            ExitCode::from(status)
        }
    }
}

/// Returns whether all is fine.
fn run(command: Command, output: &mut Output) -> Result<bool, Failure> {
    match command {
        Command::Inspect { input, json } => {
            let inspection = files::open(&input)?.inspect().about(&input.file)?;
            match json {
                true => output.json(&inspection)?,
                false => output.text(format_args!("{}: {inspection}", input.file.display()))?,
            }
            Ok(inspection.has_metadata())
        }
        Command::Dump { input, packets } => {
            let mut source = files::open(&input)?;
            let warn = &mut |error| note(format_args!("{}: {error}", input.file.display()));
            let dumped =
                if packets { source.dump_packets(output, warn) } else { source.dump(output, warn) };
            dumped.about(&input.file).and(Ok(true))
        }
        Command::Convert { input, output, to, frames } => convert(&input, &output, to, frames),
        Command::Descriptors { input, all, json } => descriptors(&input, all, json, output),
        Command::Conform { input, output: path, profile, json } => {
            conform(&input, &path, profile, json, output)
        }
        Command::Validate { input, profile, json } => {
            let mut checks = Checks::default();
            checks.profile = profile;
            validate(&input, &checks, json, output)
        }
    }
}

fn convert(
    input: &Input,
    output: &Path,
    to: Option<Target>,
    frames: Option<u64>,
) -> Result<bool, Failure> {
    let mut source = files::open(input)?;
    let extension = output.extension().unwrap_or_default().to_string_lossy();
    let target =
        if to.is_some() { to } else { source.target_for(&extension).about(&input.file)? };
    let target =
        target.ok_or_else(|| Failure::unusable(output, "the name shows no format: give --to"))?;
    let mut conversion = Conversion::to(target);
    conversion.frames = frames;
    let losses = files::write_whole(output, |writer| {
        source.convert(&conversion, writer).about(&input.file)
    })?;
    losses.iter().for_each(|loss| note(format_args!("{} does not hold {loss}", output.display())));
    Ok(true)
}

fn descriptors(input: &Input, all: bool, json: bool, output: &mut Output) -> Result<bool, Failure> {
    let derived = files::open(input)?.descriptors(&Default::default()).about(&input.file)?;
    if json {
        return output.json(&derived).and(Ok(true));
    }
    for set in &derived[..if all { derived.len() } else { 1 }] {
        if all {
            output.text(format_args!("# {}\n", set.place))?;
        }
        set.descriptors
            .iter()
            .try_for_each(|descriptor| output.text(format_args!("{descriptor}\n")))?;
        set.dropped
            .iter()
            .for_each(|loss| note(format_args!("{}: {}: {loss}", input.file.display(), set.place)));
    }
    if !all && derived.len() > 1 {
        note(format_args!("{}: --all shows {} more sets", input.file.display(), derived.len() - 1));
    }
    Ok(true)
}

fn conform(
    input: &Input,
    path: &Path,
    profile: Profile,
    json: bool,
    output: &mut Output,
) -> Result<bool, Failure> {
    let mut source = files::open(input)?;
    let outcome =
        files::write_whole(path, |writer| source.conform(profile, writer).about(&input.file))?;
    if json {
        return output.json(&outcome).and(Ok(outcome.findings.is_empty()));
    }
    let name = path.display();
    outcome
        .changes
        .iter()
        .try_for_each(|change| output.text(format_args!("changed {change}\n")))?;
    outcome
        .findings
        .iter()
        .try_for_each(|finding| output.text(format_args!("{name}: {finding}\n")))?;
    output.text(format_args!(
        "{name}: changes: {}, findings left: {}\n",
        outcome.changes.len(),
        outcome.findings.len()
    ))?;
    Ok(outcome.findings.is_empty())
}

fn validate(
    input: &Input,
    checks: &Checks,
    json: bool,
    output: &mut Output,
) -> Result<bool, Failure> {
    let validation = files::open(input)?.validate(checks).about(&input.file)?;
    if json {
        output.json(&validation)?;
        return Ok(validation.is_fine());
    }
    let name = input.file.display();
    for finding in &validation.findings {
        output.text(format_args!("{name}: {finding}\n"))?;
    }
    match (validation.checked, validation.findings.len() as u64 + validation.unlisted) {
        (0, _) => {
            let reasons: String = validation.notes.iter().map(|note| format!(": {note}")).collect();
            output.text(format_args!("{name}: no audio metadata found{reasons}\n"))?;
        }
        (checked, 0) => output.text(format_args!("{name}: valid ({checked} checked)\n"))?,
        (checked, count) => {
            output.text(format_args!("{name}: findings: {count} ({checked} checked)\n"))?
        }
    }
    validation
        .tightest
        .iter()
        .try_for_each(|profile| output.text(format_args!("{name}: meets {profile}\n")))?;
    Ok(validation.is_fine())
}

fn note(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "audiometa: {message}");
}

/// Standard output. A reader that has had enough, such as `head`, ends the command quietly.
struct Output(BufWriter<io::StdoutLock<'static>>);

impl Output {
    fn text(&mut self, text: impl std::fmt::Display) -> Result<(), Failure> {
        write!(self, "{text}").about(Path::new("standard output"))
    }

    fn json(&mut self, value: &impl serde::Serialize) -> Result<(), Failure> {
        self.text(format_args!("{:#}\n", serde_json::json!(value)))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).inspect_err(exit_if_unread)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().inspect_err(exit_if_unread)
    }
}

fn exit_if_unread(error: &io::Error) {
    if error.kind() == io::ErrorKind::BrokenPipe {
        std::process::exit(0);
    }
}
