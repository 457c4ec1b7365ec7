//! Each XML dialect as people and their editors save it.

use crate::support::Scratch;
use crate::support::adm::DRAMA;
use crate::support::audio::MIX;
use crate::support::command::audiometa;
use crate::support::rdd6::PROGRAMME;

/// A document, and a number in it between its tags.
const DIALECTS: [(&str, &str); 3] = [(PROGRAMME, "-23"), (MIX, "-23.4"), (DRAMA, "-110")];

/// All that a document means, by way of a format that has no spelling.
fn meaning(bytes: impl AsRef<[u8]>) -> Result<Vec<u8>, String> {
    let scratch = Scratch::new();
    let outcome =
        audiometa(&["convert", &scratch.write("in.xml", bytes), &scratch.path("out.klv")]);
    if outcome.status == 0 && !outcome.stderr.contains("line ") {
        Ok(scratch.read("out.klv"))
    } else {
        Err(outcome.stderr)
    }
}

#[test]
fn encodings_line_ends_and_spacing_change_nothing() {
    for (xml, number) in DIALECTS {
        let body = xml.split_once("?>").unwrap().1;
        let declared = |encoding| format!(r#"<?xml version="1.0" encoding="{encoding}"?>{body}"#);
        let utf16 = |bytes: fn(u16) -> [u8; 2]| {
            format!("\u{feff}{}", declared("UTF-16")).encode_utf16().flat_map(bytes).collect()
        };
        let respelt =
            |other: String| xml.replace(&format!(">{number}<"), &format!(">{other}<")).into_bytes();
        let variants: [Vec<u8>; 10] = [
            format!("\u{feff}{xml}").into(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            declared("ISO-8859-1").chars().map(|letter| letter as u8).collect(),
            xml.replace('\n', "\r\n").into(),
            format!("\n\n{}\0\0", xml.replace("  ", "\t")).into(),
            body.into(),
            respelt(format!("\n  {number}\n")),
            respelt(number.replace('-', "−")),
            respelt(format!("{:e}", number.parse::<f64>().unwrap())),
        ];
        let clean = meaning(xml).unwrap();
        variants.into_iter().enumerate().for_each(|(index, variant)| {
            assert!(meaning(&variant) == Ok(clean.clone()), "{index}: {:?}", meaning(variant).err())
        });
    }
}

#[test]
fn what_is_ambiguous_is_refused_with_its_cause() {
    for (xml, number) in DIALECTS {
        let cause = meaning(xml.replace(&format!(">{number}<"), ">-23,5<")).unwrap_err();
        assert!(cause.contains("line ") && cause.contains("comma"), "{cause}");
    }
    for xml in [MIX, DRAMA] {
        let cause =
            meaning(xml.chars().map(|letter| letter as u8).collect::<Vec<_>>()).unwrap_err();
        assert!(cause.contains("UTF-8"), "{cause}");
    }
}
