//! The metadata of a Dolby E frame, as RDD 6. The audio is not decoded.
//!
//! A frame is a sync word and then blocks, each ending in a CRC word: metadata, two of audio,
//! metadata extension, and more that are not read.

use super::ac3::{DataRate, Dynrng};
use super::rdd6::{
    self, Ac3Timecode, Bsi, DolbyDigitalComplete, DolbyEComplete, FrameRateCode, Payload,
    PitchShift,
};
use crate::Result;
use crate::base::bits::{Code, Fields, Reader, Syntax, Traced, Writer};
use crate::error::{ensure, error};

/// For 16, 20 and 24-bit words. The low bit says that each block starts with a key.
const SYNC_WORDS: [(u32, u32); 3] = [(16, 0x078e), (20, 0x0788e), (24, 0x07888e)];

/// Polynomial 0x8005, from zero, not reflected.
const CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_UMTS);

/// Frame rate codes from here up are 50, 59.94 and 60 fps, three more than those of half the rate.
const FIRST_HIGH_RATE: u8 = 6;

/// Whether the payload of a burst starts as Dolby E does.
pub fn is_frame(payload: &[u8], word_bits: u32) -> bool {
    let sync = Reader::new(payload).read::<u32>("sync word", word_bits.min(32));
    sync.is_ok_and(|sync| SYNC_WORDS.contains(&(word_bits, sync & !1)))
}

/// The RDD 6 frame for a burst's payload, whose metadata blocks must pass their CRCs.
///
/// RDD 6 has no rate above 30 fps, so at those only every second frame gives one.
pub fn to_rdd6(payload: &[u8], word_bits: u32) -> Result<Option<rdd6::Frame>> {
    decode(payload, word_bits, false).map(|(frame, _)| frame)
}

/// Every raw code of the two metadata blocks.
pub(crate) fn list(payload: &[u8], word_bits: u32) -> Result<Fields> {
    decode(payload, word_bits, true).map(|(_, fields)| fields)
}

fn decode(
    payload: &[u8],
    word_bits: u32,
    is_listing: bool,
) -> Result<(Option<rdd6::Frame>, Fields)> {
    ensure!(is_frame(payload, word_bits), Malformed, "no Dolby E sync word");
    let mut reader = Reader::new(payload);
    let is_keyed = reader.read::<u32>("sync word", word_bits)? & 1 == 1;
    let mut blocks = Blocks { reader, word_bits, is_keyed };

    let (block, crc) = blocks.take("metadata", blocks.metadata_size()?)?;
    let mut trace = Traced::new(&block, is_listing);
    trace.note("payload_words", 8 * payload.len() / word_bits as usize);
    trace.note("key_present", u8::from(is_keyed));
    let mut metadata = Metadata::read(&mut trace)?;
    trace.note("metadata_crc", crc);

    if metadata.extension_words == 0 {
        return Ok((metadata.into_rdd6(), trace.finish()));
    }
    blocks.skip_audio(metadata.audio_words)?;
    let (extension, extension_crc) = blocks.take("metadata extension", metadata.extension_words)?;
    let mut trace = trace.continue_with(&extension);
    metadata.read_extension(&mut trace)?;
    trace.note("metadata_extension_crc", extension_crc);
    Ok((metadata.into_rdd6(), trace.finish()))
}

struct Blocks<'a> {
    reader: Reader<'a>,
    word_bits: u32,
    is_keyed: bool,
}

