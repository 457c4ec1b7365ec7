//! A stream's frames in another format. Only what has changed is converted again.

use std::sync::Arc;

use super::metadata::{Metadata, TimedMetadata};
use super::pacer::Pacer;
use crate::Result;
use crate::base::time::FrameRate;
use crate::convert::from_adm::FromAdm;
use crate::convert::{Losses, Purpose, from_ac3, to_adm, to_rdd6};
use crate::format::adm::serial::Template;
use crate::format::adm::{self, Time};
use crate::format::pmd::Model;
use crate::format::rdd6;

/// One frame of the source.
#[derive(Clone, Copy)]
pub(crate) struct SourceFrame<'a> {
    pub timed: &'a TimedMetadata,
    pub rate: FrameRate,
}

impl SourceFrame<'_> {
    pub fn length(&self) -> Time {
        Pacer::start_of(1, self.rate)
    }
}

#[derive(Default)]
pub(crate) struct Converter {
    pub losses: Losses,
    pub purpose: Purpose,
    hub: Option<Hub>,
    rdd6: Option<AsRdd6>,
    adm: Option<AsAdm>,
}

/// The source as PMD, which every conversion goes through.
struct Hub {
    source: Metadata,
    models: Models,
}

enum Models {
    Still(Arc<Model>),
    Moving(Box<FromAdm>),
}

/// What a result was made from.
struct Basis {
    source: Metadata,
    rate: FrameRate,
}

impl Basis {
    fn is(&self, other: &Self) -> bool {
        self.source.is(&other.source) && self.rate == other.rate
    }
}

pub(crate) struct AsRdd6 {
    basis: Basis,
    pub document: Arc<rdd6::Document>,
    /// The stream that spells the document out. It runs on for as long as the document stays.
    pub playout: rdd6::Playout,
}

pub(crate) struct AsAdm {
    basis: Basis,
    pub document: Arc<adm::Document>,
    pub template: Template,
}

impl Converter {
    pub fn pmd(&mut self, frame: SourceFrame<'_>) -> Result<Arc<Model>> {
        let TimedMetadata { metadata, position, .. } = frame.timed;
        let hub = match self.hub.take() {
            Some(hub) if hub.source.is(metadata) => hub,
            _ => Hub { source: metadata.clone(), models: self.models_of(metadata)? },
        };
        Ok(match &mut self.hub.insert(hub).models {
            Models::Still(model) => model.clone(),
            Models::Moving(from_adm) => from_adm.frame(*position..*position + frame.length()),
        })
    }

    pub fn rdd6(&mut self, frame: SourceFrame<'_>) -> Result<&mut AsRdd6> {
        // AC-3 has fields of RDD 6 that PMD lacks.
        let source = match &frame.timed.metadata {
            ac3 @ Metadata::Ac3(_) => ac3.clone(),
            _ => Metadata::Pmd(self.pmd(frame)?),
        };
        let basis = Basis { source, rate: frame.rate };
        let result = match self.rdd6.take() {
            Some(before) if before.basis.is(&basis) => before,
            before => self.convert_to_rdd6(basis, before)?,
        };
        Ok(self.rdd6.insert(result))
    }

    pub fn adm(&mut self, frame: SourceFrame<'_>) -> Result<&AsAdm> {
        let model = self.pmd(frame)?;
        let basis = Basis { source: Metadata::Pmd(model.clone()), rate: frame.rate };
        let result = match self.adm.take() {
            Some(before) if before.basis.is(&basis) => before,
            _ => {
                let losses = &mut self.losses;
                let document =
                    Arc::new(to_adm::convert(&model, frame.length(), self.purpose, losses));
                AsAdm { basis, template: Template::new(document.clone()), document }
            }
        };
        Ok(self.adm.insert(result))
    }

    fn models_of(&mut self, metadata: &Metadata) -> Result<Models> {
        if let Metadata::Adm(document) = metadata {
            return Ok(Models::Moving(Box::new(FromAdm::new(document, &mut self.losses))));
        }
        Ok(Models::Still(metadata.to_pmd(&mut self.losses)?))
    }

    /// `frame_count` runs on from the result `before`.
    fn convert_to_rdd6(&mut self, basis: Basis, before: Option<AsRdd6>) -> Result<AsRdd6> {
        let losses = &mut self.losses;
        let document = match &basis.source {
            Metadata::Ac3(period) => from_ac3::to_rdd6(period, basis.rate, losses),
            other => to_rdd6::convert(&*other.to_pmd(losses)?, basis.rate, losses)?,
        };
        let frame_count = match before {
            Some(before) if *before.document == document => return Ok(AsRdd6 { basis, ..before }),
            Some(mut before) => before.playout.upcoming().frame_count(),
            None => 0,
        };
        let mut playout = document.playout();
        playout.upcoming().set_frame_count(frame_count);
        Ok(AsRdd6 { basis, document: Arc::new(document), playout })
    }
}
