//! Mutations that libFuzzer's own seldom make: other choices, and XML that is still well formed.

use std::ops::Range;

use memchr::{memchr, memchr_iter, memchr2_iter, memmem};

use super::dice::{CHOICE_BYTES, Sequence};

/// Values at the edges of what numbers, times and names can be.
const VALUES: &[&str] = &[
    "",
    "0",
    "1",
    "2",
    "-1",
    "0.5",
    "-0.0",
    "30",
    "90",
    "-180",
    "360",
    "255",
    "256",
    "4095",
    "65536",
    "4294967295",
    "9223372036854775807",
    "18446744073709551615",
    "1e308",
    "-1e308",
    "1e-320",
    "1e38",
    "NaN",
    "inf",
    "-inf",
    "0x7f",
    "true",
    "00:00:00.00000",
    "00:00:00.00100",
    "99:59:59.99999",
    "00:00:00.1S1",
    "00:00:00.0S0",
    "00:00:00.47999S48000",
    "9223372036854775807S1",
    "1S4294967295",
    "é€𝄞",
    "&amp;&#x0A;",
];

/// A mutation of `input`, or `None` to leave this one to libFuzzer.
pub fn mutate(input: &[u8], seed: u32) -> Option<Vec<u8>> {
    let mut random = Sequence(seed.into());
    match random.below(8) {
        0 => {
            let mut mutant = input.to_vec();
            *mutant.get_mut(random.below(CHOICE_BYTES))? = random.byte();
            Some(mutant)
        }
        1..=5 if memmem::find(input, b"</audio").is_some() || is_xml(input) => {
            mutate_xml(input, &mut random)
        }
        _ => None,
    }
}

fn is_xml(input: &[u8]) -> bool {
    input.get(CHOICE_BYTES) == Some(&b'<')
}

fn mutate_xml(input: &[u8], random: &mut Sequence) -> Option<Vec<u8>> {
    let (place, new) = match random.below(6) {
        0 => (any_element(input, random)?, &[][..]),
        1 => {
            let element = any_element(input, random)?;
            (element.end..element.end, &input[element])
        }
        2 => {
            let end = any_element(input, random)?.end;
            (end..end, &input[any_element(input, random)?])
        }
        3 => (any_value(input, random)?, &input[any_value(input, random)?]),
        4 => (any_value(input, random)?, VALUES[random.below(VALUES.len())].as_bytes()),
        _ => {
            // One digit makes an id that of a neighbour, and a number another of its kind.
            let digits = any_value(input, random)?.filter(|&at| input[at].is_ascii_digit());
            let at = any_of(digits, random)?;
            (at..at + 1, &b"0123456789"[random.below(10)..][..1])
        }
    };
    Some([&input[..place.start], new, &input[place.end..]].concat())
}

fn any_of(places: impl Iterator<Item = usize>, random: &mut Sequence) -> Option<usize> {
    let places: Vec<_> = places.collect();
    places.get(random.below(places.len().max(1))).copied()
}

/// From a start tag to the first end tag of its name.
fn any_element(xml: &[u8], random: &mut Sequence) -> Option<Range<usize>> {
    let starts_name = |at: &usize| xml.get(at + 1).is_some_and(u8::is_ascii_alphabetic);
    let start = any_of(memchr_iter(b'<', xml).filter(starts_name), random)?;
    let tag = &xml[start..=start + memchr(b'>', &xml[start..])?];
    if tag.ends_with(b"/>") {
        return Some(start..start + tag.len());
    }
    let name = tag[1..].split(|&byte| byte == b'>' || byte.is_ascii_whitespace()).next()?;
    let end_tag = [b"</", name, b">"].concat();
    Some(start..start + memmem::find(&xml[start..], &end_tag)? + end_tag.len())
}

/// The value of an attribute, or the text of an element.
fn any_value(xml: &[u8], random: &mut Sequence) -> Option<Range<usize>> {
    let opens_value = |&at: &usize| match xml[at] {
        b'"' => xml[..at].ends_with(b"="),
        _ => xml.get(at + 1).is_some_and(|&next| next != b'<' && !next.is_ascii_whitespace()),
    };
    let opening = any_of(memchr2_iter(b'"', b'>', xml).filter(opens_value), random)?;
    let closing = if xml[opening] == b'"' { b'"' } else { b'<' };
    let start = opening + 1;
    Some(start..start + memchr(closing, &xml[start..])?)
}