impl Blocks<'_> {
    fn key(&self, reader: &mut Reader<'_>) -> Result<u32> {
        if self.is_keyed { reader.read("key", self.word_bits) } else { Ok(0) }
    }

    fn metadata_size(&self) -> Result<usize> {
        let mut ahead = self.reader.clone();
        let first =
            self.key(&mut ahead)? ^ ahead.read::<u32>("metadata_segment_size", self.word_bits)?;
        Ok((first >> (self.word_bits - 14) & 0x3ff) as usize)
    }

    fn skip_audio(&mut self, words: usize) -> Result<()> {
        let framing = 2 * (1 + usize::from(self.is_keyed));
        self.reader.skip("the audio", (words + framing) * self.word_bits as usize)
    }

    /// A block of `size` words without its key, and its CRC word.
    fn take(&mut self, name: &'static str, size: usize) -> Result<(Vec<u8>, u32)> {
        let mut reader = self.reader.clone();
        let key = self.key(&mut reader)?;
        let words =
            (0..size).map(|_| reader.read(name, self.word_bits)).collect::<Result<Vec<u32>>>()?;
        let crc: u32 = reader.read("the CRC", self.word_bits)?;
        self.reader = reader;

        // Whether the key hides the CRC word, and whether the CRC covers hidden words, is unknown.
        let passes = |(word_key, crc_key): (u32, u32)| {
            CRC.checksum(
                &self.pack(words.iter().map(|word| word ^ word_key).chain([crc ^ crc_key])),
            ) == 0
        };
        let is_intact = [(0, 0), (key, key), (key, 0)].into_iter().any(passes);
        ensure!(is_intact, Checksum, "the Dolby E {name} fails its CRC");
        Ok((self.pack(words.iter().map(|word| word ^ key)), crc))
    }

    /// Zero bits after the last word leave a CRC of zero as it is.
    fn pack(&self, words: impl Iterator<Item = u32>) -> Vec<u8> {
        let mut writer = Writer::default();
        for word in words {
            writer.put(self.word_bits, word.into());
        }
        writer.finish()
    }
}

#[derive(Default)]
struct Metadata {
    header: DolbyEComplete,
    frame_count: u16,
    is_high_rate: bool,
    audio_words: usize,
    extension_words: usize,
    programs: Vec<DolbyDigitalComplete>,
    /// `ac3_compr2` and `ac3_dynrng5` to 8.
    second_halves: Vec<(u8, [u8; 4])>,
}

impl Metadata {
    fn read(trace: &mut Traced<'_>) -> Result<Self> {
        let mut metadata = Self::default();
        let header = &mut metadata.header;
        trace.read::<u8>("metadata_revision_id", 4)?;
        trace.read::<u16>("metadata_segment_size", 10)?;
        trace.field("program_config", 6, &mut header.essential.program_config)?;
        let config = header.essential.program_config;
        let programs = config.programs().count();
        let channels = config.channel_count();
        ensure!(channels > 0, Unsupported, "program_config is {config}");
        let code: u8 = trace.read("frame_rate_code", 4)?;
        let rate = rdd6_rate(code);
        let original = rdd6_rate(trace.read("original_frame_rate_code", 4)?);
        let per_second = |code: FrameRateCode| code.rate().map(|rate| rate.per_second());
        let current = per_second(rate)
            .ok_or_else(|| error!(Unsupported, "frame_rate_code {code} is reserved"))?;
        let ratio = current / per_second(original).unwrap_or(current);
        header.essential.frame_rate = rate;
        header.essential.pitch_shift = PitchShift((1024.0 * ratio.log2()).round() as i16);
        metadata.is_high_rate = code >= FIRST_HIGH_RATE;
        metadata.frame_count = trace.read("frame_count", 16)?;
        trace.field("SMPTE_time_code", 64, &mut header.timecode)?;
        trace.read::<u8>("metadata_reserved_bits", 8)?;

        for _ in 0..channels {
            metadata.audio_words += trace.read_item::<usize>("channel_subsegment_size", 10)?;
        }
        if !metadata.is_high_rate {
            metadata.extension_words = trace.read("metadata_extension_segment_size", 8)?;
        }
        trace.read::<u8>("meter_segment_size", 8)?;
        for character in &mut header.description_text[..programs] {
            trace.item("description_text", 8, character)?;
            trace.read_item::<u8>("bandwidth_id", 2)?;
        }
        for [begin, end] in &mut header.reserved_gains[..channels] {
            trace.read_item::<u8>("revision_id", 4)?;
            trace.read_item::<u8>("bitpool_type", 1)?;
            trace.item("begin_gain", 10, begin)?;
            trace.item("end_gain", 10, end)?;
        }
        subsegments(trace, "subsegments", |trace, id| {
            metadata.programs = read_programs(trace, id, programs as u8)?;
            Ok(())
        })?;
        Ok(metadata)
    }

