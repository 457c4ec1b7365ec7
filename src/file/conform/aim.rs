//! What a file is conformed to.

use crate::format::adm::Profile;
use crate::room::Layout;

/// What to conform a file to.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Aim {
    /// The level and the types.
    pub profile: Profile,
    /// What objects and HOA are rendered to if the profile lacks them. The default is the largest of
    /// 4+5+0, 0+5+0 and 0+2+0 that the level has tracks for.
    pub layout: Option<Layout>,
}
