//! The documents of a stream of `GstAdmMeta`.

use std::sync::Arc;

use gst::ClockTime;

use super::checked::Parse;
use super::report::Reporter;
use crate::format::adm::Document;
use crate::format::adm::serial::{Frame, Receiver};
use crate::meta::AdmMeta;

/// Parses a document only when it differs from the one before.
#[derive(Default)]
pub struct Documents {
    latest_meta: Option<AdmMeta>,
    /// Absent if that meta's was damaged.
    latest: Option<Arc<Document>>,
}

impl Documents {
    /// The document of `meta` unless it is damaged, and whether it is new.
    pub fn of(&mut self, meta: &AdmMeta, reporter: &Reporter) -> Option<(Arc<Document>, bool)> {
        let is_new = self.latest_meta.as_ref().is_none_or(|known| !known.has_document_of(meta));
        if is_new {
            self.latest = reporter.unless_damaged(meta.document()).map(Arc::new);
        }
        self.latest_meta = Some(meta.clone());
        Some((self.latest.clone()?, is_new))
    }
}

/// The full frame that a buffer of `meta/x-sadm` completes, if it does.
pub fn receive(
    receiver: &mut Receiver,
    buffer: &gst::BufferRef,
    reporter: &Reporter,
) -> Option<Arc<Frame>> {
    let sent = reporter.unless_damaged(Frame::parse(&buffer.map_readable().ok()?, false));
    if sent.is_none() || buffer.flags().contains(gst::BufferFlags::DISCONT) {
        receiver.interrupt();
    }
    reporter.unless_damaged(receiver.push(sent?))?
}

impl Parse for Document {
    const PROPERTY: &str = "document";

    fn parse(text: &str) -> crate::Result<Self> {
        text.parse()
    }

    fn text_of(file: std::fs::File) -> crate::Result<String> {
        crate::base::xml::read_text(file, Self::MAX_BYTES)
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
