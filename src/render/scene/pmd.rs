//! The scene of a PMD presentation, for one frame.

use super::{Aim, Cue, Scene, Tap};
use crate::Result;
use crate::error::error;
use crate::format::adm::{ObjectBlock, Position};
use crate::format::pmd::{Bed, Model, Object, Presentation, Speaker, SpeakerConfig};
use crate::render::Layout;
use crate::render::pan::{Gains, Panner};

/// The samples that an update takes to be heard in full, unless another comes first.
pub(crate) const GLIDE: u32 = 256;

/// The BS.2051 label for a speaker of a bed.
pub(crate) fn label_of(speaker: Speaker, config: SpeakerConfig) -> Option<&'static str> {
    const OF_FIVE: &str = "M+030 M-030 M+000 LFE1 M+110 M-110 M+135 M-135 U+030 U-030 U+090 U-090 U+110 U-110 M+060 M-060";
    const OF_SEVEN: &str = "M+030 M-030 M+000 LFE1 M+090 M-090 M+135 M-135 U+045 U-045 U+090 U-090 U+135 U-135 M+060 M-060";
    let has_rears = config.speakers().any(|each| each == Speaker::LeftRearSurround);
    let labels = if has_rears { OF_SEVEN } else { OF_FIVE }.split(' ');
    labels
        .zip(Speaker::in_mask(u16::MAX))
        .find(|(_, each)| *each == speaker)
        .map(|(label, _)| label)
}

/// The layout that is nearest to a configuration.
pub(crate) fn layout_for(config: SpeakerConfig) -> Layout {
    let holds = |layout: &Layout| {
        config
            .speakers()
            .filter_map(|speaker| label_of(speaker, config))
            .all(|label| layout.index_of(label).is_some())
    };
    match config {
        SpeakerConfig::Surround512 | SpeakerConfig::NotIndicated | SpeakerConfig::Reserved(_) => {
            Layout::IMMERSIVE
        }
        _ => Layout::all().find(holds).unwrap_or(Layout::LARGEST),
    }
}

impl Scene {
    pub fn of_pmd(model: &Model, presentation: &Presentation, panner: &Panner) -> Self {
        let mut scene = Self::default();
        for &id in &presentation.elements {
            let outcome = match (model.bed(id), model.object(id)) {
                (Some(bed), _) => scene.add_pmd_bed(model, bed, panner),
                (_, Some(object)) => scene.add_pmd_object(model, object),
                _ => Err(error!(
                    Malformed,
                    "presentation {} has element {id}, which is missing", presentation.id
                )),
            };
            scene.faults.extend(outcome.err());
        }
        scene
    }

    fn add_pmd_bed(&mut self, model: &Model, bed: &Bed, panner: &Panner) -> Result<()> {
        for (speaker, source, gain) in model.mix_of(bed)? {
            let gains = label_of(speaker, bed.config)
                .and_then(|label| panner.downmix(label, Layout::SURROUND));
            let gains: Gains = gains
                .ok_or_else(|| error!(Malformed, "bed {} has the speaker {speaker}", bed.id))?;
            let cue =
                Cue { span: i64::MIN..i64::MAX, ramp: 0.0..0.0, aim: Aim::Fixed(gains * gain) };
            self.add(format_args!("bed {}", bed.id), tap(source, bed.id)?, vec![cue])?;
        }
        Ok(())
    }

    fn add_pmd_object(&mut self, model: &Model, object: &Object) -> Result<()> {
        let moves = model.moves_of(object);
        let cue = |(index, &(start, position)): (usize, &(u32, crate::format::pmd::Position))| {
            let start = if index == 0 { i64::MIN } else { start.into() };
            let end = moves.get(index + 1).map_or(i64::MAX, |next| next.0.into());
            let (size, [x, y, z]) = (object.size.value(), position.values());
            let mut block = ObjectBlock::at(Position::Cartesian([x, y, z]));
            // The panner takes the sizes along X, Y and Z.
            block.extent = [size, size, if object.size_3d { size } else { 0.0 }];
            block.gain = object.gain.db().linear();
            if object.diverge {
                block.mirror();
            }
            Cue {
                span: start..end,
                ramp: start as f64..end.min(start + i64::from(GLIDE)) as f64,
                aim: Aim::Object(block),
            }
        };
        self.add(
            format_args!("object {}", object.id),
            tap(object.source, object.id)?,
            moves.iter().enumerate().map(cue).collect(),
        )
    }
}

fn tap(source: u8, element: u16) -> Result<Tap> {
    let track =
        source.checked_sub(1).ok_or_else(|| error!(Malformed, "element {element} has source 0"))?;
    Ok(Tap { track: track.into(), delay: 0 })
}
