//! Collects the findings, and the level and types that a document needs.

use std::collections::HashMap;
use std::fmt::Display;

use super::{Limit, Profile};
use crate::Finding;
use crate::format::adm::{Document, Element, Time, Type};

const MAX_FINDINGS: usize = 1000;

/// What is known of the audio that a document describes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Essence {
    /// The number of tracks.
    pub tracks: Option<usize>,
    /// The sample rate in Hz.
    pub rate: Option<u32>,
    /// The length, which only a BW64 file has.
    pub duration: Option<Time>,
}

/// The outcome of [`Document::validate`].
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The broken rules, in the order of their lines. A channel's blocks share one for each rule.
    pub findings: Vec<Finding>,
    /// Findings past the first thousand.
    pub unlisted: u64,
    /// The lowest level and the fewest types that the document meets, if it meets any.
    pub tightest: Option<Profile>,
}

/// A clause, and the table in it or else 0.
pub(super) type Rule = (&'static str, u8);

/// Where a fault is: the element that has an id, and the one inside it that has the line.
#[derive(Clone, Copy)]
pub(super) struct At<'a> {
    pub owner: Element<'a>,
    pub element: Element<'a>,
}

impl<'a> From<Element<'a>> for At<'a> {
    fn from(element: Element<'a>) -> Self {
        Self { owner: element, element }
    }
}

impl<'a> At<'a> {
    pub fn inside(self, element: Element<'a>) -> Self {
        Self { element, ..self }
    }
}

pub(super) struct Report<'a> {
    pub document: &'a Document,
    pub essence: Essence,
    /// Whether each pack that has been looked at relates to the screen.
    pub screen_packs: HashMap<Element<'a>, bool>,
    profile: Profile,
    needed: Profile,
    /// Whether a rule is broken that every level and type combination has.
    fails_all: bool,
    verdict: Verdict,
    index: HashMap<(Rule, &'a str, String), usize>,
}

impl<'a> Report<'a> {
    pub fn new(document: &'a Document, profile: Profile, essence: Essence) -> Self {
        Self {
            document,
            essence,
            screen_packs: HashMap::new(),
            profile,
            needed: Profile { level: 1, types: 0 },
            fails_all: false,
            verdict: Verdict::default(),
            index: HashMap::new(),
        }
    }

    /// Reports `fault` unless the rule `holds`.
    #[inline]
    pub fn require(
        &mut self,
        holds: bool,
        rule: Rule,
        at: impl Into<At<'a>>,
        fault: impl Display,
        remedy: impl Display,
    ) {
        if !holds {
            self.fails_all = true;
            self.add(rule, at.into(), &fault, &remedy);
        }
    }

    /// Checks a count against the table of levels.
    pub fn limit(
        &mut self,
        limit: Limit,
        count: usize,
        clause: &'static str,
        at: impl Into<At<'a>>,
        what: impl Display,
    ) {
        let level = (1..4).find(|&level| count <= limit.at(level)).unwrap_or(4);
        self.needed.level = self.needed.level.max(level);
        if level > self.profile.level {
            let own = self.profile.level;
            let most = limit.at(self.profile.level);
            let fault = format_args!("has {count} {what}, and level {own} allows {most}");
            self.add(
                (clause, limit.table),
                at.into(),
                &fault,
                &format_args!("keep to {most}, or use level {level}"),
            );
        }
    }

    pub fn uses(&mut self, type_: Type, at: Element<'a>) {
        self.needed.types |= Profile::bit(type_);
        self.fails_all |= type_.name().is_none();
        if !self.profile.allows(type_) {
            self.add(
                ("1.4", 0),
                at.into(),
                &format_args!("is of type {type_}, which the type combination lacks"),
                &"convert it to DirectSpeakers (3.10), or allow the type",
            );
        }
    }

    pub fn finish(mut self) -> Verdict {
        self.verdict.findings.sort_by_key(|finding| finding.line);
        Verdict {
            tightest: (!self.fails_all)
                .then_some(Profile { types: self.needed.types.max(1), ..self.needed }),
            ..self.verdict
        }
    }

    #[cold]
    fn add(
        &mut self,
        rule: Rule,
        At { owner, element }: At<'a>,
        fault: &dyn Display,
        remedy: &dyn Display,
    ) {
        let id = Some(owner.id()).filter(|id| !id.is_empty()).unwrap_or(owner.tag());
        let is_block = owner.tag() == "audioBlockFormat";
        let key = if is_block {
            (rule, id.get(..11).unwrap_or(id), remedy.to_string())
        } else {
            (rule, id, fault.to_string())
        };
        match self.index.get(&key) {
            Some(&index) => self.verdict.findings[index].count += 1,
            None if self.index.len() >= MAX_FINDINGS => self.verdict.unlisted += 1,
            None => {
                self.index.insert(key, self.verdict.findings.len());
                let (clause, table) = rule;
                let table = Some(table).filter(|&table| table > 0);
                let remedy = Some(remedy.to_string());
                self.verdict.findings.push(Finding {
                    table,
                    line: element.line(),
                    remedy,
                    ..Finding::new("Tech 3392", clause, id, fault)
                });
            }
        }
    }
}
