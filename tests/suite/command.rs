//! The `audiometa` command on files made here.

use gstaudiometa::format::rdd6::FrameRateCode::Fps25;

use crate::support::Scratch;
use crate::support::audio::{mix, mix_file, tone};
use crate::support::command::audiometa;
use crate::support::pipeline::run;
use crate::support::rdd6::*;

#[test]
fn a_document_becomes_a_stream_and_the_same_document() {
    let scratch = Scratch::new();
    let (stream, xml) = (scratch.path("out.rdd6"), scratch.path("out.xml"));
    audiometa(&["convert", &programme_file(), &stream]).expect(0);
    assert_eq!(scratch.read("out.rdd6"), serial(14, Fps25));
    assert_eq!(audiometa(&["convert", &stream, &xml]).expect(0).stderr, "");
    assert_eq!(scratch.read("out.xml"), PROGRAMME.as_bytes());
}

#[test]
fn a_change_is_shown_with_its_time_and_listed_as_lost_in_a_document() {
    let scratch = Scratch::new();
    let overrides: gstaudiometa::format::rdd6::Overrides = "1:dialnorm=-20".parse().unwrap();
    let mut frames = frames(50);
    frames[25..].iter_mut().for_each(|frame| overrides.apply(frame, 0).unwrap());
    let file = scratch
        .write("in", frames.iter().flat_map(|frame| frame.to_bytes().unwrap()).collect::<Vec<_>>());

    let report = audiometa(&["inspect", &file]).expect(0).stdout;
    assert!(
        report.ends_with("1 change\n    frame 25 (1.000 s): programs[1] dialnorm: -24 -> -20\n"),
        "{report}"
    );
    let stream = &audiometa(&["inspect", &file, "--json"]).json()["streams"][0];
    assert_eq!(
        (&stream["frames"], &stream["state"]["programs"][1]["description"]),
        (&50.into(), &"Le Journal".into())
    );
    let losses =
        audiometa(&["convert", &file, &scratch.path("out"), "--to", "rdd6-xml"]).expect(0).stderr;
    assert!(losses.contains("does not hold the changes from frame 25"), "{losses}");
}

#[test]
fn damage_is_a_finding_and_costs_one_line_of_the_dump() {
    let (scratch, mut stream) = (Scratch::new(), serial(3, Fps25));
    audiometa(&["validate", &scratch.write("in", &stream)]).expect(0);
    stream[150] ^= 1;
    let file = scratch.write("in", stream);
    let findings = &audiometa(&["validate", &file, "--json"]).expect(1).json()["findings"];
    assert!(
        findings[0]["message"].as_str().unwrap().starts_with("byte 132: segment 1 has checksum")
    );
    assert_eq!(
        (&findings[1]["clause"], &findings[1]["element"]),
        (&"5.1.1".into(), &"frame_count".into())
    );
    let dump = audiometa(&["dump", &file]).expect(0);
    assert_eq!((dump.lines().len(), dump.stderr.lines().count()), (2, 1));
}

#[test]
fn unusable_input_exits_with_2_and_leaves_the_output_alone() {
    let scratch = Scratch::new();
    let output = scratch.write("out.rdd6", "before");
    for (content, cause) in [
        ("", "the file is empty"),
        ("plain text", "the content is in no format that audiometa reads"),
        ("<html/>", "XML with the root \"html\" is no audio metadata"),
        (
            &PROGRAMME.replace("3/2", "5.1"),
            "line 20: <ac_mode>: \"5.1\" is not one of 1/0, 2/0, 3/0, 2/1, 3/1, 2/2, 3/2",
        ),
    ] {
        let file = scratch.write("in", content);
        assert_eq!(
            audiometa(&["convert", &file, &output]).expect(2).stderr,
            format!("audiometa: {file}: {cause}\n")
        );
    }
    assert_eq!(scratch.read("out.rdd6"), b"before");
    assert_eq!(std::fs::read_dir(scratch.folder()).unwrap().count(), 2);
}

#[test]
fn a_container_without_metadata_exits_with_1() {
    let scratch = Scratch::new();
    let file =
        scratch.write("in.ts", [&[0x47, 0x1f, 0xff, 0x10][..], &[0xff; 184]].concat().repeat(20));
    for command in ["inspect", "dump", "validate"] {
        audiometa(&[command, &file]).expect(1);
    }
    audiometa(&["convert", &file, &scratch.path("out.rdd6")]).expect(1);
}

