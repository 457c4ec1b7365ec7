//! The scene of a PMD presentation, for one frame.

use super::{Aim, Cue, Scene, Tap};
use crate::Result;
use crate::error::error;
use crate::format::adm::{ObjectBlock, Position};
use crate::format::pmd::{Bed, GLIDE, Model, Object, Presentation, label_of};
use crate::render::pan::{Gains, Panner};
use crate::room::Layout;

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
            if let Err(error) = outcome {
                scene.faults.push(error);
            }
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
            let end = moves.get(index + 1).map_or(i64::MAX, |&(next_start, _)| next_start.into());
            let size = object.size.value();
            let [x, y, z] = position.values();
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
