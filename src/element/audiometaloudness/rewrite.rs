//! Measured loudness in place of the declared, in the metas on a buffer.

use crate::element::shared::adm::Documents;
use crate::element::shared::report::Reporter;
use crate::format::ac3::Dialnorm;
use crate::format::adm::{Document, Editor, Kind};
use crate::format::pmd::{Loudness, Lufs, Model};
use crate::format::rdd6::{Frame, Payload};
use crate::meta::{AdmMeta, AdmMetaWriter, PmdMeta, Rdd6Meta};
use crate::stream::Family;

/// A programme's id, and its loudness to a tenth.
pub type Levels = Vec<(String, f64)>;

#[derive(Default)]
pub struct Rewriter {
    levels: Levels,
    documents: Documents,
    adm: Option<AdmMetaWriter>,
}

impl Rewriter {
    pub fn set(&mut self, levels: Levels) {
        if self.levels != levels {
            (self.levels, self.adm) = (levels, None);
        }
    }

    pub fn apply(
        &mut self,
        buffer: &mut gst::BufferRef,
        (family, sdid): (Family, Option<u8>),
        reporter: &Reporter,
    ) {
        match family {
            _ if self.levels.is_empty() => {}
            Family::Rdd6 => Rdd6Meta::edit(buffer, sdid, |frame| in_rdd6(frame, &self.levels)),
            Family::Pmd => PmdMeta::edit(buffer, |model| in_pmd(model, &self.levels)),
            Family::Adm => {
                for meta in AdmMeta::all(buffer).collect::<Vec<_>>() {
                    let Some((document, is_new)) = self.documents.of(&meta, reporter) else {
                        continue;
                    };
                    self.adm.take_if(|_| is_new);
                    let write = || {
                        AdmMetaWriter::of(
                            &in_adm(Document::clone(&document), &self.levels),
                            meta.duration,
                        )
                    };
                    self.adm.get_or_insert_with(write).replace(buffer, meta.sequence);
                }
            }
            Family::Mpegh => {}
        }
    }
}

fn in_rdd6(frame: &mut Frame, levels: &Levels) {
    for payload in frame.payloads_mut() {
        let program = match payload {
            Payload::DolbyDigitalComplete(complete) => &mut complete.essential,
            Payload::DolbyDigitalEssential { program, .. } => program,
            _ => continue,
        };
        if let Some((_, level)) = levels.iter().find(|(id, _)| id.parse() == Ok(program.program_id))
        {
            program.dialnorm = Dialnorm::nearest(*level);
        }
    }
}

fn in_pmd(model: &mut Model, levels: &Levels) {
    for (id, level) in levels.iter().filter_map(|(id, level)| Some((id.parse().ok()?, *level))) {
        if model.loudness_of(id).is_none() && model.presentation(id).is_some() {
            let mut entry = Loudness::default();
            entry.presentation = id;
            model.loudness.push(entry);
        }
        model
            .loudness
            .iter_mut()
            .filter(|entry| entry.presentation == id)
            .for_each(|entry| entry.integrated = Lufs::new(level));
        // Parameters that several presentations share cannot have the dialnorm of each.
        let own = model.encoder_parameters.iter_mut().filter(|entry| entry.presentations == [id]);
        own.filter_map(|entry| entry.bitstream.as_mut())
            .for_each(|fields| fields.dialnorm = Dialnorm::nearest(level));
    }
}

fn in_adm(document: Document, levels: &Levels) -> Document {
    let mut editor = Editor::new(document);
    for (id, level) in levels {
        let Some(programme) = editor.document().find(Kind::Programme, id) else { continue };
        let (programme, known) =
            (programme.node.id, programme.child("loudnessMetadata").map(|each| each.node.id));
        let loudness = known.unwrap_or_else(|| {
            editor.tree().add(
                programme,
                "loudnessMetadata",
                &[("loudnessMethod", &"ITU-R BS.1770-4")],
            )
        });
        match editor
            .document()
            .element(loudness)
            .child("integratedLoudness")
            .map(|each| each.node.id)
        {
            Some(value) => editor.tree().set_text(value, &level.to_string()),
            None => _ = editor.tree().add_leaf(loudness, "integratedLoudness", level),
        }
    }
    editor.finish()
}
