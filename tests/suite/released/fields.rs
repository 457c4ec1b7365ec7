//! Facts from running things: the fields of metas, messages and events, and the command's JSON keys.

use std::sync::{Arc, Mutex};

use gst::prelude::*;
use serde_json::Value;

use super::data_file;
use super::interface::Facts;
use super::stored::{self, FILES, custom_metas};
use crate::support::Scratch;
use crate::support::audio::tone;
use crate::support::command::audiometa;
use crate::support::pipeline::Run;
use crate::support::rdd6::TINY_VIDEO;

pub fn describe(facts: &mut Facts) {
    let scratch = Scratch::new();
    for file in FILES {
        let path = file.unpack(&scratch);
        if let Some(line) = file.pipeline(&path) {
            describe_pipeline(facts, &line);
        }
        if file.is_read_by_command {
            for job in stored::JOBS {
                describe_job(facts, job, &[&path]);
            }
        }
    }
    describe_reports(facts, &scratch);
}

/// Findings, changes, damage and gain words are in no stored file, and need input of their own.
fn describe_reports(facts: &mut Facts, scratch: &Scratch) {
    const STRICTEST: &str = "urn:ebu:tech:3392:1.0:1:d";
    let [master, pmd, serial] =
        ["adm.wav", "pmd.wav", "serial.rdd6"].map(|name| scratch.path(name));
    let [adm_xml, rdd6_xml] =
        ["adm.xml", "rdd6.xml"].map(|name| data_file(&format!("files/{name}")));
    let drama = std::fs::read_to_string(&adm_xml).unwrap();
    let faulty_text = drama.replace("typeLabel", "typeDefinition");
    let faulty = scratch.write("faulty.xml", &faulty_text);
    let mut bytes = scratch.read("serial.rdd6");
    let middle = bytes.len() / 2 + 20;
    bytes[middle] ^= 0xff;
    let damaged = scratch.write("damaged.rdd6", bytes);

    describe_job(facts, "inspect --json", &[&damaged]);
    describe_job(facts, "validate --json", &[&damaged]);
    describe_job(facts, "validate --json", &[&faulty]);
    describe_job(facts, "validate --json", &[&adm_xml, "--profile", STRICTEST]);
    describe_job(facts, "validate --json", &[&serial, "--against", &pmd]);
    describe_job(facts, "validate --json", &[&pmd, "--loudness"]);
    describe_job(facts, "conform --json", &[&faulty, &scratch.path("repaired.xml")]);
    describe_job(
        facts,
        "conform --json",
        &[&master, &scratch.path("beds.wav"), "--profile", STRICTEST],
    );

    let faulty_master = crate::support::adm::master(scratch, &faulty_text);
    for line in [
        format!("filesrc location={faulty_master} ! bw64parse ! admprofile ! fakesink name=out"),
        format!(
            "{} ! bw64mux location={faulty} conform=true ! filesink name=out location={}",
            tone(1, 5),
            scratch.path("conformed.wav")
        ),
        format!(
            "{} ! sadminsert location={faulty} ! sadmparse ! admprofile profile={STRICTEST} conform=true ! fakesink name=out",
            tone(2, 7)
        ),
        format!(
            "{} ! pmdinsert location={} ! pmdparse ! audiometaconvert ! audiometaloudness ! fakesink name=out",
            tone(25, 12),
            data_file("files/pmd.xml")
        ),
        format!(
            "videotestsrc num-buffers=2 ! {TINY_VIDEO},framerate=25/1 ! timecodestamper ! vancmetainsert location={rdd6_xml} \
             overrides=compr_wd=16,dyn_range_wd=16 ! vancmetaextract ! fakesink name=out"
        ),
    ] {
        describe_pipeline(facts, &line);
    }
}

fn describe_pipeline(facts: &mut Facts, line: &str) {
    let mut run = Run::new(line);
    let events = Arc::new(Mutex::new(Vec::new()));
    let kept = events.clone();
    run.element("out").sink_pads()[0].add_probe(
        gst::PadProbeType::EVENT_DOWNSTREAM,
        move |_, info| {
            if let Some(fields) = info.event().and_then(|event| event.structure())
                && fields.name().starts_with("audiometa")
            {
                kept.lock().unwrap().push(fields.to_owned());
            }
            gst::PadProbeReturn::Ok
        },
    );
    run.play_to_end();
    assert_eq!(run.messages.error, None, "{line}");

    for buffer in run.take_buffers() {
        for meta in custom_metas(&buffer) {
            describe_structure(facts, &format!("meta {}", meta.name()), &meta);
        }
    }
    for message in &run.messages.structures {
        describe_structure(facts, &format!("message {}", message.name()), message);
    }
    for event in events.lock().unwrap().iter() {
        describe_structure(facts, &format!("event {}", event.name()), event);
    }
}

fn describe_structure(facts: &mut Facts, subject: &str, fields: &gst::StructureRef) {
    for (name, value) in fields.iter() {
        let field = format!("{subject}.{name}");
        facts.insert(format!("{field} {}", value.type_()));
        if let Ok(list) = value.get::<gst::Caps>() {
            for item in list.iter() {
                describe_structure(facts, &format!("{field}[]"), item);
            }
        } else if let Ok(inner) = value.get::<gst::Structure>() {
            describe_structure(facts, &field, &inner);
        } else if name == "json" {
            describe_json(facts, &field, &serde_json::from_str(value.get().unwrap()).unwrap());
        }
    }
}

fn describe_job(facts: &mut Facts, job: &str, arguments: &[&str]) {
    let words: Vec<_> = job.split(' ').chain(arguments.iter().copied()).collect();
    for record in stored::records_in(&audiometa(&words).stdout) {
        describe_json(facts, &format!("output {job} $"), &record);
    }
}

fn describe_json(facts: &mut Facts, path: &str, value: &Value) {
    let kind = match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        Value::Array(items) => {
            for item in items {
                describe_json(facts, &format!("{path}[]"), item);
            }
            "array"
        }
        Value::Object(fields) => {
            for (key, field) in fields {
                describe_json(facts, &format!("{path}.{key}"), field);
            }
            "object"
        }
    };
    facts.insert(format!("{path} {kind}"));
}
