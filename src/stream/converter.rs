//! A stream's frames in another format. Only what has changed is converted again.

use std::sync::Arc;

use crate::Result;
use crate::base::time::FrameRate;
use crate::convert::from_adm::FromAdm;
use crate::convert::{Losses, Purpose, to_adm, to_rdd6};
use crate::format::adm::serial::Template;
use crate::format::adm::{self, Time};
use crate::format::pmd::Model;
use crate::format::rdd6;
use crate::stream::{Metadata, TimedMetadata};

/// One frame of the source.
#[derive(Clone, Copy)]
pub(crate) struct Slot<'a> {
    pub placed: &'a TimedMetadata,
    pub rate: FrameRate,
}

impl Slot<'_> {
    pub fn length(&self) -> Time {
        let (numerator, denominator) = self.rate.fraction();
        Time::of_samples(denominator.into(), numerator)
    }
}

#[derive(Default)]
pub(crate) struct Converter {
    pub losses: Losses,
    pub purpose: Purpose,
    source: Option<(Metadata, Hub)>,
    rdd6: Option<Made<(Arc<rdd6::Document>, rdd6::Playout)>>,
    adm: Option<Made<(Arc<adm::Document>, Template)>>,
}

/// The source as PMD.
enum Hub {
    Still(Arc<Model>),
    Moving(Box<FromAdm>),
}

/// With the model and the rate that it was made from.
type Made<T> = (Arc<Model>, FrameRate, T);

fn is_stale<T>(made: &Option<Made<T>>, model: &Arc<Model>, rate: FrameRate) -> bool {
    made.as_ref().is_none_or(|made| !Arc::ptr_eq(&made.0, model) || made.1 != rate)
}

impl Converter {
    pub fn pmd(&mut self, slot: Slot<'_>) -> Result<Arc<Model>> {
        let TimedMetadata { metadata, position, .. } = slot.placed;
        let source = match (self.source.take().filter(|(known, _)| known.is(metadata)), metadata) {
            (Some(source), _) => source,
            (None, Metadata::Adm(document)) => {
                (metadata.clone(), Hub::Moving(Box::new(FromAdm::new(document, &mut self.losses))))
            }
            (None, _) => (metadata.clone(), Hub::Still(metadata.to_pmd(&mut self.losses)?)),
        };
        Ok(match &mut self.source.insert(source).1 {
            Hub::Still(model) => model.clone(),
            Hub::Moving(from_adm) => from_adm.frame(*position..*position + slot.length()),
        })
    }

    /// The document, and the stream that spells it out. That runs on for as long as the document stays.
    pub fn rdd6(&mut self, slot: Slot<'_>) -> Result<&mut (Arc<rdd6::Document>, rdd6::Playout)> {
        let model = self.pmd(slot)?;
        let made =
            match (is_stale(&self.rdd6, &model, slot.rate), self.rdd6.take().map(|made| made.2)) {
                (false, Some(made)) => made,
                (_, before) => {
                    match (to_rdd6::convert(&model, slot.rate, &mut self.losses)?, before) {
                        (document, Some(before)) if document == *before.0 => before,
                        (document, before) => {
                            let mut playout = document.playout();
                            playout.upcoming().set_frame_count(
                                before.map_or(0, |(_, mut before)| before.upcoming().frame_count()),
                            );
                            (Arc::new(document), playout)
                        }
                    }
                }
            };
        Ok(&mut self.rdd6.insert((model, slot.rate, made)).2)
    }

    /// The document, and the maker of its frames.
    pub fn adm(&mut self, slot: Slot<'_>) -> Result<&(Arc<adm::Document>, Template)> {
        let model = self.pmd(slot)?;
        let is_stale = is_stale(&self.adm, &model, slot.rate);
        self.adm.take_if(|_| is_stale);
        let make = || {
            let document =
                Arc::new(to_adm::convert(&model, slot.length(), self.purpose, &mut self.losses));
            (model, slot.rate, (document.clone(), Template::new(document)))
        };
        Ok(&self.adm.get_or_insert_with(make).2)
    }
}
