//! `GstAdmMeta`.

use gst::ClockTime;
use serde_json::json;

use super::custom::Custom;
use super::field::Prepared;
use super::{Digest, Stamp, names, stamp, structure};
use crate::Result;
use crate::carriage::st337::Lane;
use crate::carriage::wave::AdmChunks;
use crate::format::adm::{Document, Time};

static META: Custom = Custom::without_spares(AdmMeta::NAME);

/// A whole ADM document on every buffer of a file, or a serial frame on the buffer it starts in.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct AdmMeta {
    /// Counts the stream's buffers or frames.
    pub sequence: u64,
    /// When the buffer or the frame starts.
    pub running_time: Option<ClockTime>,
    /// The samples from the start of the buffer to then.
    pub sample_offset: Option<i32>,
    /// The channels that hold the bursts, if it came in audio.
    pub lane: Option<Lane>,
    /// The document's own time then.
    pub position: ClockTime,
    /// The length of the file, if it came in one.
    pub duration: Option<ClockTime>,
    /// The XML. It is empty if the file has only `chna`.
    pub data: glib::Bytes,
    /// The content of the `chna` chunk. It is empty for a frame, whose header does that job.
    pub chna: glib::Bytes,
    pub(crate) shift: stamp::Shift,
}

impl AdmMeta {
    /// The name that C and Python look the meta up by.
    pub const NAME: &str = "GstAdmMeta";

    /// The metas on `buffer`, in order of time.
    pub fn all(buffer: &gst::BufferRef) -> impl Iterator<Item = Self> {
        META.all(buffer, |fields| {
            Some(Self {
                sequence: stamp::read_sequence(fields, buffer.pts()),
                running_time: names::RUNNING_TIME.get(fields).flatten(),
                sample_offset: names::SAMPLE_OFFSET.get_int(fields),
                lane: stamp::read_lane(fields),
                position: names::POSITION.get(fields).or(buffer.pts()).unwrap_or_default(),
                duration: names::DURATION.get(fields).flatten(),
                data: stamp::read_bytes(fields, &names::DATA),
                chna: stamp::read_bytes(fields, &names::CHNA),
                shift: stamp::Shift::of(fields, buffer),
            })
        })
    }

    /// Puts a document on `buffer`, which starts at `position` of it. `sequence` must rise with each.
    pub fn add(
        buffer: &mut gst::BufferRef,
        document: &Document,
        position: ClockTime,
        sequence: u64,
    ) {
        AdmMetaWriter::of(&Document::with_tracks(&document.clone().into()), None).add(
            buffer,
            position,
            sequence,
            &Stamp::default(),
        );
    }

    /// Parses the document. Buffers share its bytes, so see [`Self::has_document_of`] first.
    pub fn document(&self) -> Result<Document> {
        AdmChunks::parse(&self.data, &self.chna)
    }

    /// Whether two metas have the same document, which is quick if they share it.
    pub fn has_document_of(&self, other: &Self) -> bool {
        let is_same = |a: &[u8], b: &[u8]| std::ptr::eq(a, b) || a == b;
        is_same(&self.data, &other.data) && is_same(&self.chna, &other.chna)
    }

    /// The position at the nearest sample.
    pub(crate) fn time(&self, rate: u32) -> Time {
        Time::of_samples((self.position.seconds_f64() * f64::from(rate)).round() as i64, rate)
    }

    pub(crate) fn register() {
        META.register();
    }

    pub(crate) fn remove(buffer: &mut gst::BufferRef) {
        META.remove(buffer, |_| true);
    }
}

/// Writes the metas for one document, which is converted only once.
#[derive(Debug)]
pub(crate) struct AdmMetaWriter {
    pub digest: Digest,
    pub data: glib::Bytes,
    settings: Prepared,
}

impl AdmMetaWriter {
    pub fn new(document: &Document, chunks: AdmChunks, duration: Option<ClockTime>) -> Self {
        let json = json!(document);
        let digest = Digest { summary: document.to_string(), json: json.to_string() };
        let mut settings = structure::from_json("settings", &json);
        settings.set("summary", &digest.summary);
        settings.set("chna", glib::Bytes::from_owned(chunks.chna));
        settings.set("duration", duration);
        Self {
            digest,
            data: glib::Bytes::from_owned(chunks.xml),
            settings: Prepared::new(&settings),
        }
    }

    /// For a document that was made or changed here.
    pub fn of(document: &Document, duration: Option<ClockTime>) -> Self {
        let mut chunks = AdmChunks::of(document);
        // A frame's header does the job of `chna`.
        if document.frame_header().is_some() {
            chunks.chna.clear();
        }
        Self::new(document, chunks, duration)
    }

    /// Puts this writer's document in place of that of one meta on `buffer`.
    pub fn replace(&self, buffer: &mut gst::BufferRef, sequence: u64) {
        META.edit(buffer, |fields| {
            if fields.get("sequence") == Ok(sequence) {
                fields.set("data", &self.data);
                self.settings.set_on(fields);
            }
        });
    }

    pub fn add(
        &self,
        buffer: &mut gst::BufferRef,
        position: ClockTime,
        sequence: u64,
        stamp: &Stamp,
    ) {
        let mut fields = stamp.fields(sequence, &self.data);
        names::POSITION.set(&mut fields, Some(position));
        self.settings.copy_to(&mut fields);
        META.add(buffer, fields);
    }
}
