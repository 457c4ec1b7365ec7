//! One stream of a type that H.222.0 leaves open: AC-3, ST 302 or KLV, as its first bytes show.

use mpeg2ts_reader::packet::Packet;

use super::listing::Listing;
use crate::base::time::SAMPLE_RATE;
use crate::carriage::ts::payload::{Payload, PayloadReader};
use crate::carriage::{st302, wave};
use crate::error::error;
use crate::file::event::{Event, Rule};
use crate::file::read::finders::pcm::PcmFormat;
use crate::file::read::tracks::{Ac3Data, Data, Storage, Tracks};
use crate::file::stream_id::StreamId;
use crate::format::a52::Bsi;
use crate::format::pmd::Key;
use crate::{Error, Result};

/// Synchronous KLV has a header before each unit (H.222.0, 2.12.4).
const METADATA_CELL_BYTES: usize = 5;

#[derive(Default)]
pub(super) struct PrivateStream {
    reader: PayloadReader,
    content: Option<(StreamId, Content)>,
    is_scrambled: bool,
}

enum Content {
    Ac3,
    St302(Aes3),
    Klv,
}

/// The packet of ST 302 that is under way.
#[derive(Default)]
struct Aes3 {
    bytes: Vec<u8>,
    /// The offset and the length of each piece of it in the file.
    pieces: Vec<(u64, u64)>,
    is_open: bool,
    /// The format of the latest packet, and the samples so far.
    audio: Option<(wave::Format, u64)>,
}

impl PrivateStream {
    /// Returns whether the stream is one that is read here.
    pub fn push(
        &mut self,
        packet: &Packet<'_>,
        offset: u64,
        listing: &mut Listing,
        tracks: &mut dyn Tracks,
    ) -> Result<bool> {
        let pid = u16::from(packet.pid());
        if packet.transport_scrambling_control().is_scrambled() {
            if !std::mem::replace(&mut self.is_scrambled, true) {
                listing.note_scrambled(pid, tracks);
            }
            return Ok(self.content.is_some());
        }
        let payload = self.reader.push(packet, offset);
        if let Some(original) = payload.repeats.clone() {
            tracks.note_storage(
                StreamId::default(),
                Storage::Repeat { original, offset: payload.offset },
            );
        }
        if self.content.is_none() && payload.start.is_some() {
            self.content = recognise(pid, payload.bytes, listing, tracks);
        }
        let Some((id, content)) = &mut self.content else { return Ok(false) };
        if payload.follows_loss {
            let error = &error!(Truncated, "transport packets are missing").at_byte(offset);
            tracks.report(Event::Damage { track: *id, rule: Rule::of("H.222.0"), error })?;
        }
        match content {
            Content::Ac3 => {
                if payload.follows_loss {
                    tracks.push(*id, Data::Ac3(Ac3Data::Break))?;
                }
                if let Some(entry) = listing.get(pid).filter(|_| payload.start.is_some()) {
                    tracks.push(*id, Data::Ac3(Ac3Data::Signalling(&entry.signalling)))?;
                }
                tracks.push_stored(*id, payload.offset, payload.bytes, Data::ac3)?;
            }
            Content::St302(aes3) => aes3.push(*id, &payload, tracks)?,
            Content::Klv => {
                let skipped =
                    if payload.start.is_some() { klv_start(payload.bytes).unwrap_or(0) } else { 0 };
                tracks.push(*id, Data::PmdKlv(&payload.bytes[skipped..]))?;
            }
        }
        Ok(true)
    }

    pub fn finish(self, tracks: &mut dyn Tracks) -> Result<()> {
        match self.content {
            // A recording may end anywhere.
            Some((id, Content::Ac3)) => tracks.push(id, Data::Ac3(Ac3Data::Break)),
            Some((track, Content::St302(Aes3 { audio: Some((format, samples)), .. }))) => {
                tracks.report(Event::Audio { track, format: &format, samples: Some(samples) })
            }
            _ => Ok(()),
        }
    }
}

/// Descriptors may be missing or stale, so the content is trusted first.
fn recognise(
    pid: u16,
    start: &[u8],
    listing: &mut Listing,
    tracks: &mut dyn Tracks,
) -> Option<(StreamId, Content)> {
    let entry = listing.get(pid);
    let (name, content) = if entry.is_some_and(|entry| entry.is_st302) {
        ("PCM (ST 302)".into(), Content::St302(Aes3::default()))
    } else if let Ok(bsi) = Bsi::parse(start) {
        (bsi.codec().to_string(), Content::Ac3)
    } else if entry.is_some_and(|entry| entry.is_ac3) {
        ("AC-3 or E-AC-3".into(), Content::Ac3)
    } else {
        klv_start(start)?;
        ("KLV".into(), Content::Klv)
    };
    Some((listing.recognise(pid, &name, tracks), content))
}

/// Where a set of PMD starts in the payload of a PES packet, if one does.
fn klv_start(payload: &[u8]) -> Option<usize> {
    [0, METADATA_CELL_BYTES]
        .into_iter()
        .find(|&start| payload.get(start..).and_then(Key::at_start_of).is_some())
}

impl Aes3 {
    fn push(&mut self, id: StreamId, payload: &Payload<'_>, tracks: &mut dyn Tracks) -> Result<()> {
        self.is_open &= !payload.follows_loss;
        if payload.start.is_some() {
            if self.is_open {
                report(id, &error!(Truncated, "an ST 302 packet is cut off"), tracks)?;
            }
            self.is_open = true;
            self.bytes.clear();
            self.pieces.clear();
        }
        if !self.is_open || payload.bytes.is_empty() {
            return Ok(());
        }
        self.bytes.extend_from_slice(payload.bytes);
        self.pieces.push((payload.offset, payload.bytes.len() as u64));
        match st302::Header::read(&self.bytes) {
            _ if self.bytes.len() < st302::HEADER_BYTES => Ok(()),
            Ok(header) if self.bytes.len() < st302::HEADER_BYTES + header.size => Ok(()),
            Ok(header) => self.hand_over(id, header, tracks),
            Err(error) => {
                self.is_open = false;
                report(id, &error.at_byte(payload.offset), tracks)
            }
        }
    }

    fn hand_over(
        &mut self,
        id: StreamId,
        header: st302::Header,
        tracks: &mut dyn Tracks,
    ) -> Result<()> {
        self.is_open = false;
        let (layout, packing) = (header.layout(), header.packing);
        let format = wave::Format::of(layout, SAMPLE_RATE);
        if self.audio.is_none_or(|(known, _)| known != format) {
            tracks.report(Event::Audio { track: id, format: &format, samples: None })?;
        }
        let samples = self.audio.map_or(0, |(_, samples)| samples) + header.samples() as u64;
        self.audio = Some((format, samples));
        let (mut to_skip, mut left) = (st302::HEADER_BYTES as u64, header.size as u64);
        for &(offset, length) in &self.pieces {
            let skipped = to_skip.min(length);
            let (offset, length) = (Some(offset + skipped), left.min(length - skipped));
            tracks.note_storage(id, Storage::Pcm { first_channel: 0, packing, offset, length });
            to_skip -= skipped;
            left -= length;
        }
        if !tracks.wants_pcm(id) {
            return Ok(());
        }
        tracks.push(
            id,
            Data::Pcm(
                PcmFormat::Integer { layout, rate: SAMPLE_RATE },
                &header.unpack(&self.bytes)?,
            ),
        )
    }
}

fn report(track: StreamId, error: &Error, tracks: &mut dyn Tracks) -> Result<()> {
    tracks.report(Event::Damage { track, rule: Rule::of("ST 302"), error })
}
