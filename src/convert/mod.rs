//! One format to another. PMD can hold the most, so the others are converted to and from it, and
//! between each other through it.

pub(crate) mod dbmd;
pub(crate) mod from_ac3;
pub(crate) mod from_adm;
pub(crate) mod from_dbmd;
pub(crate) mod from_rdd6;
mod profile;
mod rdd6_losses;
mod routes;
#[cfg(test)]
mod tests;
pub(crate) mod to_adm;
pub(crate) mod to_emission;
pub(crate) mod to_rdd6;

use std::fmt::Display;

use crate::format::ac3::{CodingMode, Service};
use crate::format::pmd::{MAX_NAME_BYTES, Text};

pub use self::profile::TargetProfile;
pub(crate) use self::to_adm::Purpose;

/// What a target cannot hold. Each entry ends the sentence "… does not hold".
#[derive(Debug, Default)]
pub(crate) struct Losses(pub Vec<String>);

impl Losses {
    const MAX: usize = 200;

    pub fn add(&mut self, what: impl Display) {
        let what = if self.0.len() < Self::MAX {
            what.to_string()
        } else {
            "more than can be listed".into()
        };
        if !self.0.contains(&what) {
            self.0.push(what);
        }
    }

    fn add_if(&mut self, is_lost: bool, what: impl Display) {
        if is_lost {
            self.add(what);
        }
    }

    /// What ADM has no place for, in any profile that is written from PMD.
    fn add_beyond_adm(&mut self, model: &crate::format::pmd::Model) {
        self.add_pmd_extras(model);
        self.add_if(
            !model.encoder_parameters.is_empty(),
            "the AC-3 encoder parameters, other than dialnorm as a loudness",
        );
        self.add_if(
            model.turnarounds.iter().any(|each| each.dolby_e.is_some()),
            "the Dolby E configuration and frame rate",
        );
    }

    /// What only PMD has a place for.
    fn add_pmd_extras(&mut self, model: &crate::format::pmd::Model) {
        self.add_if(model.title().is_some(), "the title");
        self.add_if(model.identity.is_some(), "the content id and timestamp");
        self.add_if(!model.headphones.is_empty(), "the headphone settings");
        self.add_if(model.substream.is_some(), "the ED2 substream description");
        self.add_if(model.turnarounds.iter().any(|each| each.ed2.is_some()), "the ED2 turnaround");
        self.add_if(!model.unknown.is_empty(), "the unknown KLV items");
        self.add_if(model.configuration.sample_offset != 0, "the container's sample offset");
        let is_unused =
            |id: u16| !model.presentations.iter().any(|each| each.elements.contains(&id));
        let ids =
            model.beds.iter().map(|bed| bed.id).chain(model.objects.iter().map(|object| object.id));
        for id in ids {
            self.add_if(is_unused(id), format_args!("element {id}, which is in no presentation"));
        }
    }
}

/// `name`, cut to the length that PMD's receivers take. `owner` is what it names, for the loss.
fn pmd_name(name: &str, owner: impl Display, losses: &mut Losses) -> Text {
    let kept = &name[..name.floor_char_boundary(MAX_NAME_BYTES)];
    losses.add_if(kept != name, format_args!("the name of {owner} beyond {MAX_NAME_BYTES} bytes"));
    kept.trim_end().into()
}

/// PMD and ADM need a name where RDD 6 may have no text. Programmes count from 1 here.
fn stand_in_name(number: usize) -> String {
    format!("Programme {number}")
}

/// The name that the Dolby E profile prescribes for a programme with this text.
fn described_name(number: u16, text: &str) -> String {
    let name = stand_in_name(number.into());
    if text.is_empty() { name } else { format!("{name} ({text})") }
}

/// One code of `bsmod` is voice-over in a mono programme, and karaoke in any other (RDD 6, 7.1.2).
fn is_karaoke(service: Service, mode: CodingMode) -> bool {
    service == Service::VoiceOverOrKaraoke && mode != CodingMode::Mono
}
