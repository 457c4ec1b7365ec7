//! PMD to ADM. A presentation is a programme, and an element is a content with its objects. Ids are
//! those of PMD plus 0x1000, as Dolby's tools have them.

pub(super) mod beds;
mod loudness;

pub(super) use self::loudness::PRACTICES;

use super::{Losses, stand_in_name};
use crate::base::time::SAMPLE_RATE;
use crate::base::xml::NodeId;
use crate::format::ac3::Service;
use crate::format::adm::{Document, Editor, Kind, ObjectBlock, Position, Time, Type};
use crate::format::language::is_language;
use crate::format::pmd::{self, GLIDE, Model, Object, ObjectClass, Presentation, SpeakerConfig};

/// `dialogue`, and the value of its attribute.
pub(super) type ContentKind = (u8, u8);

pub(super) const KIND_ATTRIBUTES: [&str; 3] =
    ["nonDialogueContentKind", "dialogueContentKind", "mixedContentKind"];

/// `dialogueContentKind` for each class that is speech.
pub(super) const SPEECH: [(ObjectClass, u8); 6] = [
    (ObjectClass::Dialog, 1),
    (ObjectClass::VoiceOver, 2),
    (ObjectClass::SpokenSubtitle, 3),
    (ObjectClass::Description, 4),
    (ObjectClass::EmergencyAlert, 6),
    (ObjectClass::EmergencyInformation, 6),
];

/// What the ADM is for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Serial ADM, which may use what later editions of BS.2076 have.
    #[default]
    Frames,
    /// A file of this length, which must meet Tech 3392.
    File(Time),
}

struct AdmBuilder<'a> {
    editor: Editor,
    model: &'a Model,
    purpose: Purpose,
    losses: &'a mut Losses,
    /// The number of the last object that is not an element's first.
    extra: u32,
    uids: Vec<PendingUid>,
}

/// An `audioTrackUID` that is added once all are known. They sort by their tracks.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct PendingUid {
    track: u8,
    object: NodeId,
    pack: String,
    channel: String,
}

/// An `audioObject` of a content.
#[derive(Clone, Copy)]
struct Member {
    object: NodeId,
    /// The number in its id, which the ids of its own pack and channel share.
    number: u32,
}

/// The document for one frame that is `length` long, with any times local to it.
pub(crate) fn convert(
    model: &Model,
    length: Time,
    purpose: Purpose,
    losses: &mut Losses,
) -> Document {
    losses.add_beyond_adm(model);
    let mut builder = AdmBuilder {
        editor: Editor::new(Document::empty()),
        model,
        purpose,
        losses,
        extra: 0x2000,
        uids: Vec::new(),
    };
    let root = builder.editor.document().root().node.id;
    builder.editor.tree().set_attribute(root, "version", "ITU-R_BS.2076-2");
    let is_used = |id| model.presentations.iter().any(|each| each.elements.contains(&id));
    for bed in model.beds.iter().filter(|bed| is_used(bed.id)) {
        builder.add_bed(bed);
    }
    for object in model.objects.iter().filter(|object| is_used(object.id)) {
        builder.add_object(object, length);
    }
    for presentation in &model.presentations {
        builder.add_programme(presentation);
    }
    // Bare XML is taken to have its UIDs in the order of their tracks.
    builder.uids.sort();
    for uid in &builder.uids {
        builder.editor.add_track(uid.object, uid.track.into(), &uid.pack, &uid.channel);
    }
    builder.editor.finish()
}

fn number_of(id: u16) -> u32 {
    0x1000 + u32::from(id)
}

