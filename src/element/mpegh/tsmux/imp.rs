use std::collections::BTreeMap;
use std::sync::{LazyLock, Mutex};

use gst::ClockTime;
use gst::prelude::*;
use gst::subclass::ElementMetadata;
use gst_base::AggregatorPad;
use gst_base::prelude::*;
use gst_base::subclass::prelude::*;
use mpeg2ts_reader::packet::Packet;

use super::input::Input;
use crate::carriage::ts::mpegh::{Muxer, Need, Options, Output};
use crate::element::kit::counter::Counter;
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::report::{self, Reporter, log};
use crate::element::kit::{boilerplate, caps, lock};
use crate::element::mpegh::mhas;

const HOST_PAD: &str = "ts";

/// Audio is sent up to 120 ms before its time, and comes a frame after it. Output is stamped with
/// its PCR plus that lead.
const LEAD: i64 = 120_000_000;
const LATENCY: ClockTime = ClockTime::from_mseconds(100);

const COUNTERS: &[Counter] =
    &[Counter::Frames, Counter::Damaged, Counter::Skipped, Counter::Dropped, Counter::Late];

#[derive(Default)]
pub struct MhasTsMux {
    settings: Mutex<Settings>,
    reporter: Reporter,
    state: Mutex<State>,
}

pub struct Settings {
    program: u32,
    pid: u32,
    af_descriptors: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { program: 0, pid: 0x101, af_descriptors: false }
    }
}

#[derive(Default)]
struct State {
    muxer: Option<Muxer>,
    /// The audio inputs, by the name of their pad.
    inputs: BTreeMap<String, Input>,
}

enum Step {
    Wrote(Output),
    Waiting,
    Ended,
}

impl MhasTsMux {
    fn host_pad(&self) -> Option<AggregatorPad> {
        self.obj().static_pad(HOST_PAD)?.downcast().ok()
    }

    fn audio_pads(&self) -> Vec<AggregatorPad> {
        let pads = self.obj().sink_pads().into_iter().filter(|pad| pad.name() != HOST_PAD);
        pads.filter_map(|pad| pad.downcast().ok()).collect()
    }

    fn new_muxer(&self, has_host: bool) -> Muxer {
        let Settings { program, pid, af_descriptors } = *lock(&self.settings);
        let aim = if has_host { "adding to a stream" } else { "writing a new stream" };
        log!(
            self.reporter,
            Info,
            "{aim}: programme {program} (0 is the first), PIDs from {pid:#x}"
        );
        let options = Options {
            program: program as u16,
            pid: pid as u16,
            uses_adaptation_fields: af_descriptors,
        };
        Muxer::new(options, has_host)
    }

    /// Takes in what the next output needs. After a timeout, audio is not waited for.
    fn step(&self, is_timeout: bool) -> crate::Result<Step> {
        let host = self.host_pad();
        let audio = self.audio_pads();
        let State { muxer, inputs } = &mut *lock(&self.state);
        let muxer = muxer.get_or_insert_with(|| self.new_muxer(host.is_some()));
        let until = loop {
            match (muxer.need(), &host) {
                (Need::AudioUntil(time), _) => break Some(time),
                (Need::FirstAudio, _) => break None,
                (Need::Host, Some(pad)) if !pad.is_eos() => {
                    let Some(buffer) = pad.pop_buffer() else { return Ok(Step::Waiting) };
                    if let Ok(bytes) = buffer.map_readable() {
                        muxer.push_host(&bytes, time_of(pad, &buffer))?;
                    }
                }
                (Need::Host, _) => muxer.end_host(),
            }
        };
        let mut is_complete = true;
        for pad in &audio {
            let count = inputs.len();
            let input = inputs.entry(pad.name().into()).or_insert_with(|| {
                log!(self.reporter, Info, "{} is input {count}", pad.name());
                Input::new(count)
            });
            while input.reached.is_none() || input.reached < until {
                let Some(buffer) = pad.pop_buffer() else {
                    is_complete &= pad.is_eos();
                    break;
                };
                for unit in input.take(&buffer, time_of(pad, &buffer), &self.reporter) {
                    muxer.push_audio(input.number, unit)?;
                }
            }
        }
        if muxer.is_drained() && audio.iter().all(AggregatorPad::is_eos) {
            Ok(Step::Ended)
        } else if is_complete || is_timeout {
            Ok(Step::Wrote(muxer.write()?))
        } else {
            Ok(Step::Waiting)
        }
    }

    fn buffer_of(&self, output: Output) -> gst::Buffer {
        if !output.dropped.is_empty() {
            self.reporter.warn(Counter::Dropped, output.dropped.join("; "));
        }
        if output.is_late {
            self.reporter.warn(
                Counter::Late,
                "audio cannot reach the decoder in time: it came late, or its bit rate is too high",
            );
        }
        let mut buffer = gst::Buffer::from_mut_slice(output.bytes);
        if let Some(span) = output.span {
            let start = mhas::unsigned(span.start + LEAD);
            let end = mhas::unsigned(span.end + LEAD);
            buffer.make_mut().set_pts(start);
            buffer.make_mut().set_duration(end.saturating_sub(start));
            self.obj().set_position(end);
        }
        buffer
    }
}