    fn read_extension(&mut self, trace: &mut Traced<'_>) -> Result<()> {
        let read_program = |trace: &mut Traced<'_>| {
            let compr = trace.read("ac3_compr2", 8)?;
            let mut dynrng = [0; 4];
            let names = ["ac3_dynrng5", "ac3_dynrng6", "ac3_dynrng7", "ac3_dynrng8"];
            for (name, word) in names.into_iter().zip(&mut dynrng) {
                trace.field(name, 8, word)?;
            }
            Ok((compr, dynrng))
        };
        subsegments(trace, "extension_subsegments", |trace, _| {
            let halves = self.programs.iter().map(|_| trace.entry("programs", read_program));
            self.second_halves = halves.collect::<Result<_>>()?;
            Ok(())
        })
    }

    fn into_rdd6(mut self) -> Option<rdd6::Frame> {
        // The frames that are left out have every other character, and half a text is worse than none.
        if self.is_high_rate {
            self.header.description_text = Default::default();
        }
        let mut frame = rdd6::Frame::new(self.header, &self.programs);
        frame.set_frame_count(self.frame_count >> u16::from(self.is_high_rate));
        for payload in frame.payloads_mut() {
            match payload {
                Payload::DolbyDigitalComplete(program) if !program.bsi.is_extended() => {
                    program.essential.data_rate = DataRate::from_code(0);
                }
                Payload::DolbyDigitalEssential { program, .. } => {
                    let index = usize::from(program.program_id);
                    program.data_rate = self.programs[index].essential.data_rate;
                    // With a profile the extension holds filler, where RDD 6 repeats the profile.
                    if let Some(&(compr, codes)) = self.second_halves.get(index) {
                        if program.compr.is_word {
                            program.compr.code = compr;
                        }
                        if program.dynrng.are_words {
                            program.dynrng = Dynrng { are_words: true, codes };
                        }
                    }
                }
                _ => {}
            }
        }
        (!self.is_high_rate || self.frame_count.is_multiple_of(2)).then_some(frame)
    }
}

fn rdd6_rate(code: u8) -> FrameRateCode {
    FrameRateCode::from_code(
        if (FIRST_HIGH_RATE..=8).contains(&code) { code - 3 } else { code }.into(),
    )
}

