//! An MXF file: its sound, its ST 436 tracks of ancillary packets, and its ADM.

use std::ops::Range;

use super::pcm_tracks::{Handle, PcmTracks};
use crate::Result;
use crate::base::random_access::RandomAccess;
use crate::base::xml;
use crate::carriage::mxf::{self, Content, Element, EssenceTrack, Header, Kind};
use crate::carriage::packing::Packing;
use crate::carriage::st436;
use crate::error::{ensure, error};
use crate::file::event::{Event, Rule};
use crate::file::read::finders::ancillary::AncillaryData;
use crate::file::read::tracks::{Data, Storage, Tracks};
use crate::file::stream_id::StreamId;
use crate::file::track::{Reason, Track};
use crate::format::adm::{Document, TrackEntry};

const RULE: Rule = Rule::of("ST 377-1");
const MAX_TRACKS: usize = 512;
/// The start of a generic stream, which shows whether it is ADM.
const STREAM_HEAD_BYTES: u64 = 1 << 16;
/// A D-10 element has a count of its samples, and flags, before them.
const D10_HEADER_BYTES: u64 = 4;

pub fn read(file: &mut RandomAccess<'_>, tracks: &mut dyn Tracks) -> Result<()> {
    let mut reader = Reader::default();
    let outcome = reader.walk(file, tracks);
    tracks.stop_at(RULE, outcome)?;
    reader.finish(file, tracks)
}

#[derive(Default)]
struct Reader {
    states: Vec<TrackState>,
    pcm: PcmTracks,
    chna: Vec<TrackEntry>,
    /// The generic streams that look like ADM.
    documents: Vec<Range<u64>>,
    is_encrypted: bool,
}

struct TrackState {
    id: StreamId,
    number: [u8; 4],
    content: Content,
    pcm: Option<Handle>,
    has_elements: bool,
}

impl Reader {
    fn walk(&mut self, file: &mut RandomAccess<'_>, tracks: &mut dyn Tracks) -> Result<()> {
        let mut offset = mxf::start_of(file.up_to(0, mxf::MAX_RUN_IN)?).unwrap_or(0);
        let mut header = Some(Header::default());
        while offset < file.length() {
            let element = Element::read(file.up_to(offset, mxf::LONGEST_HEAD)?, offset)?;
            if let Some(whole) = header.take_if(|header| header.ends_at(&element)) {
                self.declare_all(&whole, tracks)?;
            }
            match &mut header {
                Some(header) if header.wants(&element)? => {
                    header.push(&element, file.at(element.value.start, element.length())?)
                }
                _ => self.take(&element, file, tracks)?,
            }
            if element.value.end > file.length() {
                return Err(error!(
                    Truncated,
                    "the file ends within a value of {} bytes",
                    element.length()
                )
                .at_byte(offset));
            }
            offset = element.value.end;
        }
        header.map_or(Ok(()), |whole| self.declare_all(&whole, tracks))
    }

    fn declare_all(&mut self, header: &Header, tracks: &mut dyn Tracks) -> Result<()> {
        for track in header.tracks()? {
            self.declare(track, tracks)?;
        }
        Ok(())
    }

    fn declare(&mut self, track: EssenceTrack, tracks: &mut dyn Tracks) -> Result<()> {
        ensure!(self.states.len() < MAX_TRACKS, Limit, "there are over {MAX_TRACKS} tracks");
        let EssenceTrack { number, content, chna, .. } = track;
        let id = StreamId::of_track(self.states.len() as u32 + 1);
        let mut pcm = None;
        match content {
            Content::Pcm { packing, rate } => {
                let handle = *pcm.insert(self.pcm.add(id, packing, rate, tracks)?);
                let before = self.pcm.first_channel(handle) as u16;
                self.chna.extend(chna.into_iter().map(|entry| TrackEntry {
                    track: entry.track.saturating_add(before),
                    ..entry
                }));
            }
            Content::Ancillary => tracks.declare(Track::searched(id, "ancillary data (ST 436)")),
            Content::UndescribedPcm => {
                tracks.declare(Track::skipped(id, "PCM with no usable descriptor", Reason::Unknown))
            }
            Content::CodedSound => tracks.declare(Track::skipped(id, "audio", Reason::Coded)),
            Content::Picture => tracks.declare(Track::skipped(id, "video", Reason::Video)),
            Content::Text => {
                tracks.declare(Track::skipped(id, "VBI lines or text", Reason::Unrelated))
            }
            Content::Unknown => tracks.declare(Track::skipped(id, "data", Reason::Unknown)),
        }
        self.states.push(TrackState { id, number, content, pcm, has_elements: false });
        Ok(())
    }

