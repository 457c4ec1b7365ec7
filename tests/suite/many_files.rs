//! `inspect` and `validate` on a folder of masters, and the help of every command.

use serde_json::json;

use crate::docs::shell;
use crate::support::command::audiometa;
use crate::support::{Scratch, project_file};

/// A good file, one that is no media, one with a finding, one that is missing, and a good one.
fn folder(scratch: &Scratch) -> Vec<String> {
    let drama = std::fs::read_to_string(project_file("examples/drama.xml")).unwrap();
    vec![
        project_file("examples/programme.xml"),
        scratch.write("notes.txt", "nothing"),
        scratch.write("faulty.xml", drama.replace("audioProgrammeName", "title")),
        scratch.path("missing.wav"),
        project_file("examples/scene.mhas"),
    ]
}

fn arguments<'a>(first: &[&'a str], files: &'a [String]) -> Vec<&'a str> {
    first.iter().copied().chain(files.iter().map(String::as_str)).collect()
}

#[test]
fn each_file_gets_the_result_that_it_gets_alone_and_in_order() {
    let scratch = Scratch::new();
    let files = folder(&scratch);
    for command in ["inspect", "validate"] {
        let all = audiometa(&arguments(&[command, "--json"], &files)).expect(2).json();
        for (file, entry) in files.iter().zip(all["files"].as_array().unwrap()) {
            assert_eq!(entry["file"], *file);
            let alone = audiometa(&[command, "--json", file]);
            match entry["error"].as_str() {
                Some(error) => assert_eq!(alone.stderr, format!("audiometa: {error}\n")),
                None => assert_eq!(entry["result"], alone.json()),
            }
        }
        let findings = u32::from(command == "validate");
        assert_eq!(
            all["summary"],
            json!({"files": 5, "fine": 3 - findings, "findings": findings, "no_metadata": 0, "unusable": 2})
        );
    }
}

#[test]
fn the_summary_names_the_files_that_need_a_look() {
    let scratch = Scratch::new();
    let files = folder(&scratch);
    let printed = audiometa(&arguments(&["validate"], &files)).expect(2).stdout;
    let summary = format!(
        "\nSummary of 5 files:\n  2 valid\n  1 with findings\n    {}\n  2 could not be read\n    {}\n    {}\n",
        files[2], files[1], files[3]
    );
    assert!(printed.ends_with(&summary), "{printed}");
    audiometa(&["validate", &files[0], &files[2]]).expect(1);
    audiometa(&["validate", &files[0], &files[4]]).expect(0);
}

#[test]
fn every_help_has_examples_and_those_on_our_files_run() {
    let scratch = Scratch::new();
    let overview = audiometa(&["--help"]).expect(0).stdout;
    let listed = overview.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    let mut examples = 0;
    for command in listed.lines().filter_map(|line| line.split_whitespace().next()) {
        if command == "help" {
            continue;
        }
        let help = audiometa(&[command, "--help"]).expect(0).stdout;
        assert!(help.contains(&format!("  audiometa {command} ")), "{help}");
        let whole_lines = help.lines().filter(|line| !line.ends_with('\\'));
        for line in whole_lines
            .filter(|line| line.starts_with("  audiometa ") && line.contains(" examples/"))
        {
            shell(&scratch, line);
            examples += 1;
        }
    }
    assert!(examples >= 8, "{examples}");
}
