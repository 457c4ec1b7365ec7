//! Loudspeaker layouts by their CICP index, and the downmixes to them.

/// A downmix that the stream provides for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Downmix {
    /// `downmixId`.
    pub id: u8,
    /// `downmixType`: 0 by the default rules, 1 by matrices.
    pub kind: u8,
    /// The CICP index of its layout.
    pub layout: u8,
}

/// The loudspeakers of a CICP layout, as people write them, and their number.
pub(super) fn cicp_layout(index: u8) -> Option<(&'static str, usize)> {
    const LAYOUTS: [(&str, usize); 20] = [
        ("1.0", 1),
        ("2.0", 2),
        ("3.0", 3),
        ("4.0", 4),
        ("5.0", 5),
        ("5.1", 6),
        ("7.1 front", 8),
        ("1+1", 2),
        ("2/1", 3),
        ("2/2", 4),
        ("6.1", 7),
        ("7.1", 8),
        ("22.2", 24),
        ("5.1.2", 8),
        ("10.2", 12),
        ("5.1.4", 10),
        ("5.1.6", 12),
        ("7.1.6", 14),
        ("7.1.4", 12),
        ("9.1.4", 14),
    ];
    LAYOUTS.get(usize::from(index).checked_sub(1)?).copied()
}
