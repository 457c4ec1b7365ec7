//! Valid ADM can be used, and the ADM that is written is valid or says why not.

use gstaudiometa::format::adm::{Document, Element, Essence, Kind, Profile};
use gstaudiometa::render::Choice;

use crate::support::Scratch;
use crate::support::adm::{DRAMA, chunk, master};
use crate::support::command::audiometa;
use crate::support::masters::{Master, conform, render, seeds, validate, with_a_fault};
use crate::support::pipeline::Run;

const QUICK_RUN: u64 = 20;
const FAULTS_IN_EACH: u64 = 12;
const ALL_TYPES: &str = "dmohb";

/// Renders every programme with every object chosen in turn, and sends the file as serial ADM.
fn use_in_every_way(file: &[u8]) -> Result<(), String> {
    let document = Document::read(chunk(file, "axml").unwrap()).unwrap();
    let alternatives = document
        .elements(Kind::Object)
        .flat_map(|object| object.all("audioComplementaryObjectIDRef"));
    let mut picks = vec![Vec::new()];
    picks.extend(alternatives.map(|reference| vec![reference.text().to_owned()]));
    for programme in document.elements(Kind::Programme).map(Element::id) {
        for objects in &picks {
            let mut choice = Choice::default();
            choice.programme = Some(programme.into());
            choice.objects.clone_from(objects);
            render(file, "0+5+0", &choice).map_err(|error| format!("render: {error}"))?;
        }
    }
    let scratch = Scratch::new();
    let mut run = Run::new(&format!(
        "filesrc location={} ! bw64parse spare-channels=2 ! sadminsert name=insert ! fakesink",
        scratch.write("in.wav", file)
    ));
    run.play_to_end();
    match run.messages.error.take() {
        Some(error) => Err(format!("sadminsert: {error}")),
        None if run.counter("insert", "frames") == 0 => Err("sadminsert sent nothing".into()),
        None => Ok(()),
    }
}

#[test]
fn what_validate_passes_is_rendered_and_inserted() {
    let (mut tried, mut valid) = (0, 0);
    let mut broken = Vec::new();
    for seed in seeds(QUICK_RUN) {
        let (whole, outcome) = conform(&Master::tidy(seed).quiet_file(), ALL_TYPES).unwrap();
        if !outcome.findings.is_empty() {
            continue;
        }
        let faulty =
            (0..FAULTS_IN_EACH).map(|each| with_a_fault(&whole, seed * FAULTS_IN_EACH + each));
        for (index, file) in faulty.chain([whole.clone()]).enumerate() {
            tried += 1;
            if validate(&file, ALL_TYPES).is_ok_and(|findings| findings.is_empty()) {
                valid += 1;
                if let Err(error) = use_in_every_way(&file) {
                    broken.push(format!("seed {seed}, fault {index}: {error}"));
                }
            }
        }
    }
    println!("{valid} of {tried} files are valid");
    assert!(broken.is_empty(), "{}", broken.join("\n"));
    assert!(0 < valid && valid < tried);
}

#[test]
fn what_is_written_is_valid_or_its_findings_are_listed() {
    let (mut conformed, mut rendered) = (0, 0);
    for seed in seeds(QUICK_RUN) {
        let loose = Master::new(seed).quiet_file();
        let faulty = with_a_fault(&conform(&loose, ALL_TYPES).unwrap().0, seed);
        for file in [loose, faulty] {
            for types in [ALL_TYPES, "d"] {
                // A fault may be one that rendering to a bed refuses.
                let Ok((output, outcome)) = conform(&file, types) else { continue };
                conformed += 1;
                for finding in validate(&output, types).unwrap() {
                    let is_listed = outcome.findings.contains(&finding);
                    assert!(is_listed, "seed {seed} as {types}: {finding}");
                }
            }
            let layout = ["0+2+0", "0+5+0", "4+5+0"][seed as usize % 3];
            if let Ok(output) = render(&file, layout, &Choice::default()) {
                rendered += 1;
                assert_eq!(validate(&output.file, "d").unwrap(), [], "seed {seed}");
            }
        }
    }
    println!("{conformed} files were conformed, and {rendered} rendered");
    assert!(conformed > 0 && rendered > 0);
}

#[test]
fn an_unknown_name_is_a_finding_that_lists_the_known_ones() {
    let findings = |xml: &str| {
        xml.parse::<Document>().unwrap().validate(Profile::default(), Essence::default()).findings
    };
    assert_eq!(findings(&DRAMA.replace("<audioObject ", "<audioObject xml:lang='en' ")), []);
    for (old, new, unknown, allowed) in [
        ("<audioObject ", "<audioObject intract='1' ", "intract", "interact"),
        ("</audioBlockFormat>", "<gian>0.5</gian></audioBlockFormat>", "gian", "gain"),
        ("</audioBlockFormat>", "<order>1</order></audioBlockFormat>", "order", "width"),
        ("<position ", "<position edge='left' ", "edge", "screenEdgeLock"),
        ("<audioContent ", "<audioProgram/><audioContent ", "audioProgram", "audioProgramme"),
    ] {
        let found = findings(&DRAMA.replacen(old, new, 1));
        assert!(found.len() == 1 && found[0].message.contains(unknown), "{found:?}");
        assert!(found[0].remedy.as_ref().unwrap().contains(allowed) && found[0].line.is_some());
    }
}

