//! A model to XML: the document, its elements and its presentations.

use std::collections::BTreeSet;

use super::words::{self, AXES, BOOLEANS, word};
use super::{write_encoding, write_identity};
use crate::base::bits::Code;
use crate::base::text;
use crate::base::xml::Writer;
use crate::format::pmd::{
    Bed, Coordinate, Gain, Model, Object, ObjectClass, Position, Presentation, Speaker,
    SpeakerConfig,
};

pub(super) fn model(model: &Model) -> String {
    let mut xml = Writer::new();
    xml.parent("Smpte2109", &[], |xml| {
        xml.parent("ContainerConfig", &[], |xml| {
            xml.leaf("SampleOffset", model.configuration.sample_offset);
            xml.parent("DynamicTags", &[], |xml| {
                for (tag, label) in &model.configuration.dynamic_tags {
                    let label = text::join(label.chunks(1).map(hex::encode), ".");
                    xml.leaf_with("Tag", &[("id", &format_args!("{tag:x}"))], label);
                }
            });
        });
        let (major, minor) = model.version;
        let version = format!("{major}.{minor}");
        xml.parent("ProfessionalMetadata", &[("version", &version)], |xml| body(xml, model));
    });
    xml.finish()
}

fn body(xml: &mut Writer, model: &Model) {
    if let Some(title) = model.title() {
        xml.leaf("Title", title);
    }
    xml.parent("AudioSignals", &[], |xml| {
        let routed = model.beds.iter().flat_map(|bed| &bed.routes).map(|route| route.source);
        for id in
            routed.chain(model.objects.iter().map(|object| object.source)).collect::<BTreeSet<_>>()
        {
            xml.parent("AudioSignal", &[("id", &id)], |xml| {
                xml.leaf("Name", format_args!("Signal {id}"))
            });
        }
    });
    xml.parent("AudioElements", &[], |xml| {
        for entry in &model.beds {
            bed(xml, entry, model);
        }
        for entry in &model.objects {
            object(xml, entry, model);
        }
    });
    xml.parent("Presentations", &[], |xml| {
        // Names belong to an id, so where that is wrongly used twice they are written only once.
        let mut named = BTreeSet::new();
        for entry in &model.presentations {
            presentation(xml, entry, named.insert(entry.id), model);
        }
    });
    xml.list("PresentationLoudness", &model.loudness, write_identity::loudness);
    xml.parent("EncoderConfigurations", &[], |xml| {
        for entry in &model.encoder_parameters {
            write_encoding::parameters(xml, entry);
        }
        for entry in &model.turnarounds {
            write_encoding::turnaround(xml, entry);
        }
    });
    for update in &model.updates {
        xml.parent("DynamicUpdate", &[("sample_time", &update.sample())], |xml| {
            xml.leaf("ID", update.object);
            position(xml, update.position);
        });
    }
    if let Some(identity) = &model.identity {
        write_identity::identity(xml, identity);
    }
    xml.list("HeadphoneElements", (1..).zip(&model.headphones), |xml, (number, entry)| {
        xml.parent("HeadphoneElement", &[("id", &number)], |xml| {
            xml.leaf("Element", entry.element);
            xml.leaf("HeadTrackingEnabled", word(BOOLEANS, entry.head_tracking));
            xml.leaf("RenderMode", entry.render_mode);
            let excluded = Speaker::in_mask(!entry.channel_mask.unwrap_or(u16::MAX));
            xml.list("ChannelExclusions", excluded, |xml, speaker| xml.leaf("ID", speaker));
        });
    });
}

