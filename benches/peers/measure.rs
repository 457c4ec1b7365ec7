//! Running a program and taking its CPU time and peak memory.

use std::path::Path;
use std::process::{Command, Stdio};

use wait4::Wait4;

/// Each figure is the least of this many runs, or of as many as start within the CPU time.
const RUNS: usize = 9;
const SECONDS_TO_REPEAT: f64 = 4.0;

#[derive(Clone, Copy)]
pub struct Cost {
    /// User and system time.
    pub seconds: f64,
    pub megabytes: f64,
}

/// A scratch folder in which the built plugin and command are installed.
pub struct Bench(tempfile::TempDir);

impl Bench {
    pub fn new() -> Self {
        let bench = Self(tempfile::tempdir().unwrap());
        let plugin = std::env::current_exe().unwrap().with_file_name("libgstaudiometa.so");
        std::fs::create_dir(bench.path("plugins")).unwrap();
        std::os::unix::fs::symlink(plugin, bench.path("plugins/libgstaudiometa.so")).unwrap();
        std::os::unix::fs::symlink(
            concat!(env!("CARGO_MANIFEST_DIR"), "/examples"),
            bench.path("examples"),
        )
        .unwrap();
        bench.prepare("gst-inspect-1.0 audiometa");
        bench
    }

    pub fn path(&self, name: &str) -> std::path::PathBuf {
        self.0.path().join(name)
    }

    /// Runs a command line once.
    pub fn prepare(&self, line: &str) {
        self.run(line).expect("the program is missing");
    }

    /// The cost of each command line, unless its program is missing.
    ///
    /// The command lines take turns, so that other work on the machine weighs on all alike.
    fn costs(&self, lines: &[&str]) -> Vec<Option<Cost>> {
        let mut least: Vec<_> = lines.iter().map(|line| self.run(line)).collect();
        for run in 1..RUNS {
            for (line, least) in lines.iter().zip(&mut least) {
                if let Some(least) = least
                    && least.seconds * (run as f64) < SECONDS_TO_REPEAT
                    && let Some(cost) = self.run(line)
                {
                    least.seconds = least.seconds.min(cost.seconds);
                }
            }
        }
        least
    }

    /// Prints a table of command lines, with their CPU time against that of the first.
    pub fn compare(&self, title: &str, rows: &[(&str, String)]) -> Vec<Option<Cost>> {
        println!("\n{title}\n\n| | CPU | Against the first | Peak memory |\n|---|---|---|---|");
        let costs = self.costs(&rows.iter().map(|(_, line)| &line[..]).collect::<Vec<_>>());
        for ((name, _), cost) in rows.iter().zip(&costs) {
            match cost.zip(costs[0]) {
                Some((Cost { seconds, megabytes }, first)) => {
                    println!(
                        "| {name} | {:.0} ms | {:.2} | {megabytes:.0} MB |",
                        1e3 * seconds,
                        seconds / first.seconds
                    );
                }
                None => println!("| {name} | not on PATH | | |"),
            }
        }
        costs
    }

    fn run(&self, line: &str) -> Option<Cost> {
        let mut words = line.split_whitespace();
        let program = match words.next()? {
            "audiometa" => Path::new(env!("CARGO_BIN_EXE_audiometa")),
            other => Path::new(other),
        };
        let mut command = Command::new(program);
        command.args(words).current_dir(self.0.path()).stdout(Stdio::null());
        command
            .env("GST_PLUGIN_PATH", self.path("plugins"))
            .env("GST_REGISTRY", self.path("registry.bin"));
        let used = command.spawn().ok()?.wait4().unwrap();
        assert!(used.status.success(), "{line}");
        let seconds = (used.rusage.utime + used.rusage.stime).as_secs_f64();
        Some(Cost { seconds, megabytes: used.rusage.maxrss as f64 / 1e6 })
    }
}

/// The command line of a pipeline.
pub fn launch(pipeline: &str) -> String {
    format!("gst-launch-1.0 -q {pipeline}")
}
