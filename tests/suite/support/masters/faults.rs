//! The slips that someone makes who edits a master by hand.

use std::ops::Range;

use rand_mt::Mt64;

use super::Dice;
use super::file::wave;
use crate::support::adm::chunk;

#[rustfmt::skip]
const VALUES: [&str; 20] = [
    "", "0", "1", "-1", "2", "0.5", "11", "200", "1e9", "NaN", "0,5", "true", "0004", "FuMa",
    "00:00:00.00000", "00:00:01.00000", "ATU_00000000", "AP_00010003", "AC_00010003", "AT_00010003_01",
];

const CHNA_HEADER: usize = 4;
const CHNA_ENTRY: usize = 40;
/// Where an entry of `chna` has its track, its UID, its track format and its pack.
const CHNA_FIELDS: [Range<usize>; 4] = [0..2, 2..14, 14..28, 28..39];

/// A conformed `file`, whose XML has an element on each line, with one thing changed.
pub fn with_a_fault(file: &[u8], seed: u64) -> Vec<u8> {
    let mut dice = Dice(Mt64::new(seed));
    let [format, chna, xml, audio] =
        ["fmt ", "chna", "axml", "data"].map(|id| chunk(file, id).unwrap());
    let mut chna = chna.to_vec();
    let mut xml = String::from_utf8(xml.to_vec()).unwrap();
    let values = values(&xml);
    let place = dice.pick(&values);
    match dice.below(8) {
        0 if chna.len() > CHNA_HEADER => {
            let entry = CHNA_HEADER + CHNA_ENTRY * dice.below(chna.len() / CHNA_ENTRY);
            chna[entry..][dice.pick(&CHNA_FIELDS)].fill(0);
        }
        1 => xml.replace_range(element_around(&xml, place.start), ""),
        2 => {
            let element = element_around(&xml, place.start);
            let twice = xml[element.clone()].repeat(2);
            xml.replace_range(element, &twice);
        }
        3..6 => {
            // Another value that starts alike, such as the id of another channel.
            let start: String = xml[place.clone()].chars().take(3).collect();
            let all = values.iter().map(|each| xml[each.clone()].to_owned());
            let alike: Vec<_> = all.filter(|value| value.starts_with(&start)).collect();
            xml.replace_range(place, &dice.pick(&alike));
        }
        _ => xml.replace_range(place, dice.pick(&VALUES)),
    }
    wave(format, &chna, &xml, audio)
}

/// Where the values of attributes and the texts of elements are, inside the root.
fn values(xml: &str) -> Vec<Range<usize>> {
    let root = xml.find("<audioFormatExtended").unwrap();
    let first = root + xml[root..].find('\n').unwrap();
    let mut found = Vec::new();
    for (opening, closing) in [("=\"", '"'), ("='", '\''), (">", '<')] {
        for (at, _) in xml.match_indices(opening).filter(|&(at, _)| at > first) {
            let start = at + opening.len();
            let end = start + xml[start..].find(closing).unwrap_or(0);
            if !xml[start..end].trim().is_empty() {
                found.push(start..end);
            }
        }
    }
    found
}

/// The lines of the element that starts on the line of `at`.
fn element_around(xml: &str, at: usize) -> Range<usize> {
    let start = xml[..at].rfind('\n').unwrap() + 1;
    let line = xml[start..].lines().next().unwrap();
    if line.contains("</") || line.ends_with("/>") {
        return start..start + line.len() + 1;
    }
    let name = line.trim_start().trim_start_matches('<').split([' ', '>']).next().unwrap();
    let closing = format!("</{name}>\n");
    start..start + xml[start..].find(&closing).unwrap() + closing.len()
}
