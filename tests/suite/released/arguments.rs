//! Facts from the command's help: subcommands, their flags and their positional arguments.

use super::interface::Facts;
use crate::support::command::audiometa;

/// Subcommands that work, and that the help does not list.
const HIDDEN: [&str; 1] = ["generate"];

/// An argument starts within this many columns. Text that runs on is indented further.
const ARGUMENT_INDENT: usize = 6;

pub fn describe(facts: &mut Facts) {
    let help = audiometa(&["-h"]).expect(0).stdout;
    describe_flags(facts, "command audiometa", &help);
    let listed = entries(&help, "Commands:");
    let names = listed.iter().map(|entry| entry.split(' ').next().unwrap());
    for name in names.chain(HIDDEN) {
        let subject = format!("command audiometa {name}");
        facts.insert(subject.clone());
        if name != "help" {
            let help = audiometa(&[name, "-h"]).expect(0).stdout;
            describe_flags(facts, &subject, &help);
            describe_positionals(facts, &subject, &help);
        }
    }
}

fn describe_flags(facts: &mut Facts, command: &str, help: &str) {
    for entry in entries(help, "Options:") {
        let usage = entry.split("  ").next().unwrap();
        let kind = if usage.contains('<') { "takes a value" } else { "is a switch" };
        let mut names: Vec<_> =
            usage.split([',', ' ']).filter(|word| word.starts_with('-')).collect();
        names.extend(noted(&entry, "alias"));
        names.extend(noted(&entry, "aliases"));
        for name in names {
            let subject = format!("{command} {name}");
            facts.insert(format!("{subject} {kind}"));
            describe_values(facts, &subject, &entry);
        }
    }
}

fn describe_positionals(facts: &mut Facts, command: &str, help: &str) {
    for (index, entry) in entries(help, "Arguments:").iter().enumerate() {
        let subject = format!("{command} argument {}", index + 1);
        facts.insert(subject.clone());
        if entry.starts_with('[') {
            facts.insert(format!("{subject} is optional"));
        }
        describe_values(facts, &subject, entry);
    }
}

fn describe_values(facts: &mut Facts, subject: &str, entry: &str) {
    for value in noted(entry, "possible values") {
        facts.insert(format!("{subject} accepts {value}"));
    }
    // A default of several words is prose, which may be reworded.
    if let [value] = noted(entry, "default")[..]
        && !value.contains(' ')
    {
        facts.insert(format!("{subject} default {value}"));
    }
}

/// The entries under a heading of the help, each joined into one line.
fn entries(help: &str, heading: &str) -> Vec<String> {
    let mut entries: Vec<String> = Vec::new();
    for line in help.lines().skip_while(|line| *line != heading).skip(1) {
        let text = line.trim_start();
        let indent = line.len() - text.len();
        if text.is_empty() {
            continue;
        }
        if indent == 0 {
            break;
        }
        match entries.last_mut() {
            Some(entry) if indent > ARGUMENT_INDENT => *entry += &format!("  {text}"),
            _ => entries.push(text.to_owned()),
        }
    }
    entries
}

/// The items of a note such as `[possible values: a, b]`.
fn noted<'a>(entry: &'a str, label: &str) -> Vec<&'a str> {
    match entry.split_once(&format!("[{label}: ")) {
        Some((_, rest)) => rest.split(']').next().unwrap().split(", ").collect(),
        None => Vec::new(),
    }
}
