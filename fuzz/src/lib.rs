//! What must hold for any bytes: no panic, the same result however they are cut, and that what is
//! written reads back and is written alike. The fuzzer bounds time and memory.
//!
//! The test suite runs the same checks on past findings and on damaged copies of the examples.

use std::fmt::Debug;
use std::io::{self, Cursor, Read, Seek, SeekFrom};

use gstaudiometa::carriage::line::{LineCodec, Packing};
use gstaudiometa::carriage::st2038;
use gstaudiometa::file::{Aim, Checks, Conversion, Edit, Sdp, Source, Target};
use gstaudiometa::format::{a52, adm, dolby_e, mpegh, pmd, rdd6};
use gstaudiometa::render::Choice;

/// The sizes of the pieces that input comes in.
const CUTS: [usize; 2] = [usize::MAX, 61];

/// A document may ask for a day of frames.
const FRAMES: u64 = 3;

/// RDD 6 as a serial stream and as XML.
pub fn rdd6(bytes: &[u8]) {
    let frames = same_for_any_cut(|size| {
        let (mut parser, mut frames) = (rdd6::Parser::default(), Vec::new());
        for piece in pieces(bytes, size) {
            if piece.is_empty() {
                parser.end()
            } else {
                parser.push(piece)
            };
            frames.extend(
                std::iter::from_fn(|| parser.pop())
                    .flatten()
                    .map(|parsed| (parsed.frame, parsed.bytes)),
            );
        }
        frames
    });
    frames.iter().for_each(|(frame, bytes)| assert_eq!(frame.to_bytes().as_ref(), Ok(bytes)));
    if let Ok(xml) = rdd6::Document::read_xml(bytes).and_then(|document| document.to_xml()) {
        assert_eq!(rdd6::Document::from_xml(&xml).and_then(|again| again.to_xml()), Ok(xml));
    }
    containers(bytes);
}

/// ST 2038 records, and rows of v210 and UYVY.
pub fn ancillary(bytes: &[u8]) {
    let read = |bytes: &[u8], size| {
        let (mut parser, mut packets) = (st2038::Parser::default(), Vec::new());
        for piece in pieces(bytes, size) {
            parser.push(piece);
            packets.extend(std::iter::from_fn(|| parser.pop()).flatten());
        }
        packets
    };
    let written = st2038::write(&same_for_any_cut(|size| read(bytes, size)));
    assert_eq!(st2038::write(&read(&written, usize::MAX)), written);
    for (packing, width) in
        [(Packing::V210, 720), (Packing::V210, 1280), (Packing::Uyvy, 720), (Packing::Uyvy, 1920)]
    {
        let (mut codec, mut row, [mut packets, mut again]) =
            (LineCodec::new(packing, width), bytes.to_vec(), [vec![], vec![]]);
        row.resize(codec.row_bytes(), 0);
        codec.read(&row, &mut packets);
        packets.retain(|packet| packet.data().is_ok());
        if codec.write(&mut row, &packets).is_ok() {
            codec.read(&row, &mut again);
            assert!(
                packets
                    .iter()
                    .all(|packet| again.iter().any(|other| other.data() == packet.data()))
            );
        }
    }
}

/// PMD as KLV and as XML.
pub fn pmd(bytes: &[u8]) {
    let sets = same_for_any_cut(|size| {
        let (mut parser, mut sets) = (pmd::Parser::default(), Vec::new());
        for piece in pieces(bytes, size) {
            if piece.is_empty() {
                parser.end()
            } else {
                parser.push(piece)
            };
            sets.extend(std::iter::from_fn(|| parser.pop()).flatten());
        }
        sets
    });
    for written in sets.iter().flat_map(|set| pmd::Set::parse(set)?.to_bytes()) {
        assert_eq!(pmd::Set::parse(&written).and_then(|again| again.to_bytes()), Ok(written));
    }
    if let Ok(again) =
        pmd::Model::read_xml(bytes).and_then(|model| pmd::Model::from_xml(&model.to_xml()))
    {
        assert_eq!(pmd::Model::from_xml(&again.to_xml()).as_ref(), Ok(&again));
    }
    containers(bytes);
}

/// ST 337 in stereo audio, and Dolby E by itself.
pub fn bursts(bytes: &[u8]) {
    for word_bits in [16, 20, 24] {
        if let Ok(Some(frame)) = dolby_e::to_rdd6(bytes, word_bits) {
            assert!(frame.to_bytes().and_then(|bytes| rdd6::Frame::parse(&bytes)).is_ok());
        }
    }
    const HEADER: &[u8] = b"RIFF\xff\xff\xff\xffWAVEfmt \x10\0\0\0\x01\0\x02\0\x80\xbb\0\0\0\x65\x04\0\x06\0\x18\0data\xff\xff\xff\xff";
    containers(&[HEADER, bytes].concat());
}

/// AC-3 and E-AC-3. The fuzzer finds no CRC by itself, so the bytes are tried with them put right too.
pub fn ac3(bytes: &[u8]) {
    if let Ok(period) = a52::Period::parse(bytes) {
        let _ = (period.state().to_string(), period.validate());
        assert_eq!(
            a52::Period::parse(&period.to_bytes()).map(|again| again.state()),
            Ok(period.state())
        );
    }
    containers(bytes);
    let mut sealed = bytes.to_vec();
    let mut rest = &mut sealed[..];
    while let Some(frame) =
        a52::Bsi::parse(rest).ok().and_then(|bsi| rest.split_off_mut(..bsi.frame_bytes()))
    {
        let words = frame.len() / 2;
        // Either CRC holds if the part that it covers ends in the CRC of the rest.
        for end in [2 * (words / 2 + words / 8), 2 * words] {
            let crc = crc16(&frame[2..end - 2]);
            frame[end - 2..end].copy_from_slice(&crc.to_be_bytes());
        }
    }
    containers(&sealed);
}

