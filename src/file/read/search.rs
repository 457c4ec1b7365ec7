//! The search for metadata: each track's data goes to the finder for its kind.

use std::collections::BTreeMap;

use super::finders::ac3::Ac3Finder;
use super::finders::ancillary::AncillaryFinder;
use super::finders::mpegh::{MhasFinder, SampleFinder};
use super::finders::mpegh_transport::TransportFinder;
use super::finders::pcm::PcmFinder;
use super::finders::{adm, pmd, rdd6};
use super::tracks::{Ac3Data, Data, Dialect, Tracks};
use crate::Result;
use crate::file::event::{Event, Sink};
use crate::file::stream_id::{Place, StreamId};
use crate::file::track::Track;
use crate::format::adm::Document;

/// Finds the metadata in the tracks of one file, and gives it to a sink.
pub(super) struct Search<'a> {
    sink: &'a mut Sink<'a>,
    finders: Finders,
    listed: BTreeMap<u32, Track>,
}

/// The state of the search in each track.
#[derive(Default)]
struct Finders {
    pcm: BTreeMap<StreamId, PcmFinder>,
    ancillary: BTreeMap<StreamId, AncillaryFinder>,
    ac3: BTreeMap<StreamId, Ac3Finder>,
    mhas: BTreeMap<StreamId, MhasFinder>,
    mpegh_samples: BTreeMap<StreamId, SampleFinder>,
    /// By flow, which is the default outside a capture.
    mpegh_transport: BTreeMap<StreamId, TransportFinder>,
    rdd6: BTreeMap<StreamId, rdd6::SerialFinder>,
    pmd: BTreeMap<StreamId, pmd::KlvFinder>,
    serial_adm: BTreeMap<StreamId, adm::FlowFinder>,
}

impl Tracks for Search<'_> {
    fn push(&mut self, id: StreamId, data: Data<'_>) -> Result<()> {
        let Self { sink, finders, .. } = self;
        match data {
            Data::Pcm(format, bytes) => finders
                .pcm
                .entry(id)
                .or_insert_with(|| PcmFinder::new(id))
                .push(format, bytes, sink),
            Data::PcmOwners(owners) => {
                finders.pcm.entry(id).or_insert_with(|| PcmFinder::new(id)).set_owners(owners);
                Ok(())
            }
            Data::Ancillary(data) => finders
                .ancillary
                .entry(id)
                .or_insert_with(|| AncillaryFinder::new(id))
                .push(data, sink),
            Data::Ac3(data) => {
                let finder = finders.ac3.entry(id).or_insert_with(|| Ac3Finder::new(id));
                match data {
                    Ac3Data::Bytes(bytes) => finder.push(bytes, sink),
                    Ac3Data::Signalling(signalling) => finder.set_signalling(signalling, sink),
                    Ac3Data::Break => finder.interrupt(sink),
                }
            }
            Data::Mhas(bytes) => {
                finders.mhas.entry(id).or_insert_with(|| MhasFinder::new(id)).push(bytes, sink)
            }
            Data::MpeghSample(data) => finders
                .mpegh_samples
                .entry(id)
                .or_insert_with(|| SampleFinder::new(id))
                .push(data, sink),
            Data::MpeghTransport(event) => {
                finders.mpegh_transport.entry(id).or_default().push(event, sink)
            }
            Data::Rdd6(bytes) => finders
                .rdd6
                .entry(id)
                .or_insert_with(|| rdd6::SerialFinder::new(id))
                .push(bytes, sink),
            Data::PmdKlv(bytes) => {
                finders.pmd.entry(id).or_insert_with(|| pmd::KlvFinder::new(id)).push(bytes, sink)
            }
            Data::SerialAdmItem { item, time } => finders
                .serial_adm
                .entry(id)
                .or_insert_with(|| adm::FlowFinder::new(id))
                .push_item(item, time.seconds(), sink),
            Data::Xml(Dialect::Rdd6, reader) => rdd6::read_xml(reader, sink),
            Data::Xml(Dialect::Pmd, reader) => pmd::read_xml(id, reader, sink),
            Data::Xml(Dialect::Adm, reader) => adm::deliver(id, Document::read(reader)?, sink),
            Data::Xml(Dialect::SerialAdm, reader) => adm::read_frames(id, reader, sink),
            Data::Adm(document) => adm::deliver(id, *document, sink),
        }
    }

    fn report(&mut self, event: Event<'_>) -> Result<()> {
        (self.sink)(Place::default(), event)
    }

    fn declare(&mut self, track: Track) {
        if track.id.pid.is_some() {
            let flow = StreamId { track: None, pid: None, ..track.id };
            self.finders.mpegh_transport.entry(flow).or_default().name(track.id);
        }
        self.listed.insert(track.id.track.unwrap_or(1), track);
    }

    fn count(&self) -> u32 {
        self.listed.last_key_value().map_or(0, |(&number, _)| number)
    }

    fn wants_pcm(&self, track: StreamId) -> bool {
        self.finders.pcm.get(&track).is_none_or(PcmFinder::is_searching)
    }
}

impl<'a> Search<'a> {
    pub fn new(sink: &'a mut Sink<'a>) -> Self {
        Self { sink, finders: Finders::default(), listed: BTreeMap::new() }
    }

    /// Delivers the frames that were waiting for more data, and then the list of tracks. Returns
    /// how many there are.
    pub fn finish(self) -> Result<u32> {
        let count = self.count();
        let Self { sink, finders, listed } = self;
        // The finders that are passed over hold nothing back.
        let Finders {
            pcm,
            ancillary,
            ac3,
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
        for finder in ac3.into_values() {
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
        for finder in mpegh_transport.into_values() {
            finder.finish(sink)?;
        }
        for track in listed.values() {
            sink(Place::default(), Event::Track(track))?;
            if track.may_hide_metadata() {
                sink(Place::default(), Event::Note(&track.to_string()))?;
            }
        }
        Ok(count)
    }
}
