use std::sync::Mutex;

use gst::ClockTime;
use gst::prelude::*;
use gst_base::prelude::*;
use gst_base::subclass::prelude::*;

use super::rewrite::Rewriter;
use crate::carriage::wave::Format;
use crate::element::shared::boilerplate::{self, describe, in_place};
use crate::element::shared::follower::{AnyMetadata, Arrival, Follower};
use crate::element::shared::meta_input::{HasMetaInput, MetaInput, meta_pad_methods};
use crate::element::shared::properties::{Configured, Property, accessors, object_with_properties};
use crate::element::shared::report::Reporter;
use crate::element::shared::{CAT, audio, lock, running_time};
use crate::file::Measurement;
use crate::render::loudness::{Meter, Meters};
use crate::stream::{Cues, Family, Metadata};

pub struct AudiometaLoudness {
    settings: Mutex<Settings>,
    reporter: Reporter,
    input: MetaInput<AnyMetadata>,
    stream: Mutex<Option<Stream>>,
}

impl Default for AudiometaLoudness {
    fn default() -> Self {
        let (settings, input, stream) = Default::default();
        Self {
            settings,
            reporter: Reporter::new(&[
                "measurements",
                "mismatches",
                "left-out",
                "damaged",
                "dropped",
            ]),
            input,
            stream,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Settings {
    tolerance: f64,
    interval: u64,
    settle: u64,
    rewrite: bool,
    channel: i32,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            tolerance: 1.0,
            interval: *ClockTime::SECOND,
            settle: *ClockTime::from_seconds(10),
            rewrite: false,
            channel: -1,
        }
    }
}

struct Stream {
    format: Format,
    follower: Follower,
    cues: Cues,
    meters: Meters,
    rewriter: Rewriter,
    /// The format and the SDID that are measured.
    source: Option<(Family, Option<u8>)>,
    /// The sample of the last report, and the running time of the next sample.
    reported: i64,
    now: Option<ClockTime>,
    /// The programmes that have been warned of, and have not been right since.
    wrong: Vec<String>,
    has_warned: bool,
}

impl Stream {
    fn new(format: Format, caps: &gst::CapsRef) -> Self {
        let (mut follower, cues) = (Follower::default(), Cues::new(format.frame_bytes()));
        follower.set_caps(caps);
        Self {
            format,
            follower,
            cues,
            meters: Meters::new(format),
            rewriter: Rewriter::default(),
            source: None,
            reported: 0,
            now: None,
            wrong: Vec::new(),
            has_warned: false,
        }
    }

    fn add(&mut self, mut arrival: Arrival, offset: i64, channel: i32) {
        if let (Metadata::Rdd6(_, first), Ok(channel)) =
            (&mut arrival.placed.metadata, channel.try_into())
        {
            *first = channel;
        }
        self.source = Some((arrival.placed.metadata.family(), arrival.sdid));
        self.cues.add(self.cues.sample() + offset, arrival.placed);
    }

    /// Reports the programmes that have ended, and the others when that is due.
    fn report(&mut self, settings: &Settings, reporter: &Reporter) {
        self.meters.faults.drain(..).for_each(|fault| reporter.warn("left-out", fault));
        let ended = std::mem::take(&mut self.meters.ended);
        let is_due = (self.cues.sample() - self.reported) as f64 / f64::from(self.format.rate)
            >= settings.interval as f64 / 1e9;
        let is_settled = |meter: &Meter| meter.seconds() >= settings.settle as f64 / 1e9;
        let running = self.meters.meters.iter().filter(|_| is_due);
        for (meter, is_final) in
            ended.iter().map(|meter| (meter, true)).chain(running.map(|meter| (meter, false)))
        {
            let (measurement, id) = (Measurement::from(meter), &meter.programme.id);
            let mut fields =
                crate::meta::flat_structure("audiometa-loudness", &serde_json::json!(measurement));
            fields.set_if_some("format", self.source.map(|(family, _)| family.name()));
            fields.set("final", is_final);
            fields.set("running-time", self.now);
            fields.set("summary", measurement.to_string());
            reporter.count("measurements");
            reporter.announce(fields);
            let (complaint, was_wrong) = (
                meter.complaint(settings.tolerance).filter(|_| is_final || is_settled(meter)),
                self.wrong.contains(id),
            );
            self.wrong.retain(|other| other != id);
            self.wrong.extend(complaint.as_ref().filter(|_| !is_final).map(|_| id.clone()));
            complaint.filter(|_| !was_wrong).into_iter().for_each(|complaint| {
                reporter.warn_always("mismatches", format_args!("programme {id} {complaint}"))
            });
        }
        if is_due || !ended.is_empty() {
            let settled = self.meters.meters.iter().filter(|meter| is_settled(meter));
            self.rewriter.set(
                settled
                    .filter_map(|meter| {
                        Some((meter.programme.id.clone(), (meter.lufs()? * 10.0).round() / 10.0))
                    })
                    .collect(),
            );
        }
        self.reported = if is_due { self.cues.sample() } else { self.reported };
    }
}

impl AudiometaLoudness {
    /// Gives the last word on every programme, and starts afresh.
    fn finish(&self) {
        let settings = *lock(&self.settings);
        if let Some(stream) = &mut *lock(&self.stream) {
            stream.meters.finish();
            stream.report(&settings, &self.reporter);
        }
        self.post_reports();
    }
}

impl HasMetaInput for AudiometaLoudness {
    type Decoder = AnyMetadata;