#[test]
fn a_reserved_code_or_a_contradiction_is_a_finding() {
    let speaker = "<audioChannelFormat audioChannelFormatID='AC_00011001' typeLabel='0001'><audioBlockFormat>";
    let harmonic = |order: &str, degree: &str| {
        format!(
            "<audioPackFormat audioPackFormatID='AP_00041001'><audioChannelFormatIDRef>AC_00041001\
         </audioChannelFormatIDRef></audioPackFormat><audioChannelFormat audioChannelFormatID='AC_00041001'>\
         <audioBlockFormat><order>{order}</order><degree>{degree}</degree></audioBlockFormat></audioChannelFormat>"
        )
    };
    let matrix = "<audioPackFormat audioPackFormatID='AP_00021001'><audioChannelFormatIDRef>AC_00021001\
         </audioChannelFormatIDRef><inputPackFormatIDRef>AP_00010002</inputPackFormatIDRef>\
         <outputPackFormatIDRef>AP_00010002</outputPackFormatIDRef></audioPackFormat>\
         <audioChannelFormat audioChannelFormatID='AC_00021001'><audioBlockFormat>\
         <outputChannelFormatIDRef>AC_00010003</outputChannelFormatIDRef><matrix>\
         <coefficient gain='1'>AC_00010004</coefficient></matrix></audioBlockFormat></audioChannelFormat>";
    let bounds = format!(
        "{speaker}<position coordinate='elevation' bound='min'>9</position>\
         <position coordinate='elevation' bound='max'>1</position></audioBlockFormat></audioChannelFormat>"
    );
    for (body, expected) in [
        ("<audioObject dialogue='3'/>", "dialogue is"),
        ("<audioObject importance='11'/>", "importance is"),
        ("<audioProgramme start='00:00:02.00000' end='00:00:01.00000'/>", "before it starts"),
        (
            "<audioProgramme><audioProgrammeReferenceScreen aspectRatio='-1'/></audioProgramme>",
            "screen cannot be used",
        ),
        (
            "<audioPackFormat audioPackFormatID='AP_00031001' typeLabel='0001'/>",
            "not the type in its id",
        ),
        ("<audioPackFormat audioPackFormatID='AP_00030001'/>", "reserved for the common"),
        (&harmonic("1", "2"), "no harmonic"),
        (&harmonic("1.5", "0"), "no harmonic"),
        (matrix, "feeds AC_00010003"),
        (matrix, "takes AC_00010004"),
        (&bounds, "above the max"),
    ] {
        let document: Document =
            format!("<audioFormatExtended>{body}</audioFormatExtended>").parse().unwrap();
        let findings = document.validate(Profile::default(), Essence::default()).findings;
        assert!(
            findings.iter().any(|each| each.message.contains(expected)),
            "{expected}: {findings:?}"
        );
    }
}

#[test]
fn what_the_renderer_refuses_or_plays_otherwise_is_a_finding() {
    let messages = |xml: &str| {
        let verdict =
            xml.parse::<Document>().unwrap().validate(Profile::default(), Essence::default());
        verdict.findings.into_iter().map(|finding| finding.message).collect::<Vec<_>>()
    };
    let document = |label: &str, azimuth: i32, more: &str| {
        format!(
            "<audioFormatExtended><audioChannelFormat audioChannelFormatID='AC_00031001' typeLabel='{label}'>\
             <audioBlockFormat><position coordinate='azimuth'>{azimuth}</position>\
             <position coordinate='elevation'>0</position>{more}</audioBlockFormat>\
             </audioChannelFormat></audioFormatExtended>"
        )
    };
    let known = messages(&document("0003", 180, ""));
    for (xml, expected) in [
        (document("0003", 181, ""), "azimuth is beyond 180"),
        (document("Objects", 0, ""), "typeLabel is"),
        (document("0003", 0, "<gain>0,5</gain>"), "cannot be read"),
        (
            document("0003", 0, "<objectDivergence positionRange='1'>1</objectDivergence>"),
            "other coordinate system",
        ),
        (document("0001", 17, "<gain>0.5</gain>"), "has a gain"),
    ] {
        let is_new = |message: &String| message.contains(expected) && !known.contains(message);
        assert!(messages(&xml).iter().any(is_new), "{expected}: {:?}", messages(&xml));
    }
}

#[test]
fn a_rendering_is_a_valid_master_of_its_programme() {
    let scratch = Scratch::new();
    let file = master(&scratch, DRAMA);
    for layout in ["0+2+0", "0+5+0", "4+5+0", "9+10+3"] {
        let output = scratch.path("out.wav");
        audiometa(&["render", &file, &output, "--layout", layout]).expect(0);
        audiometa(&["validate", &output]).expect(0);
        assert!(audiometa(&["inspect", &output]).stdout.contains("The Harbour"), "{layout}");
    }
}