impl AdmBuilder<'_> {
    fn add_programme(&mut self, presentation: &Presentation) {
        let Presentation { id, language, .. } = *presentation;
        let name = self
            .model
            .presentation_name(presentation)
            .map_or_else(|| stand_in_name(id.into()), Into::into);

        let node = self.editor.add(Kind::Programme, &format!("APR_{:04X}", number_of(id)), &name);
        if is_language(language.as_str()) {
            self.editor.tree().set_attribute(node, "audioProgrammeLanguage", language);
        }
        self.losses.add_if(
            !is_language(language.as_str()),
            format_args!("the language {language}, which is not in ISO 639"),
        );
        for content in
            presentation.elements.iter().map(|&element| format!("ACO_{:04X}", number_of(element)))
        {
            if self.editor.document().find(Kind::Content, &content).is_some() {
                self.editor.refer(node, Kind::Content, &content);
            }
        }
        for entry in self.model.names_of(id) {
            if self.purpose == Purpose::Frames {
                let label =
                    self.editor.tree().add_leaf(node, "audioProgrammeLabel", entry.name.to_str());
                self.editor.tree().set_attribute(label, "language", entry.language);
            }
            let is_kept = entry.name.to_str() == name && entry.language == language;
            let is_lost = self.purpose != Purpose::Frames && !is_kept;
            self.losses
                .add_if(is_lost, format_args!("the {} name of presentation {id}", entry.language));
        }
        list_layout(self.model, presentation, self.losses);
        self.add_loudness(node, presentation);
    }

    /// In a file a still block follows one of no length, and some renderers would work out a ramp for all of it.
    fn still(&self) -> Option<Time> {
        (self.purpose != Purpose::Frames).then_some(Time::ZERO)
    }

    /// Returns the content and its name.
    fn add_content(&mut self, id: u16, (dialogue, kind): ContentKind) -> (NodeId, String) {
        let name = self.model.element_name(id).map_or_else(|| format!("Element {id}"), Into::into);

        let node = self.editor.add(Kind::Content, &format!("ACO_{:04X}", number_of(id)), &name);
        let leaf = self.editor.tree().add_leaf(node, "dialogue", dialogue);
        self.editor.tree().set_attribute(leaf, KIND_ATTRIBUTES[usize::from(dialogue)], kind);
        let mut languages = self
            .model
            .presentations
            .iter()
            .filter(|each| each.elements.contains(&id))
            .map(|each| each.language);
        if let Some(language) = languages.next().filter(|&first| {
            dialogue == 1 && is_language(first.as_str()) && languages.all(|other| other == first)
        }) {
            self.editor.tree().set_attribute(node, "audioContentLanguage", language);
        }
        (node, name)
    }

    /// Adds an object to a content: the first has the element's number.
    fn add_member(&mut self, content: NodeId, element: u16, name: &str) -> Member {
        let is_first = self.editor.document().element(content).child("audioObjectIDRef").is_none();
        self.extra += u32::from(!is_first);
        let number = if is_first { number_of(element) } else { self.extra };
        let id = format!("AO_{number:04X}");
        self.editor.refer(content, Kind::Object, &id);
        Member { object: self.editor.add(Kind::Object, &id, name), number }
    }

    /// Gives an object one channel of type Objects on `track`, and returns that.
    fn add_point(&mut self, Member { object, number }: Member, name: &str, track: u8) -> NodeId {
        let [pack_id, channel_id] =
            ["AP", "AC"].map(|prefix| format!("{prefix}_{}{number:04X}", Type::Objects.label()));
        let pack = self.editor.add(Kind::Pack, &pack_id, name);
        let channel = self.editor.add(Kind::Channel, &channel_id, name);
        self.editor.refer(pack, Kind::Channel, &channel_id);
        self.editor.refer(object, Kind::Pack, &pack_id);
        self.uids.push(PendingUid { track, object, pack: pack_id, channel: channel_id });
        channel
    }

    fn add_object(&mut self, object: &Object, length: Time) {
        let id = object.id;
        if object.source == 0 {
            return self.losses.add(format_args!("object {id}, which has no source"));
        }
        let kind = kind_of_object(object, self.losses);
        let mut moves = self.model.moves_of(object);
        self.losses.add_if(
            object.diverge && moves.iter().any(|(_, position)| position.x.value() > 0.0),
            format_args!("which of the mirrored sides object {id} is on"),
        );
        let (content, name) = self.add_content(id, kind);
        let member = self.add_member(content, id, &name);
        let channel = self.add_point(member, &name, object.source);
        let time = |sample: u32| {
            Time::of_samples(sample.into(), SAMPLE_RATE)
                .min(length - Time::of_samples(1, SAMPLE_RATE))
        };
        // Only a first block may have no length, so of updates at one time the last counts.
        let mut updates = moves.split_off(1);
        updates.reverse();
        updates.dedup_by_key(|(sample, _)| time(*sample));
        moves.extend(updates.into_iter().rev());
        for (index, &(start, position)) in moves.iter().enumerate() {
            let start = time(start);
            let end = moves.get(index + 1).map_or(length, |&(next_start, _)| time(next_start));
            let node = self.editor.add_block(channel, index + 1, None);
            if moves.len() > 1 {
                self.editor.tree().set_attribute(node, "lstart", start);
                self.editor.tree().set_attribute(node, "lduration", end - start);
            }
            let jump = object.is_dynamic.then(|| time(GLIDE).min(end - start)).or(self.still());
            self.editor.set_object_block(node, &ObjectBlock { jump, ..block_of(object, position) });
        }
    }

    fn kind_of_bed(&self, id: u16) -> ContentKind {
        match kind_of_bed(self.model, id) {
            // These two kinds of content came with a later edition of BS.2076.
            (dialogue @ 0, 3) | (dialogue @ 2, 4) if self.purpose != Purpose::Frames => {
                (dialogue, 0)
            }
            kind => kind,
        }
    }
}

