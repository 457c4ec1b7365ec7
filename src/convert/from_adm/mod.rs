//! ADM to PMD. The structure is converted once, and the movement for each frame.

mod beds;
mod gain;
mod movement;
mod speakers;
mod unread;

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use self::movement::Movement;
use self::unread::Unread;
use super::to_adm::{KIND_ATTRIBUTES, PRACTICES, SPEECH};
use super::{Losses, pmd_name, stand_in_name};
use crate::Result;
use crate::format::Language;
use crate::format::adm::{Document, Element, Feed, Kind, Played, Position, Time, Type};
use crate::format::pmd::{
    DialogueGate, ElementName, Loudness, Lufs, Model, Object, ObjectClass, Presentation,
    PresentationName, SpeakerConfig,
};
use crate::room::Choice;

const MAX_PRESENTATIONS: u16 = 511;
const MAX_ELEMENTS: u16 = 4095;

pub(crate) struct FromAdm {
    /// Its presentations may be empty, where PMD holds nothing of a programme.
    pub model: Model,
    /// What each presentation is in the ADM.
    pub choices: Vec<Choice>,
    /// The movement of each of the model's objects, in their order.
    movements: Vec<Movement>,
    latest: Option<Arc<Model>>,
}

/// A pack as one object plays it. Those that are equal become the same PMD elements.
#[derive(PartialEq)]
struct PackUse<'a> {
    owner: Element<'a>,
    pack: Element<'a>,
    gain: f64,
    offset: Option<Position>,
    first_track: Option<usize>,
}

impl<'a> PackUse<'a> {
    fn of(played: &Played<'a>) -> Self {
        let Played { pack, gain, offset, .. } = *played;
        let first_track = played.feeds.first().and_then(|feed| feed.track);
        Self { owner: played.owner(), pack, gain, offset, first_track }
    }
}

struct PmdBuilder<'a> {
    made: FromAdm,
    document: &'a Document,
    losses: &'a mut Losses,
    /// The ids of the elements that each pack has become, so that presentations share them.
    elements: Vec<(Vec<PackUse<'a>>, Vec<u16>)>,
    unread: Unread,
    element_ids: BTreeSet<u16>,
}

impl FromAdm {
    pub fn new(document: &Arc<Document>, losses: &mut Losses) -> Self {
        let document = &*Document::with_tracks(document);
        let made = Self {
            model: Model::default(),
            choices: Vec::new(),
            movements: Vec::new(),
            latest: None,
        };
        let mut builder = PmdBuilder {
            made,
            document,
            losses,
            elements: Vec::new(),
            element_ids: BTreeSet::new(),
            unread: Unread::of(document),
        };
        let programmes: Vec<_> = document.elements(Kind::Programme).map(Some).collect();
        let programmes = if programmes.is_empty() { vec![None] } else { programmes };
        for &programme in &programmes {
            builder.add_presentation(programme, None);
        }
        // Each alternative of a complementary group makes a presentation of its own.
        for &programme in &programmes {
            for object in programme.map_or_else(|| document.top_objects(), Element::objects) {
                for other in object.follow("audioComplementaryObjectIDRef") {
                    builder.add_presentation(programme, Some(other));
                }
            }
        }
        builder.unread.list(document, builder.losses);
        let mut made = builder.made;
        let mut objects: Vec<_> =
            made.model.objects.drain(..).zip(made.movements.drain(..)).collect();
        objects.sort_by_key(|(object, _)| object.id);
        for (object, movement) in objects {
            made.model.objects.push(object);
            made.movements.push(movement);
        }
        made.model.beds.sort_by_key(|bed| bed.id);
        made.model.set_title(None);
        made
    }

    /// The model for a stretch of the document's time. It is the same one while nothing moves.
    pub fn frame(&mut self, span: Range<Time>) -> Arc<Model> {
        let mut updates = Vec::new();
        let objects: Vec<_> = self
            .model
            .objects
            .iter()
            .zip(&self.movements)
            .map(|(object, movement)| movement.during(*object, &span, &mut updates))
            .collect();
        updates.sort_by_key(|update| update.time);
        self.latest.take_if(|latest| latest.objects != objects || latest.updates != updates);
        let make = || {
            let mut model = Model { objects, updates, ..self.model.clone() };
            let empty: Vec<_> = model
                .presentations
                .extract_if(.., |each| each.elements.is_empty())
                .map(|each| each.id)
                .collect();
            model.presentation_names.retain(|entry| !empty.contains(&entry.presentation));
            model.loudness.retain(|entry| !empty.contains(&entry.presentation));
            Arc::new(model)
        };
        self.latest.get_or_insert_with(make).clone()
    }
}