/// Passes a list of subsegments, giving `body` those of AC-3 parameters: ids 1 and 2.
fn subsegments(
    trace: &mut Traced<'_>,
    name: &str,
    mut body: impl FnMut(&mut Traced<'_>, u8) -> Result<()>,
) -> Result<()> {
    while let Ok(id @ 1..) = trace.reader.read::<u8>("subsegment id", 4) {
        trace.entry(name, |trace| {
            trace.note("id", id);
            let length = trace.read("length", 12)?;
            let mut end = trace.reader.clone();
            end.skip("a subsegment", length)?;
            if id <= 2 {
                body(trace, id)?;
            }
            ensure!(
                trace.reader.remaining() >= end.remaining(),
                Malformed,
                "subsegment {id} is too short"
            );
            trace.reader = end;
            Ok(())
        })?;
    }
    Ok(())
}

fn read_programs(
    trace: &mut Traced<'_>,
    subsegment: u8,
    count: u8,
) -> Result<Vec<DolbyDigitalComplete>> {
    let read_program = |program_id| {
        let mut program = DolbyDigitalComplete::default();
        program.essential.program_id = program_id;
        if subsegment == 2 {
            program.bsi = Bsi::Timecode(Ac3Timecode::default());
        }
        trace.entry("programs", |trace| {
            trace.field("ac3_datarate", 5, &mut program.essential.data_rate)?;
            program.parameter_syntax(trace)?;
            if let Some(fields) = trace.fields() {
                name_reserved_fields(fields);
            }
            Ok(program)
        })
    };
    let programs = (0..count).map(read_program).collect::<Result<_>>()?;
    for index in 0..usize::from(count) {
        let is_present: bool = trace.reader.read("ac3_addbsie", 1)?;
        if is_present {
            let length: usize = trace.reader.read("ac3_addbsil", 6)?;
            trace.reader.skip("ac3_addbsi", 8 * (length + 1))?;
        }
        if let Some(fields) = trace.fields() {
            fields["programs"][index]["ac3_addbsie"] = is_present.listed();
        }
    }
    Ok(programs)
}

/// Two fields that RDD 6 reserves have names in Dolby E.
fn name_reserved_fields(fields: &mut Fields) {
    let renamed = std::mem::take(fields).into_iter().map(|(name, code)| match name.as_str() {
        "reserved_8" => ("ac3_xbsi2".into(), code),
        "reserved_1" => ("ac3_encinfo".into(), code),
        _ => (name, code),
    });
    *fields = renamed.collect();
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;
    use crate::format::ac3::DrcProfile;

    /// A 2+2 frame of 20-bit words. Programme 0 has profiles and programme 1 gain words.
    fn frame(key: Option<u32>) -> Vec<u8> {
        let mut metadata = Writer::default();
        let mut put = |fields: &[(u32, u64)]| {
            for &(width, code) in fields {
                metadata.put(width, code);
            }
        };
        put(&[(4, 0), (10, 28), (6, 19), (4, 3), (4, 2), (16, 77), (64, 0x3f << 48), (8, 0)]);
        put(&[(10, 1); 4]);
        put(&[(8, 5), (8, 0), (10, 0), (10, 0)]);
        put(&[(25, 1 << 21 | 0x3c0 << 10 | 0x3c0); 4]);
        put(&[(4, 1), (12, 242)]);
        for is_word in [false, true] {
            let mut program = DolbyDigitalComplete::default();
            program.essential.compr.is_word = is_word;
            program.essential.compr.code = 2;
            program.essential.dynrng = Dynrng { are_words: is_word, codes: [5, 0, 0, 0] };
            metadata.put(5, 31);
            program.parameter_syntax(&mut metadata).unwrap();
        }
        let extension = [&[0x10, 80][..], &[10; 5], &[21, 22, 23, 24, 25]].concat();

        let mut payload = Writer::default();
        payload.put(20, 0x0788e | u64::from(key.is_some()));
        for (mut bytes, size) in [(metadata.finish(), 28), (vec![], 2), (vec![], 2), (extension, 5)]
        {
            bytes.resize(100, 0);
            let mut reader = Reader::new(&bytes);
            let words: Vec<u32> = (0..size).map(|_| reader.read("word", 20).unwrap()).collect();
            // The CRC word's top four bits take part, and leading zeros change nothing.
            let mut covered = Writer::default();
            covered.put((8 - (size * 20 + 4) % 8) % 8, 0);
            for &word in words.iter() {
                covered.put(20, word.into());
            }
            let crc = u32::from(CRC.checksum(&covered.finish()));
            let hidden = words.into_iter().chain([crc]).map(|word| word ^ key.unwrap_or(0));
            for word in key.into_iter().chain(hidden) {
                payload.put(20, word.into());
            }
        }
        payload.finish()
    }

    #[test]
    fn the_second_half_repeats_profiles_and_takes_gain_words() {
        for key in [None, Some(0x5a5a5)] {
            let frame = to_rdd6(&frame(key), 20).unwrap().unwrap();
            let [first, second] = [0, 1].map(|program| *frame.essential(program).unwrap());
            assert_eq!(
                (first.compr.profile(), first.dynrng.profile()),
                (Some(DrcProfile::FilmLight), Some(DrcProfile::Speech))
            );
            assert_eq!((second.compr.code, second.dynrng.codes), (21, [22, 23, 24, 25]));
            assert_eq!(
                (frame.frame_count(), frame.header().unwrap().pitch_shift),
                (77, PitchShift(60))
            );
        }
    }

    #[test]
    fn both_metadata_blocks_are_checked() {
        for byte in [20, 95] {
            let mut payload = frame(None);
            payload[byte] ^= 4;
            assert_eq!(to_rdd6(&payload, 20).unwrap_err().kind(), ErrorKind::Checksum);
        }
    }
}