#[test]
fn st2038_in_a_transport_stream_is_read_and_selected_by_sdid() {
    let scratch = Scratch::new();
    let pes = (0u8..).zip(frames(5)).map(|(index, frame)| {
        let records = gstaudiometa::carriage::st2038::write(&[
            method_a(&frame, 2),
            method_a(&frames(1)[0], 3),
        ]);
        let [high, low] = (records.len() as u16 + 8).to_be_bytes();
        [&[0, 0, 1, 0xbd, high, low, 0x84, 0x80, 5, 0x21, 0, 1, 28 * index, 1][..], &records]
            .concat()
    });
    let mut payload = pes.collect::<Vec<_>>().concat();
    payload.resize(payload.len().next_multiple_of(184), 0xff);
    let packets = (0..)
        .zip(payload.chunks(184))
        .map(|(count, bytes)| [&[0x47, 0x01, 0xe9, 0x10 | (count % 16)], bytes].concat());
    let file = scratch.write("in.ts", packets.collect::<Vec<_>>().concat());

    assert!(
        audiometa(&["inspect", &file])
            .expect(0)
            .stdout
            .contains("RDD 6, PID 0x1e9, SDID 3 (audio pair 3/4)")
    );
    audiometa(&["validate", &file, "--sdid", "3"]).expect(1);
    audiometa(&["convert", &file, &scratch.path("out.rdd6"), "--sdid", "2"]).expect(0);
    assert_eq!(scratch.read("out.rdd6"), serial(5, Fps25));
}

#[test]
fn pmd_goes_from_a_document_through_audio_and_back() {
    let scratch = Scratch::new();
    let [wav, klv, xml] = ["a.wav", "a.klv", "a.xml"].map(|name| scratch.path(name));
    run(&format!(
        "{} ! pmdinsert location={} ! wavenc ! filesink location={wav}",
        tone(5, 2),
        mix_file()
    ));
    assert!(
        audiometa(&["inspect", &wav])
            .expect(0)
            .stdout
            .contains("channels 0+1 (from 0): 11 bursts of KLV (data type 27), in 20-bit words")
    );
    assert!(
        audiometa(&["validate", &wav])
            .expect(1)
            .stdout
            .contains("object 4: has a source beyond the 2 channels")
    );
    audiometa(&["convert", &wav, &klv]).expect(0);
    assert_eq!(audiometa(&["convert", &klv, &xml]).expect(0).stderr, "");
    assert_eq!(scratch.read("a.xml"), mix().to_xml().as_bytes());
}

#[test]
fn audio_without_metadata_says_why_and_exits_with_1() {
    let scratch = Scratch::new();
    let wav = scratch.path("a.wav");
    for (caps, reason) in [
        ("format=S16LE,rate=48000", "no audio metadata found\n"),
        ("format=F32LE", "float audio cannot carry"),
        ("format=S16LE", "at 44100 Hz"),
    ] {
        run(&format!(
            "audiotestsrc num-buffers=3 ! audio/x-raw,{caps} ! wavenc ! filesink location={wav}"
        ));
        assert!(
            audiometa(&["inspect", &wav])
                .expect(1)
                .stdout
                .to_lowercase()
                .contains(&reason.to_lowercase())
        );
        assert!(audiometa(&["validate", &wav]).expect(1).stdout.contains(reason));
        assert!(
            audiometa(&["convert", &wav, &scratch.path("a.xml")]).expect(1).stderr.contains(reason)
        );
    }
}

#[test]
fn an_unknown_attribute_is_named_with_those_that_are_allowed() {
    let scratch = Scratch::new();
    let misspelt = crate::support::audio::MIX.replacen("<ID>", "<ID gain=\"-6dB\">", 1);
    let said = audiometa(&["validate", &scratch.write("mix.xml", misspelt)]).expect(1).stdout;
    assert!(
        said.contains(
            "the attribute gain is unknown and has no effect; allowed here: source_gain_db"
        ),
        "{said}"
    );
}

#[test]
fn the_service_of_a_bed_is_listed_when_pmd_loses_it() {
    let scratch = Scratch::new();
    let described = PROGRAMME.replace("main_complete", "assoc_visually_impaired");
    let [frames, set] = ["out.sadm", "out.klv"].map(|name| scratch.path(name));
    audiometa(&["convert", &scratch.write("in.xml", described), &frames]).expect(0);
    let said = audiometa(&["convert", &frames, &set, "--strict"]).expect(1).stderr;
    assert!(said.contains("is for the visually impaired"), "{said}");
}

