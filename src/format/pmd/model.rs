//! Everything that holds for one frame.

use std::borrow::Cow;

use super::{
    Bed, Configuration, ElementName, EncoderParameters, Headphone, Identity, Item, Key, Loudness,
    Object, Payload, Presentation, PresentationName, Set, Substream, SubstreamName, Turnaround,
    Update,
};

/// The title that Dolby's tools send for none.
const UNTITLED: &str = "Stream";

/// The entries of every payload. It displays as a summary on one line, and serialises in real
/// units with the names joined to what they name.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// The key of its sets.
    pub key: Key,
    /// The container configuration.
    pub configuration: Configuration,
    /// The major and minor version of the bitstream.
    pub version: (u8, u8),
    /// ABD.
    pub beds: Vec<Bed>,
    /// AOD.
    pub objects: Vec<Object>,
    /// APD.
    pub presentations: Vec<Presentation>,
    /// HED.
    pub headphones: Vec<Headphone>,
    /// IAT.
    pub identity: Option<Identity>,
    /// XYZ, in order of time.
    pub updates: Vec<Update>,
    /// EEP.
    pub encoder_parameters: Vec<EncoderParameters>,
    /// ETD.
    pub turnarounds: Vec<Turnaround>,
    /// PLD.
    pub loudness: Vec<Loudness>,
    /// APN.
    pub presentation_names: Vec<PresentationName>,
    /// AEN.
    pub element_names: Vec<ElementName>,
    /// ESD.
    pub substream: Option<Substream>,
    /// ESN.
    pub substream_names: Vec<SubstreamName>,
    /// Items that are not PMD, as tag and data.
    pub unknown: Vec<(u64, Vec<u8>)>,
}

impl Default for Model {
    fn default() -> Self {
        Self {
            key: Key::Smpte,
            configuration: Configuration::default(),
            version: Self::VERSION,
            beds: Vec::new(),
            objects: Vec::new(),
            presentations: Vec::new(),
            headphones: Vec::new(),
            identity: None,
            updates: Vec::new(),
            encoder_parameters: Vec::new(),
            turnarounds: Vec::new(),
            loudness: Vec::new(),
            presentation_names: Vec::new(),
            element_names: Vec::new(),
            substream: None,
            substream_names: Vec::new(),
            unknown: Vec::new(),
        }
    }
}

impl Model {
    /// The version that Dolby's tools write, and whose major number they insist on.
    pub(super) const VERSION: (u8, u8) = (11, 0);

    /// The whole model as one set, in the order that lets each id be defined before it is used.
    pub fn to_set(&self) -> Set {
        let items = self.opening_items().chain(self.moving_items()).chain(self.closing_items());
        let key = self.key;
        let configuration = Some(self.configuration.clone());
        Set { key, configuration, items: items.collect(), has_crc: true }
    }

    pub(super) fn opening_items(&self) -> impl Iterator<Item = Item> {
        self.items([Payload::Version(vec![self.version])].into_iter().chain(self.structure()))
    }

    /// IAT and XYZ.
    pub(super) fn moving_items(&self) -> impl Iterator<Item = Item> {
        let identity = Payload::Identity(self.identity.iter().cloned().collect());
        let updates = self.updates.chunk_by(|a, b| a.time == b.time);
        self.items(
            [identity].into_iter().chain(updates.map(|each| Payload::Updates(each.to_vec()))),
        )
    }

    pub(super) fn closing_items(&self) -> impl Iterator<Item = Item> {
        let unknown = self.unknown.iter().map(|(tag, data)| Item::Unknown(*tag, data.clone()));
        self.items(self.carousel().into_iter()).chain(unknown)
    }

    fn items(&self, payloads: impl Iterator<Item = Payload>) -> impl Iterator<Item = Item> {
        payloads
            .filter(|payload| !payload.is_empty())
            .map(|payload| Item::Payload(self.configuration.tag_for(payload.tag()), payload))
    }

    /// The payloads that start every frame.
    pub(super) fn structure(&self) -> [Payload; 5] {
        [
            Payload::Substream(self.substream.into_iter().collect()),
            Payload::Beds(self.beds.clone()),
            Payload::Objects(self.objects.clone()),
            Payload::Presentations(self.presentations.clone()),
            Payload::Headphones(self.headphones.clone()),
        ]
    }

    /// The payloads that may take several frames to send.
    pub(super) fn carousel(&self) -> [Payload; 6] {
        [
            Payload::EncoderParameters(self.encoder_parameters.clone()),
            Payload::Turnarounds(self.turnarounds.clone()),
            Payload::Loudness(self.loudness.clone()),
            Payload::PresentationNames(self.presentation_names.clone()),
            Payload::ElementNames(self.element_names.clone()),
            Payload::SubstreamNames(self.substream_names.clone()),
        ]
    }

