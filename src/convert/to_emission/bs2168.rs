//! PMD to BS.2168. A presentation is a programme, and each part of an element is a content with one
//! object. A track has one UID, so an element that is another at a different gain is a value set.

use std::collections::BTreeMap;
use std::fmt::Display;

use super::builder::{Builder, Heading, Levels, channels_of, digits};
use super::declare::declare;
use super::parts::{self, Part, Sound};
use super::{blocks, loudness};
use crate::Result;
use crate::base::xml::NodeId;
use crate::convert::to_adm::{ContentKind, kind_of_bed, kind_of_object, list_layout};
use crate::convert::{Losses, TargetProfile, stand_in_name};
use crate::error::ensure;
use crate::format::Language;
use crate::format::ac3::Decibels;
use crate::format::adm::{Document, Kind, Time, Type};
use crate::format::language::{is_language, three_letters};
use crate::format::pmd::{Model, Presentation};

const MAX_NAME_CHARACTERS: usize = 64;
const MAX_OBJECT_GAIN: Decibels = Decibels(21.0);
const MAX_BLOCK_GAIN: Decibels = Decibels(10.0);

/// The parts that are not an element's first are numbered from here, above the ids of PMD.
const FIRST_EXTRA: u16 = 0x1001;

/// A part that has been written.
struct Written {
    part: Part,
    number: u16,
    object: NodeId,
    /// The share of its gain that is in its blocks, and not in its object.
    block_gain: f64,
    /// The gain of each of its value sets.
    value_sets: Vec<f64>,
}

/// A content as an element plays it, with its value set from 1.
#[derive(Clone, Copy)]
struct Use {
    number: u16,
    value_set: Option<usize>,
}

struct Writer<'a> {
    builder: Builder,
    model: &'a Model,
    length: Time,
    losses: &'a mut Losses,
    levels: BTreeMap<u16, Levels>,
    /// Each has tracks of its own, so there are at most 255.
    written: Vec<Written>,
    uses: BTreeMap<u16, Vec<Use>>,
}

/// The document for one frame that is `length` long, with its times local to it.
pub(crate) fn convert(model: &Model, length: Time, losses: &mut Losses) -> Result<Document> {
    losses.add_beyond_adm(model);
    let ids = model.presentations.iter().map(|each| each.id);
    let levels = ids.map(|id| (id, loudness::of_presentation(model, id, losses))).collect();
    let mut writer = Writer {
        builder: Builder::new(),
        model,
        length,
        losses,
        levels,
        written: Vec::new(),
        uses: BTreeMap::new(),
    };
    let is_used = |id| model.presentations.iter().any(|each| each.elements.contains(&id));
    for bed in model.beds.iter().filter(|bed| is_used(bed.id)) {
        let parts = parts::of_bed(model, bed, writer.losses);
        writer.add_element(bed.id, kind_of_bed(model, bed.id), parts);
    }
    for object in model.objects.iter().filter(|object| is_used(object.id)) {
        let parts = parts::of_object(model, object, length, writer.losses);
        let kind = kind_of_object(object, writer.losses);
        writer.add_element(object.id, kind, parts);
    }
    for presentation in &model.presentations {
        writer.add_programme(presentation);
    }
    let document = writer.builder.finish();
    let has_programme = document.count(Kind::Programme) > 0;
    ensure!(has_programme, NotFound, "there is no presentation that BS.2168 can hold");
    Ok(declare(document, TargetProfile::Bs2168, losses).finish())
}

