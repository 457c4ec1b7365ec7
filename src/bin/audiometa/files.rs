//! Opening inputs with a progress bar, and writing outputs whole or not at all.

use std::fmt::Display;
use std::fs::{File, OpenOptions};
use std::io::{self, BufWriter, Seek};
use std::os::fd::AsFd;
use std::path::Path;

use gstaudiometa::ErrorKind;
use gstaudiometa::file::{RawPcm, Sdp, Source};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::arguments::{Input, Inputs, Reading};

/// Files from this size up take long enough to want a progress bar.
const LONG_FILE: u64 = 64 << 20;
/// The name for standard input, or for standard output.
const STANDARD_STREAM: &str = "-";

/// Why the command stops.
pub struct Failure {
    pub status: u8,
    pub message: String,
}

impl Failure {
    pub fn unusable(path: &Path, cause: impl Display) -> Self {
        Self { status: 2, message: format!("{}: {cause}", path.display()) }
    }
}

/// Names the file that an error is about.
pub trait About<T> {
    fn about(self, path: &Path) -> Result<T, Failure>;
}

impl<T, E: Into<gstaudiometa::Error>> About<T> for Result<T, E> {
    fn about(self, path: &Path) -> Result<T, Failure> {
        self.map_err(Into::into).map_err(|error| match error.kind() {
            ErrorKind::NotFound => Failure { status: 1, ..Failure::unusable(path, error) },
            _ => Failure::unusable(path, error),
        })
    }
}

pub fn open(input: &Input) -> Result<Source<'static>, Failure> {
    open_as(&input.file, &input.reading, true)
}

/// Several files are read at once, and their progress bars would overwrite each other.
pub fn open_one_of(inputs: &Inputs, path: &Path) -> Result<Source<'static>, Failure> {
    open_as(path, &inputs.reading, inputs.files.len() == 1)
}

fn open_as(
    path: &Path,
    reading: &Reading,
    shows_progress: bool,
) -> Result<Source<'static>, Failure> {
    let source = open_path(path, reading.pcm, shows_progress)?.select(reading.selection());
    let Some(sdp_path) = &reading.sdp else { return Ok(source) };
    let sdp = Sdp::read(File::open(sdp_path).about(sdp_path)?).about(sdp_path)?;
    source.described_by(sdp).about(path)
}

pub fn open_path(
    path: &Path,
    pcm: Option<RawPcm>,
    shows_progress: bool,
) -> Result<Source<'static>, Failure> {
    let opened = if path == Path::new(STANDARD_STREAM) {
        io::stdin().as_fd().try_clone_to_owned().map(File::from)
    } else {
        File::open(path)
    };
    let mut file = opened.about(path)?;
    let metadata = file.metadata().about(path)?;
    if !metadata.is_file() && !metadata.is_dir() {
        // Formats are recognised by reading ahead, which a pipe cannot undo.
        let mut copy = tempfile::tempfile().about(path)?;
        if file.rewind().is_ok() {
            return Err(Failure::unusable(path, "a device, not a file"));
        }
        io::copy(&mut file, &mut copy).and_then(|_| copy.rewind()).about(path)?;
        file = copy;
    }
    let bar = match file.metadata().about(path)?.len() {
        length @ LONG_FILE.. if shows_progress => ProgressBar::new(length),
        _ => ProgressBar::hidden(),
    };
    let style = ProgressStyle::with_template("{wide_bar} {bytes} of {total_bytes}, {eta} left");
    let bar = bar
        .with_style(style.unwrap_or(ProgressStyle::default_bar()))
        .with_finish(ProgressFinish::AndClear);
    match pcm {
        Some(pcm) => Ok(Source::of_pcm(bar.wrap_read(file), pcm)),
        None => Source::new(bar.wrap_read(file)).about(path),
    }
}

/// Lets `write` fill a temporary file, which takes the name `path` only if it succeeds.
pub fn write_whole<T>(
    path: &Path,
    write: impl FnOnce(&mut BufWriter<&mut File>) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let existing = path.metadata().ok();
    // A link is followed, and a device or a pipe is written to rather than replaced.
    let is_standard_output = path == Path::new(STANDARD_STREAM);
    let is_replaced =
        !is_standard_output && existing.as_ref().is_none_or(|metadata| metadata.is_file());
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = match target.parent() {
        Some(folder) if is_replaced => Path::new(".").join(folder),
        _ => std::env::temp_dir(),
    };
    folder.metadata().about(path)?;
    let create =
        |name: &Path| OpenOptions::new().read(true).write(true).create_new(true).open(name);
    let mut temporary = tempfile::Builder::new().make_in(folder, create).about(path)?;

    let mut writer = BufWriter::with_capacity(1 << 17, temporary.as_file_mut());
    let outcome = write(&mut writer)?;
    let file = writer.into_inner().map_err(|error| error.into_error()).about(path)?;
    if is_replaced {
        existing.map_or(Ok(()), |old| file.set_permissions(old.permissions())).about(path)?;
        temporary.persist(target).map_err(|error| error.error).about(path)?;
    } else {
        let opened = if is_standard_output {
            io::stdout().as_fd().try_clone_to_owned().map(File::from)
        } else {
            OpenOptions::new().write(true).open(path)
        };
        let mut device = opened.about(path)?;
        file.rewind().and_then(|()| io::copy(file, &mut device)).about(path)?;
    }
    Ok(outcome)
}