/// What a content is for, if that is an associated service, which a bed of PMD has no field for.
fn purpose_of(content: Element<'_>) -> Option<&'static str> {
    // A name with one of Dolby's suffixes carries the kind along.
    let dialogue =
        content.child("dialogue").filter(|_| !content.name().unwrap_or_default().contains("$["))?;
    let attribute = KIND_ATTRIBUTES.get(dialogue.text().parse::<usize>().ok()?)?;
    match (dialogue.text(), dialogue.attribute(attribute)?) {
        ("1", "4") | ("2", "4") => Some("for the visually impaired"),
        ("1", "5") => Some("a commentary"),
        ("1", "6") => Some("an emergency service"),
        ("2", "3") => Some("for the hearing impaired"),
        _ => None,
    }
}

/// The number in an id less 0x1000 if that is free, or else the lowest that is.
fn free_id(element: Option<Element<'_>>, most: u16, is_taken: impl Fn(u16) -> bool) -> Option<u16> {
    let own = element.and_then(|each| {
        u16::from_str_radix(each.id().split_once('_')?.1, 16).ok()?.checked_sub(0x1000)
    });
    own.into_iter().chain(1..=most).find(|&id| (1..=most).contains(&id) && !is_taken(id))
}

impl<'a> PmdBuilder<'a> {
    fn add_presentation(
        &mut self,
        programme: Option<Element<'a>>,
        alternative: Option<Element<'a>>,
    ) {
        let Some(id) =
            free_id(programme, MAX_PRESENTATIONS, |id| self.made.model.presentation(id).is_some())
        else {
            return self.losses.add(format_args!("over {MAX_PRESENTATIONS} presentations"));
        };
        let mut faults = Vec::new();
        let played = self.document.played(programme, alternative.as_slice(), &mut faults);
        for fault in &faults {
            self.losses.add(format_args!("what cannot be played: {fault}"));
        }
        for each in
            played.iter().filter(|each| !self.unread.has_dbmd && speakers::is_speakers(each))
        {
            if let Some((content, purpose)) =
                each.content.and_then(|content| Some((content, purpose_of(content)?)))
            {
                self.losses.add(format_args!("that the bed of {} is {purpose}", content.id()));
            }
        }
        self.unread.note_programme(programme, &played, alternative);
        let mut elements = Vec::new();
        for layers in played.chunk_by(speakers::are_one_bed) {
            for element in self.elements_of(layers) {
                let is_repeated = elements.contains(&element);
                let owner = layers[0].owner().id();
                self.losses.add_if(is_repeated, format_args!("that {owner} plays more than once"));
                if !is_repeated {
                    elements.push(element);
                }
            }
        }
        // In a complementary group, the language is that of the member that plays.
        let is_in_group = |object: Element<'_>| {
            Some(object) == alternative || object.child("audioComplementaryObjectIDRef").is_some()
        };
        let of_member = played
            .iter()
            .filter(|each| each.object.is_some_and(is_in_group))
            .find_map(|each| each.content?.spoken());
        let own = programme
            .and_then(|each| each.language()?.parse::<Language>().ok())
            .filter(|&own| own != Language::UNDETERMINED && alternative.is_none());
        let language =
            own.or_else(|| of_member.or(programme?.spoken())?.parse().ok()).unwrap_or_default();

        let mut name =
            programme.and_then(Element::name).map_or_else(|| stand_in_name(id.into()), Into::into);
        if let Some(other) = alternative.and_then(Element::name) {
            name += &format!(" ({other})");
        }
        self.losses.add_if(
            elements.is_empty(),
            format_args!("the programme {name:?}, of which nothing is left"),
        );
        let labels = programme
            .filter(|_| alternative.is_none())
            .into_iter()
            .flat_map(|each| each.all("audioProgrammeLabel"));
        let mut names: Vec<_> = labels
            .filter_map(|label| Some((label.attribute("language")?.parse().ok()?, label.text())))
            .collect();
        if !names.iter().any(|&(own, text)| own == language || text == name) {
            names.insert(0, (language, &name));
        }
        let model = &mut self.made.model;
        for (language, name) in names {
            let name = pmd_name(name, programme.map_or("", Element::id), self.losses);
            model.presentation_names.push(PresentationName { presentation: id, language, name });
        }
        if let Some(loudness) = programme.and_then(|programme| loudness(programme, id)) {
            model.loudness.push(loudness);
        }
        let mut presentation =
            Presentation { id, config: SpeakerConfig::Surround514, language, elements };
        presentation.config =
            model.main_bed(&presentation).map_or(presentation.config, |bed| bed.config);
        model.presentations.push(presentation);
        let objects = alternative.iter().map(|each| each.id().into()).collect();
        self.made.choices.push(Choice::of(programme.map(|each| each.id().into()), objects));
    }

    /// The elements for one pack, or for the layers of one bed.
    fn elements_of(&mut self, layers: &[Played<'a>]) -> Vec<u16> {
        let played = &layers[0];
        let owner = played.owner();
        let key: Vec<_> = layers.iter().map(PackUse::of).collect();
        if let Some((_, ids)) = self.elements.iter().find(|(known, _)| *known == key) {
            return ids.clone();
        } else if self.elements.len() >= usize::from(MAX_ELEMENTS) {
            self.losses.add(format_args!("over {MAX_ELEMENTS} elements"));
            return Vec::new();
        }
        let mut ids = Vec::new();
        let outcome = match played.pack.type_() {
            _ if speakers::is_speakers(played) => self.add_bed(layers, &mut ids),
            Some(Type::Binaural) => self.add_bed(layers, &mut ids),
            Some(Type::Objects) => self.add_objects(played, &played.feeds, &mut ids),
            _ => Err(played
                .pack
                .fault("only channels and objects can be converted; `conform` renders the rest")),
        };
        if let Err(error) = outcome {
            self.losses.add(format_args!("{}: {error}", owner.id()));
        }
        self.elements.push((key, ids.clone()));
        ids
    }

    /// Names a new element, and returns its id.
    fn add_element(&mut self, played: &Played<'_>, name: Option<&str>) -> Result<u16> {
        let id = free_id(played.object, MAX_ELEMENTS, |id| self.element_ids.contains(&id));
        let id = id
            .ok_or_else(|| crate::error::error!(Limit, "there are over {MAX_ELEMENTS} elements"))?;
        self.element_ids.insert(id);
        if let Some(name) = name {
            let name = pmd_name(name, played.owner().id(), self.losses);
            self.made.model.element_names.push(ElementName { element: id, name });
        }
        Ok(id)
    }

    /// Adds an object for each feed, and stops at the first that fails.
    fn add_objects(
        &mut self,
        played: &Played<'a>,
        feeds: &[Feed<'a>],
        ids: &mut Vec<u16>,
    ) -> Result<()> {
        for feed in feeds {
            self.add_object(played, feed, ids)?;
        }
        Ok(())
    }

    fn add_object(
        &mut self,
        played: &Played<'a>,
        feed: &Feed<'a>,
        ids: &mut Vec<u16>,
    ) -> Result<()> {
        let Some(source) = source_of(feed)? else { return Ok(()) };
        let movement = Movement::new(self.document, played, feed, self.losses)?;
        let id = self.add_element(
            played,
            if played.feeds.len() == 1 { played.owner().name() } else { feed.channel.name() },
        )?;
        let dialogue = played
            .content
            .and_then(|content| content.child("dialogue"))
            .filter(|dialogue| dialogue.text() == "1");
        let class = dialogue.map_or(ObjectClass::Generic, |dialogue| {
            let kind = dialogue.attribute(KIND_ATTRIBUTES[1]).and_then(|kind| kind.parse().ok());
            SPEECH
                .iter()
                .find(|(_, own)| Some(*own) == kind)
                .map_or(ObjectClass::Dialog, |(class, _)| *class)
        });
        self.made.model.objects.push(Object {
            id,
            class,
            source,
            is_dynamic: movement.is_dynamic,
            ..Object::default()
        });
        self.made.movements.push(movement);
        ids.push(id);
        Ok(())
    }
}

fn source_of(feed: &Feed<'_>) -> Result<Option<u8>> {
    feed.track
        .map(|track| {
            u8::try_from(track + 1).map_err(|_| feed.channel.fault("is on a track beyond 255"))
        })
        .transpose()
}

/// The loudness of the programme, or of its only content.
fn loudness(programme: Element<'_>, presentation: u16) -> Option<Loudness> {
    let only = programme
        .references(Kind::Content)
        .last()
        .filter(|_| programme.references(Kind::Content).count() == 1);
    let element =
        programme.child("loudnessMetadata").or_else(|| only?.child("loudnessMetadata"))?;
    let value = |tag| element.value_of(tag).ok().flatten();
    let level = |tag| Lufs::new(value(tag)?);
    let practice = PRACTICES.iter().find(|(_, name)| {
        element
            .attribute("loudnessRecType")
            .is_some_and(|own| crate::base::text::same_word(own, name))
    });
    let mut entry = Loudness::default();
    entry.presentation = presentation;
    entry.practice = practice.map(|(practice, _)| *practice).unwrap_or_default();
    entry.is_corrected_live =
        practice.is_some() && element.attribute("loudnessCorrectionType") == Some("real-time");
    [entry.integrated, entry.max_true_peak, entry.max_momentary, entry.max_short_term] =
        ["integratedLoudness", "maxTruePeak", "maxMomentary", "maxShortTerm"].map(level);
    entry.speech = level("dialogueLoudness").map(|level| (level, DialogueGate::NotIndicated));
    entry.range =
        value("loudnessRange").map(|range| ((10.0 * range).round().min(1023.0) as u16, 1));
    Some(entry)
}
