//! A document made in code, of beds, objects and programmes.

use std::time::Duration;

use super::{
    Document, Editor, Essence, Kind, ObjectBlock, Position, Profile, Time, Type, common_definitions,
};
use crate::Result;
use crate::base::xml::NodeId;
use crate::error::{ensure, error};
use crate::format::language::Language;
use crate::room::Layout;

/// Makes a document that meets EBU Tech 3392. Each sound takes the next free tracks, from 1.
/// [The front page](crate) has an example.
pub struct Builder {
    editor: Editor,
    length: Time,
    tracks: u16,
}

/// A bed or an object of a [`Builder`], which any number of its programmes may have.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sound {
    content_id: String,
}

impl Builder {
    /// A document for audio of `length`.
    pub fn new(length: Duration) -> Self {
        Self { editor: Editor::new(Document::empty()), length: time_of(length), tracks: 0 }
    }

    /// Adds a track for each loudspeaker of `layout`, in the order of BS.2051.
    pub fn add_bed(&mut self, name: &str, layout: Layout) -> Sound {
        let (sound, object) = self.add_sound(name, &layout.pack());
        if let Some(pack) = common_definitions().find(Kind::Pack, &layout.pack()) {
            for channel in pack.references(Kind::Channel) {
                self.add_track(object, pack.id(), channel.id());
            }
        }
        sound
    }

    /// Adds an object on one track. It starts at the first place of `path`, glides so as to reach
    /// each at its time, and stays at the last.
    ///
    /// Fails unless there is a place, and the times rise and lie within the audio.
    pub fn add_object(&mut self, name: &str, path: &[(Duration, Position)]) -> Result<Sound> {
        let mut places: Vec<_> = path.iter().map(|&(time, place)| (time_of(time), place)).collect();
        let rises = places.is_sorted_by(|(earlier, _), (later, _)| earlier < later);
        ensure!(rises, Malformed, "the times of the path of '{name}' do not rise");
        let (Some(&(first_time, first)), Some(&(last_time, last))) =
            (places.first(), places.last())
        else {
            return Err(error!(Malformed, "the path of '{name}' is empty"));
        };
        ensure!(
            last_time <= self.length,
            Malformed,
            "the path of '{name}' is longer than the audio"
        );
        if first_time > Time::ZERO {
            places.insert(0, (Time::ZERO, first));
        }
        if last_time < self.length {
            places.push((self.length, last));
        }

        let (pack, pack_id) = self.editor.add_fresh(Kind::Pack, Type::Objects, name);
        let (channel, channel_id) = self.editor.add_fresh(Kind::Channel, Type::Objects, name);
        self.editor.refer(pack, Kind::Channel, &channel_id);
        // A block's place is reached at its end, and the first has no length (Tech 3392, 3.7).
        let mut start = Time::ZERO;
        for (number, (end, place)) in (1..).zip(places) {
            let block = self.editor.add_block(channel, number, Some(start..end));
            self.editor.set_object_block(block, &ObjectBlock::at(place));
            start = end;
        }
        let (sound, object) = self.add_sound(name, &pack_id);
        self.add_track(object, &pack_id, &channel_id);
        Ok(sound)
    }

    /// Adds a programme that plays `sounds`.
    pub fn add_programme(&mut self, name: &str, language: Language, sounds: &[&Sound]) {
        let (programme, _) = self.editor.add_fresh(Kind::Programme, Type::default(), name);
        self.editor.tree().set_attribute(programme, "audioProgrammeLanguage", language);
        for sound in sounds {
            self.editor.refer(programme, Kind::Content, &sound.content_id);
        }
    }

    /// The document. Fails with the first rule that it would break, such as a position's range.
    pub fn finish(self) -> Result<Document> {
        let essence = Essence { duration: Some(self.length), ..Essence::default() };
        let (document, _) = self.editor.finish().conform(Profile::default(), essence)?;
        if let Some(finding) = document.validate(Profile::default(), essence).findings.first() {
            return Err(error!(Malformed, "{finding}"));
        }
        Ok(document)
    }

    /// Adds a content with one object, and returns that object too.
    fn add_sound(&mut self, name: &str, pack_id: &str) -> (Sound, NodeId) {
        let (content, content_id) = self.editor.add_fresh(Kind::Content, Type::default(), name);
        let (object, object_id) = self.editor.add_fresh(Kind::Object, Type::default(), name);
        self.editor.refer(content, Kind::Object, &object_id);
        self.editor.refer(object, Kind::Pack, pack_id);
        (Sound { content_id }, object)
    }

    fn add_track(&mut self, object: NodeId, pack_id: &str, channel_id: &str) {
        self.tracks = self.tracks.saturating_add(1);
        self.editor.add_track(object, self.tracks, pack_id, channel_id);
    }
}

fn time_of(duration: Duration) -> Time {
    Time::of_seconds(duration.as_secs_f64())
}
