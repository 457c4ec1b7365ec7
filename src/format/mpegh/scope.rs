//! The part of a scene that a loudness value or a DRC set is for.

/// What loudness or DRC applies to.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// Type 0: the default scene.
    #[default]
    Scene,
    /// Type 1: the group of this id by itself.
    GroupAlone(u8),
    /// Type 2: the scene with the group of this id.
    Group(u8),
    /// Type 3: the preset of this id.
    Preset(u8),
}

/// `loudnessInfoType` and `drcInstructionsType`.
pub(super) mod code {
    pub const SCENE: u8 = 0;
    pub const GROUP_ALONE: u8 = 1;
    pub const GROUP: u8 = 2;
    pub const PRESET: u8 = 3;
}
