//! XML to a model: the document, its elements and its presentations.

use super::ids::{element_id, presentation_id};
use super::words::AXES;
use super::{read_encoding, read_identity};
use crate::Result;
use crate::base::bits::Code;
use crate::base::text;
use crate::base::xml::Element;
use crate::error::{ensure, error};
use crate::format::ac3::Decibels;
use crate::format::pmd::{
    Bed, Configuration, ElementName, Gain, Headphone, Model, Object, Position, Presentation,
    PresentationName, Route, Size, Speaker, SpeakerConfig, Text, Update,
};

pub(super) fn model(root: &Element) -> Result<Model> {
    let mut model = Model::default();
    let body = if root.is("Smpte2109") {
        root.allow(&["ContainerConfig", "ProfessionalMetadata"])?;
        model.configuration =
            root.optional("ContainerConfig")?.map(configuration).transpose()?.unwrap_or_default();
        root.required("ProfessionalMetadata")?
    } else if root.is("ProfessionalMetadata") {
        root
    } else {
        return Err(
            root.locate(error!(Unsupported, "not a PMD document, whose root is <Smpte2109>"))
        );
    };
    body.allow(&[
        "Title",
        "AudioSignals",
        "AudioElements",
        "Presentations",
        "PresentationLoudness",
        "EncoderConfigurations",
        "DynamicUpdate",
        "IAT",
        "HeadphoneElements",
    ])?;
    model.version = body.find_attribute("version", version)?.unwrap_or(Model::VERSION);
    for signal in body.optional("AudioSignals")?.iter().flat_map(|list| &list.children) {
        signal.allow(&["Name"])?;
    }
    model.set_title(body.optional("Title")?.map(Element::spaced_text));

    elements(body.required("AudioElements")?, &mut model)?;
    model.presentations =
        body.list("Presentations", "Presentation", |entry| presentation(entry, &mut model))?;
    model.loudness = body.list("PresentationLoudness", "Presentation", read_identity::loudness)?;
    if let Some(list) = body.optional("EncoderConfigurations")? {
        list.allow(&["Eac3EncodingParameters", "ED2Turnaround"])?;
        model.encoder_parameters =
            list.each("Eac3EncodingParameters", read_encoding::parameters)?;
        model.turnarounds = list.each("ED2Turnaround", read_encoding::turnaround)?;
    }
    model.updates = body.each("DynamicUpdate", update)?;
    model.updates.sort_by_key(|update| update.time);
    model.identity = body.optional("IAT")?.map(read_identity::identity).transpose()?;
    model.headphones =
        body.list("HeadphoneElements", "HeadphoneElement", |entry| headphone(entry, &model))?;
    Ok(model)
}

fn signal(id: &str) -> Result<u8> {
    text::integer(id, 1..=255)
}

fn version(written: &str) -> Result<(u8, u8)> {
    let (major, minor) = written.split_once('.').unwrap_or((written, "0"));
    Ok((text::integer(major, 0..=255)?, text::integer(minor, 0..=255)?))
}

fn gain(written: &str) -> Result<Gain> {
    Gain::from_db(Decibels(text::decibels(written)?)).ok_or_else(|| {
        error!(Malformed, "{} is outside -25 to +6 dB, and not -inf", text::quoted(written))
    })
}

fn within(written: &str, lowest: f64) -> Result<f64> {
    let value = text::number(written)?;
    ensure!(
        (lowest..=1.0).contains(&value),
        Malformed,
        "{} is outside {lowest} to 1",
        text::quoted(written)
    );
    Ok(value)
}

fn position(element: &Element) -> Result<Position> {
    let [x, y, z] = AXES.map(|axis| element.get(axis, |value| within(value, -1.0)));
    Ok(Position::new([x?, y?, z?]))
}

fn name(element: &Element) -> Result<Text> {
    element.value(|_| Ok(element.spaced_text().into()))
}

fn configuration(element: &Element) -> Result<Configuration> {
    element.allow(&["SampleOffset", "DynamicTags"])?;
    let dynamic_tags = element.list("DynamicTags", "Tag", |tag| {
        let id = tag.attribute("id", |id| {
            text::integer(&format!("0x{}", id.trim_start_matches("0x")), 2..=i64::MAX as u64)
        })?;
        let label = tag.value(|label| {
            let bytes = text::hex_bytes(&label.replace('.', ""))?;
            bytes.try_into().map_err(|_| error!(Malformed, "a label has 16 bytes"))
        })?;
        Ok((id, label))
    })?;
    let sample_offset =
        element.find("SampleOffset", |offset| text::integer(offset, 0..=u16::MAX))?;
    Ok(Configuration { sample_offset: sample_offset.unwrap_or(0), dynamic_tags })
}

