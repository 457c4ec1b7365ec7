//! Texts, numbers and times as the page writes them.

use std::fmt::{self, Display, Write};

/// A name in a file may be megabytes long.
const MAX_CHARACTERS: usize = 400;

/// How places are numbered, for each section that names any.
pub const COUNTING: &str = "Channels and frames count from 0. Tracks, audio pairs, lines and the \
                            sources of PMD count from 1.";

/// Displays as text and never as markup, in an element or in a quoted attribute.
pub struct Text<T>(pub T);

impl<T: Display> Display for Text<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, character) in self.0.to_string().chars().enumerate() {
            match character {
                _ if index == MAX_CHARACTERS => return f.write_char('…'),
                '&' => f.write_str("&amp;")?,
                '<' => f.write_str("&lt;")?,
                '>' => f.write_str("&gt;")?,
                '"' => f.write_str("&quot;")?,
                '\'' => f.write_str("&#39;")?,
                // These would turn the page's own words around.
                '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => f.write_char('\u{fffd}')?,
                _ if character.is_control() => f.write_char(' ')?,
                _ => f.write_char(character)?,
            }
        }
        Ok(())
    }
}

/// `text` in at most `characters`, for where there is little room.
pub fn shortened(text: &str, characters: usize) -> String {
    if text.chars().nth(characters).is_none() {
        return text.to_owned();
    }
    text.chars().take(characters - 1).chain(['…']).collect()
}

pub fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

/// Like `1 change` or `2 changes`.
pub fn counted(count: u64, noun: &str) -> String {
    crate::base::text::counted(count as usize, noun)
}

/// Like `1:02:03.040`.
pub fn clock(seconds: f64) -> String {
    let milliseconds = (seconds * 1000.0).round() as u64;
    let whole = milliseconds / 1000;
    format!("{}:{:02}:{:02}.{:03}", whole / 3600, whole / 60 % 60, whole % 60, milliseconds % 1000)
}

/// A number with a typographic minus sign, unless it rounds to zero.
pub fn decimal(value: f64, places: usize) -> String {
    let digits = format!("{:.places$}", value.abs());
    let is_zero = digits.chars().all(|digit| matches!(digit, '0' | '.'));
    if value < 0.0 && !is_zero { format!("−{digits}") } else { digits }
}

pub fn start_section(f: &mut fmt::Formatter<'_>, id: &str, heading: &str) -> fmt::Result {
    writeln!(f, "<section id='{id}'><h2>{heading}</h2>")
}

/// Ends a section that has nothing to show with the sentence that says why.
pub fn end_empty_section(f: &mut fmt::Formatter<'_>, sentence: impl Display) -> fmt::Result {
    writeln!(f, "<p class='empty'>{}</p></section>", Text(sentence))
}

/// A remark in small type.
pub fn note(f: &mut fmt::Formatter<'_>, sentence: impl Display) -> fmt::Result {
    writeln!(f, "<p class='note'>{}</p>", Text(sentence))
}

pub fn start_table(f: &mut fmt::Formatter<'_>, class: &str, headings: &[&str]) -> fmt::Result {
    write!(f, "<table class='{class}'><thead><tr>")?;
    for heading in headings {
        write!(f, "<th>{}</th>", Text(heading))?;
    }
    writeln!(f, "</tr></thead>")
}

/// Each entry is a sample in SVG, which is 28 wide and 14 high, and what it stands for.
pub fn legend(f: &mut fmt::Formatter<'_>, entries: &[(&str, &str)]) -> fmt::Result {
    write!(f, "<ul class='legend'>")?;
    for (sample, meaning) in entries {
        write!(f, "<li><svg viewBox='0 0 28 14' aria-hidden='true'>{sample}</svg>{meaning}</li>")?;
    }
    writeln!(f, "</ul>")
}
