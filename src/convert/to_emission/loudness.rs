//! A presentation's loudness, of which BS.2168 keeps two values and demands one.

use super::builder::Levels;
use crate::convert::Losses;
use crate::convert::to_rdd6::ASSUMED_LEVEL;
use crate::format::pmd::{DialogueGate, Loudness, Lufs, Model};

pub(super) fn of_presentation(model: &Model, id: u16, losses: &mut Losses) -> Levels {
    let entry = model.loudness_of(id).cloned().unwrap_or_default();
    let speech = entry.speech.map(|(level, _)| level.value());
    let dialnorm = model.dialogue_level(id);
    if let Some((speech, dialnorm)) = speech.zip(dialnorm) {
        losses.add_if(
            speech.round() != dialnorm.round(),
            format_args!(
                "the dialnorm {dialnorm} of presentation {id}, beside its speech loudness"
            ),
        );
    }
    let mut kept = Loudness::default();
    (kept.presentation, kept.version) = (entry.presentation, entry.version);
    kept.integrated = entry.integrated;
    kept.speech = entry.speech.map(|(level, _)| (level, DialogueGate::NotIndicated));
    losses.add_if(
        kept != entry,
        format_args!(
            "the loudness practice and values of presentation {id}, other than the integrated and \
             the dialogue loudness"
        ),
    );
    let levels =
        Levels { integrated: entry.integrated.map(Lufs::value), dialogue: speech.or(dialnorm) };
    if levels != Levels::default() {
        return levels;
    }
    losses.add(format_args!("an unknown loudness, so presentation {id} gets {ASSUMED_LEVEL} LUFS"));
    Levels { integrated: Some(ASSUMED_LEVEL), dialogue: None }
}