fn elements(list: &Element, model: &mut Model) -> Result<()> {
    list.allow(&["AudioBed", "AudioObject"])?;
    model.beds = list.each("AudioBed", bed)?;
    model.objects = list.each("AudioObject", object)?;
    for entry in &list.children {
        let element = entry.attribute("id", element_id)?;
        if let Some(written) = entry.optional("Name")? {
            model.element_names.push(ElementName { element, name: name(written)? });
        }
    }
    Ok(())
}

fn bed(element: &Element) -> Result<Bed> {
    element.allow(&["Name", "SpeakerConfig", "SourceBedId", "OutputTargets"])?;
    let routes = element.list("OutputTargets", "OutputTarget", |output| {
        output.allow(&["AudioSignals"])?;
        let target = output.attribute("id", str::parse)?;
        output.list("AudioSignals", "ID", |id| {
            Ok(Route {
                target,
                source: id.value(signal)?,
                gain: id.find_attribute("source_gain_db", gain)?.unwrap_or_default(),
            })
        })
    })?;
    let mut routes = routes.concat();
    routes.sort();
    Ok(Bed {
        id: element.attribute("id", element_id)?,
        config: element.get("SpeakerConfig", str::parse)?,
        source_bed: element.find("SourceBedId", element_id)?,
        routes,
    })
}

fn object(element: &Element) -> Result<Object> {
    let others = [
        "Name",
        "Class",
        "DynamicUpdates",
        "Size",
        "Size_3D",
        "Diverge",
        "AudioSignal",
        "SourceGainDB",
    ];
    element.allow(&[&others[..], &AXES].concat())?;
    let flag = |name| element.find(name, text::boolean).map(Option::unwrap_or_default);
    Ok(Object {
        id: element.attribute("id", element_id)?,
        class: element.get("Class", str::parse)?,
        is_dynamic: flag("DynamicUpdates")?,
        position: position(element)?,
        size: Size::new(element.find("Size", |size| within(size, 0.0))?.unwrap_or(0.0)),
        size_3d: flag("Size_3D")?,
        diverge: flag("Diverge")?,
        source: element.get("AudioSignal", signal)?,
        gain: element.find("SourceGainDB", gain)?.unwrap_or_default(),
    })
}

fn presentation(element: &Element, model: &mut Model) -> Result<Presentation> {
    element.allow(&["Name", "Config", "Language", "Element"])?;
    let presentation = Presentation {
        id: element.attribute("id", presentation_id)?,
        // What follows the layout only counts the elements.
        config: element.get("Config", |config| {
            config
                .parse::<SpeakerConfig>()
                .or_else(|_| config.split_whitespace().next().unwrap_or(config).parse())
        })?,
        language: element.get("Language", str::parse)?,
        elements: element.each("Element", |id| id.value(element_id))?,
    };
    let names = element.each("Name", |entry| {
        let language =
            entry.find_attribute("language", str::parse)?.unwrap_or(presentation.language);
        Ok(PresentationName { presentation: presentation.id, language, name: name(entry)? })
    })?;
    model.presentation_names.extend(names);
    Ok(presentation)
}

fn update(element: &Element) -> Result<Update> {
    element.allow(&[&["ID"][..], &AXES].concat())?;
    let sample: u32 = element.attribute("sample_time", |time| text::integer(time, 0..=2047))?;
    Ok(Update {
        time: (sample / Update::STEP) as u8,
        object: element.get("ID", element_id)?,
        position: position(element)?,
    })
}

fn headphone(entry: &Element, model: &Model) -> Result<Headphone> {
    entry.allow(&["Element", "HeadTrackingEnabled", "RenderMode", "ChannelExclusions"])?;
    // The payload cannot be read back without knowing the element's kind.
    let element = entry.get("Element", |id| {
        let id = element_id(id)?;
        ensure!(
            model.bed(id).is_some() || model.object(id).is_some(),
            Malformed,
            "there is no element {id}"
        );
        Ok(id)
    })?;
    let excluded =
        entry.list("ChannelExclusions", "ID", |speaker| speaker.value(str::parse::<Speaker>))?;
    let mask = excluded.iter().fold(u16::MAX, |mask, speaker| mask & !(1 << (speaker.code() - 1)));
    Ok(Headphone {
        element,
        head_tracking: entry.find("HeadTrackingEnabled", text::boolean)?.unwrap_or(false),
        render_mode: entry.get("RenderMode", |mode| text::integer(mode, 0..=127))?,
        channel_mask: model.bed(element).map(|_| mask),
    })
}
