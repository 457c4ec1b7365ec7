//! Good streams of each kind, made once. A script takes its buffers from them in turn.

use std::collections::HashMap;
use std::sync::LazyLock;

use gst::ClockTime;

use super::super::seeds::{Wave, gunzip};
use super::super::{parsers, seal};
use super::feeder::Material;
use super::rig::Rig;

macro_rules! released {
    ($name:literal) => {
        include_bytes!(concat!("../../../tests/data/released/files/", $name))
    };
}

const FRAME: ClockTime = ClockTime::from_mseconds(40);
/// The samples in a buffer of audio: a third of a frame, so that bursts cross buffers.
const SAMPLES: usize = 640;
const SAMPLE_BYTES: usize = 3;
const TRANSPORT_CAPS: &str = "video/mpegts,systemstream=true,packetsize=188";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Ac3,
    Am824,
    Audio,
    AudioWithAdm,
    AudioWithPmd,
    DolbyE,
    Fmd,
    Klv,
    Mhas,
    MhasUnits,
    Mxf,
    PmdBursts,
    Rdd6,
    Sadm,
    SadmBursts,
    St2038,
    St302,
    Transport,
    V210,
    Video,
    Wave,
}

pub fn material(kind: Kind) -> &'static Material {
    static ALL: LazyLock<HashMap<Kind, Material>> = LazyLock::new(make_all);
    &ALL[&kind]
}

fn make_all() -> HashMap<Kind, Material> {
    gst::init().unwrap();
    gstaudiometa::plugin_register_static().unwrap();
    gst::glib::log_set_always_fatal(
        gst::glib::LogLevels::LEVEL_CRITICAL | gst::glib::LogLevels::LEVEL_WARNING,
    );
    let mut all = HashMap::from(from_files());
    for (kind, source, elements) in [
        (Kind::St2038, Kind::Video, "vancmetainsert document=rdd6 carriage=st2038"),
        (Kind::PmdBursts, Kind::Audio, "pmdinsert document=pmd"),
        (Kind::SadmBursts, Kind::Audio, "sadminsert document=adm"),
        (Kind::MhasUnits, Kind::Mhas, "mhasparse"),
        (Kind::Am824, Kind::PmdBursts, "rtpam824pay ssrc=1 seqnum-offset=65530 timestamp-offset=0"),
        (Kind::Fmd, Kind::Sadm, "rtpfmdpay ssrc=1 seqnum-offset=65530 timestamp-offset=0 mtu=400"),
        (Kind::AudioWithAdm, Kind::Wave, "bw64parse"),
    ] {
        all.insert(kind, Rig::record(elements, &all[&source]));
    }
    let with_pmd = Rig::record("pmdinsert document=pmd channel=14 ! pmdparse", &tone(16));
    all.insert(Kind::AudioWithPmd, with_pmd);
    all.insert(Kind::Mxf, mxf());
    all
}