#[test]
fn programmes_are_read_in_the_order_of_dolby_e_when_asked() {
    use gstaudiometa::format::pmd::Model;
    let scratch = Scratch::new();
    let stereo_pair = PROGRAMME.replace("5.1+2", "2+2").replace("3/2", "2/0");
    let file = scratch.write("in.xml", stereo_pair);
    for (order, expected) in [("smpte", [3, 4]), ("dolby-e", [7, 8])] {
        let output = scratch.path("out.xml");
        audiometa(&["convert", &file, &output, "--to", "pmd-xml", "--channel-order", order])
            .expect(0);
        let model = Model::read_xml(&scratch.read("out.xml")[..]).unwrap();
        assert_eq!(Vec::from_iter(model.beds[1].routes.iter().map(|route| route.source)), expected);
    }
}

#[test]
fn what_a_pmd_document_leaves_unread_is_listed_as_lost() {
    let scratch = Scratch::new();
    let convert = |from: &str, to: &str| {
        let input = scratch.write("mix.xml", crate::support::audio::MIX.replacen(from, to, 1));
        audiometa(&["convert", &input, &scratch.path("out.klv")]).expect(0).stderr
    };
    let uuid = "<UUID>6d1f0c52-8e3b-4a97-b0d4-27c95e1a83f6</UUID>";
    assert_eq!(convert(uuid, "<Ad-ID>ABCD0001000</Ad-ID>"), "");
    let said = convert(uuid, "<Ad-ID>ABCD0001000H</Ad-ID>");
    assert!(said.contains("the twelfth character of the Ad-ID ABCD0001000H"), "{said}");
    let said = convert("<ID>", "<ID gain=\"-6dB\">");
    assert!(said.contains("the attribute gain is unknown"), "{said}");
}

#[test]
fn a_dialnorm_that_differs_from_the_speech_loudness_is_listed_as_lost_in_adm() {
    let scratch = Scratch::new();
    let [pmd, frames] = ["pmd.xml", "out.sadm"].map(|name| scratch.path(name));
    audiometa(&["convert", &programme_file(), &pmd, "--to", "pmd-xml"]).expect(0);
    let document = String::from_utf8(scratch.read("pmd.xml")).unwrap();
    let with_speech = document.replacen(
        "</Presentations>",
        "</Presentations><PresentationLoudness><Presentation><PresentationId>1</PresentationId>\
         <LoudnessSpeechGated dialgate=\"Center\">-10</LoudnessSpeechGated>\
         </Presentation></PresentationLoudness>",
        1,
    );
    let loss = "of presentation 1, beside its speech loudness";
    assert!(!audiometa(&["convert", &pmd, &frames]).expect(0).stderr.contains(loss));
    let input = scratch.write("speech.xml", with_speech);
    let said = audiometa(&["convert", &input, &frames]).expect(0).stderr;
    assert!(said.contains(loss), "{said}");
}

#[test]
fn what_a_document_has_in_error_is_named_with_what_is_allowed() {
    let scratch = Scratch::new();
    let programme = crate::support::rdd6::PROGRAMME;
    let misspelt = scratch.write("a.xml", programme.replacen("<lfe_on>", "<lfe_on unit='x'>", 1));
    let findings = audiometa(&["validate", &misspelt]).expect(1).stdout;
    assert!(findings.contains("the attribute unit is unknown"), "{findings}");
    let unknown = scratch.write("b.xml", programme.replace("lfe_on>", "lfe>"));
    let refusal = audiometa(&["validate", &unknown]).expect(2).stderr;
    assert!(refusal.contains("allowed here: data_rate, ac_mode"), "{refusal}");

    let video = format!("videotestsrc num-buffers=3 ! {}", crate::support::rdd6::TINY_VIDEO);
    let mix = crate::support::audio::MIX.replacen("<Title>", "<Title lang='en'>", 1);
    for (source, inserter, document) in [
        (video + ",framerate=25/1", "vancmetainsert", misspelt),
        (crate::support::audio::tone(3, 16), "pmdinsert", scratch.write("c.xml", mix)),
    ] {
        let pipeline = format!("{source} ! {inserter} location={document} ! fakesink");
        let warnings = crate::support::pipeline::run(&pipeline).messages.warnings.clone();
        assert!(matches!(&warnings[..], [only] if only.contains("is unknown")), "{warnings:?}");
    }
}
