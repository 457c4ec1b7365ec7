//! The loudspeakers of a file's channels, as the mask of `WAVE_FORMAT_EXTENSIBLE`.

use super::{EXTENSIBLE, Format, Wave};

/// Where in an extensible `fmt ` chunk the mask is.
const MASK_OFFSET: usize = 20;

/// What follows the format's tag in the GUID of an extensible `fmt ` chunk.
const GUID_TAIL: [u8; 14] = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xaa, 0, 0x38, 0x9b, 0x71];

/// The bytes of an extensible `fmt ` chunk that follow the field with this number.
const EXTENSION_BYTES: u16 = 22;

impl Wave {
    /// The file's own mask, if it gives every channel a loudspeaker.
    pub fn channel_mask(&self) -> Option<u32> {
        self.written_mask().filter(|mask| mask.count_ones() as usize == self.format.channels)
    }

    /// The mask that `wavparse` assumes for a file that has none.
    pub fn customary_mask(&self) -> Option<u32> {
        match (self.written_mask(), self.format.channels) {
            (None, _) => self.format.customary_mask(),
            (Some(0), channels @ (3 | 4 | 6 | 8 | 9 | 11)) => Some((1 << channels) - 1),
            _ => None,
        }
    }

    fn written_mask(&self) -> Option<u32> {
        let is_extensible = self.format_bytes.starts_with(&EXTENSIBLE.to_le_bytes());
        let mask = self.format_bytes.get(MASK_OFFSET..)?.first_chunk().filter(|_| is_extensible)?;
        Some(u32::from_le_bytes(*mask))
    }
}

impl Format {
    /// The mask that `wavparse` assumes for a `fmt ` chunk that is not extensible.
    pub fn customary_mask(self) -> Option<u32> {
        match self.channels {
            4 => Some(0x33),
            5 => Some(0x37),
            6 => Some(0x3f),
            8 => Some(0x63f),
            _ => None,
        }
    }

    /// The content of `fmt `, which is extensible if there is a mask to hold.
    pub fn to_bytes_with(self, mask: Option<u32>) -> Vec<u8> {
        let plain = self.to_bytes();
        let Some(mask) = mask else { return plain };
        let (tag, fields) = plain.split_at(2);
        let mut bytes = EXTENSIBLE.to_le_bytes().to_vec();
        bytes.extend(fields);
        bytes.extend(EXTENSION_BYTES.to_le_bytes());
        bytes.extend((8 * self.sample_bytes as u16).to_le_bytes());
        bytes.extend(mask.to_le_bytes());
        bytes.extend(tag);
        bytes.extend(GUID_TAIL);
        bytes
    }
}
