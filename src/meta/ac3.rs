//! `GstAc3Meta`.

use super::custom::Custom;
use super::field::Prepared;
use super::{Digest, Stamp, names, structure};
use crate::Result;
use crate::format::a52::{Period, State};

static META: Custom = Custom::new(Ac3Meta::NAME);

/// The settings of the AC-3 or E-AC-3 in a buffer, for all of the stream's substreams.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ac3Meta {
    /// Counts the stream's buffers.
    pub sequence: u64,
    /// When the buffer starts.
    pub running_time: Option<gst::ClockTime>,
    /// The header of each substream, as it was at the last change of its settings.
    pub data: glib::Bytes,
    /// The samples by which the buffer advances the stream. Further substreams add none.
    pub samples: u32,
    has_emdf: bool,
}

impl Ac3Meta {
    /// The name that C and Python look the meta up by.
    pub const NAME: &str = "GstAc3Meta";

    /// The metas on `buffer`.
    pub fn all(buffer: &gst::BufferRef) -> impl Iterator<Item = Self> {
        let pts = buffer.pts();
        META.all(buffer, move |fields| {
            Some(Self {
                sequence: super::stamp::read_sequence(fields, pts),
                running_time: names::RUNNING_TIME.get(fields).flatten(),
                data: super::stamp::read_bytes(fields, &names::DATA),
                samples: names::SAMPLES.get_int(fields)?.try_into().ok()?,
                has_emdf: names::EMDF.get(fields).unwrap_or(false),
            })
        })
    }

    /// Puts the settings of the one period in `buffer` on it. `sequence` must rise with each buffer.
    pub fn add(buffer: &mut gst::BufferRef, period: &Period, sequence: u64) {
        let samples = period.headers()[0].samples();
        Ac3MetaWriter::new(period).add(buffer, samples, sequence, &Stamp::default());
    }

    /// The wire model.
    pub fn period(&self) -> Result<Period> {
        let mut period = Period::parse(&self.data)?;
        period.has_emdf |= self.has_emdf;
        Ok(period)
    }

    /// The settings in real units.
    pub fn state(&self) -> Result<State> {
        Ok(self.period()?.state())
    }

    pub(crate) fn register() {
        META.register();
    }
}

/// Writes the metas for one [`Period`], whose fields are converted only once.
#[derive(Debug)]
pub(crate) struct Ac3MetaWriter {
    pub digest: Digest,
    data: glib::Bytes,
    settings: Prepared,
}

impl Ac3MetaWriter {
    pub fn new(period: &Period) -> Self {
        let state = period.state();
        let json = serde_json::json!(state);
        let digest = Digest { summary: state.to_string(), json: json.to_string() };
        let mut settings = structure::from_json("settings", &json);
        settings.set("summary", &digest.summary);
        let data = glib::Bytes::from_owned(period.to_bytes());
        Self { digest, data, settings: Prepared::new(&settings) }
    }

    /// Replaces any meta that `buffer` has.
    pub fn add(&self, buffer: &mut gst::BufferRef, samples: u32, sequence: u64, stamp: &Stamp) {
        META.remove(buffer, |_| true);
        let mut fields = stamp.fields(sequence, &self.data);
        names::SAMPLES.set(&mut fields, samples.min(i32::MAX as u32) as i32);
        self.settings.copy_to(&mut fields);
        META.add(buffer, fields);
    }
}
