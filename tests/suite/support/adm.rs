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

/// The content of a chunk of a short WAV file.
pub fn chunk<'a>(file: &'a [u8], id: &str) -> Option<&'a [u8]> {
    let mut rest = file.get(8..)?.strip_prefix(b"WAVE")?;
    loop {
        let size = if rest.get(4..8)? == [0xff; 4] { &file[28..32] } else { &rest[4..8] };
        let size = u32::from_le_bytes(size.try_into().unwrap()) as usize;
        if rest.starts_with(id.as_bytes()) {
            return rest.get(8..8 + size);
        }
        rest = rest.get(8 + size..)?;
        rest = rest.strip_prefix(&[0]).unwrap_or(rest);
    }
}

/// The samples of a WAV file, with full scale at 1.
pub fn samples(file: &[u8]) -> Vec<f64> {
    let (format, data) = (chunk(file, "fmt ").unwrap(), chunk(file, "data").unwrap());
    let (size, is_float) =
        (usize::from(format[14] / 8), format[0] == 3 || format.get(24) == Some(&3));
    let sample = |bytes: &[u8]| {
        let word = [&[0; 4][size..], bytes].concat().try_into().unwrap();
        if is_float {
            f32::from_le_bytes(word).into()
        } else {
            f64::from(i32::from_le_bytes(word)) / 2f64.powi(31)
        }
    };
    data.chunks(size).map(sample).collect()
}

/// What the command renders, with its further arguments.
pub fn rendered(file: &str, layout: &str, more: &[&str]) -> Vec<f64> {
    let scratch = Scratch::new();
    super::command::audiometa(
        &[&["render", file, &scratch.path("out.wav"), "--layout", layout], more].concat(),
    )
    .expect(0);
    samples(&scratch.read("out.wav"))
}

/// The largest difference between two signals of one length, in steps of 16 bits.
#[track_caller]
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    assert!(
        a.len() == b.len() && a.iter().any(|&sample| sample != 0.0),
        "{} and {} samples",
        a.len(),
        b.len()
    );
    a.iter().zip(b).map(|(a, b)| (a - b).abs() * 32_768.0).fold(0.0, f64::max)
}

pub fn floats(buffers: &[gst::Buffer]) -> Vec<f64> {
    super::bytes_of(buffers)
        .as_chunks()
        .0
        .iter()
        .map(|&bytes| f32::from_ne_bytes(bytes).into())
        .collect()
}
