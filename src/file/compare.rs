//! One file against another.

use super::Source;
use crate::Result;

/// A file's programmes, with their languages, layouts and loudness, to check another against.
#[derive(Debug, Clone)]
pub struct Outline(pub(super) crate::stream::Outline);

impl Source<'_> {
    /// The programmes that the file starts with. Of several streams, ADM is taken before PMD, and
    /// PMD before RDD 6.
    pub fn outline(&mut self) -> Result<Outline> {
        let chosen = self.choose(None)?;
        Ok(Outline(self.survey(chosen)?.settled.outline()))
    }
}
