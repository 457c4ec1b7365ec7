//! The `audiometa` element message.

use super::field::Fields;

const NAME: &str = "audiometa";

/// What happened to a stream of metadata.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Event {
    /// It appeared.
    Acquired,
    /// Its settings changed. Counters, timecodes and gain words are no settings.
    Changed,
    /// It has been absent for the element's `timeout`.
    Lost,
}

impl Event {
    const ALL: [Self; 3] = [Self::Acquired, Self::Changed, Self::Lost];

    /// The value of the message's `event` field.
    pub fn name(self) -> &'static str {
        match self {
            Self::Acquired => "acquired",
            Self::Changed => "changed",
            Self::Lost => "lost",
        }
    }
}

/// A state in the two forms that messages have.
#[derive(Debug, Clone)]
pub(crate) struct Digest {
    pub summary: String,
    pub json: String,
}

/// The content of an `audiometa` message.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Announcement {
    /// `rdd6`, `pmd`, `mpegh`, `adm` or `ac3`.
    pub format: String,
    /// What happened.
    pub event: Event,
    /// When, if the stream has timestamps.
    pub running_time: Option<gst::ClockTime>,
    /// The state on one line. After a loss, it is the last one known.
    pub summary: String,
    /// The whole state.
    pub json: String,
}

impl Announcement {
    /// The announcement that `message` is, if it is one.
    pub fn parse(message: &gst::MessageRef) -> Option<Self> {
        let fields = message.structure().filter(|fields| fields.name() == NAME)?;
        let event: &str = fields.get("event").ok()?;
        Some(Self {
            format: fields.get("format").ok()?,
            event: Event::ALL.into_iter().find(|known| known.name() == event)?,
            running_time: fields.get("running-time").ok()?,
            summary: fields.get("summary").ok()?,
            json: fields.get("json").ok()?,
        })
    }

    /// The message's structure, with the fields of `origin` before the long `json`.
    pub(crate) fn to_structure(&self, origin: super::Origin) -> gst::Structure {
        let mut fields = gst::Structure::builder(NAME)
            .field("format", &self.format)
            .field("event", self.event.name())
            .field("running-time", self.running_time)
            .field("summary", &self.summary)
            .build();
        let mut described = Fields::new();
        origin.describe(&mut described);
        described.set_on(&mut fields);
        fields.set("json", &self.json);
        fields
    }
}
