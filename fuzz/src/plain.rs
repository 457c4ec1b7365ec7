//! Plain forms of ancillary packets and bursts, in which payloads are whole bytes.
//!
//! On the wire a payload lies in words of 10, 20 or 24 bits, where inserting or copying bytes only
//! breaks it. The fuzzer changes the plain form, and the harness makes the wire form from that.

use bitvec::prelude::*;
use gstaudiometa::carriage::st291::Packet;

use super::dice::Dice;

/// The channels of the audio that bursts are written into.
pub const CHANNELS: usize = 2;
const SAMPLE_BYTES: usize = 3;
const SAMPLE_BITS: usize = 8 * SAMPLE_BYTES;
/// The audio ends with the burst that passes this, which is four frames at 25 fps.
const MAX_SAMPLES: usize = 4 * 1920;
const WORD_SIZES: [usize; 3] = [16, 20, 24];
/// Pa and Pb of 24 bits. Those of the smaller words are their low bits.
const SYNC_WORDS: [u32; 2] = [0x96_f872, 0xa5_4e1f];
const LANES: [&[usize]; 3] = [&[0, 1], &[0], &[1]];

/// A packet is its line in two bytes, its DID, SDID and length, and its data.
pub fn write_packets(packets: &[Packet]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for packet in packets {
        let Ok(data) = packet.data() else { continue };
        bytes.extend(packet.position.line.to_be_bytes());
        bytes.extend([packet.did(), packet.sdid(), data.len() as u8]);
        bytes.extend(data);
    }
    bytes
}

pub fn read_packets(bytes: &[u8]) -> Vec<Packet> {
    const LINE_MASK: u16 = 0x7ff;
    let (mut dice, mut packets) = (Dice(bytes), Vec::new());
    while !dice.is_spent() {
        let (line, did, sdid, length) = (dice.roll_twice(), dice.roll(), dice.roll(), dice.roll());
        let mut packet = Packet::new(did, sdid, dice.take(length.into())).unwrap();
        packet.position.line = line & LINE_MASK;
        packet.position.chroma = line > LINE_MASK;
        packets.push(packet);
    }
    packets
}

pub struct Burst {
    /// The samples from the start of the burst before to its own.
    pub distance: u16,
    /// An index into [`LANES`].
    pub lane: u8,
    pub word_bits: usize,
    /// The top 16 bits of Pc.
    pub info: u16,
    /// The bits by which Pd falls short of the payload.
    pub spare_bits: u8,
    pub payload: Vec<u8>,
}

/// A burst is the fields of [`Burst`] in order, with two bytes of length before the payload.
pub fn write_bursts(bursts: &[Burst]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for burst in bursts {
        let size = WORD_SIZES.iter().position(|&bits| bits == burst.word_bits).unwrap();
        bytes.extend(burst.distance.to_be_bytes());
        bytes.extend([burst.lane, size as u8]);
        bytes.extend(burst.info.to_be_bytes());
        bytes.push(burst.spare_bits);
        bytes.extend((burst.payload.len() as u16).to_be_bytes());
        bytes.extend(&burst.payload);
    }
    bytes
}

pub fn read_bursts(bytes: &[u8]) -> Vec<Burst> {
    let (mut dice, mut bursts) = (Dice(bytes), Vec::new());
    while !dice.is_spent() {
        let (distance, lane, word_bits) = (dice.roll_twice(), dice.roll(), dice.pick(&WORD_SIZES));
        let (info, spare_bits, length) = (dice.roll_twice(), dice.roll(), dice.roll_twice());
        let payload = dice.take(length.into()).to_vec();
        bursts.push(Burst { distance, lane, word_bits, info, spare_bits, payload });
    }
    bursts
}

/// S24LE with `bursts` in it. One that comes too soon overwrites the end of the one before.
pub fn audio_with(bursts: &[Burst]) -> Vec<u8> {
    let (mut audio, mut start) = (Vec::new(), 0);
    for burst in bursts {
        start += usize::from(burst.distance);
        if start > MAX_SAMPLES {
            break;
        }
        let lane = LANES[usize::from(burst.lane) % LANES.len()];
        let words = words_of(burst);
        let end = start + words.len().div_ceil(lane.len());
        audio.resize(audio.len().max(end * CHANNELS * SAMPLE_BYTES), 0);
        for (index, word) in words.into_iter().enumerate() {
            let place = (start + index / lane.len()) * CHANNELS + lane[index % lane.len()];
            let sample = (word << (SAMPLE_BITS - burst.word_bits)).to_le_bytes();
            audio[place * SAMPLE_BYTES..][..SAMPLE_BYTES].copy_from_slice(&sample[..SAMPLE_BYTES]);
        }
    }
    audio
}

/// The preamble and the payload.
fn words_of(burst: &Burst) -> Vec<u32> {
    let length = (8 * burst.payload.len()).saturating_sub(burst.spare_bits.into());
    let mut words = SYNC_WORDS.to_vec();
    words.extend([u32::from(burst.info) << (burst.word_bits - 16), length as u32]);
    for bits in burst.payload.view_bits::<Msb0>()[..length].chunks(burst.word_bits) {
        words.push(bits.load_be::<u32>() << (burst.word_bits - bits.len()));
    }
    words
}
