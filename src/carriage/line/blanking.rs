//! The ten-bit values of samples that carry nothing.

pub(super) const LUMA_BLANKING: u16 = 0x040;
pub(super) const CHROMA_BLANKING: u16 = 0x200;