    fn meta_input(&self) -> &MetaInput<AnyMetadata> {
        &self.input
    }
}

#[glib::object_subclass]
impl ObjectSubclass for AudiometaLoudness {
    const NAME: &str = "GstAudiometaLoudness";
    type Type = super::AudiometaLoudness;
    type ParentType = gst_base::BaseTransform;
}

object_with_properties!(AudiometaLoudness);

impl Configured for AudiometaLoudness {
    accessors!(Settings);

    fn table() -> Vec<Property<Self>> {
        vec![
            Property::real(
                "tolerance",
                "The LU by which measured and declared loudness may differ",
                100.0,
                |s: &mut Settings| &mut s.tolerance,
            ),
            Property::time("interval", "Nanoseconds between messages", |s: &mut Settings| {
                &mut s.interval
            }),
            Property::time(
                "settle",
                "Nanoseconds of a programme to measure before judging or rewriting it",
                |s: &mut Settings| &mut s.settle,
            ),
            Property::flag(
                "rewrite",
                "Write the measured loudness into the metas on the audio",
                |s: &mut Settings| &mut s.rewrite,
            ),
            Property::programme_channel(|s: &mut Settings| &mut s.channel),
        ]
    }
}

impl ElementImpl for AudiometaLoudness {
    describe!(
        "Loudness checker",
        "Filter/Analyzer/Audio",
        "Measures each programme against the loudness that its metadata declares (ITU-R BS.1770)",
        [
            boilerplate::sink(&audio::wave_caps()),
            boilerplate::src(&audio::wave_caps()),
            boilerplate::request_sink("meta", &gst::Caps::new_any())
        ]
    );

    meta_pad_methods!();
}

impl BaseTransformImpl for AudiometaLoudness {
    in_place!();

    fn start(&self) -> Result<(), gst::ErrorMessage> {
        self.reporter.reset();
        Ok(())
    }

    fn stop(&self) -> Result<(), gst::ErrorMessage> {
        *lock(&self.stream) = None;
        Ok(())
    }

    fn set_caps(&self, caps: &gst::Caps, _: &gst::Caps) -> Result<(), gst::LoggableError> {
        let format =
            audio::format_of(caps).ok_or_else(|| gst::loggable_error!(CAT, "{caps} is no PCM"))?;
        if lock(&self.stream).as_ref().is_none_or(|stream| stream.format != format) {
            self.finish();
            *lock(&self.stream) = Some(Stream::new(format, caps));
        }
        Ok(())
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        self.input.main_event(&event);
        match event.type_() {
            gst::EventType::Eos | gst::EventType::StreamStart => self.finish(),
            gst::EventType::FlushStop => {
                let (stream, caps) =
                    (&mut *lock(&self.stream), self.obj().sink_pad().current_caps());
                *stream = stream.take().zip(caps).map(|(old, caps)| Stream::new(old.format, &caps));
            }
            gst::EventType::Segment => lock(&self.stream)
                .iter_mut()
                .for_each(|stream| stream.follower.restart(ClockTime::ZERO)),
            _ => {}
        }
        self.parent_sink_event(event)
    }

    fn src_event(&self, event: gst::Event) -> bool {
        self.input.upstream_event(event, |event| self.parent_src_event(event))
    }

    fn transform_ip(
        &self,
        buffer: &mut gst::BufferRef,
    ) -> Result<gst::FlowSuccess, gst::FlowError> {
        let (settings, start) =
            (*lock(&self.settings), running_time(&self.obj().segment(), buffer.pts()));
        let end = start.opt_saturating_add(buffer.duration());
        while let Some((time, arrival)) =
            end.map(|end| self.input.pop(self.obj().sink_pad(), end)).transpose()?.flatten()
        {
            if let (Some(stream), Some(arrival)) = (&mut *lock(&self.stream), arrival) {
                let lead = time
                    .zip(start)
                    .map_or(0.0, |(time, start)| time.seconds_f64() - start.seconds_f64());
                stream.add(
                    arrival,
                    (lead * f64::from(stream.format.rate)).round() as i64,
                    settings.channel,
                );
            }
        }
        {
            let mut stream = lock(&self.stream);
            let stream = stream.as_mut().ok_or(gst::FlowError::NotNegotiated)?;
            if !self.input.is_linked() {
                stream.follower.push(buffer);
            }
            while let Some(arrival @ Arrival { sample_offset, .. }) =
                stream.follower.pop(&self.reporter)
            {
                stream.add(arrival, sample_offset.into(), settings.channel);
            }
            stream.cues.play(&buffer.map_readable().map_err(|_| gst::FlowError::Error)?, |step| {
                stream.meters.take(step)
            });
            stream.now = end;
            stream.report(&settings, &self.reporter);
            if let Some(source) = stream.source.filter(|_| settings.rewrite) {
                let is_left = |family| family != source.0 && stream.follower.has_seen(family);
                if let Some(other) = [Family::Pmd, Family::Rdd6]
                    .into_iter()
                    .find(|&family| is_left(family))
                    .filter(|_| !std::mem::replace(&mut stream.has_warned, true))
                {
                    self.reporter.warn_always("left-out", format_args!("only the {} is rewritten, and not the {} beside it: convert after measuring", source.0.title(), other.title()));
                }
                stream.rewriter.apply(buffer, source, &self.reporter);
            }
        }
        self.post_reports();
        Ok(gst::FlowSuccess::Ok)
    }
}
