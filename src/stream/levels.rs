//! Sets the loudness that a programme declares, in each format.

use crate::base::xml::NodeId;
use crate::format::ac3::Dialnorm;
use crate::format::adm::Editor;
use crate::format::pmd::{Loudness, Lufs, Model};
use crate::format::rdd6::{Frame, Payload};

pub(crate) fn set_rdd6_dialnorm(frame: &mut Frame, program_id: u8, level: f64) {
    for payload in frame.payloads_mut() {
        let program = match payload {
            Payload::DolbyDigitalComplete(complete) => &mut complete.essential,
            Payload::DolbyDigitalEssential { program, .. } => program,
            _ => continue,
        };
        if program.program_id == program_id {
            program.dialnorm = Dialnorm::nearest(level);
        }
    }
}

/// Sets a presentation's integrated loudness.
pub(crate) fn set_pmd_loudness(model: &mut Model, presentation: u16, level: f64) {
    if model.loudness_of(presentation).is_none() && model.presentation(presentation).is_some() {
        let mut entry = Loudness::default();
        entry.presentation = presentation;
        model.loudness.push(entry);
    }
    for entry in model.loudness.iter_mut().filter(|entry| entry.presentation == presentation) {
        entry.integrated = Lufs::new(level);
    }
}

/// Sets a presentation's dialnorm, unless its encoder parameters are shared with others.
pub(crate) fn set_own_pmd_dialnorm(model: &mut Model, presentation: u16, level: f64) {
    for entry in &mut model.encoder_parameters {
        if entry.presentations == [presentation]
            && let Some(fields) = &mut entry.bitstream
        {
            fields.dialnorm = Dialnorm::nearest(level);
        }
    }
}

/// Sets the child `tag` of a programme's `loudnessMetadata`.
pub(crate) fn set_adm_loudness(
    editor: &mut Editor,
    programme: NodeId,
    tag: &'static str,
    level: f64,
) {
    let child = |editor: &Editor, parent, tag| {
        editor.document().element(parent).child(tag).map(|each| each.node.id)
    };
    let loudness = child(editor, programme, "loudnessMetadata").unwrap_or_else(|| {
        editor.tree().add(programme, "loudnessMetadata", &[("loudnessMethod", &"ITU-R BS.1770-4")])
    });
    match child(editor, loudness, tag) {
        Some(value) => editor.tree().set_text(value, &level.to_string()),
        None => _ = editor.tree().add_leaf(loudness, tag, level),
    }
}
