//! An operator's changes to the loudness and the language of PMD and ADM.

use std::str::FromStr;

use super::levels;
use crate::base::text::{self, Assignment};
use crate::convert::dbmd;
use crate::error::{ensure, error};
use crate::format::Language;
use crate::format::ac3::{Dialnorm, LanguageCode};
use crate::format::adm::{Document, Editor, Kind};
use crate::format::language::{is_language, three_letters};
use crate::format::pmd::Model;
use crate::{Error, Result};

/// Loudness below the absolute gate of BS.1770 cannot be measured.
const LOUDNESS_RANGE: std::ops::RangeInclusive<f64> = -70.0..=0.0;

/// New values, written as for RDD 6: `loudness=-23, 1:language=fra`.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct ProgrammeOverrides {
    changes: Vec<Override>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Override {
    /// The programme's place in the metadata, from 0, or `None` for all.
    programme: Option<usize>,
    setting: Setting,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Setting {
    Loudness(f64),
    Dialnorm(i8),
    Language(Language),
}

impl ProgrammeOverrides {
    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }

    /// Changes the presentations. Returns what is wrong with the overrides that were left out.
    pub fn apply_to_pmd(&self, model: &mut Model) -> Vec<Error> {
        let mut faults = Vec::new();
        let ids: Vec<_> = model.presentations.iter().map(|presentation| presentation.id).collect();
        for change in &self.changes {
            let chosen = change.choose(&ids, &mut faults);
            for &id in chosen {
                faults.extend(change.setting.apply_to_pmd(model, id, chosen).err());
            }
        }
        faults
    }

    /// The document with its programmes changed, and the faults as for [`Self::apply_to_pmd`].
    pub fn apply_to_adm(&self, document: &Document) -> (Document, Vec<Error>) {
        let mut faults = Vec::new();
        let ids: Vec<_> = document.elements(Kind::Programme).map(|each| each.node.id).collect();
        let mut editor = Editor::new(document.clone());
        for change in &self.changes {
            let chosen = change.choose(&ids, &mut faults);
            for (index, &id) in (change.programme.unwrap_or(0)..).zip(chosen) {
                match change.setting {
                    Setting::Loudness(level) => {
                        levels::set_adm_loudness(&mut editor, id, "integratedLoudness", level)
                    }
                    Setting::Dialnorm(level) => {
                        levels::set_adm_loudness(&mut editor, id, "dialogueLoudness", level.into());
                        dbmd::set_dialnorm(&mut editor, index, level);
                    }
                    Setting::Language(language) => {
                        editor.set_language(id, language, chosen);
                        dbmd::set_language(&mut editor, index, language);
                    }
                }
            }
        }
        (editor.finish(), faults)
    }
}

impl Override {
    /// Those of `programmes` that it is for. That there are none is a fault.
    fn choose<'a, T>(&self, programmes: &'a [T], faults: &mut Vec<Error>) -> &'a [T] {
        let chosen = match self.programme {
            Some(index) => programmes.get(index..=index).unwrap_or_default(),
            None => programmes,
        };
        if chosen.is_empty() {
            faults.push(error!(
                NotFound,
                "the metadata has {}, so none with the number {}, counting from 0",
                text::counted(programmes.len(), "programme"),
                self.programme.unwrap_or(0)
            ));
        }
        chosen
    }
}

impl Setting {
    fn parse(name: &str, value: &str) -> Result<Self> {
        match name {
            "loudness" => {
                let level = text::number(value)?;
                ensure!(LOUDNESS_RANGE.contains(&level), Malformed, "not from -70 to 0 LUFS");
                Ok(Self::Loudness(level))
            }
            "dialnorm" => Ok(Self::Dialnorm(text::integer(value, -31..=-1)?)),
            "language" | "lang_code" => Ok(Self::Language(language(value)?)),
            _ => Err(error!(Malformed, "the field is not one of loudness, dialnorm and language")),
        }
    }

    /// Changes the presentation `id`, which is one of those that are `chosen`.
    fn apply_to_pmd(self, model: &mut Model, id: u16, chosen: &[u16]) -> Result<()> {
        match self {
            Self::Loudness(level) => levels::set_pmd_loudness(model, id, level),
            Self::Dialnorm(level) => return set_pmd_dialnorm(model, id, level, chosen),
            Self::Language(language) => {
                for presentation in model.presentations.iter_mut().filter(|each| each.id == id) {
                    presentation.language = language;
                }
            }
        }
        Ok(())
    }
}

fn set_pmd_dialnorm(model: &mut Model, id: u16, level: i8, chosen: &[u16]) -> Result<()> {
    let mut has_dialnorm = false;
    for entry in &mut model.encoder_parameters {
        let Some(fields) = entry.bitstream.as_mut().filter(|_| entry.presentations.contains(&id))
        else {
            continue;
        };
        ensure!(
            entry.presentations.iter().all(|sharer| chosen.contains(sharer)),
            Unsupported,
            "dialnorm is refused: presentation {id} shares its encoder parameters with others"
        );
        fields.dialnorm = Dialnorm::nearest(level.into());
        has_dialnorm = true;
    }
    ensure!(has_dialnorm, NotFound, "presentation {id} has no dialnorm: set its loudness instead");
    Ok(())
}

/// A language by its ISO 639 code or its English name.
fn language(name: &str) -> Result<Language> {
    let code = name.to_ascii_lowercase();
    if is_language(&code) {
        return three_letters(&code).parse();
    }
    let named = LanguageCode::named(name).and_then(LanguageCode::language);
    named.ok_or_else(|| error!(Malformed, "not an ISO 639 code or the English name of a language"))
}

impl FromStr for ProgrammeOverrides {
    type Err = Error;

    fn from_str(written: &str) -> Result<Self> {
        let changes = text::assignments(written, |Assignment { number, name, value }| {
            let programme = number.map(|number| text::integer(number, 0..=u16::MAX)).transpose()?;
            let setting = Setting::parse(&name, value)?;
            Ok(Override { programme: programme.map(usize::from), setting })
        })?;
        Ok(Self { changes })
    }
}
