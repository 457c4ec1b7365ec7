//! PMD through RDD 6 and ADM.

use gstaudiometa::file::Target;
use gstaudiometa::format::ac3::{Decibels, Dialnorm};
use gstaudiometa::format::pmd::*;
use serde_json::{Value, json};

use super::{Dice, Fact, Facts, assert_changes_are_listed, round_trip, seeds};
use crate::support::Scratch;
use crate::support::adm::rendered;
use crate::support::audio::caps;
use crate::support::pipeline::run;

const LAYOUTS: [&str; 9] =
    ["2.0", "2.0", "3.0", "5.1", "5.1", "5.1.2", "5.1.4", "7.1.4", "Portable Speaker"];
const NAMES: [&str; 4] = ["News", "Late Film", "Météo", "Match of the day"];
const LANGUAGES: [&str; 5] = ["eng", "fra", "deu", "und", "haw"];

fn gain(dice: &mut Dice) -> Gain {
    Gain::from_db(Decibels(dice.pick(&[-6.0, -3.0, 1.5, f64::NEG_INFINITY]))).unwrap()
}

fn bed(id: u16, next_source: &mut u8, earlier: &[Bed], dice: &mut Dice) -> Bed {
    let config: SpeakerConfig = dice.pick(&LAYOUTS).parse().unwrap();
    let source_bed = earlier.first().filter(|_| dice.one_in(6));
    let level = if dice.one_in(3) { gain(dice) } else { Gain::UNITY };
    let is_sparse = dice.one_in(4);
    let mut routes = Vec::new();
    for target in config.speakers() {
        if is_sparse && target != Speaker::Left && dice.one_in(3) {
            continue;
        }
        *next_source += 1;
        let source = match source_bed {
            Some(parent) => 1 + dice.below(parent.speakers().len()) as u8,
            None => *next_source,
        };
        routes.push(Route {
            target,
            source,
            gain: if dice.one_in(20) { gain(dice) } else { level },
        });
    }
    Bed { id, config, source_bed: source_bed.map(|parent| parent.id), routes }
}

fn position(dice: &mut Dice) -> Position {
    Position::new([(); 3].map(|()| dice.pick(&[-1.0, -0.4, 0.0, 0.7, 1.0])))
}

fn object(id: u16, source: u8, dice: &mut Dice) -> Object {
    let classes = ["Dialog", "VDS", "Voice Over", "Generic", "Emergency Information"];
    let size = dice.pick(&[0.0, 0.0, 0.3, 1.0]);
    Object {
        id,
        class: dice.pick(&classes).parse().unwrap(),
        is_dynamic: dice.one_in(3),
        position: position(dice),
        size: Size::new(size),
        size_3d: size > 0.0 && dice.one_in(2),
        diverge: dice.one_in(5),
        source,
        gain: if dice.one_in(2) { gain(dice) } else { Gain::UNITY },
    }
}

fn loudness(presentation: u16, dice: &mut Dice) -> Loudness {
    let mut level = |value| Lufs::new(value).filter(|_| dice.one_in(2));
    let mut entry = Loudness::default();
    entry.presentation = presentation;
    entry.integrated = level(-23.4);
    entry.max_true_peak = level(-1.5);
    entry.max_short_term = level(-18.0);
    entry.max_momentary = level(-15.0);
    entry.momentary = level(-20.0);
    entry.speech = level(-24.2).zip(dice.pick(&["NI", "Center"]).parse().ok());
    entry.range = dice.one_in(2).then_some((75, 1));
    entry.practice = dice.pick(&["NI", "EBU", "EBU", "ATSC", "Manual"]).parse().unwrap();
    if entry.practice != Practice::NotIndicated {
        entry.is_corrected_live = dice.one_in(2);
        entry.correction_gate = dice.one_in(4).then_some(DialogueGate::Front);
    }
    entry
}