    fn take(
        &mut self,
        element: &Element,
        file: &mut RandomAccess<'_>,
        tracks: &mut dyn Tracks,
    ) -> Result<()> {
        let Range { start, end } = element.value;
        match element.kind {
            Kind::Essence(number) => return self.take_essence(number, element, file, tracks),
            Kind::EncryptedEssence => self.is_encrypted = true,
            Kind::GenericStream if end <= file.length() && self.documents.len() < MAX_TRACKS => {
                let head = file.at(start, element.length().min(STREAM_HEAD_BYTES))?;
                if xml::root_name(head).is_some_and(|root| Document::may_be_under(&root, head)) {
                    self.documents.push(start..end);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn take_essence(
        &mut self,
        number: [u8; 4],
        element: &Element,
        file: &mut RandomAccess<'_>,
        tracks: &mut dyn Tracks,
    ) -> Result<()> {
        let index = self
            .states
            .iter()
            .position(|state| state.number == number)
            .unwrap_or(self.states.len());
        if index == self.states.len() {
            self.declare(EssenceTrack::unlisted(number), tracks)?;
        }
        let state = &mut self.states[index];
        state.has_elements = true;
        let Range { start, end } = element.value;
        match (state.content, state.pcm) {
            (Content::Pcm { packing: packing @ Packing::D10 { .. }, .. }, Some(handle)) => {
                let &[_, low, high, _] = file.up_to(start, D10_HEADER_BYTES)? else {
                    return Ok(());
                };
                let length =
                    u64::from(u16::from_le_bytes([low, high])) * packing.frame_bytes() as u64;
                let start = start + D10_HEADER_BYTES;
                self.pcm.push(handle, start..end.min(start + length), file, tracks)
            }
            (_, Some(handle)) => self.pcm.push(handle, start..end, file, tracks),
            (Content::Ancillary, _) if end <= file.length() => {
                read_ancillary(state.id, element, file, tracks)
            }
            _ => Ok(()),
        }
    }

    fn finish(self, file: &mut RandomAccess<'_>, tracks: &mut dyn Tracks) -> Result<()> {
        for state in &self.states {
            if !state.has_elements && (state.pcm.is_some() || state.content == Content::Ancillary) {
                let what = if state.pcm.is_some() { "PCM" } else { "ancillary data" };
                tracks.declare(Track::skipped(
                    state.id,
                    what,
                    if self.is_encrypted { Reason::Encrypted } else { Reason::Absent },
                ));
            }
        }
        self.pcm.finish(file, tracks)?;
        let mut id = StreamId::of_track(self.states.len() as u32 + 1);
        for place in self.documents {
            match read_document(place, file) {
                Ok(mut document) => {
                    if !self.chna.is_empty() {
                        document.set_tracks(self.chna.clone());
                    }
                    tracks.declare(Track::searched(id, "ADM in a generic stream"));
                    tracks.push(id, Data::Adm(Box::new(document)))?;
                    id.track = id.track.map(|number| number + 1);
                }
                Err(error) if error.kind() == crate::ErrorKind::NotFound => {}
                Err(error) => tracks.report(Event::Damage {
                    track: StreamId::default(),
                    rule: Rule::of("ST 2131"),
                    error: &error,
                })?,
            }
        }
        Ok(())
    }
}

fn read_document(place: Range<u64>, file: &mut RandomAccess<'_>) -> Result<Document> {
    let length = place.end - place.start;
    ensure!(
        length <= Document::MAX_BYTES,
        Limit,
        "a generic stream of XML has over {} MiB",
        Document::MAX_BYTES >> 20
    );
    Document::read(&file.take(place.start, length)?[..]).map_err(|error| error.at("the ADM"))
}

/// Hands over the packets of one video frame.
fn read_ancillary(
    track: StreamId,
    element: &Element,
    file: &mut RandomAccess<'_>,
    tracks: &mut dyn Tracks,
) -> Result<()> {
    let mut entries = Vec::new();
    let outcome = st436::check_length(element.length())
        .and_then(|()| st436::read(file.at(element.value.start, element.length())?, &mut entries));
    for st436::Entry { packet, start, packing } in &entries {
        let offset_of = &|byte| Some(element.value.start + *start as u64 + byte);
        tracks.note_storage(track, Storage::Packet { packing: *packing, offset_of });
        tracks.push(track, Data::Ancillary(AncillaryData::Packet(packet)))?;
    }
    if let Err(error) = &outcome {
        tracks.push(track, Data::Ancillary(AncillaryData::Damage(Rule::of("ST 436-1"), error)))?;
    }
    tracks.push(track, Data::Ancillary(AncillaryData::EndOfFrame))
}