/// ADM has a programme's loudspeakers, and not the layout that it is meant for.
pub(super) fn list_layout(model: &Model, presentation: &Presentation, losses: &mut Losses) {
    let Presentation { id, config, .. } = *presentation;
    let implied = model.main_bed(presentation).map_or(SpeakerConfig::Surround514, |bed| {
        SpeakerConfig::holding(bed.speakers().into_iter())
    });
    losses.add_if(config != implied, format_args!("that presentation {id} is meant for {config}"));
}

pub(super) fn kind_of_object(object: &Object, losses: &mut Losses) -> ContentKind {
    losses.add_if(
        object.class == ObjectClass::EmergencyInformation,
        format_args!("that object {} is information and not an alert", object.id),
    );
    SPEECH.iter().find(|(class, _)| *class == object.class).map_or((2, 0), |&(_, kind)| (1, kind))
}

/// A bed's kind is in its name, by Dolby's convention, or else in the service that it alone makes up.
pub(super) fn kind_of_bed(model: &Model, id: u16) -> ContentKind {
    const SUFFIXES: [(&str, ContentKind); 4] =
        [("$[CM]", (2, 1)), ("$[BM]", (2, 4)), ("$[ME]", (0, 3)), ("$[ML]", (0, 0))];
    let name = model.element_name(id).unwrap_or_default();
    let alone = model.presentations.iter().find(|each| each.elements == [id]);
    let service = alone.and_then(|each| Some(model.parameters_of(each.id)?.bitstream?.service));
    let by_suffix = SUFFIXES.iter().find(|(suffix, _)| name.ends_with(suffix));
    by_suffix.map_or(service.map_or((2, 2), kind_of_service), |(_, kind)| *kind)
}

pub(super) fn kind_of_service(service: Service) -> ContentKind {
    match service {
        Service::CompleteMain => (2, 1),
        Service::MusicAndEffects => (0, 3),
        Service::VisuallyImpaired => (2, 4),
        Service::HearingImpaired => (2, 3),
        Service::Dialogue => (1, 1),
        Service::Commentary => (1, 5),
        Service::Emergency => (1, 6),
        _ => (2, 0),
    }
}

pub(super) fn block_of(object: &Object, position: pmd::Position) -> ObjectBlock {
    let mut block = ObjectBlock::at(Position::Cartesian(position.values()));
    let size = object.size.value();
    block.extent = [size, if object.size_3d { size } else { 0.0 }, size];
    block.gain = object.gain.db().linear();
    if object.diverge {
        block.mirror();
    }
    block
}
