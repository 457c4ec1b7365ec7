//! A table of what an element may hold, and the check of an element against it.

use std::ops::RangeInclusive;

use self::Presence::{Forbidden, Required};
use self::Value::*;
use super::Limit;
use super::editions::later_children;
use super::report::{At, Report, Rule, Standard};
use crate::base::text;
use crate::format::adm::Time;
use crate::format::language::is_language;

/// A table has at most this many rows of sub-elements.
const MAX_ROWS: usize = 16;

/// A linear gain that is written to a few places may be this many decibels over its limit.
pub(super) const GAIN_ROUNDING: f64 = 1e-3;

pub(super) const MANY: usize = usize::MAX;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Presence {
    Required,
    Optional,
    Forbidden,
}

#[derive(Clone, Copy)]
pub(super) enum Value {
    Any,
    Label,
    Language,
    ThreeLetters,
    /// From the least to the most characters.
    Characters(usize, usize),
    /// A time in either notation.
    AnyTime,
    DecimalTime,
    Number,
    Flag,
    FourHexDigits,
    Within(f64, f64),
    /// A whole number from 0 to this.
    CodeUpTo(u8),
    /// A whole number from the least to the most.
    Code(u8, u8),
    /// A gain, in the unit that its element names, of at most this many decibels.
    GainUpTo(f64),
    NotNegative,
    OneOf(&'static [&'static str]),
    Prefixed(&'static str),
    Suffixed(&'static str),
    /// An element with a table of its own.
    Inner(&'static Table),
    /// An element with both a value and a table.
    Valued(&'static Value, &'static Table),
    /// A rule that is marked as unconfirmed when it is broken.
    Unconfirmed(&'static Value),
}

/// A name, how many there may be, and what each holds.
pub(super) type Child = (&'static str, RangeInclusive<usize>, Value);

pub(super) struct Table {
    pub clause: &'static str,
    /// The number of the table of attributes, or 0, and its rows.
    pub attributes: (u8, &'static [(&'static str, Presence, Value)]),
    /// The number of the table of sub-elements, or 0, and its rows.
    pub children: (u8, &'static [Child]),
}

impl Table {
    pub fn check<'a>(&self, report: &mut Report<'a>, at: At<'a>) {
        let element = at.element;
        let (table, attributes) = self.attributes;
        let rule = (self.clause, table);
        for &(name, need, value) in attributes {
            match element.attribute(name) {
                None => report.require(
                    need != Required,
                    rule,
                    at,
                    format_args!("{} has no {name}", element.tag()),
                    format_args!("add {name}"),
                ),
                Some(_) if need == Forbidden => report.require(
                    false,
                    rule,
                    at,
                    format_args!("{} has {name}", element.tag()),
                    format_args!("remove {name}"),
                ),
                Some(text) => value.check(report, rule, at, name, text),
            }
        }
        let (table, rows) = self.children;
        let rule = (self.clause, table);
        let is_first_edition = report.standard == Standard::Tech3392;
        let later = if is_first_edition { later_children(element.tag()) } else { &[] };
        let mut counts = [0; MAX_ROWS];
        for child in element.children() {
            let name = child.tag();
            if let Some(row) = rows.iter().position(|&(known, ..)| known == name) {
                counts[row] += 1;
                let (.., value) = rows[row];
                value.check(report, rule, at.inside(child), name, child.text());
            }
            report.require(
                !later.contains(&name),
                rule,
                at.inside(child),
                format_args!("has {name}, which BS.2076-1 lacks"),
                format_args!("remove {name}"),
            );
        }
        for ((name, quantity, _), count) in
            rows.iter().zip(counts).filter(|((_, quantity, _), count)| !quantity.contains(count))
        {
            let remedy = match quantity.end() {
                0 => format!("remove {name}"),
                most if count > *most => format!("keep at most {most} {name}"),
                _ => format!("add {name}"),
            };
            report.require(
                false,
                rule,
                at,
                format_args!("{} has {count} {name}", element.tag()),
                remedy,
            );
        }
    }
}

pub(super) fn decibels(gain: f64) -> f64 {
    20.0 * gain.abs().log10()
}

impl Value {
    fn check<'a>(self, report: &mut Report<'a>, rule: Rule, at: At<'a>, name: &str, text: &str) {
        let number = || text.parse::<f64>().ok().filter(|number| number.is_finite());
        let wanted = match self {
            Label => {
                let (clause, _) = rule;
                return report.limit(
                    Limit::LABEL_LENGTH,
                    text.chars().count(),
                    clause,
                    at,
                    format_args!("characters in {name}"),
                );
            }
            Inner(table) => return table.check(report, at),
            Valued(value, table) => {
                value.check(report, rule, at, name, text);
                return table.check(report, at);
            }
            Unconfirmed(value) => {
                return report.unconfirmed(|report| value.check(report, rule, at, name, text));
            }
            ThreeLetters if text.len() != 3 || !text.bytes().all(|c| c.is_ascii_alphabetic()) => {
                "a code of three letters".into()
            }
            Characters(least, most) if !(least..=most).contains(&text.chars().count()) => {
                format!("{least} to {most} characters long")
            }
            AnyTime if text.parse::<Time>().is_err() => "a time such as 00:00:01.50000".into(),
            Code(least, most) if !text.parse().is_ok_and(|code| (least..=most).contains(&code)) => {
                format!("a whole number from {least} to {most}")
            }
            GainUpTo(most)
                if !at
                    .element
                    .gain_in(text)
                    .is_ok_and(|gain| decibels(gain) <= most + GAIN_ROUNDING) =>
            {
                format!("at most +{most} dB")
            }
            Language if !is_language(text) => "a code of ISO 639-1 or 639-2".into(),
            DecimalTime if !Time::is_decimal(text) || text.parse::<Time>().is_err() => {
                "hh:mm:ss.sssss, with five places or more".into()
            }
            Number if number().is_none() => "a number".into(),
            Flag if !["0", "1", "true", "false"].contains(&text) => "0 or 1".into(),
            FourHexDigits if text.len() != 4 || u16::from_str_radix(text, 16).is_err() => {
                "four hexadecimal digits, such as 0003".into()
            }
            Within(least, most)
                if number().is_none_or(|number| !(least..=most).contains(&number)) =>
            {
                format!("a number from {least} to {most}")
            }
            CodeUpTo(most) if !text.parse::<u8>().is_ok_and(|code| code <= most) => {
                format!("a whole number from 0 to {most}")
            }
            NotNegative if number().is_none_or(|number| number < 0.0) => {
                "a number from 0 on".into()
            }
            OneOf(all) if !all.contains(&text) => text::join(all, " or "),
            Prefixed(prefix) if !text.starts_with(prefix) => {
                format!("an id that starts with {prefix}")
            }
            Suffixed(suffix) if !text.ends_with(suffix) => format!("an id that ends in {suffix}"),
            _ => return,
        };
        report.require(
            false,
            rule,
            at,
            format_args!("{name} is {}", text::quoted(text)),
            format_args!("make {name} {wanted}"),
        );
    }
}
