//! Writes the model of each frame as one set.

use super::{Model, set};
use crate::Result;

/// Gives the bytes of [`Model::to_set`]. From frame to frame it is mostly IAT and XYZ that change,
/// so what comes before and after them is written only when it differs.
#[derive(Debug, Default)]
pub(crate) struct Serialiser {
    standing: Option<Standing>,
}

#[derive(Debug)]
struct Standing {
    /// The model without its identity (IAT) and its position updates (XYZ).
    model: Model,
    head: Vec<u8>,
    tail: Vec<u8>,
}

impl Serialiser {
    /// Leaves `model` as it was.
    pub fn write(&mut self, model: &mut Model) -> Result<Vec<u8>> {
        let identity = model.identity.take();
        let updates = std::mem::take(&mut model.updates);
        let known = self.standing.take().filter(|standing| standing.model == *model);
        let standing = known.map_or_else(|| Standing::of(model), Ok);
        model.identity = identity;
        model.updates = updates;
        let Standing { head, tail, .. } = self.standing.insert(standing?);

        let mut bytes = set::begin(model.key);
        bytes.extend_from_slice(head);
        set::append_items(model.moving_items(), &mut bytes)?;
        bytes.extend_from_slice(tail);
        set::end(bytes, true)
    }
}

impl Standing {
    fn of(model: &Model) -> Result<Self> {
        let mut head = Vec::new();
        let mut tail = Vec::new();
        model.configuration.append(&mut head);
        set::append_items(model.opening_items(), &mut head)?;
        set::append_items(model.closing_items(), &mut tail)?;
        Ok(Self { model: model.clone(), head, tail })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::pmd::tests::{crowd, mix};

    #[test]
    fn every_change_reaches_the_bytes() {
        let changes: [fn(&mut Model); 8] = [
            |_| {},
            |_| {},
            |model| model.identity.as_mut().unwrap().advance(9600),
            |model| model.apply_updates(),
            |model| model.element_names[0].name = "Other".into(),
            |model| model.unknown.push((0x70, vec![1, 2])),
            |model| model.objects[0].id = 5000,
            |model| *model = crowd(20),
        ];
        let mut serialiser = Serialiser::default();
        let mut model = mix();
        for change in changes {
            change(&mut model);
            let before = model.clone();
            assert_eq!(serialiser.write(&mut model), before.to_set().to_bytes());
            assert_eq!(model, before);
        }
    }
}
