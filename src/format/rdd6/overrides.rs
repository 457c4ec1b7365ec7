//! An operator's changes to a passing stream.

use std::fmt;
use std::str::FromStr;

use super::dolby_e::MAX_PROGRAMS;
use super::fields::FIELDS;
use super::{DolbyDigitalComplete, Frame, FrameRateCode, Payload, PitchShift, description};
use crate::base::text;
use crate::error::{ensure, error};
use crate::format::ac3::{Compr, DrcProfile, Dynrng};
use crate::{Error, Result};

/// Fields that RDD 6 classes as read-only, by the names of the XML and of the standard.
const READ_ONLY: &[&str] =
    &["program_config", "program_id", "rev_id", "revision_id", "data_segment_id"];

/// New values for read-and-write fields, written like `dialnorm=-23, 1:lang_code=French`.
///
/// A number before the colon picks one programme; without it, all are changed. Names and values
/// are those of the XML, with `description`, and `compr_pf`, `dyn_range_pf`, `compr_wd` and
/// `dyn_range_wd` for all of a frame's compression. A value with a comma goes in quotes.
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
    /// Changes `frame`. Fails, having made every other change, if one has nothing to apply to.
    ///
    /// `number` counts the frames sent, and moves description texts along.
    pub fn apply(&self, frame: &mut Frame, number: u64) -> Result<()> {
        let mut outcome = Ok(());
        for Override { program, change } in &self.changes {
            if !change.apply(frame, *program, number) {
                let target = program.map_or("any programme".into(), |id| format!("programme {id}"));
                let name = change.name();
                outcome = Err(error!(NotFound, "the stream has no {name} for {target}"));
            }
        }
        outcome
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
                return field.segments.contains(&segment_id) && (field.set)(program, value).is_ok();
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
        let mut is_quoted = false;
        let entries = written.split(|character| {
            is_quoted ^= character == '"';
            !is_quoted && matches!(character, ',' | ';' | '\n')
        });
        let changes = (entries.map(str::trim).filter(|entry| !entry.is_empty()))
            .map(|entry| parse_entry(entry).map_err(|error| error.at(text::quoted(entry))))
            .collect::<Result<_>>()?;
        Ok(Self { written: written.to_owned(), changes })
    }
}

fn parse_entry(entry: &str) -> Result<Override> {
    let (key, value) =
        entry.split_once('=').ok_or_else(|| error!(Malformed, "not like 0:dialnorm=-23"))?;
    let (program, name) = match key.split_once(':') {
        Some((id, name)) => (Some(text::integer(id, 0..=MAX_PROGRAMS as u8 - 1)?), name),
        None => (None, key),
    };
    let name = name.trim().to_ascii_lowercase().replace('-', "_");
    let change = Setting::parse(&name, value.trim().trim_matches('"'))?;
    ensure!(program.is_none() || change.is_per_program(), Malformed, "not a programme's field");
    Ok(Override { program, change })
}

impl fmt::Display for Overrides {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written)
    }
}
