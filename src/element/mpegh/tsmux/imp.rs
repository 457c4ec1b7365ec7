use std::collections::BTreeMap;
use std::sync::{LazyLock, Mutex};

use gst::ClockTime;
use gst::prelude::*;
use gst::subclass::ElementMetadata;
use gst_base::AggregatorPad;
use gst_base::prelude::*;
use gst_base::subclass::prelude::*;
use mpeg2ts_reader::packet::Packet;

use super::cuts::{Cuts, Request};
use super::input::Input;
use super::output::{Outgoing, Packer};
use super::source::{Source, time_of};
use crate::carriage::ts::mpegh::{Muxer, Need, Options, Output};
use crate::element::kit::counter::Counter;
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::report::{self, Reporter, log};
use crate::element::kit::{boilerplate, caps, lock};
use crate::element::mpegh::mhas;

const HOST_PAD: &str = "ts";

/// Audio is sent up to 120 ms before its time, and comes a frame after it.
const LATENCY: ClockTime = ClockTime::from_mseconds(100);

const COUNTERS: &[Counter] = &[
    Counter::Frames,
    Counter::Damaged,
    Counter::Skipped,
    Counter::Dropped,
    Counter::Late,
    Counter::OverRate,
];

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
    alignment: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self { program: 0, pid: 0x101, af_descriptors: false, alignment: 0 }
    }
}

#[derive(Default)]
struct State {
    muxer: Option<Muxer>,
    /// The audio inputs, by the name of their pad.
    inputs: BTreeMap<String, Input>,
    source: Option<Source>,
    cuts: Cuts,
    packer: Packer,
}

enum Step {
    Wrote(Vec<Outgoing>),
    Waiting,
    Ended(Vec<Outgoing>),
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
        let Settings { program, pid, af_descriptors, .. } = *lock(&self.settings);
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

    /// Finds where the host comes from, once its first buffer shows that it is linked.
    fn find_source(&self, pad: &AggregatorPad) {
        if pad.has_buffer() && lock(&self.state).source.is_none() {
            let source = Source::of(pad.upcast_ref());
            log!(self.reporter, Info, "the host is {source}");
            lock(&self.state).source = Some(source);
        }
    }

    /// How long input may be held for the sake of a constant rate. Live, `latency` says.
    fn patience(&self) -> Option<i64> {
        let is_live = self.obj().latency().is_some();
        is_live.then(|| self.obj().property::<u64>("latency").min(i64::MAX as u64) as i64)
    }

    /// Takes in what the next output needs. After a timeout, audio is not waited for.
    fn step(&self, is_timeout: bool) -> crate::Result<Step> {
        let host = self.host_pad();
        let audio = self.audio_pads();
        let alignment = lock(&self.settings).alignment as usize;
        let patience = self.patience();
        if let Some(pad) = &host {
            self.find_source(pad);
        }
        let State { muxer, inputs, source, cuts, packer } = &mut *lock(&self.state);
        let muxer = muxer.get_or_insert_with(|| self.new_muxer(host.is_some()));
        muxer.set_patience(patience);
        let until = loop {
            match (muxer.need(), &host) {
                (Need::AudioUntil(time), _) => break Some(time),
                (Need::FirstAudio, _) => break None,
                (Need::Host, Some(pad)) if !pad.is_eos() => {
                    let Some(source) = source else { return Ok(Step::Waiting) };
                    let Some(buffer) = pad.pop_buffer() else {
                        // Both may come from one thread, which audio that is left would block.
                        if let Some(time) = muxer.host_reached() {
                            self.take_audio(&audio, Some(time), inputs, muxer)?;
                        }
                        return Ok(Step::Waiting);
                    };
                    if let Ok(bytes) = buffer.map_readable() {
                        muxer.push_host(&bytes, source.time_of(pad, &buffer))?;
                    }
                }
                (Need::Host, _) => muxer.end_host(),
            }
        };
        let more = muxer.look_ahead();
        let is_complete =
            self.take_audio(&audio, until.map(|time| time + more.start), inputs, muxer)?;
        if more.end > more.start {
            self.take_audio(&audio, until.map(|time| time + more.end), inputs, muxer)?;
        }
        if muxer.is_drained() && audio.iter().all(AggregatorPad::is_eos) {
            return Ok(Step::Ended(packer.end()));
        }
        if !is_complete && !is_timeout {
            return Ok(Step::Waiting);
        }
        muxer.want_cut(cuts.next_wanted());
        let output = muxer.write()?;
        self.report(&output);
        Ok(Step::Wrote(packer.push(&output, alignment, muxer.host_delay(), cuts)))
    }

