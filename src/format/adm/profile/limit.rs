//! How much each level allows (1.3).

/// A row of tables 1 to 3. Level 4 is unbounded.
#[derive(Clone, Copy)]
pub(crate) struct Limit {
    pub table: u8,
    levels: [usize; 3],
}

#[rustfmt::skip]
impl Limit {
    pub const PROGRAMMES: Self =           Self { table: 1, levels: [4, 16, 32] };
    pub const CONTENTS: Self =             Self { table: 1, levels: [4, 16, 128] };
    pub const OBJECTS: Self =              Self { table: 1, levels: [8, 64, 512] };
    pub const CONCURRENT_OBJECTS: Self =   Self { table: 1, levels: [4, 20, 128] };
    pub const INTERACTIVE_OBJECTS: Self =  Self { table: 1, levels: [1, 4, 16] };
    pub const COMPLEMENTARY_GROUPS: Self = Self { table: 1, levels: [4, 16, 64] };
    pub const OBJECT_NESTING: Self =       Self { table: 1, levels: [2, 2, 4] };
    pub const PACKS: Self =                Self { table: 2, levels: [16, 64, 256] };
    pub const PACK_NESTING: Self =         Self { table: 2, levels: [1, 2, 4] };
    pub const CHANNELS: Self =             Self { table: 2, levels: [32, 128, 512] };
    pub const TRACK_UIDS: Self =           Self { table: 2, levels: [32, 128, 512] };
    pub const LABEL_LENGTH: Self =         Self { table: 3, levels: [32, 32, 32] };
    pub const TRACKS: Self =               Self { table: 3, levels: [32, 64, 128] };

    pub fn at(self, level: u8) -> usize {
        self.levels.get(usize::from(level) - 1).copied().unwrap_or(usize::MAX)
    }
}
