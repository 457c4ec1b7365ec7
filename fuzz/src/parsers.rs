//! The targets for parsers. An input is bytes of choices, and then the data.
//!
//! The first choice is between the laws of the format's own parser and a job of the command.

use gstaudiometa::carriage::line::{LineCodec, Packing};
use gstaudiometa::carriage::st291::Packet;
use gstaudiometa::carriage::{st2020, st2038};
use gstaudiometa::file::Sdp;
use gstaudiometa::format::{a52, adm, dolby_e, mpegh, pmd, rdd6};

use super::dice::Dice;
use super::jobs::Job::*;
use super::jobs::{File, Job, PIECE_BYTES};
use super::{plain, seal};

/// `Convert` is there twice, since it has the most ways to go.
const METADATA_JOBS: &[Job] = &[Inspect, Dump, Validate, Compare, Convert, Convert, Edit];
const ANCILLARY_JOBS: &[Job] = &[Inspect, Dump, DumpPackets, Validate, Convert, Edit];
const AUDIO_JOBS: &[Job] = &[Inspect, Dump, Validate, Convert, Edit, Measure, Render];
const CONTAINER_JOBS: &[Job] =
    &[Inspect, Dump, DumpPackets, Validate, Convert, Edit, Descriptors, Render];

/// One run in this many checks the laws of a parser, in place of a job.
const LAW_ODDS: u8 = 4;
/// One run in this many leaves checksums as they are.
const UNSEALED_ODDS: u8 = 8;

/// The choices, and the data with `repair` made to it, as a rule.
fn sealed(input: &[u8], repair: fn(&mut [u8])) -> (Dice<'_>, Vec<u8>) {
    let (mut dice, data) = Dice::split(input);
    let mut data = data.to_vec();
    if !dice.one_in(UNSEALED_ODDS) {
        repair(&mut data);
    }
    (dice, data)
}

/// What `read` gives, which must be the same for `bytes` whole and in pieces.
fn same_for_any_cut<T: PartialEq + std::fmt::Debug>(
    bytes: &[u8],
    read: impl Fn(&[&[u8]]) -> T,
) -> T {
    let whole = read(&[bytes]);
    assert_eq!(whole, read(&bytes.chunks(PIECE_BYTES).collect::<Vec<_>>()));
    whole
}

/// RDD 6 as a serial stream and as XML.
pub fn rdd6(input: &[u8]) {
    let (mut dice, bytes) = sealed(input, seal::rdd6);
    if !dice.one_in(LAW_ODDS) {
        return File::new(&bytes).run_one_of(METADATA_JOBS, &mut dice);
    }
    for (frame, written) in same_for_any_cut(&bytes, rdd6_frames) {
        assert_eq!(frame.to_bytes(), Ok(written));
        if let Ok(mapped) = st2020::Mapped::new(&frame) {
            let _ = (mapped.method_a(1, false), mapped.method_b(1));
        }
    }
    if let Ok(xml) = rdd6::Document::read_xml(&bytes[..]).and_then(|document| document.to_xml()) {
        assert_eq!(rdd6::Document::from_xml(&xml).and_then(|again| again.to_xml()), Ok(xml));
    }
}

/// Each good frame, and its bytes.
pub(super) fn rdd6_frames(pieces: &[&[u8]]) -> Vec<(rdd6::Frame, Vec<u8>)> {
    let (mut parser, mut found) = (rdd6::Parser::default(), Vec::new());
    for piece in pieces {
        parser.push(piece);
        found.extend(std::iter::from_fn(|| parser.pop()).flatten());
    }
    parser.end();
    found.extend(std::iter::from_fn(|| parser.pop()).flatten());
    found.into_iter().map(|parsed| (parsed.frame, parsed.bytes)).collect()
}

