//! `audiometa report`.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use gstaudiometa::file::Checks;
use gstaudiometa::format::adm::AnyProfile;

use crate::arguments::Input;
use crate::files::{self, About, Failure};
use crate::output::note;

const EXAMPLES: &str = "\
Examples:
  audiometa report master.wav master.html
  audiometa report master.wav master.html --profile atmos --tolerance 0.5
  audiometa report feed.ts feed.html --pid 0x101
  for file in *.wav; do audiometa report \"$file\" \"$file.html\"; done

Exit status: 0 passed, 1 findings or no metadata found, 2 unusable input or arguments.
The page is written with 0 and with 1.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Report {
    #[command(flatten)]
    input: Input,
    /// The HTML page to write, or - for standard output
    output: PathBuf,
    /// What ADM must meet: bs2168, atmos, dolby-e, or a URN of EBU Tech 3392 [default: its level 4 with all types]
    #[arg(long)]
    profile: Option<AnyProfile>,
    /// How far measured and declared loudness may differ
    #[arg(long, value_name = "LU", default_value_t = 1.0, value_parser = tolerance)]
    tolerance: f64,
    /// Do not measure loudness, which takes most of the time
    #[arg(long, conflicts_with = "tolerance")]
    no_loudness: bool,
}

impl Report {
    /// Returns whether the file has passed.
    pub fn run(&self) -> Result<bool, Failure> {
        let file = &self.input.file;
        self.refuse_to_replace_media()?;
        let mut checks = Checks::default();
        checks.any_profile = self.profile;
        checks.loudness_tolerance = (!self.no_loudness).then_some(self.tolerance);
        // The page is passed on, so it does not show the folders of this machine.
        let title = match file.file_name() {
            Some(name) if name != "-" => name.to_string_lossy(),
            _ => "standard input".into(),
        };
        let mut source = files::open(&self.input)?;
        let page = files::write_whole(&self.output, |writer| {
            let page = source.page(&title, &checks).about(file)?;
            writer.write_all(page.html.as_bytes()).about(&self.output)?;
            Ok(page)
        })?;
        // The source holds the progress bar, which must be gone before the verdict is printed.
        drop(source);
        note(format_args!("{}: {}", file.display(), page.verdict));
        Ok(page.validation.is_fine())
    }

    /// `report *.wav` in a folder of two masters would otherwise write over the second.
    fn refuse_to_replace_media(&self) -> Result<(), Failure> {
        let output = &self.output;
        let has_content = output.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
        if !has_content || output == Path::new("-") {
            return Ok(());
        }
        if output.canonicalize().ok() == self.input.file.canonicalize().ok() {
            return Err(Failure::unusable(output, "not replaced, since it is the file to read"));
        }
        let extension = output.extension().unwrap_or_default().to_ascii_lowercase();
        if extension != "html" && extension != "htm" {
            let cause = "not replaced, since its name does not end in .html";
            return Err(Failure::unusable(output, cause));
        }
        Ok(())
    }
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    match text.parse::<f64>() {
        Ok(tolerance) if tolerance.is_finite() && tolerance >= 0.0 => Ok(tolerance),
        _ => Err("give a number of 0 or more, such as 0.5"),
    }
}
