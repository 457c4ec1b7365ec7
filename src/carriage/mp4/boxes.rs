//! The boxes that an MP4 file is made of (ISO/IEC 14496-12, 4.2).

pub(super) const SHORT_HEADER_BYTES: u64 = 8;
pub(super) const LONG_HEADER_BYTES: u64 = 16;

// The values of the 32-bit size that are not sizes.
const SIZE_TO_END: u32 = 0;
const SIZE_IS_LONG: u32 = 1;

pub(super) struct BoxHeader {
    pub kind: [u8; 4],
    pub header_bytes: u64,
    /// Of the whole box, with its header.
    pub size: u64,
}

impl BoxHeader {
    /// The header that `bytes` start with. The size is cut to `room`.
    pub fn read(bytes: &[u8], room: u64) -> Option<Self> {
        let (size, rest) = bytes.split_first_chunk()?;
        let (&kind, rest) = rest.split_first_chunk()?;
        let (header_bytes, size) = match u32::from_be_bytes(*size) {
            SIZE_TO_END => (SHORT_HEADER_BYTES, room),
            SIZE_IS_LONG => (LONG_HEADER_BYTES, u64::from_be_bytes(*rest.first_chunk()?)),
            size => (SHORT_HEADER_BYTES, size.into()),
        };
        (size >= header_bytes).then_some(Self { kind, header_bytes, size: size.min(room) })
    }
}

/// The type and content of each box in `bytes`.
pub(super) fn boxes(mut bytes: &[u8]) -> impl Iterator<Item = ([u8; 4], &[u8])> {
    std::iter::from_fn(move || {
        let header = BoxHeader::read(bytes, bytes.len() as u64)?;
        let whole = bytes.split_off(..header.size as usize)?;
        Some((header.kind, &whole[header.header_bytes as usize..]))
    })
}

/// The content of each box of one type.
pub(super) fn children<'a>(bytes: &'a [u8], wanted: &[u8; 4]) -> impl Iterator<Item = &'a [u8]> {
    boxes(bytes).filter(move |(kind, _)| kind == wanted).map(|(_, content)| content)
}

/// The content of the first box along `path`.
pub(super) fn find<'a>(bytes: &'a [u8], path: &[&[u8; 4]]) -> Option<&'a [u8]> {
    path.iter().try_fold(bytes, |bytes, kind| children(bytes, kind).next())
}

/// The 32-bit words of a full box, the first being its version and flags.
pub(super) fn words(content: Option<&[u8]>) -> impl Iterator<Item = u32> + Clone {
    content.unwrap_or_default().as_chunks().0.iter().map(|word| u32::from_be_bytes(*word))
}
