//! What the monitor shows. Each part is drawn again only when it differs.

use gst::ClockTime;

use crate::Finding;
use crate::base::text;
use crate::base::time::FrameRate;
use crate::element::pads::follower::{Arrival, Clock};
use crate::format::adm::Time;
use crate::format::pmd::{Gain, Model, label_of};
use crate::room::Loudspeaker;
use crate::stream::{Converter, Metadata, Programme, SourceFrame, TimedMetadata};

/// Damage is shown for this long.
const DAMAGE_SHOWN: ClockTime = ClockTime::from_seconds(2);

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Health {
    Good,
    Faulty,
    #[default]
    Absent,
}

#[derive(Debug, Clone, Default, PartialEq)]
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
    latest: Option<Arrival>,
    /// The running time at which that started.
    since: Option<ClockTime>,
    pub programmes: Vec<Programme>,
    finding: Option<Finding>,
    converter: Converter,
    damage_count: u64,
    last_damage: Option<ClockTime>,
}

impl Monitor {
    /// Forgets the metadata of the item before.
    pub fn start_item(&mut self) {
        *self = Self { damage_count: self.damage_count, ..Self::default() };
    }

    pub fn take(&mut self, arrival: Arrival, time: Option<ClockTime>) {
        let metadata = &arrival.timed.metadata;
        if !self.latest.as_ref().is_some_and(|known| known.timed.metadata.is(metadata)) {
            self.programmes = metadata.outline().programmes;
            let findings = match metadata {
                Metadata::Adm(document) => document.faults(),
                Metadata::Pmd(model) => model.validate(None),
                Metadata::Rdd6(document, _) => document.frame.validate(),
                Metadata::Ac3(period) => period.validate(),
                Metadata::Mpegh(_) => Vec::new(),
            };
            self.finding = findings.into_iter().next();
        }
        self.latest = Some(arrival);
        self.since = time;
    }

    fn elapsed(&self, now: Option<ClockTime>) -> ClockTime {
        now.zip(self.since).map_or(ClockTime::ZERO, |(now, since)| now.saturating_sub(since))
    }

    pub fn status(&mut self, now: Option<ClockTime>, timeout: u64, damaged: u64) -> Status {
        if damaged != self.damage_count {
            self.damage_count = damaged;
            self.last_damage = now;
        }
        let is_damaged = self
            .last_damage
            .zip(now)
            .is_some_and(|(since, now)| now.saturating_sub(since) < DAMAGE_SHOWN);
        let Some(arrival) = &self.latest else {
            return Status {
                health: Health::Absent,
                text: if is_damaged { "Damaged metadata" } else { "No metadata" }.into(),
                clock: String::new(),
            };
        };
        let mut title = arrival.timed.metadata.family().title().to_owned();
        if let Some(sdid) = arrival.sdid {
            title += &format!(", SDID {sdid}");
        }
        let (health, text) = match &self.finding {
            _ if *self.elapsed(now) > timeout => (Health::Absent, format!("{title} lost")),
            _ if is_damaged => (Health::Faulty, format!("{title}: {damaged} damaged")),
            Some(Finding { element, message, .. }) => {
                (Health::Faulty, text::one_line(&format!("{title}: {element} {message}")))
            }
            None => (Health::Good, title),
        };
        let position = Some(arrival.timed.position).filter(|_| arrival.timed.metadata.is_whole());
        let clock = arrival.clock.or(position.map(|time| Clock::Seconds(time.seconds() as u64)));
        Status { health, text, clock: clock.map(|clock| clock.to_string()).unwrap_or_default() }
    }

    /// The speakers of the first programme, and every object that can be heard, where it is now.
    pub fn plan(&mut self, now: Option<ClockTime>) -> Option<Plan> {
        let elapsed = Time::of_seconds(self.elapsed(now).seconds_f64());
        let timed = &self.latest.as_ref()?.timed;
        let timed = TimedMetadata { position: timed.position + elapsed, ..timed.clone() };
        let model =
            self.converter.pmd(SourceFrame { timed: &timed, rate: FrameRate::ASSUMED }).ok()?;
        // ADM has been taken at the right time already.
        let sample = if matches!(timed.metadata, Metadata::Pmd(_)) {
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
