//! An operator's changes to a passing stream.

use std::fmt;
use std::str::FromStr;

use super::dolby_e::MAX_PROGRAMS;
use super::fields::{self, FIELDS};
use super::raw_names;
use super::{DolbyDigitalComplete, Frame, FrameRateCode, Payload, PitchShift, description};
use crate::base::text::{self, Assignment};
use crate::error::{ensure, error};
use crate::format::ac3::{Compr, DrcProfile, Dynrng};
use crate::{Error, Finding, Result};

/// Fields that RDD 6 classes as read-only, by the names of the XML and of the standard.
const READ_ONLY: &[&str] =
    &["program_config", "program_id", "rev_id", "revision_id", "data_segment_id"];

/// New values for read-and-write fields, written like `dialnorm=-23, 1:lang_code=French`.
///
/// A number before the colon picks one programme; without it, all are changed. Names and values
/// are those of the XML, with `description`, and `compr_pf`, `dyn_range_pf`, `compr_wd` and
/// `dyn_range_wd` for all of a frame's compression. A value with a comma goes in quotes.
/// The names of A/52, such as `bsmod`, take raw codes.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Overrides {
    written: String,
    changes: Vec<Override>,
}

#[derive(Debug, Clone, PartialEq)]
struct Override {
    /// The programme to change, or `None` for all of them.
    program: Option<u8>,
    change: Setting,
    /// The field's name in the XML.
    name: String,
    written: String,
}

#[derive(Debug, Clone, PartialEq)]
enum Setting {
    /// An index into [`FIELDS`], and the value.
    Field(usize, String),
    Compr(Compr),
    Dynrng(Dynrng),
    Description(String),
    FrameRate(FrameRateCode),
    PitchShift(PitchShift),
    OriginatorId(u8),
    OriginatorAddress(u16),
}

impl Overrides {
    /// Changes `frame`. Fails, having made every other change, if one has nothing to apply to or
    /// would make the frame break a rule of RDD 6.
    ///
    /// `number` counts the frames sent, and moves description texts along.
    pub fn apply(&self, frame: &mut Frame, number: u64) -> Result<()> {
        self.apply_each(frame, number).pop().map_or(Ok(()), Err)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }

    pub(crate) fn len(&self) -> usize {
        self.changes.len()
    }

    /// These changes but for those to the fields that the XML calls `names`, and the names of those.
    pub(crate) fn without(&self, names: &[&str]) -> (Self, Vec<String>) {
        let (left_out, changes): (Vec<_>, _) =
            self.changes.iter().cloned().partition(|each| names.contains(&each.name.as_str()));
        (
            Self { written: self.written.clone(), changes },
            left_out.into_iter().map(|each| each.name).collect(),
        )
    }

    /// The programmes that are named by their numbers.
    pub(crate) fn programs(&self) -> impl Iterator<Item = u8> {
        self.changes.iter().filter_map(|each| each.program)
    }

    /// The name of each change for a programme, with blank parameters that it has been made to.
    pub(crate) fn settings_for(
        &self,
        program: u8,
    ) -> impl Iterator<Item = (&str, DolbyDigitalComplete)> {
        const EXTENDED_SEGMENT: u8 = 3;

        let chosen =
            self.changes.iter().filter(move |each| each.program.is_none_or(|id| id == program));
        chosen.map(|each| {
            let mut parameters = DolbyDigitalComplete::default();
            each.change.change_program(&mut parameters, EXTENDED_SEGMENT);
            (each.name.as_str(), parameters)
        })
    }

    /// The text that a programme is given, if any.
    pub(crate) fn description_of(&self, program: usize) -> Option<&str> {
        self.changes.iter().rev().find_map(|each| match &each.change {
            Setting::Description(text) if each.program.is_none_or(|id| id as usize == program) => {
                Some(text.as_str())
            }
            _ => None,
        })
    }

    /// As [`Self::apply`], with a fault for each change that was not made.
    pub(crate) fn apply_each(&self, frame: &mut Frame, number: u64) -> Vec<Error> {
        if self.is_empty() {
            return Vec::new();
        }
        // Some changes are valid only together, such as a coding mode and its mix levels.
        let mut changed = frame.clone();
        let mut faults = Vec::new();
        for each in &self.changes {
            faults.extend(each.apply(&mut changed, number).err());
        }
        if new_finding(frame, &changed).is_none() {
            *frame = changed;
            return faults;
        }
        for each in &self.changes {
            let mut changed = frame.clone();
            if each.apply(&mut changed, number).is_err() {
                continue;
            }
            match new_finding(frame, &changed) {
                Some(finding) => faults.push(error!(
                    Unsupported,
                    "{} is refused, since it would break a rule: {finding}", each.written
                )),
                None => *frame = changed,
            }
        }
        faults
    }
}

/// A rule that `after` breaks and `before` does not.
fn new_finding(before: &Frame, after: &Frame) -> Option<Finding> {
    let findings = after.validate();
    if findings.is_empty() {
        return None;
    }
    let known = before.validate();
    findings.into_iter().find(|finding| !known.contains(finding))
}

impl Override {
    fn apply(&self, frame: &mut Frame, number: u64) -> Result<()> {
        if self.change.apply(frame, self.program, number) {
            return Ok(());
        }
        let target = self.program.map_or("any programme".into(), |id| format!("programme {id}"));
        Err(error!(NotFound, "the stream has no {} for {target}", self.change.name()))
    }
}

