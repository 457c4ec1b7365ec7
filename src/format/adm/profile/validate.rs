//! Runs the checks over a document.

use super::report::Report;
use super::{
    Essence, Profile, Verdict, blocks, content, contradictions, format, levels, matrices, tables,
    vocabulary,
};
use crate::Finding;
use crate::format::adm::Document;

impl Document {
    /// Checks every rule of the profile. A frame is spared those that need all of a channel's blocks.
    pub fn validate(&self, profile: Profile, essence: Essence) -> Verdict {
        let mut report = Report::new(self, profile, essence);
        content::check_references(&mut report);
        tables::check(&mut report);
        content::check(&mut report);
        format::check(&mut report);
        blocks::check(&mut report);
        matrices::check(&mut report);
        contradictions::check(&mut report);
        vocabulary::check(&mut report);
        levels::check(&mut report);
        report.finish()
    }

    /// What is wrong with it as ADM, whatever the profile: ids, references, loops and positions.
    pub fn faults(&self) -> Vec<Finding> {
        let mut report = Report::new(self, Profile::default(), Essence::default());
        content::check_references(&mut report);
        blocks::check_positions(&mut report);
        report.finish().findings
    }
}
