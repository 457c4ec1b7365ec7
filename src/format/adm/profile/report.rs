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
    /// What a profile advises against without forbidding it, and what was not checked.
    pub notes: Vec<String>,
}

/// Whose rules are being checked.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Standard {
    Tech3392,
    /// What holds for all ADM, when the profile is not Tech 3392, whose clauses these rules have.
    Adm,
    Bs2168,
    Atmos,
    DolbyE,
}

impl Standard {
    fn name(self) -> &'static str {
        match self {
            Self::Tech3392 => "Tech 3392",
            Self::Adm => "BS.2076",
            Self::Bs2168 => "BS.2168",
            Self::Atmos => "Dolby Atmos master",
            Self::DolbyE => "Dolby E emission",
        }
    }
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
    pub standard: Standard,
    is_unconfirmed: bool,
    is_frame: bool,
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
            standard: Standard::Tech3392,
            is_unconfirmed: false,
            is_frame: document.frame_header().is_some(),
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

    /// Marks what `check` finds as resting on a rule that no validator which we ran has.
    pub fn unconfirmed(&mut self, check: impl FnOnce(&mut Self)) {
        let before = std::mem::replace(&mut self.is_unconfirmed, true);
        check(self);
        self.is_unconfirmed = before;
    }

    /// Whether the document is a frame of serial ADM.
    pub fn is_frame(&self) -> bool {
        self.is_frame
    }

    pub fn note(&mut self, note: &str) {
        if !self.verdict.notes.iter().any(|known| known == note) {
            self.verdict.notes.push(note.into());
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
            tightest: (!self.fails_all && self.standard == Standard::Tech3392)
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
                let (clause, table) = if self.standard == Standard::Adm { ("", 0) } else { rule };
                // Blocks are numbered on from frame to frame, and a fault in each is still one fault.
                let names_channel =
                    is_block && self.is_frame && self.standard != Standard::Tech3392;
                let id = match id.get(3..11) {
                    Some(digits) if names_channel && id.starts_with("AB_") => {
                        format!("AC_{digits}")
                    }
                    _ => id.into(),
                };
                let table = Some(table).filter(|&table| table > 0);
                let remedy = Some(remedy.to_string());
                self.verdict.findings.push(Finding {
                    table,
                    line: element.line(),
                    remedy,
                    unconfirmed: self.is_unconfirmed,
                    ..Finding::new(self.standard.name(), clause, id, fault)
                });
            }
        }
    }
}
