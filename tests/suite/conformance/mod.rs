//! Files that other encoders and tools wrote, from `$AUDIOMETA_VECTORS`.

/// Declares tests that show as ignored where the vectors are absent.
macro_rules! with_vectors {
    ($(fn $name:ident() $body:block)+) => {$(
        #[test]
        #[cfg_attr(not(has_vectors), ignore = "set AUDIOMETA_VECTORS to the test vectors")]
        fn $name() $body
    )+};
}

mod adm;
mod containers;
mod convert;
mod dolby_e;
mod emission;
mod mpegh;
mod pmd;
mod profiles;
mod rdd6;
mod render;

use serde_json::Value;

/// The files in a folder of the vectors whose names end in `suffix`.
fn vectors(folder: &str, suffix: &str) -> Vec<String> {
    let root = option_env!("AUDIOMETA_VECTORS_DIR").unwrap_or_default();
    crate::support::files_in(format!("{root}/{folder}"), suffix)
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
