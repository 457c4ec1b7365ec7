//! The PIDs of a transport stream as tracks, and what the PMTs say of each.

use std::collections::BTreeMap;

use crate::carriage::st302;
use crate::carriage::ts::psi::{self, Stream, stream_type};
use crate::file::read::tracks::Tracks;
use crate::file::stream_id::StreamId;
use crate::file::track::{Reason, Track};
use crate::format::a52::{Codec, Signalling};

// The tags of descriptors.
const REGISTRATION: u8 = 0x05;
const TELETEXT: u8 = 0x56;
const SUBTITLES: u8 = 0x59;

#[derive(Default)]
pub(super) struct Listing {
    flow: StreamId,
    entries: BTreeMap<u16, Entry>,
}

pub(super) struct Entry {
    pub id: StreamId,
    pub is_ac3: bool,
    pub is_st302: bool,
    pub signalling: Vec<Signalling>,
    /// Whether the packets themselves have shown what it is.
    is_settled: bool,
}

impl Listing {
    pub fn of_flow(flow: StreamId) -> Self {
        Self { flow, entries: BTreeMap::new() }
    }

    pub fn flow(&self) -> StreamId {
        self.flow
    }

    pub fn get(&self, pid: u16) -> Option<&Entry> {
        self.entries.get(&pid)
    }

    /// Tracks are numbered as they are met.
    fn entry(&mut self, pid: u16, tracks: &dyn Tracks) -> &mut Entry {
        let flow = self.flow;
        self.entries.entry(pid).or_insert_with(|| Entry {
            id: StreamId { track: Some(tracks.count() + 1), pid: Some(pid), ..flow },
            is_ac3: false,
            is_st302: false,
            signalling: Vec::new(),
            is_settled: false,
        })
    }

    pub fn take_entry(&mut self, stream: &Stream, tracks: &mut dyn Tracks) {
        let descriptors = || psi::descriptors(&stream.descriptors);
        let is_registered = |name: &[u8]| {
            descriptors().any(|(tag, content)| tag == REGISTRATION && content.starts_with(name))
        };
        let entry = self.entry(stream.pid, tracks);
        let is_open = stream_type::is_open(stream.kind);
        entry.signalling.clear();
        entry.signalling.extend(match stream.kind {
            stream_type::AC3 => Some(Signalling::of_stream_type(Codec::Ac3)),
            stream_type::EAC3 => Some(Signalling::of_stream_type(Codec::Eac3)),
            _ => None,
        });
        entry.signalling.extend(
            descriptors().filter_map(|(tag, content)| Signalling::of_descriptor(tag, content)),
        );
        entry.is_ac3 = is_open
            && (!entry.signalling.is_empty() || is_registered(b"AC-3") || is_registered(b"EAC3"));
        entry.is_st302 = is_open && is_registered(st302::REGISTRATION);
        if entry.is_settled {
            return;
        }
        let (id, name) = (entry.id, stream_type::name(stream.kind));
        let has_text = descriptors().any(|(tag, _)| tag == TELETEXT || tag == SUBTITLES);
        tracks.declare(match stream.kind {
            stream_type::MPEGH_MAIN | stream_type::MPEGH_AUXILIARY => Track::searched(id, name),
            _ if entry.is_ac3 || entry.is_st302 => Track::searched(id, name),
            _ if has_text => Track::skipped(id, "subtitles or teletext", Reason::Unrelated),
            stream_type::SCTE35 => Track::skipped(id, name, Reason::Unrelated),
            kind if stream_type::is_video(kind) => Track::skipped(id, name, Reason::Video),
            kind if stream_type::is_other_audio(kind) => Track::skipped(id, name, Reason::Coded),
            _ => Track::skipped(id, name, Reason::Unknown),
        });
    }

    /// Lists a PID as what its packets have shown it to hold.
    pub fn recognise(&mut self, pid: u16, content: &str, tracks: &mut dyn Tracks) -> StreamId {
        let entry = self.entry(pid, tracks);
        if !std::mem::replace(&mut entry.is_settled, true) {
            tracks.declare(Track::searched(entry.id, content));
        }
        entry.id
    }

    pub fn note_scrambled(&mut self, pid: u16, tracks: &mut dyn Tracks) {
        let id = self.entry(pid, tracks).id;
        tracks.declare(Track::skipped(id, "a scrambled stream", Reason::Encrypted));
    }
}
