//! One job on many files: in parallel, printed in order, and with a summary at the end.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use serde_json::{Value, json};

use crate::files::Failure;
use crate::output::{Output, counted, note};

/// What a job says of one file.
pub struct Outcome {
    pub verdict: Verdict,
    /// For standard output, unless JSON is wanted.
    pub text: String,
    pub json: Value,
    /// For standard error.
    pub notes: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Fine,
    Findings,
    NoMetadata,
    Unusable,
}

impl Verdict {
    fn status(self) -> u8 {
        match self {
            Self::Fine => 0,
            Self::Findings | Self::NoMetadata => 1,
            Self::Unusable => 2,
        }
    }

    /// Its name in JSON.
    fn key(self) -> &'static str {
        match self {
            Self::Fine => "fine",
            Self::Findings => "findings",
            Self::NoMetadata => "no_metadata",
            Self::Unusable => "unusable",
        }
    }
}

/// The files of a job, and how to speak of them.
pub struct Batch<'a> {
    pub files: &'a [PathBuf],
    pub wants_json: bool,
    /// What the summary says of the files that are fine, such as `valid`.
    pub fine: &'static str,
}

impl Batch<'_> {
    /// Returns the exit status, which is the worst of any file.
    pub fn run(
        &self,
        job: impl Fn(&Path) -> Result<Outcome, Failure> + Sync,
        output: &mut Output,
    ) -> Result<u8, Failure> {
        if let [file] = self.files {
            let outcome = job(file)?;
            if self.wants_json {
                output.json(&outcome.json)?;
            } else {
                print(&outcome, output)?;
            }
            return Ok(outcome.verdict.status());
        }
        let mut by_verdict = BTreeMap::<Verdict, Vec<&Path>>::new();
        let mut entries = Vec::new();
        in_parallel(self.files, job, |file, result| {
            let verdict = match &result {
                Ok(outcome) => outcome.verdict,
                Err(failure) if failure.status == 1 => Verdict::NoMetadata,
                Err(_) => Verdict::Unusable,
            };
            by_verdict.entry(verdict).or_default().push(file);
            let mut entry = json!({"file": file.to_string_lossy(), "verdict": verdict.key()});
            match result {
                Ok(outcome) if self.wants_json => entry["result"] = outcome.json,
                Ok(outcome) => print(&outcome, output)?,
                Err(failure) => {
                    note(&failure.message);
                    entry["error"] = failure.message.into();
                }
            }
            entries.push(entry);
            Ok(())
        })?;
        if self.wants_json {
            output.json(&json!({"files": entries, "summary": self.counts(&by_verdict)}))?;
        } else {
            output.text(self.summary(&by_verdict))?;
        }
        Ok(by_verdict.keys().map(|verdict| verdict.status()).max().unwrap_or(0))
    }

    fn counts(&self, by_verdict: &BTreeMap<Verdict, Vec<&Path>>) -> Value {
        let mut counts = json!({"files": self.files.len()});
        for verdict in [Verdict::Fine, Verdict::Findings, Verdict::NoMetadata, Verdict::Unusable] {
            counts[verdict.key()] = by_verdict.get(&verdict).map_or(0, Vec::len).into();
        }
        counts
    }

    /// A line for each verdict, with the names of the files that need a look.
    fn summary(&self, by_verdict: &BTreeMap<Verdict, Vec<&Path>>) -> String {
        let mut text = format!("\nSummary of {}:\n", counted(self.files.len() as u64, "file"));
        for (&verdict, files) in by_verdict {
            let words = match verdict {
                Verdict::Fine => self.fine,
                Verdict::Findings => "with findings",
                Verdict::NoMetadata => "without audio metadata",
                Verdict::Unusable => "could not be read",
            };
            text += &format!("  {} {words}\n", files.len());
            if verdict != Verdict::Fine {
                for file in files {
                    text += &format!("    {}\n", file.display());
                }
            }
        }
        text
    }
}

fn print(outcome: &Outcome, output: &mut Output) -> Result<(), Failure> {
    output.text(&outcome.text)?;
    // The notes must come after the text that they are about.
    output.send()?;
    for remark in &outcome.notes {
        note(remark);
    }
    Ok(())
}

/// Runs `job` on every core, and gives `take` each result in the order of `files`.
fn in_parallel<'a, T: Send>(
    files: &'a [PathBuf],
    job: impl Fn(&Path) -> T + Sync,
    mut take: impl FnMut(&'a Path, T) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let next_to_start = AtomicUsize::new(0);
    std::thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for _ in 0..cores.min(files.len()) {
            let (sender, job, next_to_start) = (sender.clone(), &job, &next_to_start);
            scope.spawn(move || {
                loop {
                    let index = next_to_start.fetch_add(1, Ordering::Relaxed);
                    let Some(file) = files.get(index) else { return };
                    if sender.send((index, job(file))).is_err() {
                        return;
                    }
                }
            });
        }
        drop(sender);
        let mut early = BTreeMap::new();
        let mut next_to_take = 0;
        for (index, result) in results {
            early.insert(index, result);
            while let Some(result) = early.remove(&next_to_take) {
                take(&files[next_to_take], result)?;
                next_to_take += 1;
            }
        }
        Ok(())
    })
}