impl Writer<'_> {
    fn add_element(&mut self, id: u16, kind: ContentKind, parts: Vec<Part>) {
        let is_whole = parts.len() == 1;
        for part in parts {
            let shares_track =
                |known: &Written| known.part.tracks.iter().any(|track| part.tracks.contains(track));
            let found = match self.written.iter().position(shares_track) {
                Some(index) => self.reuse(index, id, &part),
                None => Some(self.add_part(id, kind, part, is_whole)),
            };
            self.uses.entry(id).or_default().extend(found);
        }
    }

    fn reuse(&mut self, index: usize, id: u16, part: &Part) -> Option<Use> {
        let known = &mut self.written[index];
        let (number, object) = (known.number, format!("AO_{}", digits(known.number)));
        let gain = part.gain / known.block_gain;
        let is_same_gain = part.gain == known.part.gain;
        let is_in_reach = is_same_gain || gain <= MAX_OBJECT_GAIN.linear();
        if known.part.sound != part.sound || known.part.tracks != part.tracks || !is_in_reach {
            self.losses.add(format_args!(
                "what element {id} plays from the tracks of {object}, since a track has one use"
            ));
            return None;
        }
        self.losses.add(format_args!("element {id} other than as a gain for {object}"));
        if is_same_gain {
            return Some(Use { number, value_set: None });
        }
        if !known.value_sets.contains(&gain) {
            known.value_sets.push(gain);
            let id = value_set_id(number, known.value_sets.len());
            let tree = self.builder.editor.tree();
            let set =
                tree.add(known.object, "alternativeValueSet", &[("alternativeValueSetID", &id)]);
            tree.add_leaf(set, "gain", format_args!("{gain:.6}"));
        }
        let place = known.value_sets.iter().position(|&each| each == gain);
        Some(Use { number, value_set: place.map(|place| place + 1) })
    }

    fn add_part(&mut self, id: u16, kind: ContentKind, part: Part, is_whole: bool) -> Use {
        let is_first = self.written.iter().all(|known| known.number != id);
        let number = if is_first { id } else { FIRST_EXTRA + self.written.len() as u16 };
        let name = self.model.element_name(id).unwrap_or_default();
        let name =
            self.name(&name, format_args!("element {id}")).unwrap_or(format!("Element {id}"));
        let (language, levels) = self.describe(id, kind, is_whole);
        let heading = Heading { number, name: &name, language: &language, levels };
        let object = self.builder.add_content(&heading, kind, &name);
        let mut block_gain = 1.0;
        match &part.sound {
            Sound::Speakers(pack) => {
                self.builder.add_tracks(object, pack, &channels_of(pack), &part.tracks)
            }
            Sound::Point { label, blocks } => {
                // In the blocks a gain can change from frame to frame, and a file keeps that.
                block_gain = part.gain.min(MAX_BLOCK_GAIN.linear());
                let mut blocks = blocks.clone();
                for (_, block) in &mut blocks {
                    block.gain = block_gain;
                }
                let channel = self.add_point(object, number, label.unwrap_or(&name), &part.tracks);
                blocks::add(&mut self.builder.editor, channel, &blocks, self.length);
            }
        }
        if part.gain != block_gain {
            let wanted = part.gain / block_gain;
            let gain = wanted.min(MAX_OBJECT_GAIN.linear());
            self.losses.add_if(
                gain < wanted,
                format_args!("a gain of element {id} over {MAX_OBJECT_GAIN}"),
            );
            self.builder.editor.tree().add_leaf(object, "gain", format_args!("{gain:.6}"));
        }
        self.written.push(Written { part, number, object, block_gain, value_sets: Vec::new() });
        Use { number, value_set: None }
    }

    /// The language and the loudness of an element's content, which PMD has only for presentations.
    fn describe(
        &mut self,
        id: u16,
        (dialogue, _): ContentKind,
        is_whole: bool,
    ) -> (String, Levels) {
        const SPEECH: u8 = 1;

        let users = self.model.presentations.iter().filter(|each| each.elements.contains(&id));
        let alone = users.clone().find(|each| each.elements == [id]);
        let Some(first) = alone.or(users.clone().next()) else { return Default::default() };
        self.losses.add_if(
            alone.is_none() || !is_whole,
            format_args!(
                "an unknown loudness, so element {id} gets that of presentation {}",
                first.id
            ),
        );
        let is_spoken = (dialogue == SPEECH || alone.is_some())
            && users.clone().all(|each| each.language == first.language);
        let language = if is_spoken { first.language } else { Language::UNDETERMINED };
        (code_of(language), self.levels.get(&first.id).copied().unwrap_or_default())
    }

    /// Gives an object one channel of type Objects, and returns that.
    fn add_point(&mut self, object: NodeId, number: u16, name: &str, tracks: &[u16]) -> NodeId {
        let [pack_id, channel_id] = ["AP", "AC"]
            .map(|prefix| format!("{prefix}_{}{}", Type::Objects.label(), digits(number)));
        let editor = &mut self.builder.editor;
        let pack = editor.add(Kind::Pack, &pack_id, name);
        let channel = editor.add(Kind::Channel, &channel_id, name);
        for node in [pack, channel] {
            editor.tree().set_attribute(node, "typeDefinition", "Objects");
        }
        editor.refer(pack, Kind::Channel, &channel_id);
        self.builder.add_tracks(object, &pack_id, &[&channel_id], tracks);
        channel
    }

    fn add_programme(&mut self, presentation: &Presentation) {
        let Presentation { id, language, .. } = *presentation;
        let mut uses = Vec::<Use>::new();
        for &each in presentation.elements.iter().filter_map(|id| self.uses.get(id)).flatten() {
            if uses.iter().any(|known| known.number == each.number) {
                let object = digits(each.number);
                self.losses.add(format_args!("that presentation {id} plays AO_{object} twice"));
            } else {
                uses.push(each);
            }
        }
        if uses.is_empty() {
            return self.losses.add(format_args!("presentation {id}, of which nothing is left"));
        }
        self.losses.add_if(
            !is_language(language.as_str()),
            format_args!("the language {language}, which is not in ISO 639"),
        );
        list_layout(self.model, presentation, self.losses);
        let name = self.model.presentation_name(presentation).unwrap_or_default();
        let name = self.name(&name, format_args!("presentation {id}"));
        let heading = Heading {
            number: id,
            name: &name.unwrap_or_else(|| stand_in_name(id.into())),
            language: &code_of(language),
            levels: self.levels.get(&id).copied().unwrap_or_default(),
        };
        let labels = self.labels(id);
        let contents: Vec<_> = uses.iter().map(|each| each.number).collect();
        let node = self.builder.add_programme(&heading, &labels, &contents);
        for Use { number, value_set } in uses {
            if let Some(set) = value_set {
                let tree = self.builder.editor.tree();
                tree.add_leaf(node, "alternativeValueSetIDRef", value_set_id(number, set));
            }
        }
    }

    /// A presentation's names, one to a language.
    fn labels(&mut self, id: u16) -> Vec<(String, String)> {
        let mut labels = Vec::<(String, String)>::new();
        for entry in self.model.names_of(id) {
            let language = code_of(entry.language);
            if !is_language(entry.language.as_str())
                || labels.iter().any(|(own, _)| *own == language)
            {
                self.losses.add(format_args!("the {} name of presentation {id}", entry.language));
            } else if let Some(text) =
                self.name(&entry.name.to_str(), format_args!("presentation {id}"))
            {
                labels.push((language, text));
            }
        }
        labels
    }

    /// A name within the profile's length, unless it is empty.
    fn name(&mut self, name: &str, owner: impl Display) -> Option<String> {
        let kept: String = name.chars().take(MAX_NAME_CHARACTERS).collect();
        self.losses.add_if(
            kept != name,
            format_args!("the name of {owner} beyond {MAX_NAME_CHARACTERS} characters"),
        );
        Some(kept).filter(|kept| !kept.trim().is_empty())
    }
}

fn value_set_id(object: u16, number: usize) -> String {
    format!("AVS_{}_{number:04X}", digits(object))
}

/// The profile has three letters for every language.
fn code_of(language: Language) -> String {
    match language.as_str() {
        code if !is_language(code) => Language::UNDETERMINED.to_string(),
        code if code.len() == 3 => code.into(),
        code => three_letters(code).into(),
    }
}
