//! A listener's choice among programmes and objects.

/// What to listen to.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// The id, name or language of an ADM programme or a PMD presentation. The default is the first.
    pub programme: Option<String>,
    /// The ids or names of the objects to play of ADM's complementary groups.
    pub objects: Vec<String>,
}