fn parameters(id: u8, presentation: u16, dice: &mut Dice) -> EncoderParameters {
    let mut profile = || dice.pick(&["none", "film_light", "speech"]).parse().unwrap();
    let encoder = Encoder {
        line_profile: profile(),
        rf_profile: profile(),
        surround_phase_shift: dice.one_in(2),
        height_mix: dice.pick(&[0, 0, 6]),
    };
    let mut level = || dice.pick(&["-1.5", "-3.0", "-6.0", "-inf"]).parse().unwrap();
    let bitstream = BitstreamParameters {
        lt_rt_center: level(),
        lt_rt_surround: level(),
        lo_ro_center: level(),
        lo_ro_surround: level(),
        service: dice
            .pick(&["main_complete", "assoc_commentary", "assoc_voice_over"])
            .parse()
            .unwrap(),
        dolby_surround: dice.pick(&["not_indicated", "yes"]).parse().unwrap(),
        dialnorm: Dialnorm::from_db(dice.pick(&[-31, -24, -18])).unwrap(),
        preferred_downmix: dice.pick(&["lt_rt", "lo_ro", "pro_logic_ii"]).parse().unwrap(),
    };
    EncoderParameters {
        id,
        encoder: (!dice.one_in(4)).then_some(encoder),
        bitstream: (!dice.one_in(4)).then_some(bitstream),
        devices: dice.one_in(6).then(Default::default),
        presentations: vec![presentation],
    }
}

/// Ids have one digit, so that no loss seems to be about another.
fn model(seed: u64) -> Model {
    let dice = &mut Dice::new(seed);
    let mut model = Model::default();
    model.set_title(dice.one_in(4).then_some("Title"));
    let mut source = 0;
    let beds = 1 + dice.below(3) as u16;
    for id in 1..=beds {
        model.beds.push(bed(id, &mut source, &model.beds, dice));
    }
    let elements = beds + dice.pick(&[0, 0, 1, 3]);
    for id in beds + 1..=elements {
        source += 1;
        model.objects.push(object(id, source, dice));
    }
    for element in (1..=elements).filter(|_| !dice.one_in(3)) {
        let name = NAMES[usize::from(element) % NAMES.len()].into();
        model.element_names.push(ElementName { element, name });
    }
    let first_id = dice.pick(&[1, 1, 4]);
    for (id, bed) in (first_id..).zip(model.beds.clone()) {
        add_presentation(&mut model, id, &bed, dice);
    }
    if let Some(moving) = model.objects.iter().find(|object| object.is_dynamic) {
        // An update to where the object is already says nothing, so there is nothing to lose.
        let position = position(dice);
        if position != moving.position {
            model.updates.push(Update { time: 10, object: moving.id, position });
        }
    }
    if dice.one_in(5) {
        let presentations = model.presentations.iter().rev().map(|each| (each.id, 0)).collect();
        let output = TurnaroundOutput { frame_rate: "29.97".parse().unwrap(), presentations };
        let config = dice.pick(&["5.1+2", "2+2", "7.1"]).parse().unwrap();
        model.turnarounds.push(Turnaround { id: 1, ed2: None, dolby_e: Some((output, config)) });
    }
    model
}

fn add_presentation(model: &mut Model, id: u16, bed: &Bed, dice: &mut Dice) {
    let objects = model.objects.iter().map(|object| object.id).filter(|_| dice.one_in(2));
    let elements = [bed.id].into_iter().chain(objects).collect();
    let config = if dice.one_in(6) { dice.pick(&LAYOUTS).parse().unwrap() } else { bed.config };
    let language = dice.pick(&LANGUAGES).parse().unwrap();
    model.presentations.push(Presentation { id, config, language, elements });
    for language in [language, "spa".parse().unwrap()] {
        if dice.one_in(2) {
            let name = dice.pick(&NAMES).into();
            model.presentation_names.push(PresentationName { presentation: id, language, name });
        }
    }
    if dice.one_in(2) {
        model.loudness.push(loudness(id, dice));
    }
    for _ in 0..dice.pick(&[0, 1, 1, 1, 2]) {
        let number = model.encoder_parameters.len() as u8 + 1;
        model.encoder_parameters.push(parameters(number, id, dice));
    }
}

