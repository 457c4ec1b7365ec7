//! Gives each track of a file to the editor for its kind, and their changes to the copy.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::ac3::Ac3Editor;
use super::copy::PatchedCopy;
use super::job::{Flip, Job};
use super::pcm::PcmEditor;
use super::rdd6::{PacketEditor, SerialEditor, StoredPacket};
use super::tally::Tally;
use crate::Result;
use crate::base::extents::Extents;
use crate::carriage::packing::WordPacking;
use crate::carriage::st2020;
use crate::file::event::Event;
use crate::file::read::finders::ancillary::AncillaryData;
use crate::file::read::finders::pcm::PcmFormat;
use crate::file::read::tracks::{Ac3Data, Data, Storage, Tracks};
use crate::file::stream_id::{Selection, StreamId};
use crate::file::track::Track;
use crate::format::rdd6::Overrides;

/// Places are remembered for this many bytes of a track, which is more than a period and a push together.
const BYTES_REMEMBERED: u64 = 1 << 21;
/// A picture has two packets of one SDID, and a few more if it has several frames.
const MAX_PACKETS: usize = 64;
/// The most bytes that any packing takes for a packet.
const LONGEST_PACKET: u64 = 348;

pub(super) struct Editor<'a, 'b> {
    work: Work<'a, 'b>,
    selection: Selection,
    track_count: u32,
    ac3: BTreeMap<StreamId, Ac3Editor>,
    pcm: BTreeMap<StreamId, PcmEditor>,
    serial: SerialEditor,
    /// By track and SDID.
    packets: BTreeMap<StreamId, PacketEditor>,
    next_packet: Option<(WordPacking, Vec<Option<u64>>)>,
    timestamps: BTreeMap<StreamId, u64>,
}

struct Work<'a, 'b> {
    overrides: &'a Overrides,
    force: bool,
    copy: &'a RefCell<PatchedCopy<'b>>,
    tally: Tally,
    flips: Vec<Flip>,
    /// Where each track of bytes is. The flips of any other are at offsets of the file.
    extents: BTreeMap<StreamId, Extents>,
}

impl Work<'_, '_> {
    /// Lets `edit` work on one stream, and makes its changes.
    fn run(&mut self, id: StreamId, edit: impl FnOnce(&mut Job<'_>) -> Result<()>) -> Result<()> {
        let Self { overrides, force, .. } = *self;
        edit(&mut Job { overrides, force, tally: self.tally.of(id), flips: &mut self.flips })?;
        let (extents, mut copy) = (self.extents.get(&id), self.copy.borrow_mut());
        for Flip { position, mask } in self.flips.drain(..) {
            if let Some(offset) =
                extents.map_or(Some(position), |extents| extents.offset_of(position))
            {
                copy.flip(offset, mask)?;
            }
        }
        Ok(())
    }
}

impl<'a, 'b> Editor<'a, 'b> {
    pub fn new(
        overrides: &'a Overrides,
        force: bool,
        selection: Selection,
        copy: &'a RefCell<PatchedCopy<'b>>,
    ) -> Self {
        Self {
            work: Work {
                overrides,
                force,
                copy,
                tally: Tally::default(),
                flips: Vec::new(),
                extents: BTreeMap::new(),
            },
            selection,
            track_count: 0,
            ac3: BTreeMap::new(),
            pcm: BTreeMap::new(),
            serial: SerialEditor::default(),
            packets: BTreeMap::new(),
            next_packet: None,
            timestamps: BTreeMap::new(),
        }
    }

    pub fn finish(mut self) -> Result<Tally> {
        self.selection.check_track(self.track_count)?;
        for (&id, editor) in &mut self.ac3 {
            self.work.run(id, |job| editor.end(job))?;
        }
        self.end_pictures(|_| true)?;
        Ok(self.work.tally)
    }

    fn take_pcm(&mut self, id: StreamId, format: PcmFormat, bytes: &[u8]) -> Result<()> {
        let (editor, Some(layout)) = (self.pcm.entry(id).or_default(), format.layout()) else {
            return Ok(());
        };
        for burst in editor.scan(layout, bytes) {
            let id = id.on_lane(burst.lane, &editor.owners);
            if self.selection.picks(id) {
                self.work.run(id, |job| editor.edit(&burst, job))?;
            }
        }
        Ok(())
    }

