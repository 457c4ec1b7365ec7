//! The one document for a file, from the metas on its audio.

use std::sync::Arc;

use crate::Result;
use crate::base::text;
use crate::carriage::wave::AdmChunks;
use crate::element::kit::adm::Documents;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::{Reporter, log};
use crate::format::adm::serial::Joiner;
use crate::format::adm::{Document, Time};
use crate::meta::AdmMeta;
use crate::stream::{Novelty, Numbering};

#[derive(Default)]
pub struct Collector {
    documents: Documents,
    numbering: Numbering<glib::Bytes>,
    /// A whole document in step with the audio, which is written as it came.
    whole: Option<AdmMeta>,
    joiner: Option<Joiner>,
}

impl Collector {
    /// Takes the metas of a buffer that starts with `sample`.
    pub fn take(
        &mut self,
        buffer: &gst::BufferRef,
        sample: u64,
        rate: u32,
        reporter: &Reporter,
    ) -> Result<()> {
        self.numbering.start_buffer();
        for meta in AdmMeta::all(buffer) {
            if self.numbering.judge(meta.sequence, &meta.data) == Novelty::Copy {
                continue;
            }
            let Some((document, is_new)) = self.documents.of(&meta, reporter) else { continue };
            let offset = i64::from(meta.shift.apply(meta.sample_offset, rate));
            let position = Time::of_samples(sample as i64 + offset, rate);
            // Where the document's own time starts in the file.
            let origin = position - meta.time(rate);
            if document.frame_header().is_some() {
                log!(reporter, Log, "joining a serial frame at sample {sample}");
                self.joiner.get_or_insert_default().push(&document, position)?;
            } else if !is_new {
                continue;
            } else if origin == Time::ZERO && self.joiner.is_none() {
                // A later document that is still in step is a revision, as from a loudness meter.
                log!(reporter, Info, "keeping the whole document at sample {sample}");
                self.whole = Some(meta);
            } else if self.whole.is_some() || self.joiner.is_some() {
                reporter.warn(
                    Counter::Ignored,
                    "a file has one ADM document, so a later one is left out",
                );
            } else {
                log!(reporter, Info, "shifting the document at sample {sample} to the file's time");
                self.joiner.get_or_insert_default().push(&document, origin)?;
            }
        }
        Ok(())
    }

    /// `fallback` is for audio that had no metas.
    pub fn finish(
        self,
        length: Time,
        fallback: Option<Arc<Document>>,
        reporter: &Reporter,
    ) -> AdmChunks {
        if let Some(joiner) = &self.joiner
            && !joiner.ignored.is_empty()
        {
            let changed = text::join(&joiner.ignored, ", ");
            reporter.warn(
                Counter::Ignored,
                format_args!("{changed} changed, and the file has the first description"),
            );
        }
        if let Some(meta) = self.whole {
            log!(reporter, Info, "the ADM is written as it came");
            AdmChunks { xml: meta.data.to_vec(), chna: meta.chna.to_vec() }
        } else if let Some(joiner) = self.joiner {
            log!(reporter, Info, "the ADM is joined from the metas");
            AdmChunks::of(&joiner.finish(Some(length)))
        } else if let Some(document) = fallback {
            log!(reporter, Info, "the ADM is the element's own document");
            AdmChunks::of(&Document::with_tracks(&document))
        } else {
            AdmChunks::default()
        }
    }
}
