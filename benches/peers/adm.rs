//! Reading ADM, beside xmllint and the parser of the EBU ADM Renderer.

use std::path::PathBuf;

use crate::measure::Bench;
use crate::scene::{Scene, Style};

const OBJECTS: usize = 16;
const SHORT_BLOCKS: usize = 4000;

pub fn run(bench: &Bench) {
    let script = "from ear.fileio.adm.xml import parse_file\nparse_file('in.xml')\n";
    std::fs::write(bench.path("parse.py"), script).unwrap();
    let short = read(bench, SHORT_BLOCKS);
    let long = read(bench, 10 * SHORT_BLOCKS);
    println!("\nAt ten times the size, `inspect` takes {:.1} times as long.", long / short);
}

/// Returns the seconds that `inspect` takes.
fn read(bench: &Bench, blocks: usize) -> f64 {
    let scene = Scene { style: Style::Polar, objects: OBJECTS, blocks, block_ms: 20 };
    scene.write(&bench.path("in.xml")).unwrap();
    let megabytes = bench.path("in.xml").metadata().unwrap().len() as f64 / 1e6;
    let mut rows = vec![
        ("`audiometa inspect`", "audiometa inspect in.xml".into()),
        ("`xmllint --stream --noout`", "xmllint --stream --noout in.xml".into()),
        ("`audiometa validate`", "audiometa validate in.xml".into()),
    ];
    if blocks == SHORT_BLOCKS {
        let line = format!("{} -W ignore parse.py", peer_python().display());
        rows.push(("The EBU ADM Renderer's parser", line));
    }
    let title = format!("{megabytes:.0} MB of XML with {} blocks", OBJECTS * blocks);
    let costs = bench.compare(&title, &rows);
    let ours = costs[0].unwrap();
    println!("\n`inspect` needs {:.2} times the XML's size in memory.", ours.megabytes / megabytes);
    if let Some(xmllint) = costs[1] {
        println!("It is {:.1} times as fast as xmllint.", xmllint.seconds / ours.seconds);
    }
    ours.seconds
}

/// The peer's own interpreter is the one beside its command.
fn peer_python() -> PathBuf {
    let path = std::env::var_os("PATH").unwrap();
    let folder = std::env::split_paths(&path).find(|folder| folder.join("ear-render").exists());
    folder.unwrap_or("missing".into()).join("python3")
}
