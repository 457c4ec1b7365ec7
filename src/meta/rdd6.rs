//! `GstRdd6Meta`.

use std::sync::Arc;

use gst::prelude::*;

use super::custom::Custom;
use super::field::{Fields, Prepared};
use super::{Digest, Stamp, names, structure};
use crate::Result;
use crate::carriage::st2020;
use crate::format::ac3::Decibels;
use crate::format::rdd6::{Bsi, Frame, Payload, State};

static META: Custom = Custom::new(Rdd6Meta::NAME);

/// One RDD 6 frame on a buffer. A video frame has one for each SDID.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rdd6Meta {
    /// Counts the stream's frames. Duplicates of a frame share its number.
    pub sequence: u64,
    /// When the frame starts.
    pub running_time: Option<gst::ClockTime>,
    /// The SDID, if the frame came in ancillary data.
    pub sdid: Option<u8>,
    /// Whether the frame was a repetition of an earlier one.
    pub duplicate: bool,
    /// The serial bytes.
    pub data: glib::Bytes,
    /// In audio, the samples from the start of the buffer to the start of the frame.
    pub sample_offset: Option<i32>,
    /// The channels that hold the Dolby E, if it came in that.
    pub lane: Option<crate::carriage::st337::Lane>,
    pub(crate) revision: structure::Revision,
    pub(crate) shift: super::Shift,
    programs: Programs,
}

/// The list that has the texts. It is read only on demand.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Programs(Option<gst::Caps>);

impl Programs {
    fn description(&self, id: usize) -> Option<Arc<str>> {
        let program = self.0.as_ref()?.iter().find(|program| program.get("id") == Ok(id as i32))?;
        program.get::<&str>("description").ok().map(Into::into)
    }
}

impl Rdd6Meta {
    /// The name that C and Python look the meta up by.
    pub const NAME: &str = "GstRdd6Meta";

    /// The metas on `buffer`.
    pub fn all(buffer: &gst::BufferRef) -> impl Iterator<Item = Self> {
        META.all(buffer, |fields| {
            Some(Self {
                shift: super::Shift::of(fields, buffer),
                ..Self::read(fields, buffer.pts())
            })
        })
    }

    /// Puts `frame` on `buffer`, for an inserter downstream. `sequence` must rise with each frame.
    pub fn add(buffer: &mut gst::BufferRef, frame: &Frame, sequence: u64) -> Result<()> {
        let writer = Rdd6MetaWriter::new(&State::of(frame, |_| None));
        writer.add(buffer, frame, &frame.to_bytes()?, sequence, &Stamp::default());
        Ok(())
    }

    /// The wire model.
    pub fn frame(&self) -> Result<Frame> {
        Frame::parse(&self.data)
    }

    /// The settings in real units, with the description texts collected so far.
    pub fn state(&self) -> Result<State> {
        Ok(State::of(&self.frame()?, |id| self.programs.description(id)))
    }

    /// The embedded channels, from 1, at which the audio starts, if the SDID says.
    pub fn audio_pair(&self) -> Option<(u8, u8)> {
        st2020::audio_pair(self.sdid?)
    }

    /// Changes the frame of each meta on `buffer` that has this SDID.
    pub(crate) fn edit(buffer: &mut gst::BufferRef, sdid: Option<u8>, change: impl Fn(&mut Frame)) {
        Self::edit_with_texts(buffer, sdid, change, |_| None);
    }

    /// As [`Self::edit`], and replaces the description of each programme that `new_text` has one for.
    pub(crate) fn edit_with_texts<'a>(
        buffer: &mut gst::BufferRef,
        sdid: Option<u8>,
        change: impl Fn(&mut Frame),
        new_text: impl Fn(usize) -> Option<&'a str>,
    ) {
        META.edit(buffer, |fields| {
            if read_sdid(fields) != sdid {
                return;
            }
            let meta = Self::read(fields, None);
            let Ok(mut frame) = meta.frame() else { return };
            change(&mut frame);
            if let Ok(data) = frame.to_bytes() {
                fields.set("data", glib::Bytes::from_owned(data));
                let text = |id| new_text(id).map(Arc::from).or(meta.programs.description(id));
                fields.remove_field("per-frame");
                let writer = Rdd6MetaWriter::new(&State::of(&frame, text));
                writer.settings.set_on(fields);
                fields.set_if_some("per-frame", writer.per_frame(&frame));
            }
        });
    }

    pub(crate) fn register() {
        META.register();
    }

    /// Removes the metas of one SDID, or those without any.
    pub(crate) fn remove(buffer: &mut gst::BufferRef, sdid: Option<u8>) {
        META.remove(buffer, |fields| read_sdid(fields) == sdid);
    }

    pub(crate) fn remove_all(buffer: &mut gst::BufferRef) {
        META.remove(buffer, |_| true);
    }

    /// Copies the metas of one SDID, or those without any.
    pub(crate) fn copy(from: &gst::BufferRef, to: &mut gst::BufferRef, sdid: Option<u8>) {
        for source in
            META.all(from, |fields| (read_sdid(fields) == sdid).then(|| fields.to_owned()))
        {
            let mut fields = Fields::new();
            fields.copy(&source);
            META.add(to, fields);
        }
    }

    fn read(fields: &gst::StructureRef, pts: Option<gst::ClockTime>) -> Self {
        Self {
            sequence: super::stamp::read_sequence(fields, pts),
            running_time: names::RUNNING_TIME.get(fields).flatten(),
            sdid: read_sdid(fields),
            duplicate: names::DUPLICATE.get(fields).unwrap_or(false),
            data: super::stamp::read_bytes(fields, &names::DATA),
            sample_offset: names::SAMPLE_OFFSET.get_int(fields),
            lane: super::stamp::read_lane(fields),
            shift: Default::default(),
            revision: structure::Revision::of(fields, [&names::PROGRAMS; 2]),
            programs: Programs(names::PROGRAMS.get(fields)),
        }
    }
}