fn crc16(bytes: &[u8]) -> u16 {
    let mut register = 0u16;
    for &byte in bytes {
        register ^= u16::from(byte) << 8;
        for _ in 0..8 {
            register = if register & 0x8000 == 0 { register << 1 } else { register << 1 ^ 0x8005 };
        }
    }
    register
}

/// MHAS, and descriptor loops.
pub fn mpegh(bytes: &[u8]) {
    same_for_any_cut(|size| {
        let (mut parser, mut units) = (mpegh::Parser::default(), Vec::new());
        for piece in pieces(bytes, size) {
            if piece.is_empty() {
                parser.end()
            } else {
                parser.push(piece)
            };
            units.extend(std::iter::from_fn(|| parser.pop()).flatten().map(|unit| unit.bytes));
        }
        units
    });
    mpegh::Descriptor::parse_adaptation_loop(bytes).for_each(drop);
    for written in
        mpegh::Descriptor::parse_loop(bytes).flat_map(|descriptor| descriptor?.to_bytes())
    {
        assert_eq!(
            mpegh::Descriptor::parse_loop(&written)
                .next()
                .unwrap()
                .and_then(|again| again.to_bytes()),
            Ok(written.clone())
        );
    }
    containers(bytes);
}

/// Every job of the command on any file: transport streams, MP4, MXF, Matroska and captures among them.
pub fn containers(bytes: &[u8]) {
    same_for_any_cut(|size| {
        let mut dump = Vec::new();
        let outcome = open(bytes, size).map(|mut source| source.dump(&mut dump, &mut drop).is_ok());
        // Streams of one file may take turns differently.
        (
            outcome,
            dump.split(|&byte| byte == b'\n')
                .map(<[u8]>::to_vec)
                .collect::<std::collections::BTreeSet<_>>(),
        )
    });
    let Some(mut source) = open(bytes, usize::MAX) else { return };
    let mut checks = Checks::default();
    checks.against = source.outline().ok();
    let _ = (
        source.inspect().map(|inspection| inspection.to_string()),
        source.validate(&checks),
        source.descriptors(&Default::default()),
    );
    let mut conversion = Conversion::to(Target::ALL[bytes.len() % Target::ALL.len()].0);
    conversion.frames = Some(FRAMES);
    let _ = source.convert(&conversion, &mut io::sink());
    let (mut edit, mut edited) = (Edit::default(), Cursor::new(Vec::new()));
    edit.overrides = "dialnorm=-11, bsmod=2".parse().unwrap();
    if source.edit(&edit, &mut edited).is_ok() {
        assert_eq!(edited.into_inner().len(), bytes.len());
    }
}

/// A capture with its SDP before it, up to a zero byte. Or frames of serial ADM, if there is none.
pub fn flows(bytes: &[u8]) {
    let Some(end) = bytes.iter().position(|&byte| byte == 0) else { return containers(bytes) };
    let (Ok(sdp), Some(source)) = (Sdp::read(&bytes[..end]), open(&bytes[end + 1..], usize::MAX))
    else {
        return;
    };
    if let Ok(mut source) = source.described_by(sdp) {
        let _ = (source.inspect(), source.dump(&mut io::sink(), &mut drop));
    }
}

/// ADM as XML.
pub fn adm(bytes: &[u8]) {
    if let Ok(document) = adm::Document::read(bytes) {
        let xml = document.to_xml();
        assert_eq!(xml.parse().map(|again: adm::Document| again.to_xml()), Ok(xml));
        if let Ok((conformed, _)) = document.conform(Default::default(), Default::default()) {
            assert!(conformed.to_xml().parse::<adm::Document>().is_ok());
        }
    }
    containers(bytes);
}

/// WAV files with ADM, rendered and conformed.
pub fn bw64(bytes: &[u8]) {
    same_for_any_cut(|size| {
        let mut rendered = Vec::new();
        open(bytes, size)?
            .render("4+5+0".parse().unwrap(), &Choice::default(), &mut rendered)
            .ok()
            .and(Some(rendered))
    });
    let Some(mut source) = open(bytes, usize::MAX) else { return };
    let (mut aim, mut checks, mut conformed) = (Aim::default(), Checks::default(), Vec::new());
    (aim.profile, checks.loudness_tolerance) =
        ("urn:ebu:tech:3392:1.0:2:d".parse().unwrap(), Some(1.0));
    let _ = source.validate(&checks);
    if source.conform(&aim, &mut conformed).is_ok() {
        assert!(open(&conformed, usize::MAX).is_some());
    }
}

fn same_for_any_cut<T: PartialEq + Debug>(read: impl Fn(usize) -> T) -> T {
    let [whole, cut] = CUTS.map(read);
    assert_eq!(whole, cut);
    whole
}

/// With an empty one at the end.
fn pieces(bytes: &[u8], size: usize) -> impl Iterator<Item = &[u8]> {
    bytes.chunks(size).chain([&[][..]])
}

fn open(bytes: &[u8], size: usize) -> Option<Source<'_>> {
    Source::new(Trickle(Cursor::new(bytes), size)).ok()
}

/// A file that gives only so many bytes at a time.
struct Trickle<'a>(Cursor<&'a [u8]>, usize);

impl Read for Trickle<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let length = bytes.len().min(self.1);
        self.0.read(&mut bytes[..length])
    }
}

impl Seek for Trickle<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.0.seek(target)
    }
}
