//! Runs the checks over a document.

use super::report::{Report, Standard};
use super::{
    AnyProfile, Essence, Profile, Verdict, atmos, blocks, bs2168, content, contradictions, dolby_e,
    format, levels, matrices, tables, vocabulary,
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

    /// As [`Self::validate`], for any profile, whether the document declares it or not.
    pub fn validate_by(&self, profile: AnyProfile, essence: Essence) -> Verdict {
        let checks: &[fn(&mut Report<'_>)] = match profile {
            AnyProfile::Tech3392(profile) => return self.validate(profile, essence),
            AnyProfile::Bs2168 => &[bs2168::check],
            AnyProfile::Atmos => &[atmos::check],
            AnyProfile::DolbyE => &[bs2168::check, dolby_e::check],
        };
        let mut report = Report::new(self, Profile::default(), essence);
        report.standard = Standard::Adm;
        content::check_references(&mut report);
        vocabulary::check(&mut report);
        for check in checks {
            check(&mut report);
        }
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
