//! Ties each row of docs/limits.md to a test of its own.

use crate::support::{files_in, project_file};

/// The calls that run something under the cap.
const CAPPED_CALLS: [&str; 6] = [
    "assert_refused(",
    "capped(",
    "capped_muxer(",
    "inspect_audio(",
    "printed_for(",
    "under_the_cap(",
];

/// The last cell of each row of the page's tables.
fn tests_on_the_page() -> Vec<String> {
    let page = std::fs::read_to_string(project_file("docs/limits.md")).unwrap();
    let mut names = Vec::new();
    for row in page.lines().filter(|line| line.starts_with('|')) {
        let cell = row.trim_end_matches('|').rsplit('|').next().unwrap().trim();
        if cell != "Test" && cell != "---" {
            names.push(cell.trim_matches('`').to_owned());
        }
    }
    names
}

/// The tests in this folder that run under the cap.
fn capped_tests() -> Vec<String> {
    let mut names = Vec::new();
    for file in files_in(project_file("tests/suite/robustness/limits"), ".rs") {
        let source = std::fs::read_to_string(file).unwrap();
        for test in source.split("\n#[test]\nfn ").skip(1) {
            let (name, rest) = test.split_once('(').unwrap();
            let (body, _) = rest.split_once("\n}\n").unwrap();
            if CAPPED_CALLS.iter().any(|call| body.contains(call)) {
                names.push(name.to_owned());
            }
        }
    }
    names
}

#[test]
fn each_row_has_its_own_test_and_each_test_a_row() {
    let mut tests = capped_tests();
    for name in tests_on_the_page() {
        let index = tests.iter().position(|test| *test == name);
        tests.remove(
            index.unwrap_or_else(|| panic!("the row that ends in '{name}' has no test of its own")),
        );
    }
    assert!(tests.is_empty(), "docs/limits.md has no row for {tests:?}");
}
