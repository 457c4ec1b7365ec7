//! AC-3 and E-AC-3 from FFmpeg's encoders.

use gstaudiometa::format::a52::{Bsi, Field};

use super::Scratch;
use super::command::ffmpeg;

pub const CAPS: &str = "audio/x-ac3,framed=true,rate=48000,channels=6";
/// Encoder options that make room for the optional fields.
pub const ROOMY: &str = "-dmix_mode ltrt -dsurex_mode off -mixing_level 105 -ad_conv_type standard";

/// Periods of 5.1 noise at dialnorm -31, in a file whose extension picks the codec.
pub fn encoded(scratch: &Scratch, name: &str, periods: usize, options: &str) -> String {
    let path = scratch.path(name);
    ffmpeg(&format!(
        "-f lavfi -i anoisesrc=r=48000:a=0.1:seed=1 -ac 6 -frames:a {periods} -b:a 192k {options} {path}"
    ));
    path
}

/// The syncframes of a stream in big-endian order.
pub fn frames_of(mut bytes: &[u8]) -> Vec<&[u8]> {
    let mut frames = Vec::new();
    while !bytes.is_empty() {
        frames.push(bytes.split_off(..Bsi::parse(bytes).unwrap().frame_bytes()).unwrap());
    }
    frames
}

/// A buffer of 32 ms for each frame.
pub fn buffers_of(bytes: &[u8]) -> Vec<gst::Buffer> {
    super::init();
    (0..).zip(frames_of(bytes)).map(|(index, frame)| super::timed(frame, 32 * index, 32)).collect()
}

/// A field's code in each frame.
pub fn codes(bytes: &[u8], field: Field) -> Vec<u16> {
    frames_of(bytes)
        .into_iter()
        .map(|frame| Bsi::parse(frame).unwrap().get(field).unwrap())
        .collect()
}

/// The samples that FFmpeg decodes. It fails on a wrong CRC.
pub fn decoded(file: &str) -> Vec<u8> {
    ffmpeg(&format!("-err_detect crccheck+explode -i {file} -map 0:a:0 -f s32le -"))
}
