//! A model in real units, as JSON and as a summary.

use std::fmt;

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::{
    Bed, EncoderParameters, Identity, Loudness, Lufs, Model, Position, Practice, Presentation,
    Speaker, TurnaroundOutput,
};
use crate::base::text;
use crate::format::ac3::CodingMode;

/// The presentations that a summary names.
const SUMMARISED: usize = 6;

impl Serialize for Model {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let turnarounds = self.turnarounds.iter().map(|entry| {
            let dolby_e = entry.dolby_e.as_ref();
            json!({
                "id": entry.id,
                "ed2": entry.ed2.as_ref().map(turnaround_output),
                "dolby_e": dolby_e.map(|(output, _)| turnaround_output(output)),
                "program_config": dolby_e.map(|(_, config)| config),
            })
        });
        let substream = self.substream.map(|entry| {
            json!({"index": entry.index, "count": entry.last_index + 1, "frame_rate": entry.frame_rate, "program_config": entry.config})
        });
        let (major, minor) = self.version;
        json!({
            "title": self.title(),
            "version": format!("{major}.{minor}"),
            "presentations": self.presentations.iter().map(|entry| self.presentation_json(entry)).collect::<Value>(),
            "beds": self.beds.iter().map(|bed| self.bed_json(bed)).collect::<Value>(),
            "objects": self.objects_json(),
            "updates": self.updates_json(),
            "encoder_parameters": self.encoder_parameters.iter().map(parameters).collect::<Value>(),
            "turnarounds": turnarounds.collect::<Value>(),
            "identity": self.identity.as_ref().map(identity),
            "timestamp_seconds": self.identity.as_ref().map(Identity::seconds),
            "substream": substream,
        })
        .serialize(serializer)
    }
}

impl Model {
    pub(crate) fn objects_json(&self) -> Value {
        let objects = self.objects.iter().map(|object| {
            let [x, y, z] = rounded(object.position);
            json!({
                "id": object.id,
                "name": self.element_name(object.id),
                "class": object.class,
                "source": object.source,
                "gain_db": object.gain.db(),
                "x": x, "y": y, "z": z,
                "size": (object.size.value() * 1e3).round() / 1e3,
                "size_3d": object.size_3d,
                "diverge": object.diverge,
                "dynamic": object.is_dynamic,
                "headphones": self.headphone_json(object.id),
            })
        });
        objects.collect()
    }

    pub(crate) fn updates_json(&self) -> Value {
        let updates = self.updates.iter().map(|update| {
            let [x, y, z] = rounded(update.position);
            json!({"id": update.object, "sample": update.sample(), "x": x, "y": y, "z": z})
        });
        updates.collect()
    }

    fn presentation_json(&self, presentation: &Presentation) -> Value {
        let id = presentation.id;
        let names = self
            .names_of(id)
            .map(|entry| json!({"language": entry.language, "name": entry.name.to_str()}));
        json!({
            "id": id,
            "name": self.presentation_name(presentation),
            "language": presentation.language,
            "layout": presentation.config,
            "elements": presentation.elements,
            "names": names.collect::<Value>(),
            "loudness": self.loudness_of(id).map(loudness),
        })
    }

    fn bed_json(&self, bed: &Bed) -> Value {
        let routes = bed.routes.iter().map(|route| json!({"speaker": route.target, "source": route.source, "gain_db": route.gain.db()}));
        json!({
            "id": bed.id,
            "name": self.element_name(bed.id),
            "layout": bed.config,
            "source_bed": bed.source_bed,
            "routes": routes.collect::<Value>(),
            "headphones": self.headphone_json(bed.id),
        })
    }

    fn headphone_json(&self, element: u16) -> Option<Value> {
        let entry = self.headphones.iter().find(|entry| entry.element == element)?;
        let excluded: Vec<_> = Speaker::in_mask(!entry.channel_mask.unwrap_or(u16::MAX)).collect();
        Some(
            json!({"head_tracking": entry.head_tracking, "render_mode": entry.render_mode, "excluded": excluded}),
        )
    }
}

/// Four decimals tell every code apart.
fn rounded(position: Position) -> [f64; 3] {
    position.values().map(|value| (value * 1e4).round() / 1e4)
}

