//! A whole syncframe: its CRCs, and how they follow a change to its header.

use crc_fast::{CrcAlgorithm, Digest};

use super::bsi::{Bsi, Codec};
use super::emdf;
use super::field::Field;
use crate::Result;
use crate::error::{ensure, error};

/// Polynomial 0x8005, from zero, not reflected. The sync word is not covered.
const CRC: CrcAlgorithm = CrcAlgorithm::Crc16Umts;
const POLYNOMIAL: u16 = 0x8005;
const SYNC_BYTES: usize = 2;
const CRC_BYTES: usize = 2;

pub(crate) struct Syncframe<'a> {
    pub bytes: &'a [u8],
    pub bsi: Bsi,
    failed_crc: Option<&'static str>,
}

/// The bytes at the two ends of a frame that give it another header.
#[derive(Debug, Clone)]
pub(crate) struct Patch {
    pub bsi: Bsi,
    pub crc2: [u8; CRC_BYTES],
}

fn crc(bytes: &[u8]) -> u16 {
    crc_fast::checksum(CRC, bytes) as u16
}

impl<'a> Syncframe<'a> {
    /// The frame that `bytes` start with, in big-endian order. It may fail a CRC.
    pub fn at_start_of(bytes: &'a [u8]) -> Result<Self> {
        let bsi = Bsi::parse(bytes)?;
        let (length, left) = (bsi.frame_bytes(), bytes.len());
        ensure!(length <= left, Truncated, "a syncframe is cut off after {left} of {length} bytes");
        let bytes = &bytes[..length];
        // In AC-3 the first five eighths have a CRC of their own, which leaves zero for the rest.
        let words = length / 2;
        let first_part = match bsi.codec() {
            Codec::Ac3 => 2 * (words / 2 + words / 8),
            Codec::Eac3 => SYNC_BYTES,
        };
        let failed_crc = if crc(&bytes[SYNC_BYTES..first_part]) != 0 {
            Some("crc1")
        } else {
            (crc(&bytes[first_part..]) != 0).then_some("crc2")
        };
        Ok(Self { bytes, bsi, failed_crc })
    }

    /// Each frame of a buffer that holds only whole ones. Nothing follows an error.
    pub fn all_in(mut bytes: &'a [u8]) -> impl Iterator<Item = Result<Self>> {
        std::iter::from_fn(move || {
            let frame = (!bytes.is_empty()).then(|| Self::at_start_of(bytes))?;
            bytes = frame.as_ref().map_or(&[], |frame| &bytes[frame.bytes.len()..]);
            Some(frame)
        })
    }

    pub fn is_intact(&self) -> bool {
        self.failed_crc.is_none()
    }

    pub fn check(&self) -> Result<()> {
        match self.failed_crc {
            Some(name) => Err(error!(Checksum, "the syncframe fails its CRC ({name})")),
            None => Ok(()),
        }
    }

    pub fn crc2(&self) -> [u8; CRC_BYTES] {
        self.bytes.last_chunk().copied().unwrap_or_default()
    }

    /// Whether the frame has an EMDF container, or announces JOC, which travels in one.
    pub fn has_emdf(&self) -> bool {
        self.bsi.joc_complexity().is_some() || emdf::is_in(self.bytes)
    }

    /// What makes this frame, which must be intact, an intact one with the header `bsi`.
    pub fn patch(&self, mut bsi: Bsi) -> Patch {
        let mut crc2 = self.crc2();
        match self.bsi.get(Field::Crc1) {
            // With crc1 right, the first part leaves zero as before, so crc2 stays.
            Some(crc1) => _ = bsi.set(Field::Crc1, crc1 ^ crc1_of_difference(&self.bsi, &bsi)),
            None => {
                let mut digest = Digest::new(CRC);
                digest.update(&bsi.bytes()[SYNC_BYTES..]);
                digest.update(&self.bytes[bsi.bytes().len()..self.bytes.len() - CRC_BYTES]);
                crc2 = (digest.finalize() as u16).to_be_bytes();
            }
        }
        Patch { bsi, crc2 }
    }
}

/// The change to `crc1` that cancels the changes after it. As it stands before its data, the
/// CRC's register is run backwards over them.
fn crc1_of_difference(old: &Bsi, new: &Bsi) -> u16 {
    const TOP_BIT: u16 = 0x8000;

    let pairs = old.bytes().iter().zip(new.bytes()).skip(SYNC_BYTES + CRC_BYTES);
    let mut register = 0;
    for (old, new) in pairs.rev() {
        register ^= u16::from(old ^ new);
        for _ in 0..8 {
            let is_odd = register & 1 == 1;
            register = if is_odd { (register ^ POLYNOMIAL) >> 1 | TOP_BIT } else { register >> 1 };
        }
    }
    register
}

impl Patch {
    pub fn write(&self, frame: &mut [u8]) {
        let (head, crc2_at) = (self.bsi.bytes(), frame.len() - CRC_BYTES);
        frame[..head.len()].copy_from_slice(head);
        frame[crc2_at..].copy_from_slice(&self.crc2);
    }
}
