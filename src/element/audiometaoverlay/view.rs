//! What the monitor shows. Each part is drawn again only when it differs.

use gst::ClockTime;

use crate::Finding;
use crate::base::text;
use crate::base::time::FrameRate;
use crate::element::shared::follower::{Arrival, Clock};
use crate::format::adm::Time;
use crate::format::pmd::{Gain, Model, label_of};
use crate::room::Loudspeaker;
use crate::stream::{Converter, Metadata, Programme, Slot, TimedMetadata};

/// Damage is shown for this long.
const DAMAGE_SHOWN: ClockTime = ClockTime::from_seconds(2);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Health {
    Good,
    Faulty,
    Absent,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Status {
    pub health: Health,
    pub text: String,
    pub clock: String,
}

/// The room from above. Places are in hundredths, so that a move too small to see is no change.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Plan {
    pub speakers: Vec<[i32; 3]>,
    pub objects: Vec<(String, [i32; 3])>,
}

#[derive(Default)]
pub struct Monitor {
    /// With the running time at which it started.
    latest: Option<(Arrival, Option<ClockTime>)>,
    pub programmes: Vec<Programme>,
    finding: Option<Finding>,
    converter: Converter,
    /// The count of damage, and when that last rose.
    damage: (u64, Option<ClockTime>),
}

impl Monitor {
    pub fn take(&mut self, arrival: Arrival, time: Option<ClockTime>) {
        let metadata = &arrival.placed.metadata;
        if !self.latest.as_ref().is_some_and(|(known, _)| known.placed.metadata.is(metadata)) {
            self.programmes = metadata.outline().programmes;
            let findings = match metadata {
                Metadata::Adm(document) => document.faults(),
                Metadata::Pmd(model) => model.validate(None),
                Metadata::Rdd6(document, _) => document.frame.validate(),
                Metadata::Mpegh(_) => Vec::new(),
            };
            self.finding = findings.into_iter().next();
        }
        self.latest = Some((arrival, time));
    }

    fn elapsed(&self, now: Option<ClockTime>) -> ClockTime {
        self.latest.as_ref().and_then(|(_, since)| now?.checked_sub((*since)?)).unwrap_or_default()
    }

    pub fn status(&mut self, now: Option<ClockTime>, timeout: u64, damaged: u64) -> Status {
        self.damage = if damaged == self.damage.0 { self.damage } else { (damaged, now) };
        let is_damaged = self
            .damage
            .1
            .zip(now)
            .is_some_and(|(since, now)| now.saturating_sub(since) < DAMAGE_SHOWN);
        let Some((arrival, _)) = &self.latest else {
            return Status {
                health: Health::Absent,
                text: if is_damaged { "Damaged metadata" } else { "No metadata" }.into(),
                clock: String::new(),
            };
        };
        let title = arrival.placed.metadata.family().title();
        let (health, text) = match &self.finding {
            _ if *self.elapsed(now) > timeout => (Health::Absent, format!("{title} lost")),
            _ if is_damaged => (Health::Faulty, format!("{title}: {damaged} damaged")),
            Some(Finding { element, message, .. }) => {
                (Health::Faulty, text::one_line(&format!("{title}: {element} {message}")))
            }
            None => (Health::Good, title.into()),
        };
        let position = Some(arrival.placed.position).filter(|_| arrival.placed.metadata.is_whole());
        let clock = arrival.clock.or(position.map(|time| Clock::Seconds(time.seconds() as u64)));
        Status { health, text, clock: clock.map(|clock| clock.to_string()).unwrap_or_default() }
    }

    /// The speakers of the first programme, and every object that can be heard, where it is now.
    pub fn plan(&mut self, now: Option<ClockTime>) -> Option<Plan> {
        let (elapsed, placed) =
            (Time::of_seconds(self.elapsed(now).seconds_f64()), &self.latest.as_ref()?.0.placed);
        let placed = TimedMetadata { position: placed.position + elapsed, ..placed.clone() };
        let model = self.converter.pmd(Slot { placed: &placed, rate: FrameRate::ASSUMED }).ok()?;
        // ADM has been taken at the right time already.
        let sample = if matches!(placed.metadata, Metadata::Pmd(_)) {
            elapsed.nearest_sample(crate::base::time::SAMPLE_RATE)
        } else {
            0
        };
        Some(plan_of(&model, sample))
    }
}

fn plan_of(model: &Model, sample: i64) -> Plan {
    let coarse = |place: [f64; 3]| place.map(|value| (100.0 * value).round() as i32);
    let bed = model.presentations.first().and_then(|first| model.main_bed(first));
    let labels = bed.into_iter().flat_map(|bed| {
        bed.speakers().into_iter().filter_map(|speaker| label_of(speaker, bed.config))
    });
    let speakers = labels
        .map(|label| Loudspeaker::new(0, label))
        .filter(|speaker| !speaker.is_lfe)
        .map(|speaker| coarse(speaker.corner));
    let objects = model.objects.iter().filter(|object| object.gain != Gain::MUTED).map(|object| {
        let position = model
            .moves_of(object)
            .into_iter()
            .rfind(|(start, _)| i64::from(*start) <= sample)
            .map_or(object.position, |(_, position)| position);
        (
            model.element_name(object.id).map_or_else(|| object.id.to_string(), Into::into),
            coarse(position.values()),
        )
    });
    Plan { speakers: speakers.collect(), objects: objects.collect() }
}