    fn take_ancillary(&mut self, track: StreamId, data: AncillaryData<'_>) -> Result<()> {
        let is_of_track = |id: StreamId| StreamId { sdid: None, ..id } == track;
        match data {
            AncillaryData::Time { ticks, .. }
                if self.timestamps.insert(track, ticks) == Some(ticks) => {}
            AncillaryData::Time { .. } | AncillaryData::EndOfFrame => {
                self.end_pictures(is_of_track)?
            }
            AncillaryData::Damage(..) => self.work.tally.of(track).damaged += 1,
            AncillaryData::Packet(packet) => {
                let id = StreamId { sdid: Some(packet.sdid()), ..track };
                let is_wanted = packet.did() == st2020::DID && self.selection.picks(id);
                let Some((packing, offsets)) = self.next_packet.take().filter(|_| is_wanted) else {
                    return Ok(());
                };
                let picture = &mut self.packets.entry(id).or_default().picture;
                picture.push(StoredPacket { packet: packet.clone(), packing, offsets });
                if picture.len() == MAX_PACKETS {
                    self.end_pictures(is_of_track)?;
                }
            }
        }
        Ok(())
    }

    fn end_pictures(&mut self, is_chosen: impl Fn(StreamId) -> bool) -> Result<()> {
        for (&id, editor) in self.packets.iter_mut().filter(|(id, _)| is_chosen(**id)) {
            self.work.run(id, |job| {
                editor.end_picture(job);
                Ok(())
            })?;
        }
        Ok(())
    }
}

impl Tracks for Editor<'_, '_> {
    fn push(&mut self, id: StreamId, data: Data<'_>) -> Result<()> {
        match data {
            Data::Pcm(format, bytes) => self.take_pcm(id, format, bytes),
            Data::PcmOwners(owners) => {
                self.pcm.entry(id).or_default().owners = owners.to_vec();
                Ok(())
            }
            _ if !self.selection.picks(id) => Ok(()),
            Data::Ancillary(data) => self.take_ancillary(id, data),
            Data::Ac3(Ac3Data::Bytes(bytes)) => {
                self.work.run(id, |job| self.ac3.entry(id).or_default().push(bytes, job))
            }
            Data::Ac3(Ac3Data::Break) => {
                self.work.run(id, |job| self.ac3.entry(id).or_default().end(job))
            }
            Data::Rdd6(bytes) => self.work.run(id, |job| {
                self.serial.push(bytes, job);
                Ok(())
            }),
            Data::Ac3(Ac3Data::Signalling(_))
            | Data::Mhas(_)
            | Data::MpeghSample(_)
            | Data::MpeghTransport(_)
            | Data::PmdKlv(_)
            | Data::SerialAdmItem { .. }
            | Data::Xml(..)
            | Data::Adm(_) => Ok(()),
        }
    }

    fn report(&mut self, event: Event<'_>) -> Result<()> {
        if let Event::Damage { track, error, .. } = event
            && self.selection.picks(track)
        {
            self.work.tally.of(track).add_faults([error]);
        } else if let Event::Rdd6Document(_) = event {
            self.work
                .tally
                .of(event.track())
                .add_faults(["the settings in the dbmd chunk are not changed"]);
        }
        Ok(())
    }

    fn declare(&mut self, track: Track) {
        self.track_count = self.track_count.max(track.id.track.unwrap_or(0));
    }

    fn count(&self) -> u32 {
        self.track_count
    }

    fn note_storage(&mut self, id: StreamId, storage: Storage<'_>) {
        match storage {
            Storage::Bytes { offset, length } => {
                let extents = self.work.extents.entry(id).or_default();
                extents.push(Some(offset), length);
                extents.keep_last(BYTES_REMEMBERED);
            }
            Storage::Pcm { first_channel, packing, offset, length } => {
                self.pcm.entry(id).or_default().note_storage(first_channel, packing, offset, length)
            }
            Storage::Packet { packing, offset_of } => {
                self.next_packet = Some((packing, (0..LONGEST_PACKET).map(offset_of).collect()))
            }
            Storage::Repeat { original, offset } => {
                self.work.copy.borrow_mut().repeat(original, offset)
            }
        }
    }
}
