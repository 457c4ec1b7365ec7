//! The `audiometa` command.

mod arguments;
mod batch;
mod check;
mod files;
mod help;
mod live;
mod output;
mod report;

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use arguments::{Arguments, Command, Input};
use clap::{CommandFactory, Parser};
use files::{About, Failure};
use gstaudiometa::file::{Aim, Checks, Conversion, Edit, Source, Target};
use gstaudiometa::render::{Choice, Layout};
use output::{Output, counted, note};

fn main() -> ExitCode {
    let mut output = Output(BufWriter::new(io::stdout().lock()));
    let outcome = run(Arguments::parse().command, &mut output);
    match output.send().and(outcome) {
        Ok(status) => ExitCode::from(status),
        Err(Failure { status, message }) => {
            note(message);
            ExitCode::from(status)
        }
    }
}

/// Returns the exit status.
fn run(command: Command, output: &mut Output) -> Result<u8, Failure> {
    let is_fine = match command {
        Command::Inspect { inputs, json } => return check::inspect(&inputs, json, output),
        Command::Dump { input, packets } => {
            let mut source = files::open(&input)?;
            let warn = &mut |error| note(format_args!("{}: {error}", input.file.display()));
            let dumped =
                if packets { source.dump_packets(output, warn) } else { source.dump(output, warn) };
            dumped.about(&input.file).and(Ok(true))
        }
        Command::Convert {
            input,
            output,
            to,
            frames,
            rate,
            channel_order,
            profile,
            to_sdid,
            lines,
            strict,
        } => {
            let mut source = files::open(&input)?;
            let mut conversion =
                Conversion::to(to.map_or_else(|| target_for(&mut source, &input, &output), Ok)?);
            conversion.frames = frames;
            conversion.rate = rate;
            conversion.channel_order = channel_order;
            if conversion.target != Target::St436 && (to_sdid.is_some() || lines.is_some()) {
                note("--to-sdid and --lines have no effect, since the output is not st436");
            }
            if profile.is_some() && !matches!(conversion.target, Target::Adm | Target::Sadm) {
                note("--profile has no effect, since the output is not adm or sadm");
            }
            conversion.profile = profile.unwrap_or_default();
            conversion.sdid = to_sdid;
            conversion.lines =
                lines.and_then(|lines| lines.try_into().ok()).unwrap_or(conversion.lines);
            convert(&mut source, &input, &output, &conversion, strict)
        }
        Command::Edit { input, output, set, force, strict } => {
            let mut changes = Edit::default();
            changes.overrides = set
                .join(",")
                .parse()
                .map_err(|error| Failure::unusable(Path::new("--set"), error))?;
            changes.force = force;
            edit(&input, &output, &changes, strict)
        }
        Command::Render { input, output, layout, programme, objects, downmix, dialnorm } => {
            let mut choice = Choice::default();
            choice.programme = programme;
            choice.objects = objects;
            choice.downmix = downmix;
            choice.applies_dialnorm = dialnorm;
            render(&input, &output, layout, &choice)
        }
        Command::Watch(arguments) => live::watch(&arguments),
        Command::Launch(arguments) => live::launch(&arguments),
        Command::Generate { shell } => {
            generate(shell, output).about(Path::new("standard output")).and(Ok(true))
        }
        Command::Descriptors { input, all, json } => descriptors(&input, all, json, output),
        Command::Conform { input, output: path, profile, layout, json } => {
            let mut aim = Aim::default();
            aim.profile = profile;
            aim.layout = layout;
            conform(&input, &path, &aim, json, output)
        }
        Command::Report(report) => report.run(),
        Command::Validate { inputs, profile, against, loudness, tolerance, json } => {
            let mut checks = Checks::default();
            checks.any_profile = profile;
            checks.loudness_tolerance = loudness.then_some(tolerance);
            checks.against = against
                .map(|other| files::open_path(&other, None, true)?.outline().about(&other))
                .transpose()?;
            return check::validate(&inputs, &checks, json, output);
        }
    };
    Ok(u8::from(!is_fine?))
}

fn target_for(source: &mut Source<'_>, input: &Input, output: &Path) -> Result<Target, Failure> {
    let target = source
        .target_for(&output.extension().unwrap_or_default().to_string_lossy())
        .about(&input.file)?;
    target.ok_or_else(|| Failure::unusable(output, "the name shows no format: give --to"))
}