    /// Takes each input up to `until`, or its first unit. Returns whether all of that was there.
    fn take_audio(
        &self,
        pads: &[AggregatorPad],
        until: Option<i64>,
        inputs: &mut BTreeMap<String, Input>,
        muxer: &mut Muxer,
    ) -> crate::Result<bool> {
        let mut is_complete = true;
        for pad in pads {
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
        Ok(is_complete)
    }

    fn report(&self, output: &Output) {
        if !output.dropped.is_empty() {
            self.reporter.warn(Counter::Dropped, output.dropped.join("; "));
        }
        if output.is_late {
            self.reporter.warn(
                Counter::Late,
                "audio cannot reach the decoder in time: it came late, or its bit rate is too high",
            );
        }
        if let (1.., Some(span)) = (output.excess, &output.span) {
            self.reporter.warn(
                Counter::OverRate,
                format_args!(
                    "the host has too few null packets to keep its constant rate: {} added at {:.3}",
                    output.excess,
                    mhas::unsigned(span.start)
                ),
            );
        }
    }

    /// Buffers go one by one, since a sink would send a list all at once.
    fn send(&self, all: Vec<Outgoing>) -> Result<gst::FlowSuccess, gst::FlowError> {
        for outgoing in all {
            match outgoing {
                Outgoing::Buffer(buffer) => {
                    if let Some(end) = buffer.pts().opt_add(buffer.duration()) {
                        self.obj().set_position(end);
                    }
                    self.finish_buffer(buffer)?;
                }
                Outgoing::Event(event) => _ = self.obj().src_pad().push_event(event),
            }
        }
        Ok(gst::FlowSuccess::Ok)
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
        Property::number(
            "alignment",
            "Packets in a buffer (7 for UDP and SRT), or 0 for all from one PCR to the next",
            0..=0xffff,
            |s: &mut Settings| &mut s.alignment,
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
        let alignment = lock(&self.settings).alignment as usize;
        self.obj().set_latency(LATENCY + Packer::latency(alignment), ClockTime::NONE);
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

    fn src_event(&self, event: gst::Event) -> bool {
        let Some(request) = Request::from_upstream_event(&event) else {
            return self.parent_src_event(event);
        };
        log!(self.reporter, Debug, "a key unit is asked for: {request:?}");
        match self.host_pad() {
            // mpegtsmux answers at its next key picture, even if the encoder refuses to make one.
            Some(pad) if Source::of(pad.upcast_ref()) == Source::Muxer => _ = pad.push_event(event),
            _ => lock(&self.state).cuts.request(request),
        }
        true
    }

    fn sink_event(&self, pad: &AggregatorPad, event: gst::Event) -> bool {
        let Some(request) = Request::from_downstream_event(&event) else {
            return self.parent_sink_event(pad, event);
        };
        // Passed on now, it would overtake the packets that are held.
        let has_host = self.host_pad().is_some();
        let State { muxer, cuts, .. } = &mut *lock(&self.state);
        if !has_host {
            cuts.request(request);
        } else if pad.name() == HOST_PAD
            && muxer.get_or_insert_with(|| self.new_muxer(true)).announce_key()
        {
            cuts.hold(event);
        }
        true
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
        self.reporter.post();
        match step {
            Step::Wrote(outgoing) => self.send(outgoing),
            Step::Waiting => Ok(gst::FlowSuccess::Ok),
            Step::Ended(outgoing) => self.send(outgoing).and(Err(gst::FlowError::Eos)),
        }
    }
}

fn output_caps() -> gst::Caps {
    let mut caps = caps::transport_stream();
    caps.make_mut().set("packetsize", Packet::SIZE as i32);
    caps
}
