//! Joins the PCM tracks of a container into one stream.
//!
//! Broadcast files keep each channel in a track of its own, so a pair of Dolby E lies in two.
//! GStreamer's `interleave` would need a thread for each track, and waits for ever on an empty one.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use gst::prelude::*;

use super::site::{Outcome, Read, Site, lock};
use super::{ac3_bursts, outlet};
use crate::live::messages;

/// A track that is this far ahead waits no longer: the others are filled with silence.
const MAX_WAITING_BYTES: usize = 8 << 20;

/// The most channels that the parsers of bursts take.
const MAX_CHANNELS: usize = 128;

const MAX_SAMPLES_PER_BUFFER: usize = 1920;

/// The PCM tracks of one container.
pub struct Tracks {
    site: Site,
    read: Read,
    groups: Mutex<Vec<Arc<Mutex<Group>>>>,
}

/// Tracks of one sample format and rate.
struct Group {
    site: Site,
    read: Read,
    format: String,
    rate: i32,
    channels: usize,
    tracks: Vec<Track>,
    /// It is opened when data comes, and no track can join after that.
    output: Option<gst::Pad>,
    start: Option<gst::ClockTime>,
    samples_sent: u64,
}

struct Track {
    name: glib::GString,
    frame_bytes: usize,
    waiting: VecDeque<u8>,
    has_ended: bool,
}

impl Tracks {
    pub fn new(site: &Site, read: Read) -> Self {
        Self { site: site.clone(), read, groups: Mutex::default() }
    }

    /// Takes over the track at `pad`, unless its samples cannot carry bursts.
    pub fn take(&self, pad: &gst::Pad, fields: &gst::StructureRef) -> bool {
        let (Some(layout), Ok(format), Ok(rate)) =
            (ac3_bursts::layout_of(fields), fields.get("format"), fields.get("rate"))
        else {
            return false;
        };
        if layout.channels > MAX_CHANNELS {
            return false;
        }
        let shared = self.group_for(format, rate, layout.channels);
        let mut group = lock(&shared);
        group.channels += layout.channels;
        group.tracks.push(Track {
            name: pad.name(),
            frame_bytes: layout.frame_bytes(),
            waiting: VecDeque::new(),
            has_ended: false,
        });
        // `mxfdemux` adds its pads in reverse, and `track_9` comes before `track_10`.
        group.tracks.sort_by_key(|track| (track.name.len(), track.name.clone()));
        drop(group);
        let data = gst::PadProbeType::BUFFER | gst::PadProbeType::EVENT_DOWNSTREAM;
        pad.add_probe(data, move |pad, info| {
            if let Some(buffer) = info.buffer() {
                lock(&shared).push(pad, buffer);
                return gst::PadProbeReturn::Drop;
            }
            if info.event().is_some_and(|event| event.type_() == gst::EventType::Eos) {
                lock(&shared).end(pad);
            }
            gst::PadProbeReturn::Ok
        });
        true
    }

    fn group_for(&self, format: String, rate: i32, channels: usize) -> Arc<Mutex<Group>> {
        let mut groups = lock(&self.groups);
        groups.retain(|group| lock(group).output.is_none());
        for shared in groups.iter() {
            let group = lock(shared);
            let has_room = group.channels + channels <= MAX_CHANNELS;
            if group.format == format && group.rate == rate && has_room {
                return shared.clone();
            }
        }
        let group = Arc::new(Mutex::new(Group {
            site: self.site.clone(),
            read: self.read,
            format,
            rate,
            channels: 0,
            tracks: Vec::new(),
            output: None,
            start: None,
            samples_sent: 0,
        }));
        groups.push(group.clone());
        group
    }
}

impl Group {
    fn track_at(&mut self, pad: &gst::Pad) -> Option<&mut Track> {
        let name = pad.name();
        self.tracks.iter_mut().find(|track| track.name == name)
    }

    fn push(&mut self, pad: &gst::Pad, buffer: &gst::Buffer) {
        let time = messages::running_time(pad, buffer.pts());
        self.start = self.start.or(time).or(Some(gst::ClockTime::ZERO));
        if let (Some(track), Ok(bytes)) = (self.track_at(pad), buffer.map_readable()) {
            track.waiting.extend(bytes.as_slice());
        }
        let outcome = self.send();
        self.site.report(outcome);
    }

    fn end(&mut self, pad: &gst::Pad) {
        if let Some(track) = self.track_at(pad) {
            track.has_ended = true;
        }
        let outcome = self.send();
        self.site.report(outcome);
        if let Some(output) = &self.output
            && self.tracks.iter().all(|track| track.has_ended)
        {
            if self.samples_sent == 0 {
                self.named_site().say_unread("GStreamer gives none of its samples");
            }
            output.push_event(gst::event::Eos::new());
        }
    }

    fn send(&mut self) -> Outcome {
        let output = match self.output.clone() {
            Some(output) => output,
            None => self.open()?,
        };
        while let samples @ 1.. = self.ready_samples().min(MAX_SAMPLES_PER_BUFFER) {
            let time = self.start.opt_checked_add(outlet::duration(self.samples_sent, self.rate));
            outlet::push(&output, self.interleave(samples), time.ok().flatten());
            self.samples_sent += samples as u64;
        }
        Ok(())
    }

    fn open(&mut self) -> Outcome<gst::Pad> {
        let channels = i32::try_from(self.channels).unwrap_or(i32::MAX);
        let caps = outlet::pcm_caps(&self.format, self.rate, channels);
        let site = self.named_site();
        let output = outlet::open(&caps, |pad| (self.read)(&site, pad, &caps))?;
        Ok(self.output.insert(output).clone())
    }

    fn named_site(&self) -> Site {
        match &self.tracks[..] {
            [first, .., last] => self.site.named(format_args!("{} to {}", first.name, last.name)),
            [only] => self.site.named(&only.name),
            [] => self.site.clone(),
        }
    }

    fn ready_samples(&self) -> usize {
        let samples = |track: &Track| track.waiting.len() / track.frame_bytes;
        let most = self.tracks.iter().map(samples).max().unwrap_or(0);
        if self.tracks.iter().any(|track| track.waiting.len() > MAX_WAITING_BYTES) {
            return most;
        }
        self.tracks.iter().filter(|track| !track.has_ended).map(samples).min().unwrap_or(most)
    }

    /// A track that has too few samples is silent for the rest.
    fn interleave(&mut self, samples: usize) -> Vec<u8> {
        let frame_bytes: usize = self.tracks.iter().map(|track| track.frame_bytes).sum();
        let mut joined = vec![0; samples * frame_bytes];
        let mut offset = 0;
        for track in &mut self.tracks {
            let size = track.frame_bytes;
            let length = samples.min(track.waiting.len() / size) * size;
            let own: Vec<u8> = track.waiting.drain(..length).collect();
            for (frame, sample) in joined.chunks_mut(frame_bytes).zip(own.chunks(size)) {
                frame[offset..offset + size].copy_from_slice(sample);
            }
            offset += size;
        }
        joined
    }
}