fn convert(
    source: &mut Source<'_>,
    input: &Input,
    output: &Path,
    conversion: &Conversion,
    strict: bool,
) -> Result<bool, Failure> {
    files::write_whole(output, |writer| {
        let losses = source.convert(conversion, writer).about(&input.file)?;
        for loss in &losses {
            note(format_args!("{} does not hold {loss}", output.display()));
        }
        if strict && !losses.is_empty() {
            Err(Failure {
                status: 1,
                ..Failure::unusable(output, "not written, since --strict allows no loss")
            })
        } else {
            Ok(true)
        }
    })
}

fn edit(input: &Input, output: &Path, changes: &Edit, strict: bool) -> Result<bool, Failure> {
    let mut source = files::open(input)?;
    files::write_whole(output, |writer| {
        let edited = source.edit(changes, writer.get_mut()).about(&input.file)?;
        for sentence in &edited.left {
            note(format_args!("{}: {sentence}", input.file.display()));
        }
        let reason = if edited.frames == 0 {
            "nothing could be set"
        } else if strict && !edited.left.is_empty() {
            "--strict allows nothing to be left"
        } else {
            return Ok(true);
        };
        Err(Failure {
            status: 1,
            ..Failure::unusable(output, format_args!("not written, since {reason}"))
        })
    })
}

fn render(input: &Input, output: &Path, layout: Layout, choice: &Choice) -> Result<bool, Failure> {
    let mut source = files::open(input)?;
    let outcome = files::write_whole(output, |writer| {
        source.render(layout, choice, writer).about(&input.file)
    })?;
    for warning in &outcome.warnings {
        note(format_args!("{}: warning: {warning}", input.file.display()));
    }
    if outcome.clipped > 0 {
        note(format_args!("{}: warning: {} samples clip", output.display(), outcome.clipped));
    }
    Ok(true)
}

/// One page has the command and, in turn, each subcommand.
fn generate(shell: Option<clap_complete::Shell>, output: &mut Output) -> io::Result<()> {
    let mut command = Arguments::command().disable_help_subcommand(true);
    if let Some(shell) = shell {
        clap_complete::generate(shell, &mut command, "audiometa", output);
        return Ok(());
    }
    command.build();
    let page = clap_mangen::Man::new(command.clone());
    page.render_title(output)?;
    page.render_name_section(output)?;
    page.render_synopsis_section(output)?;
    page.render_extra_section(output)?;
    for subcommand in command.get_subcommands().filter(|each| !each.is_hide_set()) {
        let page = clap_mangen::Man::new(subcommand.clone());
        let mut text = Vec::new();
        page.render_synopsis_section(&mut text)?;
        page.render_description_section(&mut text)?;
        page.render_options_section(&mut text)?;
        page.render_extra_section(&mut text)?;
        write!(
            output,
            ".SH {}\n{}",
            subcommand.get_name().to_uppercase(),
            String::from_utf8_lossy(&text).replace(".SH EXTRA", ".SH USE").replace(".SH ", ".SS ")
        )?;
    }
    Ok(())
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
        for descriptor in &set.descriptors {
            output.text(format_args!("{descriptor}\n"))?;
        }
        for loss in &set.dropped {
            note(format_args!("{}: {}: {loss}", input.file.display(), set.place));
        }
    }
    if !all && derived.len() > 1 {
        note(format_args!("{}: --all shows {} more sets", input.file.display(), derived.len() - 1));
    }
    Ok(true)
}

fn conform(
    input: &Input,
    path: &Path,
    aim: &Aim,
    json: bool,
    output: &mut Output,
) -> Result<bool, Failure> {
    let mut source = files::open(input)?;
    let outcome =
        files::write_whole(path, |writer| source.conform(aim, writer).about(&input.file))?;
    if json {
        return output.json(&outcome).and(Ok(outcome.findings.is_empty()));
    }
    let name = path.display();
    for warning in &outcome.warnings {
        note(format_args!("{name}: warning: {warning}"));
    }
    for change in &outcome.changes {
        output.text(format_args!("changed {change}\n"))?;
    }
    for finding in &outcome.findings {
        output.text(format_args!("{name}: {finding}\n"))?;
    }
    output.text(format_args!(
        "{name}: written with {}, and {} left\n",
        counted(outcome.changes.len() as u64, "change"),
        counted(outcome.findings.len() as u64, "finding")
    ))?;
    Ok(outcome.findings.is_empty())
}
