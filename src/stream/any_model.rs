//! A model of any format, and its conversion, for other programs.

use std::sync::Arc;
use std::time::Duration;

use super::converter::{Converter, SourceFrame};
use super::metadata::{Metadata, TimedMetadata};
use crate::Result;
use crate::base::time::FrameRate;
use crate::convert::{Losses, Purpose, to_adm};
use crate::format::adm::{self, Essence, Profile, Time};
use crate::format::{a52, mpegh, pmd, rdd6};

/// What a stream says at one time, in its own format. [The front page](crate) has examples.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum AnyModel {
    /// RDD 6, with the description texts that have come so far. In a stream, its frame is the one
    /// in which the settings last changed.
    Rdd6(Arc<rdd6::Document>),
    /// PMD.
    Pmd(Arc<pmd::Model>),
    /// A whole ADM document, or a frame of serial ADM.
    Adm(Arc<adm::Document>),
    /// The configuration, scene and loudness of MPEG-H. It cannot be converted.
    Mpegh(Arc<mpegh::Setup>),
    /// The headers of AC-3 or E-AC-3.
    Ac3(Arc<a52::Period>),
}

/// The result of a conversion.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Converted<T> {
    /// The new model.
    pub model: T,
    /// What it could not hold. Each entry ends the sentence "It does not hold …".
    pub losses: Vec<String>,
}

impl AnyModel {
    /// As RDD 6 for video of `rate`. Of a whole ADM document, that is its start.
    pub fn to_rdd6(&self, rate: FrameRate) -> Result<Converted<rdd6::Document>> {
        if let Self::Rdd6(document) = self {
            return Ok(Converted { model: (**document).clone(), losses: Vec::new() });
        }
        let (mut converter, timed) = self.prepare();
        let model = (*converter.rdd6(SourceFrame { timed: &timed, rate })?.document).clone();
        Ok(Converted { model, losses: converter.losses.0 })
    }

    /// As one frame of PMD for video of `rate`. Of a whole ADM document, that is the first.
    pub fn to_pmd(&self, rate: FrameRate) -> Result<Converted<pmd::Model>> {
        let (mut converter, timed) = self.prepare();
        let model = Arc::unwrap_or_clone(converter.pmd(SourceFrame { timed: &timed, rate })?);
        Ok(Converted { model, losses: converter.losses.0 })
    }

    /// As a document that meets EBU Tech 3392, for audio of `length`. ADM stays as it is.
    pub fn to_adm(&self, length: Duration) -> Result<Converted<adm::Document>> {
        if let Self::Adm(document) = self {
            return Ok(Converted { model: (**document).clone(), losses: Vec::new() });
        }
        let length = Time::of_seconds(length.as_secs_f64());
        let mut losses = Losses::default();
        let mut source = Arc::unwrap_or_clone(self.metadata().to_pmd(&mut losses)?);
        if !std::mem::take(&mut source.updates).is_empty() {
            losses.add("the movement within the frame");
        }
        let draft = to_adm::convert(&source, length, Purpose::File(length), &mut losses);
        let essence = Essence { duration: Some(length), ..Essence::default() };
        let (model, _) = draft.conform(Profile::default(), essence)?;
        Ok(Converted { model, losses: losses.0 })
    }

    pub(crate) fn of(metadata: Metadata) -> Self {
        match metadata {
            Metadata::Rdd6(document, _) => Self::Rdd6(document),
            Metadata::Pmd(model) => Self::Pmd(model),
            Metadata::Adm(document) => Self::Adm(document),
            Metadata::Mpegh(setup) => Self::Mpegh(setup),
            Metadata::Ac3(period) => Self::Ac3(period),
        }
    }

    /// A converter for one frame, and that frame.
    fn prepare(&self) -> (Converter, TimedMetadata) {
        let mut converter = Converter::default();
        let timed = TimedMetadata::new(self.metadata());
        if let Self::Adm(document) = self
            && timed.metadata.is_whole()
            && document
                .elements(adm::Kind::Channel)
                .any(|channel| channel.blocks().nth(1).is_some())
        {
            converter.losses.add("the blocks after the first frame");
        }
        (converter, timed)
    }

    /// The programmes of RDD 6 are taken to start on the first channel, in SMPTE's order.
    fn metadata(&self) -> Metadata {
        match self.clone() {
            Self::Rdd6(document) => Metadata::Rdd6(document, rdd6::Placement::default()),
            Self::Pmd(model) => Metadata::Pmd(model),
            Self::Adm(document) => Metadata::Adm(document),
            Self::Mpegh(setup) => Metadata::Mpegh(setup),
            Self::Ac3(period) => Metadata::Ac3(period),
        }
    }
}
