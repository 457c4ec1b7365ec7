//! `GstMpeghMeta`.

use serde_json::json;

use super::custom::Custom;
use super::field::Prepared;
use super::{Digest, Stamp, structure};
use crate::Result;
use crate::format::mpegh::{Descriptor, Setup};

static META: Custom = Custom::new(MpeghMeta::NAME);

/// The setup and the descriptors that apply to an access unit.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct MpeghMeta {
    /// Counts the stream's access units.
    pub sequence: u64,
    /// When the unit starts.
    pub running_time: Option<gst::ClockTime>,
    /// The MHAS packets of the config, the scene and the loudness.
    pub data: glib::Bytes,
    /// The descriptor loop for a PMT.
    pub descriptor_loop: glib::Bytes,
}

impl MpeghMeta {
    /// The name that C and Python look the meta up by.
    pub const NAME: &str = "GstMpeghMeta";

    /// The metas on `buffer`, of which there is one at most.
    pub fn all(buffer: &gst::BufferRef) -> impl Iterator<Item = Self> {
        META.all(buffer, |fields| {
            Some(Self {
                sequence: fields.get("sequence").ok()?,
                running_time: fields.get("running-time").ok()?,
                data: fields.get("data").ok()?,
                descriptor_loop: fields.get("descriptors").ok()?,
            })
        })
    }

    /// Puts a setup on an access unit, with the descriptors that `mhastsmux` is to send for it.
    /// `sequence` must rise with each unit.
    pub fn add(
        buffer: &mut gst::BufferRef,
        setup: &Setup,
        descriptors: &[Descriptor],
        sequence: u64,
    ) -> Result<()> {
        for descriptor in descriptors {
            descriptor.to_bytes()?;
        }
        MpeghMetaWriter::new(setup, descriptors).add(buffer, sequence, &Stamp::default());
        Ok(())
    }

    /// The configuration, the scene and the loudness.
    pub fn setup(&self) -> Result<Setup> {
        Setup::parse(&self.data)
    }

    /// The descriptors.
    pub fn descriptors(&self) -> Result<Vec<Descriptor>> {
        Descriptor::parse_loop(&self.descriptor_loop).collect()
    }

    pub(crate) fn register() {
        META.register();
    }
}

/// Writes the metas for one setup, which is converted only once.
#[derive(Debug)]
pub(crate) struct MpeghMetaWriter {
    pub digest: Digest,
    pub descriptor_loop: glib::Bytes,
    data: glib::Bytes,
    settings: Prepared,
}

impl MpeghMetaWriter {
    pub fn new(setup: &Setup, descriptors: &[Descriptor]) -> Self {
        let bytes: Vec<_> = descriptors.iter().flat_map(Descriptor::to_bytes).flatten().collect();
        let descriptor_loop = glib::Bytes::from_owned(bytes);
        let mut json = json!(setup);
        let mut settings = structure::from_json("settings", &json);
        json["descriptors"] = descriptors.iter().map(ToString::to_string).collect();
        let digest = Digest { summary: setup.to_string(), json: json.to_string() };
        settings.set("summary", &digest.summary);
        settings.set("descriptors", &descriptor_loop);
        Self {
            digest,
            descriptor_loop,
            data: glib::Bytes::from_owned(setup.to_bytes()),
            settings: Prepared::new(&settings),
        }
    }

    /// Replaces any meta that `buffer` has.
    pub fn add(&self, buffer: &mut gst::BufferRef, sequence: u64, stamp: &Stamp) {
        META.remove(buffer, |_| true);
        let mut fields = stamp.fields(sequence, &self.data);
        self.settings.copy_to(&mut fields);
        META.add(buffer, fields);
    }
}
