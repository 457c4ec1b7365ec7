//! Measured loudness in place of the declared, in the metas on a buffer.

use crate::element::kit::adm::Documents;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::format::adm::{Document, Editor, Kind};
use crate::meta::{AdmMeta, AdmMetaWriter, PmdMeta, Rdd6Meta};
use crate::stream::{Family, levels};

/// A programme's loudness, to a tenth.
#[derive(PartialEq)]
pub struct Level {
    pub programme: String,
    pub lufs: f64,
}

/// The stream that the audio is measured by.
#[derive(Clone, Copy)]
pub struct Measured {
    pub family: Family,
    pub sdid: Option<u8>,
}

#[derive(Default)]
pub struct Rewriter {
    has_reported_coded: bool,
    levels: Vec<Level>,
    documents: Documents,
    adm: Option<AdmMetaWriter>,
}

impl Rewriter {
    pub fn set(&mut self, levels: Vec<Level>) {
        if self.levels != levels {
            self.levels = levels;
            self.adm = None;
        }
    }

    pub fn apply(&mut self, buffer: &mut gst::BufferRef, measured: Measured, reporter: &Reporter) {
        match measured.family {
            _ if self.levels.is_empty() => {}
            Family::Rdd6 => Rdd6Meta::edit(buffer, measured.sdid, |frame| {
                for Level { programme, lufs } in &self.levels {
                    if let Ok(id) = programme.parse() {
                        levels::set_rdd6_dialnorm(frame, id, *lufs);
                    }
                }
            }),
            Family::Pmd => PmdMeta::edit(buffer, |model| {
                for Level { programme, lufs } in &self.levels {
                    if let Ok(id) = programme.parse() {
                        levels::set_pmd_loudness(model, id, *lufs);
                        levels::set_own_pmd_dialnorm(model, id, *lufs);
                    }
                }
            }),
            Family::Adm => self.apply_to_adm(buffer, reporter),
            Family::Ac3 => self.report_coded(reporter),
            Family::Mpegh => {}
        }
    }

    fn report_coded(&mut self, reporter: &Reporter) {
        if !std::mem::replace(&mut self.has_reported_coded, true) {
            let fault = "the dialnorm of AC-3 is not corrected after its decoder: use ac3metainsert before it";
            reporter.warn_always(Counter::LeftOut, fault);
        }
    }

    fn apply_to_adm(&mut self, buffer: &mut gst::BufferRef, reporter: &Reporter) {
        for meta in AdmMeta::all(buffer).collect::<Vec<_>>() {
            let Some((document, is_new)) = self.documents.of(&meta, reporter) else { continue };
            if is_new {
                self.adm = None;
            }
            let writer = self.adm.get_or_insert_with(|| {
                let mut editor = Editor::new(Document::clone(&document));
                for Level { programme, lufs } in &self.levels {
                    if let Some(found) = editor.document().find(Kind::Programme, programme) {
                        let node = found.node.id;
                        levels::set_adm_loudness(&mut editor, node, "integratedLoudness", *lufs);
                    }
                }
                AdmMetaWriter::of(&editor.finish(), meta.duration)
            });
            writer.replace(buffer, meta.sequence);
        }
    }
}
