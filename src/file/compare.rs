//! One file against another.

use super::Source;
use crate::Result;

/// A file's programmes, with their languages, layouts and loudness, to check another against.
#[derive(Debug, Clone)]
pub struct Outline(pub(super) crate::stream::Outline);

impl Source<'_> {
    /// The programmes that the first selected stream starts with.
    pub fn outline(&mut self) -> Result<Outline> {
        Ok(Outline(self.survey()?.settled.outline()))
    }
}