impl Setting {
    fn parse(name: &str, value: &str) -> Result<Self> {
        let word = || text::integer(value, 0..=255);
        Ok(match name {
            "compr_pf" => Self::Compr(value.parse::<DrcProfile>()?.into()),
            "compr_wd" => Self::Compr(Compr { is_word: true, code: word()? }),
            "dyn_range_pf" => Self::Dynrng(value.parse::<DrcProfile>()?.into()),
            "dyn_range_wd" => Self::Dynrng(Dynrng { are_words: true, codes: [word()?; 4] }),
            "description" => Self::Description(description::check(value)?),
            "frame_rate" => Self::FrameRate(value.parse()?),
            "pitch_shift_code" => Self::PitchShift(PitchShift(text::integer(value, -2048..=2047)?)),
            "orig_id" => Self::OriginatorId(word()?),
            "orig_addr" => Self::OriginatorAddress(text::integer(value, 0..=u16::MAX)?),
            _ => {
                ensure!(!READ_ONLY.contains(&name), Unsupported, "read-only in RDD 6");
                let index = FIELDS.iter().position(|field| field.name == name);
                let index = index.ok_or_else(|| error!(Malformed, "no such field"))?;
                (FIELDS[index].set)(&mut DolbyDigitalComplete::default(), value)?;
                Self::Field(index, value.to_owned())
            }
        })
    }

    fn name(&self) -> &'static str {
        match self {
            Self::Field(index, _) => FIELDS[*index].name,
            Self::Compr(_) | Self::Dynrng(_) => "compression",
            _ => "Dolby E segment",
        }
    }

    fn is_per_program(&self) -> bool {
        matches!(self, Self::Field(..) | Self::Compr(_) | Self::Dynrng(_) | Self::Description(_))
    }

    /// Returns whether anything in the frame took the change.
    fn apply(&self, frame: &mut Frame, program: Option<u8>, number: u64) -> bool {
        let syncs = frame.subframes.iter_mut().map(|subframe| &mut subframe.sync);
        match *self {
            Self::OriginatorId(id) => {
                for sync in syncs {
                    sync.originator_id = id;
                }
            }
            Self::OriginatorAddress(data) => {
                for sync in syncs {
                    sync.originator_address = data;
                }
            }
            _ => {
                let changed = frame.payloads_mut().map(|each| self.change(each, program, number));
                return changed.filter(|&changed| changed).count() > 0;
            }
        }
        true
    }

    fn change(&self, payload: &mut Payload, program: Option<u8>, number: u64) -> bool {
        let id = payload.id();
        let is_chosen = |candidate: u8| program.is_none_or(|chosen| chosen == candidate);
        match (self, payload) {
            (Self::Description(text), Payload::DolbyEComplete(segment)) => {
                let programs = segment.essential.program_config.programs().count();
                let characters = (0..).zip(&mut segment.description_text[..programs]);
                (characters.filter(|(id, _)| is_chosen(*id)))
                    .map(|(_, character)| *character = description::spell(text, number))
                    .count()
                    > 0
            }
            (Self::FrameRate(code), payload) => {
                let Some(header) = payload.dolby_e_mut() else { return false };
                header.frame_rate = *code;
                true
            }
            (Self::PitchShift(code), payload) => {
                let Some(header) = payload.dolby_e_mut() else { return false };
                header.pitch_shift = *code;
                true
            }
            (_, Payload::DolbyDigitalComplete(fields)) => {
                is_chosen(fields.essential.program_id) && self.change_program(fields, id)
            }
            (_, Payload::DolbyDigitalEssential { program, .. }) => {
                let mut fields = DolbyDigitalComplete::from(*program);
                let changed = is_chosen(program.program_id) && self.change_program(&mut fields, id);
                *program = fields.essential;
                changed
            }
            _ => false,
        }
    }

    fn change_program(&self, program: &mut DolbyDigitalComplete, segment_id: u8) -> bool {
        match self {
            Self::Field(index, value) => {
                let field = &FIELDS[*index];
                let had_downmix_fields = fields::xbsi1(program).is_some();
                if !field.segments.contains(&segment_id) || (field.set)(program, value).is_err() {
                    return false;
                }
                if !had_downmix_fields && fields::xbsi1(program).is_some() {
                    fields::keep_lo_ro_levels(program);
                    // The field that was named may be one of those levels.
                    return (field.set)(program, value).is_ok();
                }
            }
            Self::Compr(compr) => program.essential.compr = *compr,
            Self::Dynrng(dynrng) => program.essential.dynrng = *dynrng,
            _ => return false,
        }
        true
    }
}

impl FromStr for Overrides {
    type Err = Error;

    fn from_str(written: &str) -> Result<Self> {
        let changes = text::assignments(written, parse_entry)?;
        Ok(Self { written: written.to_owned(), changes })
    }
}

fn parse_entry(Assignment { number, name, value }: Assignment<'_>) -> Result<Override> {
    let program = number.map(|id| text::integer(id, 0..=MAX_PROGRAMS as u8 - 1)).transpose()?;
    let (xml_name, xml_value) = raw_names::in_xml_words(&name, value);
    let change = Setting::parse(xml_name, &xml_value)?;
    ensure!(program.is_none() || change.is_per_program(), Malformed, "not a programme's field");
    Ok(Override { program, change, name: xml_name.into(), written: format!("{name}={value}") })
}

impl fmt::Display for Overrides {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written)
    }
}