    /// The bed with this id.
    pub fn bed(&self, id: u16) -> Option<&Bed> {
        self.beds.iter().find(|bed| bed.id == id)
    }

    /// The object with this id.
    pub fn object(&self, id: u16) -> Option<&Object> {
        self.objects.iter().find(|object| object.id == id)
    }

    /// The presentation with this id.
    pub fn presentation(&self, id: u16) -> Option<&Presentation> {
        self.presentations.iter().find(|presentation| presentation.id == id)
    }

    /// A bed's or an object's name.
    pub fn element_name(&self, id: u16) -> Option<Cow<'_, str>> {
        self.element_names.iter().find(|entry| entry.element == id).map(|entry| entry.name.to_str())
    }

    /// A presentation's name in its own language, or else its first.
    pub fn presentation_name(&self, presentation: &Presentation) -> Option<Cow<'_, str>> {
        let names = self.names_of(presentation.id);
        names
            .min_by_key(|entry| entry.language != presentation.language)
            .map(|entry| entry.name.to_str())
    }

    /// A presentation's names.
    pub fn names_of(&self, presentation: u16) -> impl Iterator<Item = &PresentationName> {
        self.presentation_names.iter().filter(move |entry| entry.presentation == presentation)
    }

    /// A presentation's loudness.
    pub fn loudness_of(&self, presentation: u16) -> Option<&Loudness> {
        self.loudness.iter().find(|entry| entry.presentation == presentation)
    }

    /// The first encoder parameters that apply to a presentation.
    pub fn parameters_of(&self, presentation: u16) -> Option<&EncoderParameters> {
        self.encoder_parameters.iter().find(|entry| entry.presentations.contains(&presentation))
    }

    /// The title, which Dolby's tools send as the first substream's name.
    pub fn title(&self) -> Option<String> {
        let name = self.substream_names.first()?.name.to_str();
        let numbered =
            name.rsplit_once(" [").filter(|(_, count)| count.ends_with(']') && count.contains('/'));
        Some(numbered.map_or(&*name, |(title, _)| title).to_owned())
            .filter(|title| title != UNTITLED)
    }

    /// Sets the title, as Dolby's tools would send it.
    pub fn set_title(&mut self, title: Option<&str>) {
        let name = format!("{} [1/1]", title.unwrap_or(UNTITLED));
        self.substream_names = vec![SubstreamName { substream: 0, name: name.as_str().into() }];
    }

    /// Moves the objects to where their updates leave them, as the next frame starts.
    pub fn apply_updates(&mut self) {
        for update in std::mem::take(&mut self.updates) {
            self.apply(update);
        }
    }

    pub(crate) fn apply(&mut self, update: Update) {
        if let Some(object) = self.objects.iter_mut().find(|object| object.id == update.object) {
            object.position = update.position;
        }
    }

    /// Whether the two differ only in what moves all the time: the timestamp, the positions of
    /// dynamic objects, and momentary loudness.
    pub fn has_settings_of(&self, other: &Self) -> bool {
        self.has_structure_of(other)
            && self.encoder_parameters == other.encoder_parameters
            && self.turnarounds == other.turnarounds
            && self
                .loudness
                .iter()
                .map(Loudness::settled)
                .eq(other.loudness.iter().map(Loudness::settled))
            && self.presentation_names == other.presentation_names
            && self.element_names == other.element_names
            && self.substream_names == other.substream_names
    }

    /// Whether `later` has the same settings, and perhaps more that its carousel has brought.
    pub(crate) fn is_part_of(&self, later: &Self) -> bool {
        let loudness = self.loudness.iter().map(Loudness::settled);
        self.has_structure_of(later)
            && later.encoder_parameters.starts_with(&self.encoder_parameters)
            && later.turnarounds.starts_with(&self.turnarounds)
            && later.loudness.iter().map(Loudness::settled).take(self.loudness.len()).eq(loudness)
            && later.presentation_names.starts_with(&self.presentation_names)
            && later.element_names.starts_with(&self.element_names)
            && later.substream_names.starts_with(&self.substream_names)
    }

    fn has_structure_of(&self, other: &Self) -> bool {
        let at_rest = |object: &Object| {
            if object.is_dynamic {
                Object { position: Default::default(), ..*object }
            } else {
                *object
            }
        };
        let timeless = |identity: &Identity| Identity { timestamp: 0, ..identity.clone() };
        self.beds == other.beds
            && self.objects.iter().map(at_rest).eq(other.objects.iter().map(at_rest))
            && self.presentations == other.presentations
            && self.headphones == other.headphones
            && self.identity.as_ref().map(timeless) == other.identity.as_ref().map(timeless)
            && (self.substream, self.version) == (other.substream, other.version)
    }
}
