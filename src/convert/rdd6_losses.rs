//! What PMD does not hold of RDD 6. It is found by converting back, so that the list cannot fall
//! behind the mapping.

use serde_json::json;

use super::Losses;
use crate::base::text;
use crate::format::rdd6::{Bsi, Document, Payload, Program};

/// What to call the fields of a programme's state, where its key with spaces would not do. Keys
/// with no words follow from another, or have a loss of their own.
const WORDS: [(&str, &str); 22] = [
    ("description", ""),
    ("language_name", ""),
    ("language_code", "the language code"),
    ("data_rate_kbps", "the data rate"),
    ("rf_profile", "the RF compression profile"),
    ("line_profile", "the line compression profile"),
    ("lfe", "the LFE flag"),
    ("center_mix_db", "the centre mix level"),
    ("surround_mix_db", "the surround mix level"),
    ("dolby_surround", "the Dolby Surround flag"),
    ("surround_ex", "the Surround EX flag"),
    ("dolby_headphone", "the Dolby Headphone flag"),
    ("converter", "the A/D converter type"),
    ("mixing_level_db_spl", "the mixing level"),
    ("copyright", "the copyright flag"),
    ("original", "the original bitstream flag"),
    ("dc_highpass", "the DC filter"),
    ("bandwidth_lowpass", "the bandwidth filter"),
    ("lfe_lowpass", "the LFE filter"),
    ("surround_attenuation", "the 3 dB surround attenuation"),
    ("rf_preemphasis", "the RF pre-emphasis"),
    ("surround_phase_shift", "the surround phase shift"),
];

/// Lists what `original` has and `again`, which has been through PMD, does not.
pub(super) fn list(original: &Document, again: &Document, losses: &mut Losses) {
    losses.add_if(original.frame.timecode().is_some(), "the timecode");
    list_settings(original, again, losses);
}

/// The same for a target that has a place for the timecode.
pub(super) fn list_settings(original: &Document, again: &Document, losses: &mut Losses) {
    let state = original.state();
    let other = again.state();
    losses.add_if(state.pitch_shift != other.pitch_shift, "the pitch shift");
    losses.add_if(state.originator_id != other.originator_id, "the originator");
    for payload in original.frame.payloads() {
        match payload {
            Payload::Unknown(_) => losses.add(format_args!("the unknown segment {}", payload.id())),
            Payload::DolbyDigitalComplete(program) => losses.add_if(
                matches!(program.bsi, Bsi::Timecode(timecode) if timecode.address().is_some()),
                format_args!("the AC-3 timecode of programme {}", program.essential.program_id),
            ),
            _ => {}
        }
    }
    for (program, other) in state.programs.iter().zip(&other.programs) {
        list_program(program, other, losses);
    }
}

fn list_program(program: &Program, again: &Program, losses: &mut Losses) {
    let id = program.id;
    let (fields, kept) = (json!(program), json!(again));
    let mut lost = Vec::new();
    for (key, value) in fields.as_object().into_iter().flatten() {
        if value.is_null() || kept[key] == *value {
            continue;
        }
        match WORDS.iter().find(|(known, _)| known == key) {
            Some((_, "")) => {}
            Some((_, words)) => lost.push(words.to_string()),
            None => lost.push(format!("the {}", key.replace('_', " "))),
        }
    }
    losses.add_if(
        !lost.is_empty(),
        format_args!("these of programme {id}: {}", text::join(&lost, ", ")),
    );
    losses.add_if(
        program.audio.is_some_and(|audio| audio.line_profile.and(audio.rf_profile).is_none()),
        format_args!("the gain words of programme {id}, which become the profile film_light"),
    );
}