#[glib::object_subclass]
impl ObjectSubclass for MhasTsMux {
    const NAME: &str = "GstMhasTsMux";
    type Type = super::MhasTsMux;
    type ParentType = gst_base::Aggregator;
}

impl Configured for MhasTsMux {
    type Settings = Settings;

    fn settings(&self) -> &Mutex<Settings> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

static PROPERTIES: LazyLock<Properties<MhasTsMux>> = LazyLock::new(|| {
    let table = [
        Property::number(
            "program-number",
            "The programme, or 0 for the first",
            0..=0xffff,
            |s: &mut Settings| &mut s.program,
        ),
        Property::number(
            "pid",
            "The first PID to use for audio, if it is free",
            0x20..=0x1ffe,
            |s: &mut Settings| &mut s.pid,
        ),
        Property::flag(
            "af-descriptors",
            "Send multi-stream and command descriptors in adaptation fields",
            |s: &mut Settings| &mut s.af_descriptors,
        ),
    ];
    Properties::new(table.map(Property::only_when_stopped))
});

impl ObjectImpl for MhasTsMux {
    fn properties() -> &'static [glib::ParamSpec] {
        PROPERTIES.specs()
    }

    fn property(&self, id: usize, _: &glib::ParamSpec) -> glib::Value {
        PROPERTIES.get(self, id)
    }

    fn set_property(&self, id: usize, value: &glib::Value, _: &glib::ParamSpec) {
        PROPERTIES.set(self, id, value);
    }

    fn constructed(&self) {
        self.parent_constructed();
        self.reporter.attach(&*self.obj(), COUNTERS);
        self.obj().set_latency(LATENCY, ClockTime::NONE);
    }
}

impl GstObjectImpl for MhasTsMux {}

impl ElementImpl for MhasTsMux {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "MPEG-H transport stream muxer",
                "Codec/Muxer",
                "Writes MPEG-H 3D Audio as a transport stream, or adds it to one (ITU-T H.222.0)",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            vec![
                boilerplate::aggregator_pad("sink_%u", &mhas::framed()),
                boilerplate::aggregator_pad(HOST_PAD, &caps::transport_stream()),
                boilerplate::aggregator_pad("src", &output_caps()),
            ]
        });
        &TEMPLATES
    }
}

impl AggregatorImpl for MhasTsMux {
    fn start(&self) -> Result<(), gst::ErrorMessage> {
        self.reporter.reset();
        Ok(())
    }

    fn stop(&self) -> Result<(), gst::ErrorMessage> {
        *lock(&self.state) = State::default();
        Ok(())
    }

    fn flush(&self) -> Result<gst::FlowSuccess, gst::FlowError> {
        *lock(&self.state) = State::default();
        Ok(gst::FlowSuccess::Ok)
    }

    fn create_new_pad(
        &self,
        template: &gst::PadTemplate,
        name: Option<&str>,
        caps: Option<&gst::Caps>,
    ) -> Option<AggregatorPad> {
        if template.name_template() != HOST_PAD {
            return self.parent_create_new_pad(template, name, caps);
        }
        if self.host_pad().is_some() {
            return None;
        }
        Some(gst::PadBuilder::from_template(template).name(HOST_PAD).build())
    }

    fn next_time(&self) -> Option<ClockTime> {
        let need = lock(&self.state).muxer.as_ref().map(Muxer::need);
        match (need, self.host_pad()) {
            (Some(Need::AudioUntil(time)), _) => Some(mhas::unsigned(time)),
            (Some(Need::Host) | None, Some(pad)) => {
                (pad.has_buffer() || pad.is_eos()).then_some(ClockTime::ZERO)
            }
            // The host's first tables wait for the audio only as long as the latency allows.
            (Some(Need::FirstAudio), Some(pad)) if !pad.is_eos() => Some(ClockTime::ZERO),
            _ => None,
        }
    }

    fn aggregate(&self, is_timeout: bool) -> Result<gst::FlowSuccess, gst::FlowError> {
        // A timeout that was only for taking in the host is none for the audio.
        let was_due =
            lock(&self.state).muxer.as_ref().is_some_and(|muxer| muxer.need() != Need::Host);
        let step =
            self.step(is_timeout && was_due).map_err(|error| report::fail_to_flow(self, &error))?;
        let output = match step {
            Step::Wrote(output) => Ok(Some(self.buffer_of(output))),
            Step::Waiting => Ok(None),
            Step::Ended => Err(gst::FlowError::Eos),
        };
        self.reporter.post();
        if let Some(buffer) = output?
            && buffer.size() > 0
        {
            return self.finish_buffer(buffer);
        }
        Ok(gst::FlowSuccess::Ok)
    }
}

/// The running time of a buffer in nanoseconds, which is negative before the segment.
fn time_of(pad: &AggregatorPad, buffer: &gst::Buffer) -> Option<i64> {
    let time = pad.segment().downcast_ref::<ClockTime>()?.to_running_time_full(buffer.pts()?)?;
    Some(time.signum() as i64 * mhas::signed(time.abs()))
}

fn output_caps() -> gst::Caps {
    let mut caps = caps::transport_stream();
    caps.make_mut().set("packetsize", Packet::SIZE as i32);
    caps
}
