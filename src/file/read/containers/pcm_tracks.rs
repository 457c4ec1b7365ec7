//! A file's tracks of PCM as one, so that a pair may be split over two of them.
//!
//! Containers say where each track's samples are. They are read only when every track has some, so
//! memory stays flat however the tracks are interleaved.

use std::collections::VecDeque;
use std::ops::Range;

use crate::Result;
use crate::base::random_access::RandomAccess;
use crate::base::text;
use crate::carriage::packing::Packing;
use crate::carriage::pcm::{Encoding, Layout};
use crate::carriage::wave;
use crate::error::ensure;
use crate::file::event::Event;
use crate::file::read::finders::pcm::PcmFormat;
use crate::file::read::tracks::{Data, Storage, Tracks};
use crate::file::stream_id::StreamId;
use crate::file::track::Track;

const MAX_CHANNELS: usize = 1024;
/// The samples that are put together at a time.
const BLOCK: u64 = 2048;
/// A track that is further ahead than this many pieces stops waiting for the others.
const MAX_WAITING: usize = 1 << 16;

/// The tracks of each sample rate.
#[derive(Default)]
pub(super) struct PcmTracks {
    groups: Vec<Group>,
    stored: Vec<u8>,
    output: Vec<u8>,
}

/// One of the tracks.
#[derive(Debug, Clone, Copy)]
pub(super) struct Handle {
    group: usize,
    member: usize,
}

struct Group {
    id: StreamId,
    rate: u32,
    layout: Layout,
    members: Vec<Member>,
    /// The number of each channel's track.
    owners: Vec<u32>,
    /// The samples handed over, once any have been.
    samples: Option<u64>,
}

struct Member {
    packing: Packing,
    first_channel: usize,
    waiting: VecDeque<Range<u64>>,
    waiting_bytes: u64,
}

impl PcmTracks {
    /// Lists a track. All must be added before any is read.
    pub fn add(
        &mut self,
        id: StreamId,
        packing: Packing,
        rate: u32,
        tracks: &mut dyn Tracks,
    ) -> Result<Handle> {
        let index =
            self.groups.iter().position(|group| group.rate == rate).unwrap_or(self.groups.len());
        if index == self.groups.len() {
            let layout = Layout { encoding: Encoding::S16, is_big_endian: false, channels: 0 };
            self.groups.push(Group {
                id,
                rate,
                layout,
                members: Vec::new(),
                owners: Vec::new(),
                samples: None,
            });
        }
        let Group { layout, members, owners, .. } = &mut self.groups[index];
        let (first_channel, channels) = (layout.channels, packing.channels());
        ensure!(channels > 0 && rate > 0, Malformed, "{id} has {channels} channels at {rate} Hz");
        ensure!(
            channels <= MAX_CHANNELS - first_channel,
            Limit,
            "there are over {MAX_CHANNELS} channels of PCM"
        );
        let own = Layout { encoding: packing.encoding(), ..*layout };
        if own.sample_bytes() > layout.sample_bytes() {
            layout.encoding = own.encoding;
        }
        layout.channels += channels;
        owners.extend(std::iter::repeat_n(id.track, channels).flatten());
        members.push(Member { packing, first_channel, waiting: VecDeque::new(), waiting_bytes: 0 });
        let content = format!(
            "{} of {}-bit PCM at {rate} Hz, starting at channel {first_channel} (from 0) of the file",
            text::counted(channels, "channel"),
            8 * own.sample_bytes()
        );
        tracks.declare(Track::searched(id, content));
        Ok(Handle { group: index, member: members.len() - 1 })
    }

    /// The channels before a track's own.
    pub fn first_channel(&self, handle: Handle) -> usize {
        self.groups[handle.group].members[handle.member].first_channel
    }

