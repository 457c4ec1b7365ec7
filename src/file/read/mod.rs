//! Reads a file in two steps, whatever its format.
//!
//! A reader in [`containers`] hands the data of each track to [`Tracks`]. That passes it to the one
//! of the [`finders`] that knows the kind of track, which turns the metadata in it into events.

mod containers;
mod finders;
mod pieces;
mod play;
mod tracks;

use std::io::Seek;

use self::tracks::{Data, Dialect, Track, Tracks};
use super::event::Sink;
use super::{Container, Source};
use crate::Result;

impl Source<'_> {
    /// Reads the whole file, giving `sink` the events of the selected streams.
    pub(super) fn read(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        let Self { reader, container, selection } = self;
        reader.rewind()?;
        let selected: &mut Sink<'_> = &mut |place, event| {
            if selection.picks(event.track()) { sink(place, event) } else { Ok(()) }
        };
        let mut tracks = Tracks::new(selected);
        match container {
            Container::Wave => containers::wave::read(reader, &mut tracks)?,
            Container::Bursts => containers::bare_bursts::read(reader, &mut tracks)?,
            Container::Mxf => containers::mxf::read(reader, &mut tracks)?,
            Container::Pcap => containers::pcap::read(reader, &mut tracks)?,
            Container::TransportStream => containers::transport::read(reader, &mut tracks)?,
            Container::Mp4 => containers::mp4::read(reader, &mut tracks)?,
            // The rest are raw files: the whole file is the data of one track.
            Container::Rdd6 => tracks.push_all(Track::only(), reader, |bytes| Data::Rdd6(bytes))?,
            Container::PmdKlv => {
                tracks.push_all(Track::only(), reader, |bytes| Data::PmdKlv(bytes))?
            }
            Container::Mhas => tracks.push_all(Track::only(), reader, |bytes| Data::Mhas(bytes))?,
            Container::Rdd6Xml => tracks.push(Track::only(), Data::Xml(Dialect::Rdd6, reader))?,
            Container::PmdXml => tracks.push(Track::only(), Data::Xml(Dialect::Pmd, reader))?,
            Container::Adm => tracks.push(Track::only(), Data::Xml(Dialect::Adm, reader))?,
            Container::Sadm => tracks.push(Track::only(), Data::Xml(Dialect::SerialAdm, reader))?,
        }
        tracks.finish()
    }
}