fn loudness(entry: &Loudness) -> Value {
    let level = |level: Option<Lufs>| level.map(Lufs::value);
    let is_indicated = entry.practice != Practice::NotIndicated;
    json!({
        "practice": is_indicated.then_some(entry.practice),
        "correction_gate": entry.correction_gate,
        "corrected_live": is_indicated.then_some(entry.is_corrected_live),
        "integrated_lufs": level(entry.integrated),
        "speech_lufs": entry.speech.map(|(level, _)| level.value()),
        "speech_gate": entry.speech.map(|(_, gate)| gate),
        "short_term_lufs": level(entry.short_term),
        "max_short_term_lufs": level(entry.max_short_term),
        "momentary_lufs": level(entry.momentary),
        "max_momentary_lufs": level(entry.max_momentary),
        "true_peak_db": level(entry.true_peak),
        "max_true_peak_db": level(entry.max_true_peak),
        "range_lu": entry.range.map(|(tenths, _)| f64::from(tenths) / 10.0),
        "boundary_frames": entry.boundary.map(|boundary| boundary.frames()),
        "boundary_offset": entry.boundary.and_then(|boundary| boundary.offset),
    })
}

fn parameters(entry: &EncoderParameters) -> Value {
    let encoder = entry.encoder;
    let bitstream = entry.bitstream;
    json!({
        "id": entry.id,
        "presentations": entry.presentations,
        "dialnorm": bitstream.map(|fields| fields.dialnorm.db()),
        "service": bitstream.map(|fields| fields.service.name_for(CodingMode::Mono)),
        "dolby_surround": bitstream.and_then(|fields| fields.dolby_surround.indicated()),
        "preferred_downmix": bitstream.map(|fields| fields.preferred_downmix),
        "lt_rt_center_db": bitstream.map(|fields| fields.lt_rt_center.level()),
        "lt_rt_surround_db": bitstream.map(|fields| fields.lt_rt_surround.surround_level()),
        "lo_ro_center_db": bitstream.map(|fields| fields.lo_ro_center.level()),
        "lo_ro_surround_db": bitstream.map(|fields| fields.lo_ro_surround.surround_level()),
        "line_profile": encoder.map(|fields| fields.line_profile),
        "rf_profile": encoder.map(|fields| fields.rf_profile),
        "surround_phase_shift": encoder.map(|fields| fields.surround_phase_shift),
        "height_mix_db": encoder.map(|fields| fields.height_mix_db()),
        "device_profiles": entry.devices,
    })
}

fn turnaround_output(output: &TurnaroundOutput) -> Value {
    let entries = output
        .presentations
        .iter()
        .map(|(id, parameters)| json!({"id": id, "encoder_parameters": parameters}));
    json!({"frame_rate": output.frame_rate, "presentations": entries.collect::<Value>()})
}

fn identity(entry: &Identity) -> Value {
    json!({
        "content_id": entry.content.as_ref().map(ToString::to_string),
        "content_id_type": entry.content.as_ref().and_then(|id| id.scheme()),
        "distribution_id": entry.distribution.as_ref().map(ToString::to_string),
        "offset": entry.offset,
        "validity": entry.validity,
        "user_data": entry.user_data.as_ref().map(hex::encode),
        "extension": entry.extension.as_ref().map(hex::encode),
    })
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(title) = self.title() {
            write!(f, "'{}', ", text::one_line(&title))?;
        }
        write!(
            f,
            "{}, {}",
            text::counted(self.beds.len(), "bed"),
            text::counted(self.objects.len(), "object")
        )?;
        for presentation @ Presentation { id, config, language, .. } in
            self.presentations.iter().take(SUMMARISED)
        {
            write!(f, " | {id}:")?;
            if let Some(name) = self.presentation_name(presentation) {
                write!(f, " '{}'", text::one_line(&name))?;
            }
            write!(f, " {language} {config}")?;
            if let Some(level) = self.loudness_of(*id).and_then(|entry| entry.integrated) {
                write!(f, " {:.1} LUFS", level.value())?;
            }
        }
        match self.presentations.len().saturating_sub(SUMMARISED) {
            0 => Ok(()),
            more => write!(f, " | {more} more"),
        }
    }
}
