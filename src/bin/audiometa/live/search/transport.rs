//! Reads every programme of a transport stream.
//!
//! A `tsdemux` gives one programme and knows no MPEG-H. So each programme gets a `tsdemux`, and each
//! stream of MPEG-H an `mhastsdemux`, as the tables list them.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::{Arc, Mutex};

use gst::prelude::*;

use super::programmes::{Listed, Programmes};
use super::site::{Outcome, Site, lock, make, pad_of};

/// The values of `stream_type` for a main and an auxiliary stream of MPEG-H.
const MPEGH_TYPES: [u8; 2] = [0x2d, 0x2e];

/// Each demuxer sees every packet, so their number is limited.
const MAX_DEMUXERS: usize = 64;

/// The latest buffers are kept for a new demuxer, which needs the tables that led to it.
const KEPT_BUFFERS: usize = 32;

/// The buffers after its PMT within which `tsdemux` gives a stream, if it knows its type.
const BUFFERS_TO_APPEAR: u64 = 100;

/// Reads the stream of a demuxer's pad.
type Follow = fn(&Site, &gst::Pad);

pub fn read(site: &Site, pad: &gst::Pad, follow: Follow) -> Outcome {
    let tee = make("tee")?;
    tee.set_property("allow-not-linked", true);
    let input = pad_of(&tee, "sink")?;
    let mut site = site.branch(pad, &[tee])?;
    site.depth += 1;
    let transport = Mutex::new(Transport {
        site,
        follow,
        programmes: Programmes::new(),
        kept: VecDeque::new(),
        buffers: 0,
        demuxers: BTreeSet::new(),
        awaited: BTreeMap::new(),
        given: Arc::default(),
    });
    let data = gst::PadProbeType::BUFFER | gst::PadProbeType::EVENT_DOWNSTREAM;
    input.add_probe(data, move |pad, info| {
        if let (Some(buffer), Some(tee)) = (info.buffer(), pad.parent_element()) {
            lock(&transport).push(&tee, buffer);
        } else if info.event().is_some_and(|event| event.type_() == gst::EventType::Eos) {
            lock(&transport).end();
        }
        gst::PadProbeReturn::Ok
    });
    Ok(())
}

/// A new output of `tee`.
pub fn tap(tee: &gst::Element) -> Outcome<gst::Pad> {
    tee.request_pad_simple("src_%u").ok_or_else(|| "tee gives no pad".into())
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Demuxer {
    Programme(u16),
    MpeghPid(u16),
}

/// A listed stream that `tsdemux` has yet to give.
struct Awaited {
    stream: Listed,
    /// The number of the buffer by which it should have.
    due: u64,
}

struct Transport {
    site: Site,
    follow: Follow,
    programmes: Programmes,
    kept: VecDeque<gst::Buffer>,
    buffers: u64,
    demuxers: BTreeSet<Demuxer>,
    awaited: BTreeMap<u16, Awaited>,
    /// The PIDs that a `tsdemux` has given a pad for.
    given: Arc<Mutex<BTreeSet<u16>>>,
}

impl Transport {
    fn push(&mut self, tee: &gst::Element, buffer: &gst::Buffer) {
        let Ok(bytes) = buffer.map_readable() else { return };
        self.buffers += 1;
        for stream in self.programmes.push(&bytes) {
            let site = site_of(&self.site, stream.pid);
            site.report(self.take_listed(tee, stream));
        }
        if self.kept.len() == KEPT_BUFFERS {
            self.kept.pop_front();
        }
        self.kept.push_back(buffer.clone());
        self.report_missing(self.buffers);
    }

    fn end(&mut self) {
        self.report_missing(u64::MAX);
        if self.demuxers.is_empty() {
            self.site.say_unread(
                "the transport stream has no PMT that lists a stream; audiometa inspect searches \
                 a recording without one",
            );
        }
    }

    fn take_listed(&mut self, tee: &gst::Element, stream: Listed) -> Outcome {
        let mut demuxer = Demuxer::MpeghPid(stream.pid);
        if !MPEGH_TYPES.contains(&stream.stream_type) {
            demuxer = Demuxer::Programme(stream.programme);
        }
        if !self.demuxers.contains(&demuxer) {
            if self.demuxers.len() == MAX_DEMUXERS {
                return Err(format!(
                    "only {MAX_DEMUXERS} programmes and streams of MPEG-H are read"
                ));
            }
            self.demuxers.insert(demuxer);
            let output = tap(tee)?;
            self.add(demuxer, &output)?;
            for buffer in &self.kept {
                let _ = output.push(buffer.clone());
            }
        }
        if let Demuxer::Programme(_) = demuxer {
            let due = self.buffers + BUFFERS_TO_APPEAR;
            self.awaited.entry(stream.pid).or_insert(Awaited { stream, due });
        }
        Ok(())
    }

    fn add(&self, demuxer: Demuxer, input: &gst::Pad) -> Outcome {
        match demuxer {
            Demuxer::MpeghPid(pid) => {
                let element = make("mhastsdemux")?;
                // The last PID is that of null packets, and beyond the range of the property.
                element.set_property_from_str("pid", &pid.min(0x1ffe).to_string());
                let output = pad_of(&element, "src")?;
                (self.follow)(&site_of(&self.site, pid).branch(input, &[element])?, &output);
            }
            Demuxer::Programme(number) => {
                let element = make("tsdemux")?;
                element.set_property("program-number", i32::from(number));
                let site = self.site.branch(input, std::slice::from_ref(&element))?;
                let (follow, given) = (self.follow, self.given.clone());
                element.connect_pad_added(move |_, pad| {
                    let Some(pid) = pid_of(pad) else { return follow(&site, pad) };
                    lock(&given).insert(pid);
                    follow(&site_of(&site, pid), pad);
                });
            }
        }
        Ok(())
    }

    fn report_missing(&mut self, now: u64) {
        for (pid, Awaited { stream, .. }) in self.awaited.extract_if(.., |_, each| each.due <= now)
        {
            if lock(&self.given).contains(&pid) {
                continue;
            }
            let site = site_of(&self.site, pid);
            if stream.is_st2038 {
                site.say_unread(
                    "ancillary data (ST 2038) needs GStreamer 1.26; audiometa inspect reads it in \
                     a recording",
                );
            } else {
                site.say_unread(format_args!(
                    "GStreamer gives no stream for it (stream type {:#04x})",
                    stream.stream_type
                ));
            }
        }
    }
}

fn site_of(site: &Site, pid: u16) -> Site {
    site.named(format_args!("PID {pid:#x}"))
}

/// `tsdemux` ends the name of a pad with its PID in hex.
fn pid_of(pad: &gst::Pad) -> Option<u16> {
    u16::from_str_radix(pad.name().rsplit('_').next()?, 16).ok()
}
