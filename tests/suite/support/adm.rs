//! ADM documents and files to test with.

use super::pipeline::run;
use super::{Scratch, project_file};

pub const DRAMA: &str = include_str!("../../../examples/drama.xml");

/// A second of noise on the example's five tracks, as a BW64 file with `xml` as its ADM.
pub fn master(scratch: &Scratch, xml: &str) -> String {
    let (document, file) = (scratch.write("master.xml", xml), scratch.path("master.wav"));
    let audio = scratch.write("master.raw", quiet_noise(5 * 48_000));
    run(&format!(
        "filesrc location={audio} ! rawaudioparse pcm-format=s24le sample-rate=48000 num-channels=5 \
         ! bw64mux location={document} ! filesink location={file}"
    ));
    file
}

/// S24LE that a mix of several tracks does not clip.
pub fn quiet_noise(samples: usize) -> Vec<u8> {
    let noise = super::audio::noise(3 * samples);
    noise
        .chunks(3)
        .flat_map(|sample| [sample[0], sample[1], (sample[2] as i8 >> 3) as u8])
        .collect()
}

pub fn drama_file() -> String {
    project_file("examples/drama.xml")
}

/// The file that `bw64mux` writes for `file`, with `between` after `bw64parse`.
pub fn rewritten(file: &str, between: &str) -> Vec<u8> {
    let scratch = Scratch::new();
    run(&format!(
        "filesrc location={file} ! bw64parse {between} ! bw64mux ! filesink location={}",
        scratch.path("out")
    ));
    scratch.read("out")
}

/// The content of a chunk of a RIFF file.
pub fn chunk<'a>(file: &'a [u8], id: &str) -> Option<&'a [u8]> {
    let mut rest = file.strip_prefix(b"RIFF")?.get(8..)?;
    loop {
        let size = u32::from_le_bytes(rest.get(4..8)?.try_into().unwrap()) as usize;
        if rest.starts_with(id.as_bytes()) {
            return rest.get(8..8 + size);
        }
        rest = rest.get(8 + size..)?;
        rest = rest.strip_prefix(&[0]).unwrap_or(rest);
    }
}