fn from_files() -> [(Kind, Material); 12] {
    const V210_CAPS: &str = "video/x-raw,format=v210,width=1920,height=12,framerate=25/1";
    const V210_BYTES: usize = 5120 * 12;
    const VIDEO_CAPS: &str = "video/x-raw,format=BGRx,width=64,height=48,framerate=25/1";
    const TRANSPORT_BYTES: usize = 7 * 188;
    let serial = parsers::rdd6_frames(&[released!("serial.rdd6")]);
    let sadm = String::from_utf8_lossy(released!("frames.sadm"));
    let pictures = gunzip(released!("method-a.v210.gz"));
    let dolby_e = gunzip(released!("dolby-e.wav.gz"));
    let master = gunzip(released!("adm.wav.gz"));
    let master = Wave::read(&master).unwrap().shortened(16 << 10);
    [
        (Kind::Ac3, ac3()),
        (Kind::Audio, tone(2)),
        (Kind::DolbyE, audio(2, Wave::read(&dolby_e).unwrap().chunk(b"data"))),
        (Kind::Klv, timed("meta/x-klv,parsed=true", FRAME, [released!("pmd.klv")])),
        (Kind::Mhas, file("audio/x-mpeg-h", include_bytes!("../../../examples/scene.mhas"), 300)),
        (Kind::Rdd6, timed("meta/x-rdd6", FRAME, serial.iter().map(|(_, bytes)| bytes))),
        (Kind::Sadm, timed("meta/x-sadm", FRAME, sadm.split_inclusive("</frame>\n"))),
        (Kind::St302, st302()),
        (Kind::Transport, file(TRANSPORT_CAPS, released!("mpegh.ts"), TRANSPORT_BYTES)),
        (Kind::V210, timed(V210_CAPS, FRAME, pictures.chunks(V210_BYTES))),
        (Kind::Video, timed(VIDEO_CAPS, FRAME, [[0; 64 * 48 * 4]; 8])),
        (Kind::Wave, file("audio/x-bw64", &master, 8 << 10)),
    ]
}

fn timed(caps: &str, duration: ClockTime, units: impl IntoIterator<Item: AsRef<[u8]>>) -> Material {
    let mut buffers = Vec::new();
    for unit in units {
        let mut buffer = gst::Buffer::from_mut_slice(unit.as_ref().to_vec());
        buffer.make_mut().set_duration(duration);
        buffers.push(buffer);
    }
    Material { caps: caps.parse().unwrap(), buffers, is_timed: true }
}

/// As `filesrc` gives it: in a segment of bytes, with no timestamps.
fn file(caps: &str, bytes: &[u8], block_bytes: usize) -> Material {
    Material { is_timed: false, ..timed(caps, FRAME, bytes.chunks(block_bytes)) }
}

fn audio(channels: usize, samples: &[u8]) -> Material {
    let caps = format!(
        "audio/x-raw,format=S24LE,rate=48000,layout=interleaved,channels={channels},channel-mask=(bitmask)0"
    );
    timed(&caps, FRAME / 3, samples.chunks(SAMPLES * channels * SAMPLE_BYTES))
}

/// Three frames of a sawtooth.
fn tone(channels: usize) -> Material {
    let samples = (0..9 * SAMPLES * channels).flat_map(|index| [0, 0, (index % 31) as u8]);
    audio(channels, &samples.collect::<Vec<_>>())
}

/// Stereo syncframes of the smallest size, whose dialnorm changes. They have no audio.
fn ac3() -> Material {
    const FRAME_BYTES: usize = 128;
    let frames = [0xe0, 0xe0, 0xe0, 0x60].map(|dialnorm| {
        let mut frame = vec![0x0b, 0x77, 0, 0, 0, 0x40, 0x43, dialnorm];
        frame.resize(FRAME_BYTES, 0);
        seal::ac3(&mut frame);
        frame
    });
    timed("audio/x-ac3,framed=true,rate=48000,channels=2", ClockTime::from_mseconds(32), frames)
}

/// Silence in two channels of 16 bits, and in two of 24.
fn st302() -> Material {
    let packets = [(5, 0x00), (5, 0x00), (7, 0x20)].map(|(pair_bytes, word_size)| {
        let size = SAMPLES * pair_bytes;
        [&(size as u16).to_be_bytes()[..], &[0, word_size], &vec![0; size]].concat()
    });
    timed("audio/x-smpte-302m", FRAME / 3, packets)
}

/// ST 436 elements, as `audiometa convert` writes them.
fn mxf() -> Material {
    use gstaudiometa::file::{Conversion, Source, Target};
    let mut elements = Vec::new();
    let mut source = Source::new(std::io::Cursor::new(released!("serial.rdd6"))).unwrap();
    source.convert(&Conversion::to(Target::St436), &mut elements).unwrap();
    file("application/mxf", &elements, 500)
}