    /// Takes the place of a track's next samples, and hands over all that are ready.
    pub fn push(
        &mut self,
        handle: Handle,
        bytes: Range<u64>,
        file: &mut RandomAccess<'_>,
        tracks: &mut dyn Tracks,
    ) -> Result<()> {
        let member = &mut self.groups[handle.group].members[handle.member];
        let bytes = bytes.start.min(file.length())..bytes.end.min(file.length());
        if !bytes.is_empty() {
            member.waiting_bytes += bytes.end - bytes.start;
            member.waiting.push_back(bytes);
        }
        loop {
            let members = &self.groups[handle.group].members;
            let is_ready = members.iter().all(|member| member.waiting_samples() >= BLOCK);
            let most = members[handle.member].waiting_samples();
            if !is_ready && members[handle.member].waiting.len() <= MAX_WAITING {
                return Ok(());
            }
            self.hand_over(handle.group, BLOCK.min(most), file, tracks)?;
        }
    }

    /// Hands over the rest, with silence for tracks that have ended before others.
    pub fn finish(mut self, file: &mut RandomAccess<'_>, tracks: &mut dyn Tracks) -> Result<()> {
        for index in 0..self.groups.len() {
            while let Some(most @ 1..) =
                self.groups[index].members.iter().map(Member::waiting_samples).max()
            {
                self.hand_over(index, BLOCK.min(most), file, tracks)?;
            }
        }
        match self.groups.first() {
            Some(first) => tracks.report(Event::Audio {
                track: StreamId::default(),
                format: &first.format(),
                samples: Some(first.samples.unwrap_or(0)),
            }),
            None => Ok(()),
        }
    }

    fn hand_over(
        &mut self,
        index: usize,
        samples: u64,
        file: &mut RandomAccess<'_>,
        tracks: &mut dyn Tracks,
    ) -> Result<()> {
        let group = &mut self.groups[index];
        let (id, layout) = (group.id, group.layout);
        if group.samples.is_none() {
            tracks.push(id, Data::PcmOwners(&group.owners))?;
            if index == 0 {
                tracks.report(Event::Audio {
                    track: StreamId::default(),
                    format: &group.format(),
                    samples: None,
                })?;
            }
        }
        *group.samples.get_or_insert(0) += samples;
        let is_wanted = tracks.wants_pcm(id);
        self.output.resize(samples as usize * layout.frame_bytes(), 0);
        for member in &mut group.members {
            let Member { packing, first_channel, .. } = *member;
            let mut left = samples * packing.frame_bytes() as u64;
            self.stored.clear();
            while left > 0 {
                let piece = member.take(left);
                let length = piece.as_ref().map_or(left, |piece| piece.end - piece.start);
                let offset = piece.map(|piece| piece.start);
                tracks.note_storage(id, Storage::Pcm { first_channel, packing, offset, length });
                match offset.filter(|_| is_wanted) {
                    Some(offset) => self.stored.extend_from_slice(file.at(offset, length)?),
                    None => self.stored.resize(self.stored.len() + length as usize, 0),
                }
                left -= length;
            }
            if is_wanted {
                packing.unpack(&self.stored, layout, first_channel, &mut self.output);
            }
        }
        if !is_wanted {
            return Ok(());
        }
        tracks.push(id, Data::Pcm(PcmFormat::Integer { layout, rate: group.rate }, &self.output))
    }
}

impl Group {
    fn format(&self) -> wave::Format {
        wave::Format::of(self.layout, self.rate)
    }
}

impl Member {
    fn waiting_samples(&self) -> u64 {
        self.waiting_bytes / self.packing.frame_bytes() as u64
    }

    /// The place of up to `most` of the next bytes.
    fn take(&mut self, most: u64) -> Option<Range<u64>> {
        let first = self.waiting.front_mut()?;
        let taken = first.start..first.end.min(first.start + most);
        first.start = taken.end;
        self.waiting_bytes -= taken.end - taken.start;
        if first.is_empty() {
            self.waiting.pop_front();
        }
        Some(taken)
    }
}
