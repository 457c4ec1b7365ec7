//! Files that the release wrote must give the values that it read from them.

use std::io::Read;

use serde_json::{Map, Value, json};

use super::{data_file, json, write_todays};
use crate::support::command::audiometa;
use crate::support::pipeline::run;
use crate::support::{Scratch, files_in};

/// The subcommands and flags that print what a file holds as JSON.
pub const JOBS: [&str; 5] =
    ["inspect --json", "validate --json", "dump", "dump --packets", "descriptors --json"];

/// A file in `tests/data/released/files`, where it may have `.gz` after its name.
pub struct StoredFile {
    name: &'static str,
    pub is_read_by_command: bool,
    /// The elements that read it after a `filesrc`, if any do.
    elements: Option<&'static str>,
}

pub const FILES: [StoredFile; 15] = [
    StoredFile::for_command("adm.xml"),
    StoredFile::for_command("frames.sadm"),
    StoredFile::for_command("pmd.xml"),
    StoredFile::for_command("pmd-full.xml"),
    StoredFile::for_command("rdd6.xml"),
    StoredFile::for_command("st2038.ts"),
    StoredFile::for_both("adm.wav", "bw64parse"),
    StoredFile::for_both("dolby-e.wav", "wavparse ! dolbyeparse"),
    StoredFile::for_both("mpegh.ts", "mhastsdemux ! mhasparse ! mhasdescriptor"),
    StoredFile::for_both("pmd.klv", "meta/x-klv ! pmdparse"),
    StoredFile::for_both("pmd.wav", "wavparse ! pmdparse"),
    StoredFile::for_both("sadm.wav", "wavparse ! sadmparse"),
    StoredFile::for_both("serial.rdd6", "rdd6parse"),
    StoredFile::for_elements("method-a.v210", READ_ROWS),
    StoredFile::for_elements("method-b.v210", READ_ROWS),
];

const READ_ROWS: &str =
    "rawvideoparse format=v210 width=1920 height=12 framerate=25/1 ! vancmetaextract";

impl StoredFile {
    const fn for_command(name: &'static str) -> Self {
        Self { name, is_read_by_command: true, elements: None }
    }

    const fn for_elements(name: &'static str, elements: &'static str) -> Self {
        Self { name, is_read_by_command: false, elements: Some(elements) }
    }

    const fn for_both(name: &'static str, elements: &'static str) -> Self {
        Self { name, is_read_by_command: true, elements: Some(elements) }
    }

    /// Puts the file in `scratch` under its own name, and returns its path.
    pub fn unpack(&self, scratch: &Scratch) -> String {
        let path = data_file(&format!("files/{}", self.name));
        let Ok(packed) = std::fs::File::open(format!("{path}.gz")) else {
            return scratch.write(self.name, std::fs::read(path).unwrap());
        };
        let mut bytes = Vec::new();
        flate2::read::GzDecoder::new(packed).read_to_end(&mut bytes).unwrap();
        scratch.write(self.name, bytes)
    }

    pub fn pipeline(&self, path: &str) -> Option<String> {
        Some(format!("filesrc location={path} ! {} ! fakesink name=out", self.elements?))
    }

    /// What each job of the command, and the elements, read from the file today.
    fn read(&self) -> Map<String, Value> {
        let scratch = Scratch::new();
        let path = self.unpack(&scratch);
        let mut reading = Map::new();
        if self.is_read_by_command {
            for job in JOBS {
                let words: Vec<_> = job.split(' ').chain([path.as_str()]).collect();
                let outcome = audiometa(&words);
                let records = records_in(&outcome.stdout);
                // A job that finds nothing in a file is free to learn how.
                if !records.is_empty() {
                    reading
                        .insert(job.into(), json!({"status": outcome.status, "records": records}));
                }
            }
        }
        if let Some(line) = self.pipeline(&path) {
            reading.insert("elements".into(), read_with_elements(&line));
        }
        reading
    }
}

/// GStreamer's versions cut audio differently, so of all metas but the first only the data counts.
fn read_with_elements(line: &str) -> Value {
    let run = run(line);
    let metas: Vec<_> = run.take_buffers().iter().flat_map(custom_metas).collect();
    let mut data: Vec<_> =
        metas.iter().map(|meta| json::digest(&meta.get::<glib::Bytes>("data").unwrap())).collect();
    data.dedup();
    let messages: Vec<_> =
        run.messages.structures.iter().map(|fields| json::from_structure(fields)).collect();
    json!({
        "first meta": json::from_structure(metas.first().expect(line)),
        "data": data,
        "messages": messages,
        "warnings": run.messages.warnings,
    })
}

pub fn custom_metas(buffer: &gst::Buffer) -> Vec<gst::Structure> {
    let metas = buffer.iter_meta::<gst::Meta>();
    metas.filter_map(|meta| Some(meta.try_as_custom_meta()?.structure().to_owned())).collect()
}

/// The values in one JSON document, or in JSON Lines.
pub fn records_in(text: &str) -> Vec<Value> {
    serde_json::Deserializer::from_str(text).into_iter().map(Result::unwrap).collect()
}

#[test]
fn stored_files_give_the_values_they_gave() {
    let mut losses = Vec::new();
    for file in FILES {
        let today = file.read();
        // A line for each job keeps the record small, and a change to it easy to place.
        let text: String =
            today.iter().map(|(job, read)| format!("{}\n", json!({job: read}))).collect();
        let record = format!("readings/{}.jsonl", file.name);
        write_todays(&record, &text);

        let released = records_in(&std::fs::read_to_string(data_file(&record)).unwrap_or_default());
        if released.is_empty() {
            losses.push(format!("{record} is missing"));
        }
        let today = Value::Object(today);
        for line in released {
            losses.extend(json::losses(file.name, &line, &today));
        }
    }
    assert!(losses.is_empty(), "{}", losses.join("\n"));
}

#[test]
fn every_stored_file_is_read() {
    for path in files_in(data_file("files"), "") {
        let name = path.rsplit('/').next().unwrap().trim_end_matches(".gz");
        assert!(FILES.iter().any(|file| file.name == name), "{name} is not in FILES");
    }
}
