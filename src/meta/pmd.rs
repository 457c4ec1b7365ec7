//! `GstPmdMeta`.

use serde_json::json;

use super::custom::Custom;
use super::field::Prepared;
use super::{Digest, Stamp, names, stamp, structure};
use crate::Result;
use crate::base::time::FrameRate;
use crate::carriage::st337::Lane;
use crate::format::pmd::{Model, Object, Set};

static META: Custom = Custom::new(PmdMeta::NAME);

/// One frame of PMD, on the buffer that the frame starts in. A long buffer has several.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PmdMeta {
    /// Counts the stream's frames.
    pub sequence: u64,
    /// When the frame starts.
    pub running_time: Option<gst::ClockTime>,
    /// In audio, the samples from the start of the buffer to the start of the frame.
    pub sample_offset: Option<i32>,
    /// The channels that hold the bursts, if it came in audio.
    pub lane: Option<Lane>,
    /// The whole model as one KLV set.
    pub data: glib::Bytes,
    /// The rate of the frames, if they came in audio and there have been enough to show it.
    pub frame_rate: Option<FrameRate>,
    pub(crate) revision: structure::Revision,
    pub(crate) shift: stamp::Shift,
}

impl PmdMeta {
    /// The name that C and Python look the meta up by.
    pub const NAME: &str = "GstPmdMeta";

    /// The metas on `buffer`, in order of time.
    pub fn all(buffer: &gst::BufferRef) -> impl Iterator<Item = Self> {
        META.all(buffer, |fields| {
            Some(Self {
                sequence: stamp::read_sequence(fields, buffer.pts()),
                running_time: names::RUNNING_TIME.get(fields).flatten(),
                sample_offset: names::SAMPLE_OFFSET.get_int(fields),
                lane: stamp::read_lane(fields),
                data: stamp::read_bytes(fields, &names::DATA),
                frame_rate: names::FRAME_RATE.get::<&str>(fields).and_then(FrameRate::named),
                shift: stamp::Shift::of(fields, buffer),
                revision: if names::UPDATES.is_in(fields) {
                    Default::default()
                } else {
                    structure::Revision::of(fields, [&names::PRESENTATIONS, &names::OBJECTS])
                },
            })
        })
    }

    /// Puts a frame that starts with `buffer` on it. `sequence` must rise with each frame.
    pub fn add(buffer: &mut gst::BufferRef, model: &Model, sequence: u64) -> Result<()> {
        let data = glib::Bytes::from_owned(model.to_set().into_bytes()?);
        PmdMetaWriter::new(model).add(buffer, model, data, sequence, &Stamp::default());
        Ok(())
    }

    /// The model, with all that the carousel has brought so far.
    pub fn model(&self) -> Result<Model> {
        Set::parse(&self.data).map(|set| Model::from_set(&set))
    }

    /// Changes the model of each meta on `buffer`.
    pub(crate) fn edit(buffer: &mut gst::BufferRef, change: impl Fn(&mut Model)) {
        META.edit(buffer, |fields| {
            let Some(Ok(set)) =
                fields.get::<glib::Bytes>("data").ok().map(|data| Set::parse(&data))
            else {
                return;
            };
            let mut model = Model::from_set(&set);
            change(&mut model);
            if let Ok(data) = model.to_set().into_bytes() {
                fields.set("data", glib::Bytes::from_owned(data));
                PmdMetaWriter::new(&model).settings.set_on(fields);
            }
        });
    }

    pub(crate) fn register() {
        META.register();
    }

    pub(crate) fn remove(buffer: &mut gst::BufferRef) {
        META.remove(buffer, |_| true);
    }
}

/// Writes the metas for one model's settings, which are converted only once.
#[derive(Debug)]
pub(crate) struct PmdMetaWriter {
    pub digest: Digest,
    settings: Prepared,
    /// The objects as they were last converted, since they may move.
    objects: Vec<Object>,
    object_fields: Prepared,
}

impl PmdMetaWriter {
    pub fn new(model: &Model) -> Self {
        let json = json!(model);
        let digest = Digest { summary: model.to_string(), json: json.to_string() };
        let mut settings = structure::from_json("settings", &json);
        settings.remove_fields(["objects", "updates", "timestamp-seconds"]);
        settings.set("summary", &digest.summary);
        Self {
            digest,
            settings: Prepared::new(&settings),
            objects: model.objects.clone(),
            object_fields: Self::convert_objects(model),
        }
    }

    pub fn add(
        &mut self,
        buffer: &mut gst::BufferRef,
        model: &Model,
        data: glib::Bytes,
        sequence: u64,
        stamp: &Stamp,
    ) {
        if self.objects != model.objects {
            self.objects.clone_from(&model.objects);
            self.object_fields = Self::convert_objects(model);
        }
        let mut fields = stamp.fields(sequence, &data);
        let rate = stamp.rate.and_then(FrameRate::name).map(glib::GString::from);
        if let Some(rate) = &rate {
            names::FRAME_RATE.set(&mut fields, rate.as_gstr());
        }
        self.settings.copy_to(&mut fields);
        self.object_fields.copy_to(&mut fields);
        let moves;
        if !model.updates.is_empty() {
            moves = structure::from_json("moves", &json!({"updates": model.updates_json()}));
            fields.copy(&moves);
        }
        if let Some(identity) = &model.identity {
            names::TIMESTAMP_SECONDS.set(&mut fields, identity.seconds());
        }
        META.add(buffer, fields);
    }

    fn convert_objects(model: &Model) -> Prepared {
        let fields = structure::from_json("objects", &json!({"objects": model.objects_json()}));
        Prepared::new(&fields)
    }
}
