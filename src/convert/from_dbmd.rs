//! ADM that has the settings of RDD 6 in a `dbmd` element. Where the two disagree, the `dbmd` counts.

use std::sync::Arc;

use super::from_adm::FromAdm;
use super::routes::routes;
use super::to_rdd6::list_mix;
use super::{Losses, dbmd, described_name, from_rdd6, stand_in_name};
use crate::format::Language;
use crate::format::ac3::LanguageCode;
use crate::format::adm;
use crate::format::language::three_letters;
use crate::format::pmd::{Loudness, Model, Presentation};
use crate::format::rdd6::{Document, DolbyDigitalComplete, Payload, Placement};

/// The RDD 6 of a document that has a `dbmd`.
pub(crate) fn to_rdd6(document: &Arc<adm::Document>, losses: &mut Losses) -> Option<Document> {
    let mut settings = dbmd::read(document, losses)?;
    let mut model = FromAdm::new(document, losses).model;
    take_names(&mut model, &settings);
    let config = settings.frame.header()?.program_config;
    for Presentation { id, .. } in &model.presentations {
        let has_room = usize::from(*id) <= config.programs().count();
        losses.add_if(!has_room, format_args!("presentation {id}, for which {config} has no room"));
    }
    let programs = settings.frame.payloads_mut().filter_map(|payload| match payload {
        Payload::DolbyDigitalComplete(program) => Some(program),
        _ => None,
    });
    let mut sources = 1..1;
    for (program, layout) in programs.zip(config.programs()) {
        sources = sources.end..sources.end + layout.channel_count() as u8;
        let index = program.essential.program_id;
        let Some(presentation) = model.presentation(u16::from(index) + 1) else { continue };
        let mode = (program.essential.coding_mode, program.essential.lfe);
        let routes = routes(layout, Some(mode), sources.start);
        list_mix(&model, presentation, index, &sources, &routes, losses);
        take_language(program, presentation, losses);
        list_loudness(&model, program, losses);

        let id = presentation.id;
        let name = name_of(&settings.descriptions, id);
        let names = model.names_of(id).map(|entry| entry.name.to_str());
        let of_elements = presentation.elements.iter().filter_map(|&each| model.element_name(each));
        losses.add_if(
            names.chain(of_elements).any(|own| own != name),
            format_args!("the other names in presentation {id}"),
        );
    }
    Some(settings)
}

/// Gives the PMD of a document the encoder parameters and the turnaround of its `dbmd`, if it has one.
pub(crate) fn add_to_pmd(model: &mut Model, document: &adm::Document, losses: &mut Losses) {
    let Some(settings) = dbmd::read(document, losses) else { return };
    let Ok(mut made) = from_rdd6::convert(&settings, Placement::default(), losses) else { return };
    take_names(model, &settings);
    let is_there = |id: u16| model.presentation(id).is_some_and(|each| !each.elements.is_empty());
    let missing: Vec<_> =
        made.presentations.iter().map(|each| each.id).filter(|&id| !is_there(id)).collect();
    if !missing.is_empty() {
        losses.add("the configuration in the dbmd, since the ADM lacks some of its programmes");
        made.turnarounds.clear();
        made.encoder_parameters.retain(|entry| !missing.contains(&entry.id.into()));
    }
    for presentation in &mut model.presentations {
        let Some(other) = made.presentation(presentation.id) else { continue };
        let [own, other] = [presentation.language, other.language];
        if own == Language::UNDETERMINED {
            presentation.language = other;
        } else if other != Language::UNDETERMINED && !is_same_language(own, other) {
            let id = presentation.id;
            losses.add(format_args!("the language {other} that the dbmd gives presentation {id}"));
        }
    }
    model.encoder_parameters = made.encoder_parameters;
    model.turnarounds = made.turnarounds;
}

fn is_same_language(first: Language, second: Language) -> bool {
    three_letters(first.as_str()) == three_letters(second.as_str())
}

/// What PMD calls the presentation `id` of RDD 6 with these texts.
fn name_of(descriptions: &[String], id: u16) -> String {
    let text = descriptions.get(usize::from(id).wrapping_sub(1)).map(|text| text.trim_end());
    text.filter(|text| !text.is_empty()).map_or_else(|| stand_in_name(id.into()), Into::into)
}

/// Replaces the names that the profile prescribes with the programmes' texts.
fn take_names(model: &mut Model, settings: &Document) {
    for entry in &mut model.presentation_names {
        let id = entry.presentation;
        let text = settings.descriptions.get(usize::from(id).wrapping_sub(1));
        let prescribed = ["", text.map_or("", String::as_str)].map(|text| described_name(id, text));
        if prescribed.iter().any(|name| entry.name.to_str() == *name) {
            entry.name = name_of(&settings.descriptions, id).as_str().into();
        }
    }
    for entry in &mut model.element_names {
        if entry.name.to_str() == format!("Object {}", entry.element) {
            entry.name = name_of(&settings.descriptions, entry.element).as_str().into();
        }
    }
}

/// A programme without a language takes that of the ADM.
fn take_language(program: &mut DolbyDigitalComplete, own: &Presentation, losses: &mut Losses) {
    let Presentation { id, language, .. } = *own;
    if language == Language::UNDETERMINED {
        return;
    }
    if !program.has_language
        && let Some(code) = LanguageCode::named(three_letters(language.as_str()))
    {
        (program.has_language, program.language) = (true, code);
    }
    let kept = program.language.language().filter(|_| program.has_language);
    losses.add_if(
        !kept.is_some_and(|kept| is_same_language(kept, language)),
        format_args!("the language {language} of presentation {id}"),
    );
}

fn list_loudness(model: &Model, program: &DolbyDigitalComplete, losses: &mut Losses) {
    let id = u16::from(program.essential.program_id) + 1;
    let Some(entry) = model.loudness_of(id) else { return };
    let dialnorm = program.essential.dialnorm.db();
    let mut plain = Loudness::default();
    plain.presentation = id;
    plain.speech = entry.speech.filter(|(level, _)| level.value() == f64::from(dialnorm));
    losses.add_if(
        *entry != plain,
        format_args!(
            "the loudness values of presentation {id}, beyond the dbmd's dialnorm {dialnorm}"
        ),
    );
}
