//! Files that other encoders and tools wrote: the full sets in `$AUDIOMETA_VECTORS`, or else the
//! few of them that are in `tests/data/vectors`.

/// Declares a file's tests that need the full sets. They show as ignored where those are absent.
macro_rules! with_vectors {
    ($(fn $name:ident() $body:block)+) => {
        mod full_sets {
            use super::*;
            $(
                #[test]
                #[cfg_attr(not(has_vectors), ignore = "set AUDIOMETA_VECTORS to the test vectors")]
                fn $name() $body
            )+
        }
    };
}

mod adm;
mod containers;
mod convert;
mod dolby_e;
mod emission;
mod ip;
mod mpegh;
mod pmd;
mod profiles;
mod rdd6;
mod render;

use serde_json::Value;

use crate::support::{files_in, project_file};

const FIXTURES: &str = "tests/data/vectors";

/// The files in a folder of the vectors whose names end in `suffix`.
fn vectors(folder: &str, suffix: &str) -> Vec<String> {
    let root = full_sets().map_or_else(|| project_file(FIXTURES), String::from);
    files_in(format!("{root}/{folder}"), suffix)
}

/// The same, from a folder that only the full sets have.
fn other_projects_vectors(folder: &str, suffix: &str) -> Vec<String> {
    if full_sets().is_some() { vectors(folder, suffix) } else { Vec::new() }
}

/// `AUDIOMETA_FIXTURES` hides the full sets, so that one build is tried as a plain checkout too.
fn full_sets() -> Option<&'static str> {
    option_env!("AUDIOMETA_VECTORS_DIR")
        .filter(|_| std::env::var_os("AUDIOMETA_FIXTURES").is_none())
}

/// The file of the same stream with another suffix in place of `suffix`.
fn beside(path: &str, suffix: &str, other: &str) -> String {
    format!("{}{other}", path.strip_suffix(suffix).unwrap())
}

fn read(path: &str) -> Vec<u8> {
    std::fs::read(path).unwrap()
}

fn read_text(path: &str) -> String {
    std::fs::read_to_string(path).unwrap()
}

fn read_json(path: &str) -> Value {
    serde_json::from_str(&read_text(path)).unwrap()
}

/// Checks that `found` has all that `expected` has. It may have more keys.
#[track_caller]
fn assert_holds(found: &Value, expected: &Value, place: &str) {
    match (found, expected) {
        (Value::Object(_), Value::Object(fields)) => {
            fields.iter().for_each(|(key, value)| {
                assert_holds(&found[key], value, &format!("{place}.{key}"))
            });
        }
        (Value::Array(found), Value::Array(expected)) if found.len() == expected.len() => {
            for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
                assert_holds(found, expected, &format!("{place}[{index}]"));
            }
        }
        _ => assert_eq!(found, expected, "{place}"),
    }
}
