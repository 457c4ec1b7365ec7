//! Values as people type them, in documents and properties.

use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::Result;
use crate::error::{ensure, error};

/// `text` in quotes for a message, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// `text` with spaces for its control characters, so that it cannot disturb a log or a terminal.
pub(crate) fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Like `1 bed` or `2 beds`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The items with `separator` between them.
pub(crate) fn join(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    items.join(separator)
}

/// Whether two words differ only in letter case, spaces and underscores.
pub(crate) fn same_word(a: &str, b: &str) -> bool {
    fn letters(word: &str) -> impl Iterator<Item = char> {
        let significant = word.chars().filter(|c| !c.is_whitespace() && *c != '_');
        significant.map(|c| c.to_ascii_lowercase())
    }
    letters(a).eq(letters(b))
}

/// The value that `text` names in a table. A name that is a number matches in any spelling.
pub(crate) fn keyword<T: Copy>(text: &str, table: &[(T, &str)]) -> Result<T> {
    let by_word = || table.iter().find(|(_, name)| same_word(name, text));
    let by_number = || {
        let wanted = number(text).ok()?;
        table.iter().find(|(_, name)| number(name) == Ok(wanted))
    };
    by_word().or_else(by_number).map(|(value, _)| *value).ok_or_else(|| {
        let names = join(table.iter().map(|(_, name)| name), ", ");
        error!(Malformed, "{} is not one of {names}", quoted(text))
    })
}

pub(crate) fn boolean(text: &str) -> Result<bool> {
    keyword(text, &[(true, "true"), (false, "false"), (true, "1"), (false, "0")])
}

/// A decimal number or an infinity, with a plain or a typographic minus sign.
pub(crate) fn number(text: &str) -> Result<f64> {
    let text = text.trim();
    let parsed = text.parse().or_else(|_| text.replace(['−', '–'], "-").parse());
    match parsed {
        Ok(value) if !f64::is_nan(value) => Ok(value),
        _ if text.contains(',') => {
            Err(error!(Malformed, "{} has a comma: write numbers like 1234.5", quoted(text)))
        }
        _ => Err(error!(Malformed, "{} is not a number", quoted(text))),
    }
}

/// A level in decibels, with or without `dB`.
pub(crate) fn decibels(text: &str) -> Result<f64> {
    let text = text.trim();
    match text.split_at_checked(text.len().saturating_sub(2)) {
        Some((level, unit)) if unit.eq_ignore_ascii_case("dB") => number(level),
        _ => number(text),
    }
}

/// A whole number within `range`, decimal or `0x` hexadecimal.
pub(crate) fn integer<T>(text: &str, range: RangeInclusive<T>) -> Result<T>
where
    T: TryFrom<i64> + PartialOrd + Display,
{
    let text = text.trim();
    let value = match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => i64::from_str_radix(digits, 16)
            .map_err(|_| error!(Malformed, "{} is not a hexadecimal number", quoted(text)))?,
        None => {
            let value = number(text)?;
            ensure!(value.fract() == 0.0, Malformed, "{} is not a whole number", quoted(text));
            value as i64
        }
    };
    let low = range.start();
    let high = range.end();
    (T::try_from(value).ok())
        .filter(|value| range.contains(value))
        .ok_or_else(|| error!(Malformed, "{} is outside {low} to {high}", quoted(text)))
}

/// Bytes in hexadecimal, spaced in any way.
pub(crate) fn hex_bytes(text: &str) -> Result<Vec<u8>> {
    hex::decode(text.split_whitespace().collect::<String>())
        .map_err(|_| error!(Malformed, "{} is not whole bytes in hexadecimal", quoted(text)))
}

/// One entry of a list like `dialnorm=-23, 1:description="News, late"`.
pub(crate) struct Assignment<'a> {
    /// What stands before the colon.
    pub number: Option<&'a str>,
    /// In lower case, with `_` for `-`.
    pub name: String,
    pub value: &'a str,
}

/// Reads each entry of such a list. An error names its entry.
pub(crate) fn assignments<T>(
    list: &str,
    read: impl Fn(Assignment<'_>) -> Result<T>,
) -> Result<Vec<T>> {
    let mut is_quoted = false;
    let entries = list.split(|character| {
        is_quoted ^= character == '"';
        !is_quoted && matches!(character, ',' | ';' | '\n')
    });
    let mut values = Vec::new();
    for entry in entries.map(str::trim).filter(|entry| !entry.is_empty()) {
        let value = assignment(entry).and_then(&read);
        values.push(value.map_err(|error| error.at(quoted(entry)))?);
    }
    Ok(values)
}

fn assignment(entry: &str) -> Result<Assignment<'_>> {
    let (key, value) =
        entry.split_once('=').ok_or_else(|| error!(Malformed, "not like 0:dialnorm=-23"))?;
    let (number, name) = match key.split_once(':') {
        Some((number, name)) => (Some(number), name),
        None => (None, key),
    };
    let name = name.trim().to_ascii_lowercase().replace('-', "_");
    Ok(Assignment { number, name, value: value.trim().trim_matches('"') })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_in_every_usual_spelling() {
        for text in ["-23", " -23.0 ", "−23", "-2.3e1", "-023"] {
            assert_eq!(integer(text, -31..=-1), Ok(-23), "{text}");
        }
        assert_eq!(integer("0X1f", 0..=255), Ok(31));
        assert_eq!(decibels("-INF dB"), Ok(f64::NEG_INFINITY));
        assert_eq!(keyword("25.00", &[(1, "24"), (2, "25")]), Ok(2));
        assert_eq!(keyword("Film Light", &[(2, "film_light")]), Ok(2));
    }

    #[test]
    fn a_doubtful_number_is_refused_with_the_cause() {
        let cause = |text| integer(text, 0..=9).unwrap_err().to_string();
        assert_eq!(cause("1,5"), "\"1,5\" has a comma: write numbers like 1234.5");
        assert_eq!(cause("1.5"), "\"1.5\" is not a whole number");
        assert_eq!(cause("NaN"), "\"NaN\" is not a number");
        assert_eq!(cause("1e99"), "\"1e99\" is outside 0 to 9");
    }
}
