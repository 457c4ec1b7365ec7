//! Gives the frames of a stream the same [`Metadata`] for as long as they say the same.

use std::sync::Arc;

use super::metadata::Metadata;
use crate::Result;
use crate::carriage::wave::AdmChunks;
use crate::format::{adm, pmd, rdd6};

#[derive(Default)]
pub(crate) struct Changes {
    tracker: rdd6::Tracker,
    rdd6: Option<Arc<rdd6::Document>>,
    pmd: Option<Arc<pmd::Model>>,
    adm: Option<StillFrame>,
}

/// A frame of serial ADM in which nothing has a time.
struct StillFrame {
    /// Its XML after the times of its own header.
    body: Vec<u8>,
    document: Arc<adm::Document>,
}

impl Changes {
    pub fn rdd6(&mut self, frame: &rdd6::Frame, placement: rdd6::Placement) -> Metadata {
        if self.tracker.update(frame).changed {
            self.rdd6 = None;
        }
        let state = self.tracker.state();
        let document =
            self.rdd6.get_or_insert_with(|| Arc::new(rdd6::Document::new(frame.clone(), state)));
        Metadata::Rdd6(document.clone(), placement)
    }

    pub fn pmd(&mut self, model: &pmd::Model) -> Metadata {
        if let Some(known) = &self.pmd
            && known.objects == model.objects
            && known.updates == model.updates
            && known.has_settings_of(model)
        {
            return Metadata::Pmd(known.clone());
        }
        Metadata::Pmd(self.pmd.insert(Arc::new(model.clone())).clone())
    }

    /// Parses ADM, unless it is a frame that differs from the last only in its header's times.
    pub fn adm(&mut self, xml: &[u8], chna: &[u8]) -> Result<Metadata> {
        self.adm_from(xml, || AdmChunks::parse(xml, chna).map(Arc::new))
    }

    /// As [`Self::adm`], for a frame that has been parsed.
    pub fn serial_adm(&mut self, frame: &adm::serial::Frame) -> Result<Metadata> {
        self.adm_from(&frame.xml, || Ok(frame.document.clone()))
    }

    fn adm_from(
        &mut self,
        xml: &[u8],
        document: impl FnOnce() -> Result<Arc<adm::Document>>,
    ) -> Result<Metadata> {
        let find = |text: &[u8], word: &str| memchr::memmem::find(text, word.as_bytes());
        let body = find(xml, "<transportTrackFormat")
            .map(|start| &xml[start..])
            .filter(|body| find(body, "duration").is_none());
        if let Some(known) = &self.adm
            && body == Some(&known.body)
        {
            return Ok(Metadata::Adm(known.document.clone()));
        }
        let document = document()?;
        self.adm = body.map(|body| StillFrame { body: body.to_vec(), document: document.clone() });
        Ok(Metadata::Adm(document))
    }
}
