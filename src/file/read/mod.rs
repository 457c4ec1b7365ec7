//! Reads a file in two steps, whatever its format.
//!
//! A reader in [`containers`] hands the data of each track to some [`Tracks`]. The [`Search`] passes
//! it to the one of the [`finders`] that knows the kind of track, which turns the metadata in it
//! into events.

pub(super) mod audio;
mod containers;
pub(super) mod finders;
pub(super) mod pieces;
mod play;
mod play_by_flow;
mod search;
pub(super) mod tracks;

use std::io::Seek;

use self::search::Search;
use self::tracks::{Data, Dialect, Tracks};
use super::event::Sink;
use super::stream_id::StreamId;
use super::{Container, Source};
use crate::Result;
use crate::base::random_access::RandomAccess;

impl Source<'_> {
    /// Reads the whole file, giving `sink` the events of the selected streams.
    pub(super) fn read(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        let selection = self.selection;
        // The sink's own failure stands, though a container may take it for damage and go on.
        let mut outcome = Ok(());
        let selected: &mut Sink<'_> = &mut |place, event| {
            if outcome.is_ok() && selection.picks(event.track()) {
                outcome = sink(place, event);
            }
            outcome.clone()
        };
        let mut search = Search::new(selected);
        self.demultiplex(&mut search)?;
        selection.check_track(search.finish()?)
    }

    /// Reads the whole file, giving `tracks` the data of all its tracks.
    pub(super) fn demultiplex(&mut self, tracks: &mut dyn Tracks) -> Result<()> {
        let reader = &mut self.reader;
        reader.rewind()?;
        let only = StreamId::default();
        match self.container {
            Container::Wave => containers::wave::read(reader, tracks),
            Container::Bursts => containers::bare_bursts::read(reader, tracks),
            Container::St2038 => containers::bare_records::read(reader, tracks),
            Container::Pcap => containers::capture::read(reader, &self.sdp, tracks),
            Container::Mxf => {
                containers::mxf::read(&mut RandomAccess::new(reader.get_mut())?, tracks)
            }
            Container::Matroska => {
                containers::matroska::read(&mut RandomAccess::new(reader.get_mut())?, tracks)
            }
            Container::Pcm => match self.pcm {
                Some(pcm) => containers::raw_pcm::read(
                    &mut RandomAccess::new(reader.get_mut())?,
                    pcm,
                    tracks,
                ),
                None => Ok(()),
            },
            Container::TransportStream => containers::transport::read(reader, tracks),
            Container::Mp4 => {
                containers::mp4::read(&mut RandomAccess::new(reader.get_mut())?, tracks)
            }
            // The rest are raw files: the whole file is the data of one track.
            Container::Ac3 => tracks.push_all(reader, Data::ac3),
            Container::Rdd6 => tracks.push_all(reader, |bytes| Data::Rdd6(bytes)),
            Container::PmdKlv => tracks.push_all(reader, |bytes| Data::PmdKlv(bytes)),
            Container::Mhas => tracks.push_all(reader, |bytes| Data::Mhas(bytes)),
            Container::Rdd6Xml => tracks.push(only, Data::Xml(Dialect::Rdd6, reader)),
            Container::PmdXml => tracks.push(only, Data::Xml(Dialect::Pmd, reader)),
            Container::Adm => tracks.push(only, Data::Xml(Dialect::Adm, reader)),
            Container::Sadm => tracks.push(only, Data::Xml(Dialect::SerialAdm, reader)),
        }
    }
}
