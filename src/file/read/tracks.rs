//! What containers hand over: the data of each track, by its kind, and where that is stored.

use std::io::{BufRead, Seek};
use std::ops::Range;

use super::finders::ancillary::AncillaryData;
use super::finders::mpegh::SampleData;
use super::finders::pcm::PcmFormat;
use crate::carriage::packing::{Packing, WordPacking};
use crate::carriage::ts;
use crate::file::event::{Event, Rule};
use crate::file::stream_id::StreamId;
use crate::file::track::Track;
use crate::format::a52::Signalling;
use crate::format::adm::Document;
use crate::{Error, ErrorKind, Result};

/// The next data of a track, by the kind of track. Bytes may be cut anywhere.
pub(in crate::file) enum Data<'a> {
    /// Interleaved samples, which may hold ST 337 bursts.
    Pcm(PcmFormat, &'a [u8]),
    /// For PCM that has been put together from several tracks, the number of each channel's track.
    PcmOwners(&'a [u32]),
    /// ST 291 ancillary packets, and the bounds of their video frames.
    Ancillary(AncillaryData<'a>),
    Ac3(Ac3Data<'a>),
    /// MPEG-H audio as the bytes of an MHAS stream.
    Mhas(&'a [u8]),
    /// MPEG-H audio that the container has cut into access units.
    MpeghSample(SampleData<'a>),
    /// MPEG-H audio with the tables and clocks of its transport stream. The events name their
    /// PIDs, so one track stands for all of them.
    MpeghTransport(ts::mpegh::Event),
    /// The bytes of an RDD 6 serial link.
    Rdd6(&'a [u8]),
    /// The bytes of PMD's KLV sets.
    PmdKlv(&'a [u8]),
    /// The joined ST 2110-41 segments of one document of serial ADM, or why one was lost.
    SerialAdmItem {
        item: std::result::Result<&'a [u8], &'a Error>,
        time: RtpTime,
    },
    /// All of a track of XML.
    Xml(Dialect, &'a mut dyn BufRead),
    /// An ADM document that the container has completed with its own list of tracks.
    Adm(Box<Document>),
}

/// The time since a flow's first packet.
#[derive(Clone, Copy)]
pub(in crate::file) struct RtpTime {
    pub ticks: i64,
    /// Only an SDP gives it.
    pub clock_rate: Option<u32>,
}

impl RtpTime {
    pub fn seconds(self) -> Option<f64> {
        Some(self.ticks.max(0) as f64 / f64::from(self.clock_rate?))
    }
}

/// What a container finds in a track of AC-3 or E-AC-3.
#[derive(Clone, Copy)]
pub(in crate::file) enum Ac3Data<'a> {
    Bytes(&'a [u8]),
    /// What the container says of the frames from here on.
    Signalling(&'a [Signalling]),
    /// The next bytes do not continue the last, and a frame that this cuts off is not reported.
    Break,
}

/// What a track of XML holds.
#[derive(Debug, Clone, Copy)]
pub(in crate::file) enum Dialect {
    Rdd6,
    Pmd,
    Adm,
    /// Frames of serial ADM, one after the other.
    SerialAdm,
}

/// Where in the file the next data of a track is. Only editing needs that.
pub(in crate::file) enum Storage<'a> {
    /// Of a track of bytes.
    Bytes { offset: u64, length: u64 },
    /// Of some channels of PCM. Silence that the reader makes up has no offset.
    Pcm { first_channel: usize, packing: Packing, offset: Option<u64>, length: u64 },
    /// Of an ancillary packet, with the offset of each of its bytes.
    Packet { packing: WordPacking, offset_of: &'a dyn Fn(u64) -> Option<u64> },
    /// The bytes of `original` are in the file again, from `offset` on.
    Repeat { original: Range<u64>, offset: u64 },
}

/// Takes the tracks of one file, to search, edit or play them.
pub(in crate::file) trait Tracks {
    /// Takes the next data of a track.
    fn push(&mut self, track: StreamId, data: Data<'_>) -> Result<()>;

    /// Takes what a container says of the file as a whole.
    fn report(&mut self, event: Event<'_>) -> Result<()>;

    /// Lists a track, or says more of one that has been listed.
    fn declare(&mut self, track: Track);

    /// The highest number of a track that has been listed.
    fn count(&self) -> u32;

    fn note_storage(&mut self, _: StreamId, _: Storage<'_>) {}

    /// Takes the first RTP timestamp of a flow.
    fn note_first_timestamp(&mut self, _: StreamId, _: u32) {}

    /// Whether more of a track's PCM is worth reading.
    fn wants_pcm(&self, _: StreamId) -> bool {
        true
    }
}

impl dyn Tracks + '_ {
    /// Pushes bytes that lie at `offset` in the file.
    pub fn push_stored(
        &mut self,
        track: StreamId,
        offset: u64,
        bytes: &[u8],
        as_data: fn(&[u8]) -> Data<'_>,
    ) -> Result<()> {
        self.note_storage(track, Storage::Bytes { offset, length: bytes.len() as u64 });
        self.push(track, as_data(bytes))
    }

    /// Pushes the rest of a file that is all one track of bytes.
    pub fn push_all(
        &mut self,
        reader: &mut (impl BufRead + Seek),
        as_data: fn(&[u8]) -> Data<'_>,
    ) -> Result<()> {
        let mut offset = reader.stream_position()?;
        super::pieces::for_each_piece(reader, |piece| {
            offset += piece.len() as u64;
            self.push_stored(StreamId::default(), offset - piece.len() as u64, piece, as_data)
        })
    }

    /// Pushes all the PCM of a file that has one stretch of it, from `offset` on, as far as it is wanted.
    pub fn push_all_pcm(
        &mut self,
        format: PcmFormat,
        offset: u64,
        reader: &mut impl BufRead,
    ) -> Result<()> {
        let track = StreamId::default();
        if let Some(layout) = format.layout() {
            let (packing, length) = (Packing::Plain(layout), u64::MAX / 2);
            self.note_storage(
                track,
                Storage::Pcm { first_channel: 0, packing, offset: Some(offset), length },
            );
        }
        loop {
            let piece = reader.fill_buf()?;
            let length = piece.len();
            self.push(track, Data::Pcm(format, piece))?;
            if length == 0 || !self.wants_pcm(track) {
                return Ok(());
            }
            reader.consume(length);
        }
    }

    /// Takes the outcome of a walk through a container. Damage ends the walk, and what was read before it stands.
    pub fn stop_at(&mut self, rule: Rule, outcome: Result<()>) -> Result<()> {
        match outcome {
            Err(error) if matches!(error.kind(), ErrorKind::Truncated | ErrorKind::Malformed) => {
                self.report_damage(rule, &error)
            }
            outcome => outcome,
        }
    }

    /// Reports damage to the container, which belongs to no one track or frame.
    pub fn report_damage(&mut self, rule: Rule, error: &Error) -> Result<()> {
        self.report(Event::Damage { track: StreamId::default(), rule, error })
    }
}

impl Data<'_> {
    pub fn ac3(bytes: &[u8]) -> Data<'_> {
        Data::Ac3(Ac3Data::Bytes(bytes))
    }
}
