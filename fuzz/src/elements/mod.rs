//! The target for the elements. An input picks a chain of them, and is then a script of steps:
//! buffers, events, queries, changes of property and of state.
//!
//! A script keeps to GStreamer's rules for the order of events, and is otherwise free. No element
//! may panic, hang or make GLib log a warning.

mod chains;
mod feeder;
mod material;
mod properties;
mod rig;

use gst::ClockTime;
use gst::prelude::*;

use self::chains::CHAINS;
use self::material::{Kind, material};
use self::rig::Rig;
use super::dice::{Dice, Sequence};

/// Keeps a run short. It also keeps a `meta` pad from filling up, which would block the one thread.
const MAX_STEPS: usize = 48;

#[derive(Debug, Clone, Copy)]
enum Step {
    Buffers,
    CutBuffer,
    DamagedBuffer,
    FlaggedBuffer,
    Jump,
    Gap,
    Caps,
    Segment,
    Flush,
    StreamStart,
    Eos,
    Tags,
    Property,
    Restart,
    Seek,
    Queries,
}

/// Plain buffers are there several times, since most of what an element does needs a run of them.
const STEPS: &[Step] = &[
    Step::Buffers,
    Step::Buffers,
    Step::Buffers,
    Step::Buffers,
    Step::CutBuffer,
    Step::DamagedBuffer,
    Step::FlaggedBuffer,
    Step::Jump,
    Step::Gap,
    Step::Caps,
    Step::Segment,
    Step::Flush,
    Step::StreamStart,
    Step::Eos,
    Step::Tags,
    Step::Property,
    Step::Property,
    Step::Restart,
    Step::Seek,
    Step::Queries,
];

/// Sequences of buffers and events for the GStreamer elements.
pub fn elements(input: &[u8]) {
    let mut dice = Dice(input);
    let chain = dice.pick(CHAINS);
    let side = chain.side.map(|(pad, kind)| (pad, material(kind)));
    let mut rig = Rig::new(chain.elements, material(chain.input), side);
    rig.inputs[0].set_live(dice.one_in(4));
    if dice.one_in(2) {
        rig.link_meta_outputs();
    }
    for _ in 0..dice.roll() % 4 {
        properties::change(&dice.pick(&rig.elements), &mut dice);
    }
    rig.start();
    for _ in 0..MAX_STEPS {
        if dice.is_spent() {
            break;
        }
        take_step(&mut rig, &mut dice);
    }
    rig.finish();
}

fn take_step(rig: &mut Rig<'_>, dice: &mut Dice<'_>) {
    // One roll picks the step and the input that takes it.
    let roll = usize::from(dice.roll());
    let side = roll / STEPS.len() % rig.inputs.len();
    let input = &mut rig.inputs[side];
    match STEPS[roll % STEPS.len()] {
        Step::Buffers => {
            for _ in 0..=dice.roll() % 3 {
                input.push_next();
            }
        }
        Step::CutBuffer => input.push_cut(dice),
        Step::DamagedBuffer => input.push_damaged(dice),
        Step::FlaggedBuffer => input.push_flagged(dice),
        Step::Jump => input.jump(dice),
        Step::Gap => input.gap(dice),
        Step::Caps => input.change_caps(dice),
        Step::Segment => input.change_segment(dice),
        Step::Flush => input.flush(dice.one_in(2)),
        Step::StreamStart => input.start_stream(),
        Step::Eos => input.end(),
        Step::Tags => input.send(gst::event::Tag::new(gst::TagList::new())),
        Step::Property => properties::change(&dice.pick(&rig.elements), dice),
        Step::Restart => rig.restart(),
        Step::Seek => {
            let flags = dice.pick(&[gst::SeekFlags::FLUSH, gst::SeekFlags::SEGMENT]);
            let (set, start) = (gst::SeekType::Set, dice.pick(feeder::TIMES));
            rig.output.push_event(gst::event::Seek::new(
                1.0,
                flags,
                set,
                start,
                set,
                ClockTime::NONE,
            ));
        }
        Step::Queries => {
            rig.output.peer_query(&mut gst::query::Latency::new());
            rig.output.peer_query(&mut gst::query::Seeking::new(gst::Format::Time));
            rig.output.peer_query_duration::<ClockTime>();
            rig.output.peer_query_position::<ClockTime>();
            rig.output.peer_query_caps(None);
            rig.output.push_event(gst::event::Reconfigure::new());
        }
    }
}

/// Scripts to start from: for each chain, one of plain buffers and some of random steps.
pub fn scripts() -> Vec<Vec<u8>> {
    const RANDOM_SCRIPTS: usize = 4;
    const SCRIPT_BYTES: usize = 24;
    let (mut scripts, mut random) = (Vec::new(), Sequence(0));
    for chain in 0..CHAINS.len() as u8 {
        let mut script = vec![0; SCRIPT_BYTES];
        script[0] = chain;
        for _ in 0..=RANDOM_SCRIPTS {
            scripts.push(script.clone());
            script[1..].fill_with(|| random.byte());
        }
    }
    scripts
}

/// What a payloader sent.
pub struct Flow {
    /// As an SDP has them.
    pub media: &'static str,
    pub encoding: &'static str,
    pub packets: Vec<Vec<u8>>,
}

pub fn flows() -> Vec<Flow> {
    let mut flows = Vec::new();
    for (kind, media, encoding) in
        [(Kind::Am824, "audio", "AM824/48000/2"), (Kind::Fmd, "application", "ST2110-41/48000")]
    {
        let buffers = material(kind).buffers.iter();
        let packets = buffers.map(|packet| packet.map_readable().unwrap().to_vec()).collect();
        flows.push(Flow { media, encoding, packets });
    }
    flows
}
