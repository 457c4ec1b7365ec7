//! The PCM of any container, as a WAV file would hold it.

use std::collections::BTreeMap;
use std::io::{Read, Seek, SeekFrom};

use super::pieces::for_each_piece;
use super::tracks::{Data, Tracks};
use crate::Result;
use crate::carriage::wave::{Format, Wave};
use crate::error::error;
use crate::file::event::Event;
use crate::file::stream_id::{Place, Selection, StreamId};
use crate::file::track::Track;
use crate::file::{Container, Source};
use crate::format::adm::Document;

/// Takes each piece of the audio, and lastly an empty one.
type Take<'a> = dyn FnMut(&[u8]) -> Result<()> + 'a;

/// What is known of a file's PCM before it is read.
pub(in crate::file) struct Audio {
    pub format: Format,
    pub samples: u64,
    /// The file's own ADM, unless the selection asks for other metadata.
    pub document: Option<Document>,
    /// What is wrong with the file, and does not keep it from being read.
    pub warnings: Vec<String>,
    pub(super) id: StreamId,
    /// Each channel's track, if it is made of several.
    pub(super) owners: Vec<u32>,
    /// In a capture, its first flow of serial ADM, unless the selection asks for other metadata.
    pub(super) flow: Option<MetadataFlow>,
    wave: Option<Wave>,
}

#[derive(Clone, Copy)]
pub(super) struct MetadataFlow {
    pub id: StreamId,
    pub clock_rate: Option<u32>,
    /// Its first RTP timestamp, less that of the audio.
    pub lead: i64,
}

impl Source<'_> {
    /// Finds the selected PCM, or else the first.
    pub(in crate::file) fn audio(&mut self) -> Result<Audio> {
        let wants_document = self.selection.channel.is_none();
        if self.container == Container::Wave {
            self.selection.check_track(1)?;
            let wave = Wave::read(&mut self.reader)?;
            return Ok(Audio {
                format: wave.format,
                samples: wave.samples(),
                document: if wants_document { wave.adm(&mut self.reader)? } else { None },
                warnings: wave.warnings.clone(),
                id: StreamId::default(),
                owners: Vec::new(),
                flow: None,
                wave: Some(wave),
            });
        }
        let mut survey = Survey { selection: self.selection, ..Survey::default() };
        self.demultiplex(&mut survey)?;
        self.selection.check_track(survey.track_count)?;
        let Survey { audio, document, warnings, owners, flow, first_timestamps, .. } = survey;
        let (id, format, samples) = audio.ok_or_else(|| {
            error!(
                Unsupported,
                "this needs integer PCM or a WAV file, and the {} has none", self.container
            )
        })?;
        let first = |id| first_timestamps.get(&id).copied().unwrap_or_default();
        let flow = flow.filter(|_| wants_document).map(|flow| MetadataFlow {
            lead: i64::from(first(flow.id).wrapping_sub(first(id)) as i32),
            ..flow
        });
        Ok(Audio {
            format,
            samples,
            document: document.filter(|_| wants_document),
            warnings,
            id,
            owners,
            flow,
            wave: None,
        })
    }

    pub(in crate::file) fn read_audio(&mut self, audio: &Audio, take: &mut Take<'_>) -> Result<()> {
        if let Some(wave) = &audio.wave {
            return self.read_wave(wave, take);
        }
        self.demultiplex(&mut Feeder { audio, take, track_count: 0, outcome: Ok(()) })?;
        take(&[])
    }

    pub(in crate::file) fn read_wave(
        &mut self,
        wave: &Wave,
        take: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        self.reader.seek(SeekFrom::Start(wave.data.offset))?;
        let length = wave.samples() * wave.format.frame_bytes() as u64;
        for_each_piece(&mut (&mut self.reader).take(length), take)
    }
}

/// The first pass, which reads no samples where the container can tell without.
#[derive(Default)]
struct Survey {
    selection: Selection,
    track_count: u32,
    /// The stream, its first format, and the samples of that.
    audio: Option<(StreamId, Format, u64)>,
    owners: Vec<u32>,
    document: Option<Document>,
    flow: Option<MetadataFlow>,
    first_timestamps: BTreeMap<StreamId, u32>,
    warnings: Vec<String>,
}

impl Tracks for Survey {
    fn note_first_timestamp(&mut self, id: StreamId, timestamp: u32) {
        self.first_timestamps.insert(id, timestamp);
    }

    fn push(&mut self, id: StreamId, data: Data<'_>) -> Result<()> {
        match data {
            Data::PcmOwners(owners) if self.owners.is_empty() => self.owners = owners.to_vec(),
            Data::Adm(document) => _ = self.document.get_or_insert(*document),
            Data::SerialAdmItem { item: Ok(_), time } => {
                _ = self.flow.get_or_insert(MetadataFlow {
                    id,
                    clock_rate: time.clock_rate,
                    lead: 0,
                })
            }
            _ => {}
        }
        Ok(())
    }

    fn report(&mut self, event: Event<'_>) -> Result<()> {
        const MAX_WARNINGS: usize = 100;
        match event {
            Event::Audio { track, format, samples } if self.selection.picks(track) => {
                let (id, first, length) = self.audio.get_or_insert((track, *format, 0));
                if *id == track && first != format {
                    return Err(error!(Unsupported, "{track}: the format of the audio changes"));
                } else if *id == track {
                    *length = samples.unwrap_or(0);
                }
            }
            Event::Damage { track, error, .. } | Event::Breach { track, error, .. }
                if self.warnings.len() < MAX_WARNINGS =>
            {
                self.warnings.push(track.locate(Place::default(), error).to_string());
            }
            _ => {}
        }
        Ok(())
    }

    fn declare(&mut self, track: Track) {
        self.track_count = self.track_count.max(track.id.track.unwrap_or(0));
    }

    fn count(&self) -> u32 {
        self.track_count
    }

    fn wants_pcm(&self, _: StreamId) -> bool {
        false
    }
}

/// The second pass.
struct Feeder<'a, 'b> {
    audio: &'a Audio,
    take: &'a mut Take<'b>,
    track_count: u32,
    /// The failure of `take` stands, though a container may take it for damage and go on.
    outcome: Result<()>,
}

impl Tracks for Feeder<'_, '_> {
    fn push(&mut self, id: StreamId, data: Data<'_>) -> Result<()> {
        if let Data::Pcm(format, bytes @ [_, ..]) = data
            && self.outcome.is_ok()
            && self.wants_pcm(id)
            && format.is(self.audio.format)
        {
            self.outcome = (self.take)(bytes);
        }
        self.outcome.clone()
    }

    fn report(&mut self, _: Event<'_>) -> Result<()> {
        self.outcome.clone()
    }

    fn declare(&mut self, track: Track) {
        self.track_count = self.track_count.max(track.id.track.unwrap_or(0));
    }

    fn count(&self) -> u32 {
        self.track_count
    }

    /// Tracks that have been put together have no one number.
    fn wants_pcm(&self, id: StreamId) -> bool {
        self.audio.id == id || self.audio.id == StreamId::default()
    }
}
