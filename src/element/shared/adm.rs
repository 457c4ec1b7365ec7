//! The documents of a stream of `GstAdmMeta`.

use std::sync::Arc;

use gst::ClockTime;

use super::report::Reporter;
use crate::format::adm::{Document, Time};
use crate::meta::AdmMeta;

/// The sticky event with a file's other chunks, from `bw64parse` to `bw64mux`.
pub const CHUNKS_EVENT: &str = "audiometa-wave-chunks";

/// Parses a document only when it differs from the one before.
#[derive(Default)]
pub struct Documents(Option<(AdmMeta, Option<Arc<Document>>)>);

impl Documents {
    /// The document of `meta` unless it is damaged, and whether it is new.
    pub fn of(&mut self, meta: &AdmMeta, reporter: &Reporter) -> Option<(Arc<Document>, bool)> {
        let known = self.0.take().filter(|(known, _)| known.has_document_of(meta));
        let is_new = known.is_none();
        let parse = || {
            meta.document().inspect_err(|error| reporter.warn("damaged", error)).ok().map(Arc::new)
        };
        let document = known.map_or_else(parse, |(_, document)| document);
        self.0 = Some((meta.clone(), document.clone()));
        Some((document?, is_new))
    }
}

pub fn clock_time(time: Time) -> ClockTime {
    ClockTime::from_nseconds(time.nanoseconds().max(0) as u64)
}

impl super::checked::Parse for Document {
    const PROPERTY: &str = "document";

    fn parse(text: &str) -> crate::Result<Self> {
        text.parse()
    }

    fn read(file: std::fs::File) -> crate::Result<Self> {
        Self::read(file)
    }
}

/// A finding or a change, for the bus.
pub fn message(
    name: &str,
    item: &(impl serde::Serialize + ToString),
    running_time: Option<ClockTime>,
) -> gst::Structure {
    let mut fields = crate::meta::flat_structure(name, &serde_json::json!(item));
    fields.set("running-time", running_time);
    fields.set("summary", item.to_string());
    fields
}
