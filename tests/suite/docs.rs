//! Runs every `sh` block of the manual. Blocks marked `sh setup` or `sh hardware` cannot run here.

use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;

use crate::support::{Scratch, command, files_in, project_file};

/// Runs a script in `scratch`, as someone would who has the plugin and the command installed.
pub fn shell(scratch: &Scratch, script: &str) -> String {
    let built = std::env::current_exe().unwrap().with_file_name("libgstaudiometa.so");
    let plugins = Path::new(env!("CARGO_TARGET_TMPDIR")).join("plugins");
    std::fs::create_dir_all(&plugins).unwrap();
    let _ = symlink(built, plugins.join("libgstaudiometa.so"));
    let _ = symlink(project_file("examples"), scratch.path("examples"));
    let commands = Path::new(command::PATH).parent().unwrap().display();
    let output = Command::new("timeout")
        .args(["300", "bash", "-euo", "pipefail", "-c", script])
        .current_dir(scratch.folder())
        .env("PATH", format!("{commands}:/usr/bin:{}", std::env::var("PATH").unwrap()))
        .env("GST_PLUGIN_PATH", &plugins)
        .env(
            "GST_REGISTRY",
            plugins.with_file_name(format!("registry-{}.bin", gst::version_string())),
        )
        .output()
        .unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|text| String::from_utf8_lossy(&text).into_owned());
    assert!(output.status.success(), "{script}\n{stdout}{stderr}");
    assert!(
        !stderr.contains("CRITICAL") && !stdout.contains("WARNING"),
        "{script}\n{stdout}{stderr}"
    );
    stdout
}

/// The blocks marked `sh recording`, which need a file from real equipment.
pub fn recipes_for_recordings() -> Vec<String> {
    let text = std::fs::read_to_string(project_file("docs/recipes.md")).unwrap();
    let blocks = text.split("```").filter_map(|block| block.strip_prefix("sh recording\n"));
    blocks.map(str::to_owned).collect()
}

#[test]
fn every_command_in_the_manual_runs() {
    let mut blocks = 0;
    for page in files_in(project_file("docs"), ".md").into_iter().chain([project_file("README.md")])
    {
        // A page's blocks run in order, since later ones use the files of earlier ones.
        let (text, scratch) = (std::fs::read_to_string(page).unwrap(), Scratch::new());
        for script in text.split("```").filter_map(|block| block.strip_prefix("sh\n")) {
            shell(&scratch, script);
            blocks += 1;
        }
    }
    assert!(blocks > 0);
}

#[test]
fn the_demonstration_shows_the_metadata_that_went_in() {
    let printed = shell(&Scratch::new(), &project_file("examples/round-trip.sh"));
    assert!(printed.contains("'Evening News' English 3/2+LFE dialnorm -23 dB"), "{printed}");
}

#[test]
fn the_examples_see_the_change_of_programme() {
    let rust = Path::new(command::PATH).with_file_name("examples/playout");
    for example in [rust.display().to_string(), "python3 examples/read_meta.py".into()] {
        let printed = shell(&Scratch::new(), &example);
        let levels: Vec<_> =
            printed.lines().filter_map(|line| line.split("dialnorm ").nth(1)).collect();
        assert_eq!(levels, ["-23 dB", "-24 dB", "-20 dB", "-20 dB"], "{printed}");
    }
}