/// The words of the losses that account for a change in one field of a presentation's state.
fn excuses(part: &str, key: &str) -> &'static [&'static str] {
    match (part, key) {
        ("presentation", "layout") => {
            &["presentation {p} is meant for", "mix of presentation {p}", "bed {e} is"]
        }
        ("presentation", "language") => &["the language … of presentation {p}"],
        ("presentation", "names") => {
            &["name…presentation {p}", "the language … of presentation {p}"]
        }
        ("loudness", "practice" | "corrected_live") => {
            &["practice … of presentation {p}", "loudness values of presentation {p}"]
        }
        ("loudness", "correction_gate") => {
            &["dialogue gate of presentation {p}", "loudness values of presentation {p}"]
        }
        ("loudness", "speech_gate") => &[
            "dialogue gate of presentation {p}",
            "dialogueLoudness…presentation {p}",
            "loudness values of presentation {p}",
        ],
        ("loudness", "speech_lufs") => {
            &["dialogueLoudness…presentation {p}", "loudness values of presentation {p}"]
        }
        ("loudness", "momentary_lufs") => {
            &["readings of presentation {p}", "loudness values of presentation {p}"]
        }
        ("loudness", _) => &[
            "of presentation {p}, which Tech 3392 does not allow",
            "loudness values of presentation {p}",
        ],
        ("encoder", "preferred_downmix") => &[
            "AC-3 encoder parameters",
            "Pro Logic II downmix of presentation {p}",
            "parameters…presentation {p}",
        ],
        ("encoder", "height_mix_db" | "device_profiles") => {
            &["AC-3 encoder parameters", "height mix of presentation {p}"]
        }
        ("encoder", _) => &["AC-3 encoder parameters"],
        ("element", "id") => {
            &["id of presentation {p}", "id of bed {e}", "mix of presentation {p}"]
        }
        ("element", "name") => &["name…presentation {p}", "mix of presentation {p}"],
        ("element", "layout") => {
            &["bed {e} is meant for", "bed {e} is derived", "mix of presentation {p}"]
        }
        ("element", "source_bed") => &["bed {e} is derived", "mix of presentation {p}"],
        ("element", "routes") => &[
            "bed {e} is derived",
            "gains of bed {e}…LFE",
            "on the tracks",
            "mix of presentation {p}",
        ],
        ("element", "source") => &["on the tracks", "mix of presentation {p}"],
        ("element", "class") => &["object {e} is information", "mix of presentation {p}"],
        ("element", "x" | "updates") => {
            &["sides object {e} is on", "a document is one frame", "mix of presentation {p}"]
        }
        ("element", _) => &["mix of presentation {p}"],
        _ => &[],
    }
}

/// The facts of each presentation, under the id that `id_before` gives for it.
fn facts(model: &Model, id_before: impl Fn(u16) -> u16) -> Facts {
    let state = json!(model);
    let with_id = |list: &str, id: &Value| {
        state[list].as_array().unwrap().iter().find(|entry| entry["id"] == *id).cloned()
    };
    let mut facts = Facts::new();
    for presentation in &model.presentations {
        let id = id_before(presentation.id);
        let own = with_id("presentations", &presentation.id.into()).unwrap();
        let parameters = model.parameters_of(presentation.id).map(|entry| entry.id.into());
        let parameters = parameters.and_then(|id| with_id("encoder_parameters", &id));
        let mut parts = vec![
            ("presentation", 0, presentation.elements[0], own.clone()),
            ("loudness", 0, 0, own["loudness"].clone()),
            ("encoder", 0, 0, parameters.unwrap_or_default()),
        ];
        for (index, &element) in presentation.elements.iter().enumerate() {
            let mut fields =
                with_id("beds", &element.into()).or(with_id("objects", &element.into())).unwrap();
            let updates = model.updates.iter().filter(|update| update.object == element);
            fields["updates"] =
                updates.map(|each| format!("{} {:?}", each.time, each.position)).collect();
            parts.push(("element", index, element, fields));
        }
        for (part, index, element, fields) in parts {
            for (key, value) in fields.as_object().into_iter().flatten() {
                let is_a_link = part != "element"
                    && ["id", "name", "loudness", "elements", "presentations"].contains(&&**key);
                if is_a_link || value.is_null() || key == "names" && *value == json!([]) {
                    continue;
                }
                let words = excuses(part, key).iter().chain(&["presentation {p}, for which"]);
                let filled = |words: &&str| {
                    words.replace("{p}", &id.to_string()).replace("{e}", &element.to_string())
                };
                let fact = Fact { value: value.to_string(), excuses: words.map(filled).collect() };
                facts.insert(format!("presentation {id}, {part} {index}, {key}"), fact);
            }
        }
    }
    if let Some(title) = model.title() {
        facts.insert("title".into(), Fact { value: title, excuses: vec!["the title".into()] });
    }
    if let Some((output, config)) = model.turnarounds.first().and_then(|each| each.dolby_e.as_ref())
    {
        let value = format!("{config} at {}", output.frame_rate);
        facts.insert(
            "turnaround".into(),
            Fact { value, excuses: vec!["Dolby E configuration".into()] },
        );
    }
    facts
}