fn bed(xml: &mut Writer, bed: &Bed, model: &Model) {
    xml.parent("AudioBed", &[("id", &bed.id)], |xml| {
        if let Some(name) = model.element_name(bed.id) {
            xml.leaf("Name", name);
        }
        xml.leaf("SpeakerConfig", bed.config);
        if let Some(id) = &bed.source_bed {
            xml.leaf("SourceBedId", id);
        }
        xml.list("OutputTargets", bed.speakers(), |xml, speaker| {
            xml.parent("OutputTarget", &[("id", &speaker)], |xml| {
                let routes = bed.routes.iter().filter(|route| route.target == speaker);
                xml.list("AudioSignals", routes, |xml, route| match route.gain {
                    Gain::UNITY => xml.leaf("ID", route.source),
                    gain => xml.leaf_with(
                        "ID",
                        &[("source_gain_db", &words::level(gain.db()))],
                        route.source,
                    ),
                });
            });
        });
    });
}

fn object(xml: &mut Writer, object: &Object, model: &Model) {
    xml.parent("AudioObject", &[("id", &object.id)], |xml| {
        if let Some(name) = model.element_name(object.id) {
            xml.leaf("Name", name);
        }
        xml.leaf("Class", object.class);
        xml.leaf("DynamicUpdates", word(BOOLEANS, object.is_dynamic));
        position(xml, object.position);
        xml.leaf("Size", format_args!("{:.2}", object.size.value()));
        xml.leaf("Size_3D", word(BOOLEANS, object.size_3d));
        xml.leaf("Diverge", word(BOOLEANS, object.diverge));
        xml.leaf("AudioSignal", object.source);
        xml.leaf("SourceGainDB", words::level(object.gain.db()));
    });
}

fn position(xml: &mut Writer, Position { x, y, z }: Position) {
    for (axis, value) in AXES.into_iter().zip([x, y, z]) {
        xml.leaf(axis, coordinate(value));
    }
}

/// The shortest decimal that gives the code back both here, where it is rounded, and in Dolby's
/// reader, which truncates it in single precision.
fn coordinate(coordinate: Coordinate) -> String {
    let gives_code = |written: &String| {
        let value: f64 = written.parse().unwrap_or(0.0);
        let truncated = 1 + ((value as f32 + 1.0) / 2.0 * 1022.0) as u64;
        Coordinate::new(value) == coordinate && truncated == coordinate.code()
    };
    let mid_step = (coordinate.value() + 0.25 / 511.0).min(1.0);
    let mut candidates = (2..=4).map(|decimals| format!("{mid_step:.decimals$}"));
    candidates.find(gives_code).unwrap_or_else(|| format!("{:.4}", coordinate.value()))
}

fn presentation(xml: &mut Writer, presentation: &Presentation, with_names: bool, model: &Model) {
    xml.parent("Presentation", &[("id", &presentation.id)], |xml| {
        if with_names {
            for entry in model.names_of(presentation.id) {
                xml.leaf_with("Name", &[("language", &entry.language)], entry.name.to_str());
            }
        }
        xml.leaf("Config", config(presentation, model));
        xml.leaf("Language", presentation.language);
        for id in &presentation.elements {
            xml.leaf("Element", id);
        }
    });
}

/// Like `5.1 ME + 2D + VDS`. Dolby's reader checks the counts.
fn config(presentation: &Presentation, model: &Model) -> String {
    const CLASSES: [&str; 7] = ["D", "VDS", "VO", "O", "SS", "EA", "EI"];
    if presentation.config >= SpeakerConfig::PortableSpeaker {
        return presentation.config.to_string();
    }
    let classes: Vec<_> = presentation
        .elements
        .iter()
        .filter_map(|&id| model.object(id))
        .map(|object| object.class)
        .collect();
    let counts =
        ObjectClass::NAMES.iter().zip(CLASSES).map(|((class, _), letters)| {
            match classes.iter().filter(|&other| other == class).count() {
                0 => String::new(),
                1 => format!(" + {letters}"),
                count => format!(" + {count}{letters}"),
            }
        });
    let kind = if classes.contains(&ObjectClass::Dialog) { "ME" } else { "CM" };
    format!("{} {kind}{}", presentation.config, counts.collect::<String>())
}
