//! A stream's frames in another format. Only what has changed is converted again.

use std::sync::Arc;

use super::metadata::{Metadata, TimedMetadata};
use super::pacer::Pacer;
use super::timecoder::Timecoder;
use crate::Result;
use crate::base::time::{FrameRate, Timecode};
use crate::convert::from_adm::FromAdm;
use crate::convert::{
    Losses, Purpose, TargetProfile, dbmd, from_ac3, from_dbmd, to_adm, to_emission, to_rdd6,
};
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
    /// It may not change once a frame has been converted to ADM.
    pub profile: TargetProfile,
    hub: Option<Hub>,
    rdd6: Option<AsRdd6>,
    adm: Option<AsAdm>,
    timecoder: Timecoder,
    /// The source whose own timecode has been taken, so that it runs on from there.
    timecode_source: Option<Metadata>,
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
    /// The timecode in the `dbmd` of the latest source.
    stated_timecode: Option<Timecode>,
}

pub(crate) struct AsAdm {
    basis: Basis,
    pub document: Arc<adm::Document>,
    pub template: Template,
    /// That of the latest frame, if the profile has one.
    timecode: Option<Timecode>,
}

impl AsAdm {
    fn for_emission(basis: Basis, document: adm::Document) -> Self {
        let template = to_emission::as_frames(&document);
        Self { basis, document: Arc::new(document), template, timecode: None }
    }

    /// The XML of the latest frame.
    pub fn frame(&self, number: u64, start: Time, duration: Time) -> String {
        let mut xml = self.template.frame(number, start, duration);
        if let Some(timecode) = self.timecode {
            dbmd::set_timecode(&mut xml, timecode);
        }
        xml
    }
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
        // AC-3 and a `dbmd` have fields of RDD 6 that PMD lacks.
        let source = match &frame.timed.metadata {
            ac3 @ Metadata::Ac3(_) => ac3.clone(),
            adm @ Metadata::Adm(document) if dbmd::find(document).is_some() => adm.clone(),
            _ => Metadata::Pmd(self.pmd(frame)?),
        };
        let basis = Basis { source, rate: frame.rate };
        let result = match self.rdd6.take() {
            Some(before) if before.basis.is(&basis) => before,
            before => self.convert_to_rdd6(basis, before)?,
        };
        Ok(self.rdd6.insert(result))
    }

    /// It is called once for each frame.
    pub fn adm(&mut self, frame: SourceFrame<'_>) -> Result<&AsAdm> {
        if self.profile == TargetProfile::DolbyE {
            return self.adm_with_dbmd(frame);
        }
        let model = self.pmd(frame)?;
        let basis = Basis { source: Metadata::Pmd(model.clone()), rate: frame.rate };
        let losses = &mut self.losses;
        let result = match self.adm.take() {
            Some(before) if before.basis.is(&basis) => before,
            _ if self.profile.is_for_emission() => {
                AsAdm::for_emission(basis, to_emission::from_pmd(&model, frame.length(), losses)?)
            }
            _ => {
                let document =
                    Arc::new(to_adm::convert(&model, frame.length(), self.purpose, losses));
                AsAdm { basis, template: Template::new(document.clone()), document, timecode: None }
            }
        };
        Ok(self.adm.insert(result))
    }

    /// The Dolby E profile says what RDD 6 does, so every source becomes that first.
    fn adm_with_dbmd(&mut self, frame: SourceFrame<'_>) -> Result<&AsAdm> {
        let (settings, placement, stated) = match &frame.timed.metadata {
            Metadata::Rdd6(document, placement) => {
                (document.clone(), *placement, document.frame.timecode())
            }
            _ => {
                let made = self.rdd6(frame)?;
                (made.document.clone(), Default::default(), made.stated_timecode)
            }
        };
        let own_rate = settings.frame.rate().or(rdd6::FrameRateCode::for_source(frame.rate).rate());
        let timecode = self.next_timecode(frame, stated, own_rate.unwrap_or(FrameRate::ASSUMED));
        let basis = Basis { source: Metadata::Rdd6(settings.clone(), placement), rate: frame.rate };
        let result = match self.adm.take() {
            Some(before) if before.basis.is(&basis) => before,
            _ => {
                let losses = &mut self.losses;
                let made =
                    to_emission::from_rdd6(&settings, placement, frame.rate, timecode, losses);
                AsAdm::for_emission(basis, made?)
            }
        };
        Ok(self.adm.insert(AsAdm { timecode: Some(timecode), ..result }))
    }

    /// `stated` is the timecode that the frame's source starts with.
    fn next_timecode(
        &mut self,
        frame: SourceFrame<'_>,
        stated: Option<Timecode>,
        own_rate: FrameRate,
    ) -> Timecode {
        let TimedMetadata { metadata, timecode, .. } = frame.timed;
        let before = self.timecode_source.replace(metadata.clone());
        let is_new = !before.is_some_and(|before| before.is(metadata));
        let given = timecode.or(stated).filter(|each| each.is_valid(own_rate.nominal()));
        if given.is_none() {
            self.losses.add("an unknown timecode, so the dbmd counts its frames");
        }
        self.timecoder.step(given.filter(|_| is_new || timecode.is_some()), frame.rate, own_rate)
    }

    fn models_of(&mut self, metadata: &Metadata) -> Result<Models> {
        if let Metadata::Adm(document) = metadata {
            let mut from_adm = FromAdm::new(document, &mut self.losses);
            from_dbmd::add_to_pmd(&mut from_adm.model, document, &mut self.losses);
            return Ok(Models::Moving(Box::new(from_adm)));
        }
        Ok(Models::Still(metadata.to_pmd(&mut self.losses)?))
    }

    /// `frame_count` runs on from the result `before`.
    fn convert_to_rdd6(&mut self, basis: Basis, before: Option<AsRdd6>) -> Result<AsRdd6> {
        let losses = &mut self.losses;
        let from_dbmd = match &basis.source {
            Metadata::Adm(document) => from_dbmd::to_rdd6(document, losses),
            _ => None,
        };
        let is_from_dbmd = from_dbmd.is_some();
        let document = match (from_dbmd, &basis.source) {
            (Some(document), _) => document,
            (_, Metadata::Ac3(period)) => from_ac3::to_rdd6(period, basis.rate, losses),
            (_, other) => to_rdd6::convert(&*other.to_pmd(losses)?, basis.rate, losses)?,
        };
        let stated_timecode = document.frame.timecode();
        let frame_count = match before {
            // A new timecode or gain word must not start the spelling of the texts again.
            Some(mut before) if is_from_dbmd && before.document.state() == document.state() => {
                let upcoming = before.playout.upcoming();
                let frame_count = upcoming.frame_count();
                *upcoming = document.frame;
                upcoming.set_frame_count(frame_count);
                return Ok(AsRdd6 { basis, stated_timecode, ..before });
            }
            Some(before) if *before.document == document => return Ok(AsRdd6 { basis, ..before }),
            Some(mut before) => before.playout.upcoming().frame_count(),
            None => 0,
        };
        let mut playout = document.playout();
        playout.upcoming().set_frame_count(frame_count);
        Ok(AsRdd6 { basis, document: Arc::new(document), playout, stated_timecode })
    }
}