/// Ancillary packets in [plain form](plain), as ST 2038 records and in rows of v210 and UYVY.
pub fn ancillary(input: &[u8]) {
    let (mut dice, bytes) = sealed(input, seal::rdd6);
    let packets = plain::read_packets(&bytes);
    let mut records = st2038::write(&packets);
    if !dice.one_in(LAW_ODDS) {
        damage(&mut records, &mut dice);
        return File::new(&records).run_one_of(ANCILLARY_JOBS, &mut dice);
    }
    let (packing, width) = dice.pick(&[
        (Packing::V210, 720),
        (Packing::V210, 1280),
        (Packing::Uyvy, 720),
        (Packing::Uyvy, 1920),
    ]);
    let mut codec = LineCodec::new(packing, width);
    let mut row = bytes.clone();
    row.resize(codec.row_bytes(), 0);
    if dice.one_in(2) {
        records = bytes;
    } else {
        let _ = codec.write(&mut row, &packets[..packets.len().min(2)]);
    }
    damage(&mut records, &mut dice);
    damage(&mut row, &mut dice);

    let written = st2038::write(&same_for_any_cut(&records, st2038_packets));
    assert_eq!(st2038::write(&st2038_packets(&[&written])), written);

    let (mut found, mut again) = (Vec::new(), Vec::new());
    codec.read(&row, &mut found);
    found.retain(|packet| packet.data().is_ok());
    if codec.write(&mut row, &found).is_ok() {
        codec.read(&row, &mut again);
        for packet in found {
            assert!(again.iter().any(|other| other.data() == packet.data()));
        }
    }
}

/// Flips a bit near the start of bytes that the harness has made, for half of the rolls.
fn damage(bytes: &mut [u8], dice: &mut Dice<'_>) {
    let roll = dice.roll();
    if roll % 2 == 1
        && let Some(byte) = bytes.get_mut(usize::from(roll))
    {
        *byte ^= 1 << (roll / 2 % 8);
    }
}

fn st2038_packets(pieces: &[&[u8]]) -> Vec<Packet> {
    let (mut parser, mut packets) = (st2038::Parser::default(), Vec::new());
    for piece in pieces {
        parser.push(piece);
        packets.extend(std::iter::from_fn(|| parser.pop()).flatten());
    }
    packets
}

/// PMD as KLV and as XML.
pub fn pmd(input: &[u8]) {
    let (mut dice, bytes) = sealed(input, seal::pmd);
    if !dice.one_in(LAW_ODDS) {
        return File::new(&bytes).run_one_of(METADATA_JOBS, &mut dice);
    }
    let sets = same_for_any_cut(&bytes, |pieces| {
        let (mut parser, mut sets) = (pmd::Parser::default(), Vec::new());
        for piece in pieces {
            parser.push(piece);
            sets.extend(std::iter::from_fn(|| parser.pop()).flatten());
        }
        parser.end();
        sets.extend(std::iter::from_fn(|| parser.pop()).flatten());
        sets
    });
    for written in sets.iter().flat_map(|set| pmd::Set::parse(set)?.to_bytes()) {
        assert_eq!(pmd::Set::parse(&written).and_then(|again| again.to_bytes()), Ok(written));
    }
    if let Ok(model) = pmd::Model::read_xml(&bytes[..])
        && let Ok(again) = pmd::Model::from_xml(&model.to_xml())
    {
        assert_eq!(pmd::Model::from_xml(&again.to_xml()).as_ref(), Ok(&again));
    }
}

/// ST 337 bursts in [plain form](plain), written into PCM: Dolby E, PMD, serial ADM and AC-3.
pub fn bursts(input: &[u8]) {
    let (mut dice, bytes) = Dice::split(input);
    let mut bursts = plain::read_bursts(bytes);
    if !dice.one_in(UNSEALED_ODDS) {
        for burst in &mut bursts {
            seal::dolby_e(&mut burst.payload, burst.word_bits);
            seal::pmd(&mut burst.payload);
            seal::ac3(&mut burst.payload);
        }
    }
    if dice.one_in(LAW_ODDS) {
        for burst in &bursts {
            if let Ok(Some(frame)) = dolby_e::to_rdd6(&burst.payload, burst.word_bits as u32) {
                assert!(frame.to_bytes().and_then(|bytes| rdd6::Frame::parse(&bytes)).is_ok());
            }
        }
        return;
    }
    let audio = plain::audio_with(&bursts);
    let pcm = format!("s24le,{}", plain::CHANNELS).parse().unwrap();
    File { pcm: Some(pcm), ..File::new(&audio) }.run_one_of(AUDIO_JOBS, &mut dice);
}

