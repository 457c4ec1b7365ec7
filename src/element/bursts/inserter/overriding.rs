//! The `overrides` of a burst inserter, as its schedule applies them.

use std::sync::Arc;

use crate::element::kit::checked::Parse;
use crate::element::kit::override_report::OverrideReport;
use crate::element::kit::report::Reporter;
use crate::format::adm::Document;
use crate::format::pmd::Model;
use crate::stream::ProgrammeOverrides;
use crate::{Error, Result};

#[derive(Default)]
pub struct Overriding {
    overrides: Arc<ProgrammeOverrides>,
    /// Rises with each new value, so that a schedule can tell what it has prepared too early.
    revision: u64,
    faults: Vec<Error>,
    pub report: OverrideReport,
}

impl Overriding {
    pub fn set(&mut self, overrides: Arc<ProgrammeOverrides>) {
        *self = Self { overrides, revision: self.revision + 1, ..Self::default() };
    }

    pub fn is_empty(&self) -> bool {
        self.overrides.is_empty()
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn pmd(&mut self, model: &Model) -> Model {
        let mut changed = model.clone();
        self.faults.extend(self.overrides.apply_to_pmd(&mut changed));
        self.report.note_applied();
        changed
    }

    pub fn adm(&mut self, document: &Document) -> Document {
        let (changed, faults) = self.overrides.apply_to_adm(document);
        self.faults.extend(faults);
        self.report.note_applied();
        changed
    }

    pub fn report_faults(&mut self, reporter: &Reporter) {
        for fault in self.faults.drain(..) {
            self.report.fault(fault, reporter);
        }
    }
}

impl Parse for ProgrammeOverrides {
    const PROPERTY: &str = "overrides";

    fn parse(text: &str) -> Result<Self> {
        text.parse()
    }
}
