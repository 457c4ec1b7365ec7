//! The parts of an ADM document that PMD has no place for. Whatever the conversion is not known to
//! use is listed under its ADM name, so that nothing new in a document is lost in silence.

use std::collections::{BTreeMap, BTreeSet};

use super::speakers::is_speakers;
use crate::base::text;
use crate::convert::to_adm::{KIND_ATTRIBUTES, PRACTICES, SPEECH};
use crate::convert::{Losses, dbmd};
use crate::format::adm::{Document, Element, Kind, Played, Position, Time, Type};

/// A loss names this many of the elements that have it, and counts the rest.
const MAX_NAMED: usize = 8;

/// The attributes and children that the conversion uses, or that [`Unread`] judges by their values.
const USED_OF_PROGRAMME: &str = "audioProgrammeID audioProgrammeName audioProgrammeLanguage start \
    end audioContentIDRef audioProgrammeLabel loudnessMetadata alternativeValueSetIDRef";
const USED_OF_CONTENT: &str = "audioContentID audioContentName audioContentLanguage dialogue \
    audioObjectIDRef loudnessMetadata alternativeValueSetIDRef";
const USED_OF_OBJECT: &str = "audioObjectID audioObjectName start duration audioPackFormatIDRef \
    audioTrackUIDRef audioObjectIDRef audioComplementaryObjectIDRef gain mute positionOffset";
const USED_OF_LOUDNESS: &str = "loudnessMethod loudnessRecType loudnessCorrectionType \
    integratedLoudness loudnessRange maxTruePeak maxMomentary maxShortTerm dialogueLoudness";
const UNUSED_OF_FORMATS: &str = "importance absoluteDistance headLocked headphoneVirtualise";

/// Values that say the same as none at all.
const DEFAULTS: [(&str, &str); 4] =
    [("interact", "0"), ("importance", "10"), ("disableDucking", "0"), ("headLocked", "0")];

pub(super) struct Unread {
    /// For each thing that is lost, the ids of the elements that have it.
    owners: BTreeMap<String, BTreeSet<String>>,
    played_objects: BTreeSet<String>,
    is_frame: bool,
    /// Whether a `dbmd` has each programme's service, which its content only repeats.
    pub has_dbmd: bool,
}

impl Unread {
    pub fn of(document: &Document) -> Self {
        let is_frame = document.frame_header().is_some();
        let has_dbmd = dbmd::find(document).is_some();
        Self { owners: BTreeMap::new(), played_objects: BTreeSet::new(), is_frame, has_dbmd }
    }