fn read_sdid(fields: &gst::StructureRef) -> Option<u8> {
    names::SDID.get_int(fields)?.try_into().ok()
}

/// Writes the metas for one [`State`], whose fields are converted only once.
#[derive(Debug)]
pub(crate) struct Rdd6MetaWriter {
    pub digest: Digest,
    settings: Prepared,
    programs: Vec<u8>,
}

impl Rdd6MetaWriter {
    pub fn new(state: &State) -> Self {
        let json = serde_json::json!(state);
        let digest = Digest { summary: state.to_string(), json: json.to_string() };
        let mut settings = structure::from_json("settings", &json);
        settings.set("summary", &digest.summary);
        let programs = state.programs.iter().map(|program| program.id).collect();
        Self { digest, settings: Prepared::new(&settings), programs }
    }

    pub fn add(
        &self,
        buffer: &mut gst::BufferRef,
        frame: &Frame,
        bytes: &[u8],
        sequence: u64,
        stamp: &Stamp,
    ) {
        let data = glib::Bytes::from(bytes);
        let timecode = frame.timecode().map(|timecode| glib::gformat!("{timecode}"));
        let per_frame = self.per_frame(frame);
        let mut fields = stamp.fields(sequence, &data);
        names::FRAME_COUNT.set(&mut fields, i32::from(frame.frame_count()));
        if let Some(timecode) = &timecode {
            names::TIMECODE.set(&mut fields, timecode.as_gstr());
        }
        self.settings.copy_to(&mut fields);
        if let Some(per_frame) = &per_frame {
            names::PER_FRAME.set(&mut fields, per_frame);
        }
        META.add(buffer, fields);
    }

    /// The values of each programme that may differ in every frame, if any has some.
    fn per_frame(&self, frame: &Frame) -> Option<gst::Caps> {
        if !frame.payloads().any(has_moving_values) {
            return None;
        }
        let moving: gst::Caps =
            self.programs.iter().filter_map(|&id| moving_values(frame, id)).collect();
        (!moving.is_empty()).then_some(moving)
    }
}

/// Whether a segment has gain words or room for an AC-3 timecode. Most have profiles instead.
fn has_moving_values(payload: &Payload) -> bool {
    let Some(half) = payload.dolby_digital() else { return false };
    payload.has_timecode() || half.compr.gain().is_some() || half.dynrng.gains().is_some()
}

/// A programme's gain words and AC-3 timecode, which may differ in every frame, if it has any.
fn moving_values(frame: &Frame, id: u8) -> Option<gst::Structure> {
    let complete = frame.complete(id);
    let halves = || complete.map(|fields| &fields.essential).into_iter().chain(frame.essential(id));
    let rf: Vec<_> = halves().filter_map(|half| half.compr.gain()).collect();
    let line: Vec<_> = halves().filter_map(|half| half.dynrng.gains()).flatten().collect();
    let timecode = match complete.map(|fields| fields.bsi) {
        Some(Bsi::Timecode(timecode)) => timecode.address().map(|_| timecode.to_string()),
        _ => None,
    };
    let array = |gains: Vec<Decibels>| {
        let values = gains.iter().map(|gain| gain.0.to_send_value());
        (!gains.is_empty()).then(|| gst::Array::from_values(values))
    };
    (!rf.is_empty() || !line.is_empty() || timecode.is_some()).then(|| {
        gst::Structure::builder("program")
            .field("id", i32::from(id))
            .field_if_some("rf-gains-db", array(rf))
            .field_if_some("line-gains-db", array(line))
            .field_if_some("timecode", timecode)
            .build()
    })
}
