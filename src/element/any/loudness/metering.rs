//! Measures one format of audio, and reports on its programmes.

use std::time::Duration;

use gst::ClockTime;

use super::rewrite::{Level, Measured, Rewriter};
use super::settings::Settings;
use crate::carriage::wave::Format;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::element::pads::follower::{Arrival, Follower, Wishes};
use crate::render::Measurement;
use crate::render::loudness::{Meter, Meters};
use crate::stream::{Family, Metadata, Playback, Task};

pub struct Metering {
    pub format: Format,
    follower: Follower,
    playback: Playback,
    meters: Meters,
    rewriter: Rewriter,
    measured: Option<Measured>,
    /// The sample of the last report.
    reported_at: i64,
    /// The running time of the next sample.
    now: Option<ClockTime>,
    /// The programmes that have been warned of, and have not been right since.
    wrong: Vec<String>,
    has_warned_of_other_metas: bool,
}

impl Metering {
    pub fn new(format: Format, caps: &gst::CapsRef) -> Self {
        let mut follower = Follower::new(Wishes { task: Task::SteerPcm, ..Wishes::default() });
        follower.set_caps(caps);
        Self {
            format,
            follower,
            playback: Playback::new(format.frame_bytes()),
            meters: Meters::new(format),
            rewriter: Rewriter::default(),
            measured: None,
            reported_at: 0,
            now: None,
            wrong: Vec::new(),
            has_warned_of_other_metas: false,
        }
    }

    /// Cues metadata that starts `offset` samples after the next.
    pub fn cue(&mut self, mut arrival: Arrival, offset: i64, settings: &Settings) {
        if let Metadata::Rdd6(_, placement) = &mut arrival.timed.metadata {
            placement.first_channel =
                settings.channel.try_into().unwrap_or(placement.first_channel);
            placement.order = settings.channel_order.into();
        }
        self.measured =
            Some(Measured { family: arrival.timed.metadata.family(), sdid: arrival.sdid });
        self.playback.cues.add(self.playback.sample() + offset, arrival.timed);
    }

    /// Cues the metadata in the metas of the next buffer.
    pub fn read_metas(
        &mut self,
        buffer: &gst::BufferRef,
        settings: &Settings,
        reporter: &Reporter,
    ) {
        self.follower.wishes.first_channel = settings.channel.try_into().ok();
        self.follower.push(buffer, reporter);
        while let Some(arrival) = self.follower.pop(reporter) {
            if arrival.starts_item {
                self.end_programmes(settings, reporter);
            }
            let offset = arrival.sample_offset.into();
            self.cue(arrival, offset, settings);
        }
    }

    /// Measures a buffer that ends at the running time `end`.
    pub fn measure(
        &mut self,
        buffer: &mut gst::BufferRef,
        end: Option<ClockTime>,
        settings: &Settings,
        reporter: &Reporter,
    ) -> Result<(), gst::FlowError> {
        let audio = buffer.map_readable().map_err(|_| gst::FlowError::Error)?;
        self.playback.play(&audio, |step| self.meters.take(step));
        drop(audio);
        self.now = end;
        self.report(settings, reporter);
        if settings.rewrite
            && let Some(measured) = self.measured
        {
            self.warn_of_other_metas(measured.family, reporter);
            self.rewriter.apply(buffer, measured, reporter);
        }
        Ok(())
    }

    /// Gives the last word on every programme, and forgets the item's metadata.
    pub fn end_item(&mut self, settings: &Settings, reporter: &Reporter) {
        self.end_programmes(settings, reporter);
        self.follower.restart(ClockTime::ZERO);
    }

    fn end_programmes(&mut self, settings: &Settings, reporter: &Reporter) {
        self.playback.cues.clear();
        self.meters.finish();
        self.report(settings, reporter);
    }

    /// Reports the programmes that have ended, and the others when that is due.
    fn report(&mut self, settings: &Settings, reporter: &Reporter) {
        for fault in self.meters.faults.drain(..) {
            reporter.warn(Counter::LeftOut, fault);
        }
        let ended = std::mem::take(&mut self.meters.ended);
        for meter in &ended {
            self.report_on(meter, true, settings, reporter);
        }
        let elapsed =
            (self.playback.sample() - self.reported_at) as f64 / f64::from(self.format.rate);
        let is_due = elapsed >= Duration::from_nanos(settings.interval).as_secs_f64();
        let running = std::mem::take(&mut self.meters.meters);
        if is_due {
            self.reported_at = self.playback.sample();
            for meter in &running {
                self.report_on(meter, false, settings, reporter);
            }
        }
        if is_due || !ended.is_empty() {
            let settled = running.iter().filter(|meter| is_settled(meter, settings));
            self.rewriter.set(settled.filter_map(level_of).collect());
        }
        self.meters.meters = running;
    }

    fn report_on(
        &mut self,
        meter: &Meter,
        is_final: bool,
        settings: &Settings,
        reporter: &Reporter,
    ) {
        let measurement = Measurement::from(meter);
        let mut fields =
            crate::meta::flat_structure("audiometa-loudness", &serde_json::json!(measurement));
        fields.set_if_some("format", self.measured.map(|measured| measured.family.name()));
        fields.set("final", is_final);
        fields.set("running-time", self.now);
        fields.set("summary", measurement.to_string());
        reporter.count(Counter::Measurements);
        reporter.announce(fields);

        let id = &meter.programme.id;
        let was_wrong = self.wrong.contains(id);
        self.wrong.retain(|other| other != id);
        if (is_final || is_settled(meter, settings))
            && let Some(complaint) = meter.complaint(settings.tolerance)
        {
            if !was_wrong {
                reporter
                    .warn_always(Counter::Mismatches, format_args!("programme {id} {complaint}"));
            }
            if !is_final {
                self.wrong.push(id.clone());
            }
        }
    }

    fn warn_of_other_metas(&mut self, measured: Family, reporter: &Reporter) {
        for other in [Family::Pmd, Family::Rdd6] {
            if other != measured && self.follower.has_seen(other) && !self.has_warned_of_other_metas
            {
                self.has_warned_of_other_metas = true;
                let fault = format_args!(
                    "only the {} is rewritten, and not the {} beside it: convert after measuring",
                    measured.title(),
                    other.title()
                );
                reporter.warn_always(Counter::LeftOut, fault);
            }
        }
    }
}

fn is_settled(meter: &Meter, settings: &Settings) -> bool {
    meter.seconds() >= Duration::from_nanos(settings.settle).as_secs_f64()
}

fn level_of(meter: &Meter) -> Option<Level> {
    Some(Level {
        programme: meter.programme.id.clone(),
        lufs: (meter.lufs()? * 10.0).round() / 10.0,
    })
}
