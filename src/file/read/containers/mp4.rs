//! An MP4 or QuickTime file: its tracks of MPEG-H, AC-3 and PCM.

use super::pcm_tracks::{Handle, PcmTracks};
use crate::Result;
use crate::base::random_access::RandomAccess;
use crate::carriage::mp4::{self, Coding, Entry, Movie, Sample};
use crate::carriage::packing::Packing;
use crate::error::{ensure, error};
use crate::file::event::{Event, Rule};
use crate::file::read::finders::mpegh::SampleData;
use crate::file::read::tracks::{Ac3Data, Data, Tracks};
use crate::file::stream_id::StreamId;
use crate::file::track::{Reason, Track};
use crate::format::a52::Signalling;

const RULE: Rule = Rule::of("ISO/IEC 14496-12");
const MAX_SAMPLE: u64 = 1 << 20;

pub fn read(file: &mut RandomAccess<'_>, tracks: &mut dyn Tracks) -> Result<()> {
    let index = mp4::next_index(file, b"moov", &mut 0)?
        .ok_or_else(|| error!(Truncated, "the file has no moov box, which lists its samples"))?;
    let movie = Movie::read(&index.content)?;
    let mut reader = Reader {
        movie: &movie,
        states: Vec::new(),
        pcm: PcmTracks::default(),
        bytes_left: file.length(),
    };
    reader.declare(tracks)?;
    let outcome = reader.read_samples(file, tracks);
    tracks.stop_at(RULE, outcome)?;
    reader.pcm.finish(file, tracks)
}

struct Reader<'a> {
    movie: &'a Movie<'a>,
    states: Vec<TrackState>,
    pcm: PcmTracks,
    /// Samples do not overlap, so all of them together are no longer than the file.
    bytes_left: u64,
}

struct TrackState {
    is_wanted: bool,
    /// With the coding of the entry that it was made for.
    pcm: Option<(Handle, Coding<'static>)>,
    /// The entry of the latest sample.
    entry: Option<usize>,
}

fn id_of(index: usize) -> StreamId {
    StreamId::of_track(index as u32 + 1)
}

impl Reader<'_> {
    fn declare(&mut self, tracks: &mut dyn Tracks) -> Result<()> {
        for (index, track) in self.movie.tracks.iter().enumerate() {
            let is_read = |entry: &&Entry<'_>| {
                matches!(entry.coding, Coding::Mpegh(_) | Coding::Ac3(_) | Coding::Pcm { .. })
            };
            let first_read = track.entries.iter().find(is_read);
            let mut pcm = None;
            match first_read.or(track.entries.first()) {
                Some(&Entry { coding: Coding::Pcm { layout, rate }, .. }) => {
                    let handle =
                        self.pcm.add(id_of(index), Packing::Plain(layout), rate, tracks)?;
                    pcm = Some((handle, Coding::Pcm { layout, rate }));
                }
                Some(entry) => tracks.declare(describe(id_of(index), entry, &track.handler)?),
                None => {
                    tracks.declare(Track::skipped(id_of(index), "no sample entry", Reason::Unknown))
                }
            }
            self.states.push(TrackState { is_wanted: first_read.is_some(), pcm, entry: None });
        }
        Ok(())
    }

    fn read_samples(&mut self, file: &mut RandomAccess<'_>, tracks: &mut dyn Tracks) -> Result<()> {
        let movie = self.movie;
        let wanted: Vec<_> = self.states.iter().map(|state| state.is_wanted).collect();
        for sample in movie.samples(|track| wanted[track]) {
            self.take(sample, file, tracks)?;
        }
        let mut offset = 0;
        while let Some(fragment) = mp4::next_index(file, b"moof", &mut offset)? {
            let emit = &mut |sample| self.take(sample, file, tracks);
            mp4::read_fragment(
                &fragment.content,
                fragment.start,
                movie,
                |track| wanted[track],
                emit,
            )?;
        }
        Ok(())
    }

    fn take(
        &mut self,
        sample: Sample,
        file: &mut RandomAccess<'_>,
        tracks: &mut dyn Tracks,
    ) -> Result<()> {
        let Sample { offset, size, .. } = sample;
        let (id, state) = (id_of(sample.track), &mut self.states[sample.track]);
        let is_new_entry = state.entry.replace(sample.entry) != Some(sample.entry);
        let coding =
            self.movie.tracks[sample.track].entries.get(sample.entry).map(|entry| entry.coding);
        let end = offset.saturating_add(size);
        let counted = end.min(file.length()).saturating_sub(offset).max(1);
        ensure!(
            counted <= self.bytes_left,
            Malformed,
            "the samples together are longer than the file"
        );
        self.bytes_left -= counted;
        let is_coded = matches!(coding, Some(Coding::Mpegh(_) | Coding::Ac3(_)));
        ensure!(
            !is_coded || (1..=MAX_SAMPLE).contains(&size),
            Limit,
            "a sample has {size} bytes, and not 1 to {MAX_SAMPLE}"
        );
        match (coding, state.pcm) {
            (Some(coding), Some((handle, own))) if coding == own => {
                self.pcm.push(handle, offset..end, file, tracks)?
            }
            _ if end > file.length() => {}
            (Some(Coding::Mpegh(config)), _) => {
                let frame = file.at(offset, size)?;
                let data = match config {
                    Some(config) => SampleData::BareFrame {
                        frame,
                        config,
                        is_sync: sample.is_sync || is_new_entry,
                    },
                    None => SampleData::Packets(frame),
                };
                tracks.push(id, Data::MpeghSample(data))?;
            }
            (Some(Coding::Ac3(specific)), _) => {
                if is_new_entry {
                    let signalling =
                        specific.and_then(|(kind, content)| Signalling::of_box(&kind, content));
                    tracks.push(id, Data::Ac3(Ac3Data::Signalling(signalling.as_slice())))?;
                }
                tracks.push_stored(id, offset, file.at(offset, size)?, Data::ac3)?;
            }
            _ if is_new_entry => {
                let error = &error!(
                    Unsupported,
                    "sample entry {} is of another format, and is not read",
                    sample.entry + 1
                );
                tracks.report(Event::Damage { track: id, rule: RULE, error })?;
            }
            _ => {}
        }
        if end > file.length() {
            return Err(error!(Truncated, "the file ends within a sample").at_byte(offset));
        }
        Ok(())
    }
}

fn describe(id: StreamId, entry: &Entry<'_>, handler: &[u8; 4]) -> Result<Track> {
    let kind = entry.kind.escape_ascii();
    let skipped = |what: &str, reason| Track::skipped(id, format_args!("{what} ({kind})"), reason);
    Ok(match (entry.coding, handler) {
        (Coding::Mpegh(_), _) => Track::searched(id, format_args!("MPEG-H ({kind})")),
        (Coding::Ac3(_), _) => {
            Track::searched(id, if entry.kind == *b"ac-3" { "AC-3" } else { "E-AC-3" })
        }
        (Coding::Broken, _) => return Err(error!(Malformed, "the mha1 track has no mhaC box")),
        (Coding::Float, _) => skipped("PCM", Reason::Float),
        (Coding::Encrypted, _) => skipped("audio", Reason::Encrypted),
        (_, b"soun") => skipped("audio", Reason::Coded),
        (_, b"vide") => skipped("video", Reason::Video),
        (_, b"tmcd" | b"text" | b"sbtl" | b"subt" | b"clcp") => {
            skipped("text or timecode", Reason::Unrelated)
        }
        _ => skipped("data", Reason::Unknown),
    })
}