/// AC-3 and E-AC-3.
pub fn ac3(input: &[u8]) {
    let (mut dice, bytes) = sealed(input, seal::ac3);
    if !dice.one_in(LAW_ODDS) {
        return File::new(&bytes).run_one_of(METADATA_JOBS, &mut dice);
    }
    if let Ok(period) = a52::Period::parse(&bytes) {
        let _ = (period.state().to_string(), period.validate());
        let again = a52::Period::parse(&period.to_bytes());
        assert_eq!(again.map(|again| again.state()), Ok(period.state()));
    }
}

/// MHAS, and descriptor loops. The CRC packets of MHAS are optional, so it needs no repair.
pub fn mpegh(input: &[u8]) {
    let (mut dice, bytes) = Dice::split(input);
    if !dice.one_in(LAW_ODDS) {
        let jobs = [Inspect, Dump, Validate, Compare, Descriptors];
        return File::new(bytes).run_one_of(&jobs, &mut dice);
    }
    same_for_any_cut(bytes, |pieces| {
        let (mut parser, mut units) = (mpegh::Parser::default(), Vec::new());
        for piece in pieces {
            parser.push(piece);
            units.extend(std::iter::from_fn(|| parser.pop()).flatten().map(|unit| unit.bytes));
        }
        parser.end();
        units.extend(std::iter::from_fn(|| parser.pop()).flatten().map(|unit| unit.bytes));
        units
    });
    mpegh::Descriptor::parse_adaptation_loop(bytes).for_each(drop);
    for descriptor in mpegh::Descriptor::parse_loop(bytes).flatten() {
        if let Ok(written) = descriptor.to_bytes() {
            let again = mpegh::Descriptor::parse_loop(&written).next().unwrap();
            assert_eq!(again.and_then(|again| again.to_bytes()).as_ref(), Ok(&written));
        }
    }
}

/// Transport streams, MP4, MXF, Matroska, and WAV files with bursts.
pub fn containers(input: &[u8]) {
    let (mut dice, bytes) = sealed(input, seal::container);
    let mut file = File::new(&bytes);
    file.selection.track = dice.pick(&[None, None, None, None, None, None, Some(1), Some(2)]);
    file.run_one_of(CONTAINER_JOBS, &mut dice);
}

/// An SDP, a zero byte and a capture. The SDP may be empty.
pub fn flows(input: &[u8]) {
    let (mut dice, bytes) = Dice::split(input);
    let Some(end) = memchr::memchr(0, bytes) else { return };
    let file = File { sdp: Sdp::read(&bytes[..end]).ok(), ..File::new(&bytes[end + 1..]) };
    file.run_one_of(&[Inspect, Dump, DumpPackets, Validate, Convert, Render], &mut dice);
}

/// ADM and serial ADM as XML.
pub fn adm(input: &[u8]) {
    let (mut dice, bytes) = Dice::split(input);
    if !dice.one_in(LAW_ODDS) {
        let jobs = [Inspect, Dump, Validate, Validate, Compare, Convert, Convert, Conform];
        return File::new(bytes).run_one_of(&jobs, &mut dice);
    }
    if let Ok(document) = adm::Document::read(bytes) {
        let xml = document.to_xml();
        assert_eq!(xml.parse().map(|again: adm::Document| again.to_xml()), Ok(xml));
        if let Ok((conformed, _)) = document.conform(Default::default(), Default::default()) {
            assert!(conformed.to_xml().parse::<adm::Document>().is_ok());
        }
    }
}

/// WAV files with ADM and `dbmd`.
pub fn bw64(input: &[u8]) {
    let (mut dice, bytes) = sealed(input, seal::wave);
    let jobs = [Inspect, Dump, Validate, Convert, Measure, Render, Render, Conform];
    File::new(&bytes).run_one_of(&jobs, &mut dice);
}
