use super::*;
use crate::ErrorKind;
use crate::base::bits::Writer;
use crate::format::ac3::{DrcProfile, Dynrng};
use crate::format::rdd6::{DolbyDigitalComplete, PitchShift};

const CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_UMTS);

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
    for (mut bytes, size) in [(metadata.finish(), 28), (vec![], 2), (vec![], 2), (extension, 5)] {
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

#[test]
fn a_rewritten_frame_passes_its_crc_with_or_without_a_key() {
    let overrides = "1:dialnorm=-18, description=A, orig_id=3".parse().unwrap();
    for key in [None, Some(0x5a5a5)] {
        let (new, faults) = rewrite(&frame(key), 20, &overrides, 1).unwrap();
        let again = to_rdd6(&new, 20).unwrap().unwrap();
        assert_eq!([0, 1].map(|id| again.essential(id).unwrap().dialnorm.db()), [-31, -18]);
        assert_eq!(again.dolby_e().unwrap().description_text[..2], *b"AA");
        assert_eq!(
            Vec::from_iter(faults.iter().map(Error::to_string)),
            ["orig_id cannot be changed in Dolby E"]
        );
    }
}