#[test]
fn what_is_not_listed_as_lost_comes_back() {
    for seed in seeds() {
        let model = model(seed);
        for via in [Target::Rdd6, Target::Sadm, Target::Adm] {
            let trip = round_trip(model.to_xml().as_bytes(), via, Target::PmdXml, seed);
            let again = Model::read_xml(&trip.returned[..]).unwrap();
            let id_before = |id: u16| {
                let ending = format!(", which becomes programme {}", id - 1);
                let loss = trip.losses.iter().find_map(|loss| loss.strip_suffix(&ending));
                let is_added = trip
                    .losses
                    .iter()
                    .any(|loss| loss.ends_with(&format!("programme {} is added", id - 1)));
                match loss {
                    Some(loss) => loss.rsplit(' ').next().unwrap().parse().unwrap(),
                    None if is_added => 0,
                    None => id,
                }
            };
            let (before, after) = (facts(&model, |id| id), facts(&again, id_before));
            assert_changes_are_listed(
                &before,
                &after,
                &trip.losses,
                &format!("seed {seed} via {via:?}"),
            );
        }
    }
}

#[test]
fn a_bed_with_a_gain_returns_from_adm_as_it_was() {
    for config in [SpeakerConfig::Stereo, SpeakerConfig::Surround51] {
        let mut model = Model::default();
        let route = |(target, source)| {
            let level = if target == Speaker::Lfe { 0.0 } else { -6.0 };
            Route { target, source, gain: Gain::from_db(Decibels(level)).unwrap() }
        };
        let routes = config.speakers().zip(1..).map(route).collect();
        model.beds.push(Bed { id: 1, config, source_bed: None, routes });
        model.presentations.push(Presentation {
            id: 1,
            config,
            elements: vec![1],
            ..Default::default()
        });
        let trip = round_trip(model.to_xml().as_bytes(), Target::Adm, Target::PmdXml, 0);
        let again = Model::read_xml(&trip.returned[..]).unwrap();
        assert_eq!((again.beds, again.presentations), (model.beds, model.presentations));
    }
}

#[test]
fn what_is_valid_is_inserted_and_rendered() {
    for seed in seeds().step_by(5) {
        let (model, scratch) = (model(seed), Scratch::new());
        let (document, file) = (scratch.write("mix.xml", model.to_xml()), scratch.path("mix.wav"));
        let outcome = run(&format!(
            "audiotestsrc num-buffers=3 samplesperbuffer=1920 volume=0.01 ! {} \
             ! pmdinsert location={document} ! wavenc ! filesink location={file}",
            caps("S24LE", 48)
        ));
        assert_eq!(outcome.messages.warnings, [""; 0], "seed {seed}");
        for presentation in &model.presentations {
            let samples = rendered(&file, "0+5+0", &["--programme", &presentation.id.to_string()]);
            assert_eq!(samples.len(), 6 * 3 * 1920, "seed {seed}");
        }
    }
}

#[test]
fn what_is_written_to_a_profile_meets_it() {
    for seed in seeds() {
        super::assert_profiles_are_met(model(seed).to_xml().as_bytes(), seed);
    }
}
