//! The one document for a file, from the metas on its audio.

use std::sync::Arc;

use crate::Result;
use crate::carriage::wave::AdmChunks;
use crate::element::kit::adm::Documents;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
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
            let position = Time::of_samples(
                sample as i64 + i64::from(meta.shift.apply(meta.sample_offset, rate)),
                rate,
            );
            match (document.frame_header(), position - meta.time(rate)) {
                (Some(_), _) => self.joiner.get_or_insert_default().push(&document, position)?,
                (None, _) if !is_new => {}
                // One that is still in step is a revision, as from a loudness meter.
                (None, Time::ZERO) if self.joiner.is_none() => self.whole = Some(meta),
                (None, _) if self.whole.is_some() || self.joiner.is_some() => reporter.warn(
                    Counter::Ignored,
                    "a file has one ADM document, so a later one is left out",
                ),

                (None, zero) => self.joiner.get_or_insert_default().push(&document, zero)?,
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
        let joined = self.joiner.map(|joiner| {
            if !joiner.ignored.is_empty() {
                reporter.warn(
                    Counter::Ignored,
                    format_args!(
                        "{} changed, and the file has the first description",
                        crate::base::text::join(&joiner.ignored, ", ")
                    ),
                );
            }
            AdmChunks::of(&joiner.finish(Some(length)))
        });
        self.whole
            .map(|meta| AdmChunks { xml: meta.data.to_vec(), chna: meta.chna.to_vec() })
            .or(joined)
            .or_else(|| Some(AdmChunks::of(&Document::with_tracks(&fallback?))))
            .unwrap_or_default()
    }
}
