//! A flow of ST 2110-41.

use crate::Result;
use crate::carriage::rtp::{self, Packet};
use crate::carriage::st2110_41::Assembler;
use crate::file::read::tracks::{Data, RtpTime, Tracks};
use crate::file::stream_id::StreamId;

pub(super) struct FastMetadataFlow {
    /// Only an SDP gives it.
    clock_rate: Option<u32>,
    assembler: Assembler,
    /// The latest timestamp, and the ticks since the first.
    clock: Option<(u32, i64)>,
}

impl FastMetadataFlow {
    pub fn new(clock_rate: Option<u32>) -> Self {
        Self { clock_rate, assembler: Assembler::default(), clock: None }
    }

    pub fn push(
        &mut self,
        id: StreamId,
        packet: &Packet<'_>,
        missing: u64,
        tracks: &mut dyn Tracks,
    ) -> Result<()> {
        if self.clock.is_none() {
            tracks.note_first_timestamp(id, packet.timestamp);
        }
        let (before, ticks) = self.clock.unwrap_or((packet.timestamp, 0));
        self.clock = Some((
            packet.timestamp,
            ticks + i64::from(packet.timestamp.wrapping_sub(before) as i32),
        ));
        if missing > 0 {
            // Whole frames may be gone, which no offset shows.
            self.hand_over(id, &Err(rtp::loss(missing, packet.sequence)), tracks)?;
        }
        for item in self.assembler.push_payload(packet.timestamp, packet.payload) {
            self.hand_over(id, &item, tracks)?;
        }
        Ok(())
    }

    pub fn finish(mut self, id: StreamId, tracks: &mut dyn Tracks) -> Result<()> {
        match self.assembler.finish() {
            Ok(()) => Ok(()),
            Err(error) => self.hand_over(id, &Err(error), tracks),
        }
    }

    fn hand_over(
        &self,
        id: StreamId,
        item: &Result<Vec<u8>>,
        tracks: &mut dyn Tracks,
    ) -> Result<()> {
        let time = RtpTime {
            ticks: self.clock.map_or(0, |(_, ticks)| ticks),
            clock_rate: self.clock_rate,
        };
        tracks.push(id, Data::SerialAdmItem { item: item.as_deref(), time })
    }
}
