//! The programme's tables, and their packets that wait for a place.

use std::collections::VecDeque;
use std::sync::Arc;

use super::describe::{Listed, describe, is_for_adaptation_field};
use super::queue::Entry;
use super::{AUXILIARY_STREAM, MAIN_STREAM};
use crate::Result;
use crate::carriage::ts::psi::{self, Pmt};
use crate::carriage::ts::writer;
use crate::error::ensure;
use crate::format::mpegh::{self, Descriptor};

#[derive(Clone)]
pub(super) struct Signalling {
    uses_adaptation_fields: bool,
    /// The PMT before our streams are added.
    base: Arc<Pmt>,
    pub pmt_pid: u16,
    /// The host's PAT, or nothing for one of ours.
    pub pat: Vec<u8>,
    /// In the order of the muxer's queues.
    streams: Vec<Listed>,
    /// The PMT as it is now, and its packets.
    pmt: Option<Pmt>,
    packets: Vec<writer::Bytes>,
    /// Whether the PMT has changed since it was last queued.
    pub is_news: bool,
    /// All sections pass through here, so that none starts within another.
    pub waiting: VecDeque<writer::Bytes>,
    /// Descriptors that did not fit.
    pub dropped: Vec<String>,
}

impl Signalling {
    pub fn new(program: u16, pmt_pid: u16, uses_adaptation_fields: bool) -> Self {
        let base = Pmt {
            program,
            version: 0,
            pcr_pid: writer::NULL_PID,
            descriptors: Vec::new(),
            streams: Vec::new(),
        };
        Self {
            uses_adaptation_fields,
            base: Arc::new(base),
            pmt_pid,
            pat: Vec::new(),
            streams: Vec::new(),
            pmt: None,
            packets: Vec::new(),
            is_news: false,
            waiting: VecDeque::new(),
            dropped: Vec::new(),
        }
    }

    /// The host's, or else that of our first stream.
    pub fn pcr_pid(&self) -> u16 {
        match (self.base.pcr_pid, self.streams.first()) {
            (writer::NULL_PID, Some(stream)) => stream.pid,
            (pid, _) => pid,
        }
    }

    pub fn stream_count(&self) -> usize {
        self.streams.len()
    }

    pub fn pmt_packet_count(&self) -> usize {
        self.packets.len()
    }

    /// Takes in the host's PMT with its PID, and streams that are new.
    pub fn update(&mut self, host: Option<(u16, Arc<Pmt>)>, new: Vec<Listed>) -> Result<()> {
        let mut is_stale = self.pmt.is_none() || !new.is_empty();
        if let Some((pid, base)) = host {
            is_stale |= pid != self.pmt_pid || base != self.base;
            self.pmt_pid = pid;
            self.base = base;
        }
        self.streams.extend(new);
        if is_stale { self.rebuild(false) } else { Ok(()) }
    }

    /// A change of config takes a new version, even if no descriptor shows it.
    pub fn announce(&mut self, stream: usize, entry: Entry) -> Result<()> {
        self.streams[stream].entry = entry;
        self.rebuild(true)
    }

    pub fn pat_packets(&self) -> Vec<writer::Bytes> {
        if self.pat.is_empty() {
            return writer::section(
                psi::PAT_PID,
                &psi::pat_section(self.base.program, self.pmt_pid),
            );
        }
        writer::section(psi::PAT_PID, &self.pat)
    }

    pub fn queue_pmt(&mut self) {
        self.waiting.extend(&self.packets);
        self.is_news = false;
    }

    /// The `af_descriptor`s of a stream at a random access point with `entry`.
    pub fn adaptation_descriptors(&self, stream: usize, entry: &Entry) -> Vec<u8> {
        if !self.uses_adaptation_fields {
            return Vec::new();
        }
        let mut streams = self.streams.clone();
        streams[stream].entry = entry.clone();
        let mut descriptors = describe(&streams, &self.base).swap_remove(stream);
        descriptors.retain(is_for_adaptation_field);
        descriptors.iter().flat_map(Descriptor::to_adaptation_bytes).flatten().collect()
    }

    /// Makes the PMT, in a new version if it differs or if `is_new`.
    fn rebuild(&mut self, is_new: bool) -> Result<()> {
        let mut pmt = Pmt { pcr_pid: self.pcr_pid(), ..Pmt::clone(&self.base) };
        for Listed { key, pid, .. } in &self.streams {
            let kind = if key.stream == 0 { MAIN_STREAM } else { AUXILIARY_STREAM };
            pmt.streams.push(psi::Stream { kind, pid: *pid, descriptors: Vec::new() });
        }
        let mut loops = describe(&self.streams, &self.base);
        if self.uses_adaptation_fields {
            for descriptors in &mut loops {
                descriptors.retain(|descriptor| !is_for_adaptation_field(descriptor));
            }
        }
        let mut left_out = Vec::new();
        let room = psi::MAX_SECTION.saturating_sub(pmt.to_section().len());
        mpegh::fit(&mut loops, room, &mut left_out);
        for (stream, descriptors) in pmt.streams[self.base.streams.len()..].iter_mut().zip(loops) {
            stream.descriptors =
                descriptors.iter().flat_map(Descriptor::to_bytes).flatten().collect();
        }
        pmt.version = self.pmt.as_ref().map_or(pmt.version, |before| before.version);
        if is_new || self.pmt.as_ref() != Some(&pmt) {
            if self.pmt.is_some() && !self.is_news {
                pmt.version = (pmt.version + 1) % psi::VERSION_COUNT;
            }
            self.dropped.extend(left_out);
            self.is_news = true;
        }
        let section = self.pmt.insert(pmt).to_section();
        ensure!(
            section.len() <= psi::MAX_SECTION,
            Limit,
            "the PMT needs {} bytes, over {}",
            section.len(),
            psi::MAX_SECTION
        );
        self.packets = writer::section(self.pmt_pid, &section);
        Ok(())
    }
}