    /// Notes one presentation: a programme, with `alternative` chosen in a complementary group.
    pub fn note_programme(
        &mut self,
        programme: Option<Element<'_>>,
        played: &[Played<'_>],
        alternative: Option<Element<'_>>,
    ) {
        if let Some(alternative) = alternative {
            self.add("the choice, other than as a further presentation,", alternative);
        }
        let end = played.iter().map(|each| each.span().end).max().unwrap_or_default();
        for each in played {
            self.note_pack(each, end);
            if let Some((programme, content)) = programme.zip(each.content) {
                self.note_content(content, programme, each, alternative.is_some());
            }
        }
        let Some(programme) = programme else { return };
        self.note_others(programme, USED_OF_PROGRAMME, programme);
        if programme.time("start").is_ok_and(|start| start.is_some_and(|at| at != Time::ZERO)) {
            self.add("the start", programme);
        }
        if programme.language().is_some_and(|code| code.contains(['-', '_'])) {
            self.add("the region in the language", programme);
        }
        self.note_loudness(programme);
        for object in programme.objects() {
            self.played_objects.insert(object.id().into());
        }
    }

    /// Adds what has been noted, and what concerns the document as a whole, to `losses`.
    pub fn list(mut self, document: &Document, losses: &mut Losses) {
        let has_programme = document.count(Kind::Programme) > 0;
        losses.add_if(!has_programme, "a mix without a programme, so one is made");
        for object in document.elements(Kind::Object) {
            if has_programme && !self.played_objects.contains(object.id()) {
                self.add("the sound, which is in no programme,", object);
                continue;
            }
            self.note_others(object, USED_OF_OBJECT, object);
            if object.child("audioObjectIDRef").is_some() {
                self.add("the grouping of other objects", object);
            }
        }
        for (what, owners) in self.owners {
            let named = text::join(owners.iter().take(MAX_NAMED), ", ");
            match owners.len().saturating_sub(MAX_NAMED) {
                0 => losses.add(format_args!("{what} of {named}")),
                more => losses.add(format_args!("{what} of {named} and {more} more")),
            }
        }
    }

    /// `end` is when the last pack of the programme stops.
    fn note_pack(&mut self, played: &Played<'_>, end: Time) {
        let owner = played.owner();
        self.played_objects.insert(owner.id().into());
        let is_bed = played.pack.type_() != Some(Type::Objects) || is_speakers(played);
        let span = played.span();
        if is_bed && !self.is_frame && (span.start > Time::ZERO || span.end < end) {
            self.add("the start and duration, since a bed always plays,", owner);
        }
        if played.feeds.len() > 1 && !is_bed {
            self.add("the name and grouping of the channels", owner);
        }
        self.note_formats(played.pack, owner);
        for feed in &played.feeds {
            let mut blocks = feed.channel.blocks();
            let Some(first) = blocks.next() else { continue };
            self.note_formats(first, owner);
            if is_bed && blocks.any(|block| block.gain() != first.gain()) {
                self.add("the changing gain", owner);
            }
            if !is_bed && matches!(Position::of(first), Ok(Position::Polar(_))) {
                self.add("the polar coordinates, which become Cartesian,", owner);
            }
        }
    }

    fn note_content(
        &mut self,
        content: Element<'_>,
        programme: Element<'_>,
        played: &Played<'_>,
        is_alternative: bool,
    ) {
        self.note_others(content, USED_OF_CONTENT, content);
        if self.has_dbmd && repeats_programme(content, programme) {
            return;
        }
        if content.name() != played.owner().name() {
            self.add("the name", content);
        }
        // Only speech gets a language back, and that is its presentation's.
        let kind = content.child("dialogue");
        let is_speech = kind.is_some_and(|kind| kind.text() == "1") && !is_speakers(played);
        let is_kept = is_speech && (is_alternative || content.spoken() == programme.spoken());
        if content.spoken().is_some() && !is_kept {
            self.add("the language", content);
        }
        if kind.is_some_and(|kind| !is_kind_kept(kind, content, played)) {
            self.add("the kind of content", content);
        }
        let is_for_programme = programme.child("loudnessMetadata").is_none()
            && programme.references(Kind::Content).count() == 1;
        if is_for_programme {
            self.note_loudness(content);
        } else if content.child("loudnessMetadata").is_some() {
            self.add("the loudnessMetadata", content);
        }
    }

    fn note_loudness(&mut self, owner: Element<'_>) {
        let mut all = owner.all("loudnessMetadata");
        let Some(first) = all.next() else { return };
        self.note_others(first, USED_OF_LOUDNESS, owner);
        let is_known = |own: &str| PRACTICES.iter().any(|(_, name)| text::same_word(own, name));
        if first.attribute("loudnessRecType").is_some_and(|own| !is_known(own)) {
            self.add("the loudnessRecType", owner);
        }
        if first.attribute("loudnessMethod").is_some_and(|method| !method.contains("1770")) {
            self.add("the loudnessMethod", owner);
        }
        if all.next().is_some() {
            self.add("the further loudnessMetadata", owner);
        }
    }

    fn note_formats(&mut self, element: Element<'_>, owner: Element<'_>) {
        for name in parts_of(element) {
            if UNUSED_OF_FORMATS.split(' ').any(|unused| unused == name) {
                self.add(&format!("the {name}"), owner);
            }
        }
    }

    fn note_others(&mut self, element: Element<'_>, used: &str, owner: Element<'_>) {
        for name in parts_of(element) {
            if !used.split(' ').any(|known| known == name) {
                self.add(&format!("the {name}"), owner);
            }
        }
    }

    fn add(&mut self, what: &str, owner: Element<'_>) {
        self.owners.entry(what.into()).or_default().insert(owner.id().into());
    }
}

/// Whether a content is as the Dolby E profile has it, and so says nothing of its own.
fn repeats_programme(content: Element<'_>, programme: Element<'_>) -> bool {
    fn loudness(owner: Element<'_>) -> impl Iterator<Item = (&str, &str)> {
        let values = owner.all("loudnessMetadata").flat_map(Element::children);
        values.map(|value| (value.tag(), value.text()))
    }
    let number = content.name().and_then(|name| name.strip_prefix("Content "));
    number.is_some_and(|number| number.parse::<u8>().is_ok())
        && content.spoken().is_none_or(|own| Some(own) == programme.spoken())
        && loudness(content).eq(loudness(programme))
}

/// The names of the attributes and the children that say more than their absence would.
fn parts_of(element: Element<'_>) -> impl Iterator<Item = &str> {
    let children = element.children().map(|child| (child.tag(), child.text()));
    let parts = element.node.attributes().chain(children);
    parts.filter(|part| !DEFAULTS.contains(part)).map(|(name, _)| name)
}

/// An object keeps a kind of speech as its class, and a bed one of Dolby's suffixes in its name.
fn is_kind_kept(dialogue: Element<'_>, content: Element<'_>, played: &Played<'_>) -> bool {
    const SPEECH_CONTENT: usize = 1;
    const MIXED_CONTENT: usize = 2;
    /// The kinds of mixed content that say no more than that it is mixed.
    const PLAINLY_MIXED: [u8; 2] = [0, 2];

    let Ok(group) = dialogue.text().parse::<usize>() else { return false };
    let kind = KIND_ATTRIBUTES.get(group).and_then(|name| dialogue.attribute(name)?.parse().ok());
    let is_object = played.pack.type_() == Some(Type::Objects) && !is_speakers(played);
    match group {
        _ if !is_object && content.name().is_some_and(|name| name.contains("$[")) => true,
        SPEECH_CONTENT => is_object && SPEECH.iter().any(|(_, own)| *own == kind.unwrap_or(1)),
        MIXED_CONTENT => PLAINLY_MIXED.contains(&kind.unwrap_or(0)),
        _ => false,
    }
}
