//! Where containers and metadata meet: the kinds of track, and the finder that searches each.

use std::collections::BTreeMap;
use std::io::BufRead;

use super::finders::ancillary::{AncillaryData, AncillaryFinder};
use super::finders::mpegh::{MhasFinder, SampleData, SampleFinder};
use super::finders::mpegh_transport::TransportFinder;
use super::finders::pcm::{PcmFinder, PcmFormat};
use super::finders::{adm, pmd, rdd6};
use crate::carriage::ts;
use crate::file::event::{Event, Place, Rule, Sink, StreamId};
use crate::format::adm::Document;
use crate::{Error, Result};

/// One track of a container. It exists from the first data that is pushed to it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Track {
    /// Any number that tells apart tracks with the same `id`.
    pub number: u32,
    /// What reports call the track.
    pub id: StreamId,
}

impl Track {
    /// The track of a file that has no other.
    pub fn only() -> Self {
        Self::default()
    }
}

/// The next data of a track, by the kind of track. Bytes may be cut anywhere.
pub(super) enum Data<'a> {
    /// Interleaved samples, which may hold ST 337 bursts.
    Pcm(PcmFormat, &'a [u8]),
    /// ST 291 ancillary packets, and the bounds of their video frames.
    Ancillary(AncillaryData<'a>),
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
    /// The joined ST 2110-41 segments of one frame of serial ADM.
    SerialAdmItem(&'a [u8]),
    /// All of a track of XML.
    Xml(Dialect, &'a mut dyn BufRead),
    /// An ADM document that the container has completed with its own list of tracks.
    Adm(Box<Document>),
}

/// What a track of XML holds.
#[derive(Debug, Clone, Copy)]
pub(super) enum Dialect {
    Rdd6,
    Pmd,
    Adm,
    /// Frames of serial ADM, one after the other.
    SerialAdm,
}

/// Finds the metadata in the tracks of one file, and gives it to a sink.
pub(super) struct Tracks<'a> {
    sink: &'a mut Sink<'a>,
    finders: Finders,
}

/// The state of the search in each track.
#[derive(Default)]
struct Finders {
    pcm: BTreeMap<Track, PcmFinder>,
    ancillary: BTreeMap<Track, AncillaryFinder>,
    mhas: BTreeMap<Track, MhasFinder>,
    mpegh_samples: BTreeMap<Track, SampleFinder>,
    mpegh_transport: TransportFinder,
    rdd6: BTreeMap<Track, rdd6::SerialFinder>,
    pmd: BTreeMap<Track, pmd::KlvFinder>,
    serial_adm: BTreeMap<Track, adm::ItemFinder>,
}

impl<'a> Tracks<'a> {
    pub fn new(sink: &'a mut Sink<'a>) -> Self {
        Self { sink, finders: Finders::default() }
    }

    /// Searches the next data of `track`.
    pub fn push(&mut self, track: Track, data: Data<'_>) -> Result<()> {
        let Self { sink, finders } = self;
        let id = track.id;
        match data {
            Data::Pcm(format, bytes) => {
                let new = || PcmFinder::new(id, format);
                finders.pcm.entry(track).or_insert_with(new).push(bytes, sink)
            }
            Data::Ancillary(data) => {
                let new = || AncillaryFinder::new(id);
                finders.ancillary.entry(track).or_insert_with(new).push(data, sink)
            }
            Data::Mhas(bytes) => {
                let new = || MhasFinder::new(id);
                finders.mhas.entry(track).or_insert_with(new).push(bytes, sink)
            }
            Data::MpeghSample(data) => {
                let new = || SampleFinder::new(id);
                finders.mpegh_samples.entry(track).or_insert_with(new).push(data, sink)
            }
            Data::MpeghTransport(event) => finders.mpegh_transport.push(event, sink),
            Data::Rdd6(bytes) => {
                let new = || rdd6::SerialFinder::new(id);
                finders.rdd6.entry(track).or_insert_with(new).push(bytes, sink)
            }
            Data::PmdKlv(bytes) => {
                let new = || pmd::KlvFinder::new(id);
                finders.pmd.entry(track).or_insert_with(new).push(bytes, sink)
            }
            Data::SerialAdmItem(bytes) => {
                let new = || adm::ItemFinder::new(id);
                finders.serial_adm.entry(track).or_insert_with(new).push(bytes, sink)
            }
            Data::Xml(Dialect::Rdd6, reader) => rdd6::read_xml(reader, sink),
            Data::Xml(Dialect::Pmd, reader) => pmd::read_xml(id, reader, sink),
            Data::Xml(Dialect::Adm, reader) => adm::deliver(id, Document::read(reader)?, sink),
            Data::Xml(Dialect::SerialAdm, reader) => adm::read_frames(id, reader, sink),
            Data::Adm(document) => adm::deliver(id, *document, sink),
        }
    }

    /// Pushes all of `reader` to `track`, unless the track turns out to be one that cannot hold metadata.
    pub fn push_all(
        &mut self,
        track: Track,
        reader: &mut impl BufRead,
        as_data: impl Fn(&[u8]) -> Data<'_>,
    ) -> Result<()> {
        loop {
            let piece = reader.fill_buf()?;
            let length = piece.len();
            self.push(track, as_data(piece))?;
            if length == 0 || !self.is_searched(track) {
                return Ok(());
            }
            reader.consume(length);
        }
    }

    /// Whether more of a track's data is worth reading.
    fn is_searched(&self, track: Track) -> bool {
        self.finders.pcm.get(&track).is_none_or(PcmFinder::is_searching)
    }

    /// Passes on what a container says of the file as a whole.
    pub fn report(&mut self, event: Event<'_>) -> Result<()> {
        (self.sink)(Place::default(), event)
    }

    /// Reports damage to the container, which belongs to no one track or frame.
    pub fn report_damage(&mut self, rule: Rule, error: &Error) -> Result<()> {
        self.report(Event::Damage { track: StreamId::default(), rule, error })
    }

    /// Ends every track, and delivers the frames that were waiting for more data.
    pub fn finish(self) -> Result<()> {
        let Self { sink, finders } = self;
        // The finders that are passed over hold nothing back.
        let Finders {
            pcm,
            ancillary,
            mhas,
            rdd6,
            pmd,
            mpegh_transport,
            mpegh_samples: _,
            serial_adm: _,
        } = finders;
        for finder in pcm.into_values() {
            finder.finish(sink)?;
        }
        for finder in ancillary.into_values() {
            finder.finish(sink)?;
        }
        for finder in mhas.into_values() {
            finder.finish(sink)?;
        }
        for finder in rdd6.into_values() {
            finder.finish(sink)?;
        }
        for finder in pmd.into_values() {
            finder.finish(sink)?;
        }
        mpegh_transport.finish(sink)
    }
}
