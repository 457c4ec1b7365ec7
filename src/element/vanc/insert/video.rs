//! Packets into a video buffer.

use gst::ClockTime;
use gst_video::{VideoTimeCodeFlags, VideoTimeCodeMeta};

use super::feed::Feed;
use super::settings::Settings;
use super::sources::Context;
use crate::Result;
use crate::base::time::{FrameRate, Timecode};
use crate::carriage::line;
use crate::carriage::raster::Scan;
use crate::carriage::st291::{self, Packet};
use crate::element::kit::caps;
use crate::element::kit::counter::Counter;
use crate::element::kit::time::clock_time;
use crate::element::vanc::picture::{Carriage, Picture};
use crate::meta::{Rdd6Meta, ancillary};
use crate::stream::vanc::Slot;

/// Metas outlive scaling, so a small picture still has the room of an SD line.
const SD_WIDTH: usize = 720;

pub struct Video {
    picture: Picture,
    /// The running time that follows the last buffer, for one without a timestamp.
    next_time: ClockTime,
    last_pts: Option<ClockTime>,
    is_order_reported: bool,
}

impl Video {
    pub fn new(picture: Picture) -> Self {
        Self { picture, next_time: ClockTime::ZERO, last_pts: None, is_order_reported: false }
    }

    pub fn flush(&mut self) {
        self.next_time = ClockTime::ZERO;
    }

    /// Our packets for `buffer`, on their lines.
    pub fn packets(
        &mut self,
        buffer: &gst::BufferRef,
        feed: &mut Feed,
        context: &Context<'_>,
    ) -> Result<Vec<Packet>, gst::FlowError> {
        self.check_order(buffer, context);
        let scan = self.picture.scan(buffer);
        let slot = self.slot(buffer, scan, feed, context);
        feed.offer_metas(buffer, context);
        let mut packets = feed.packets(&slot, context)?;
        let field_offset = (scan != Scan::Progressive).then(|| self.picture.field_offset());
        if let Err(error) = context.settings.position(&mut packets, field_offset) {
            context.reporter.warn(Counter::NotInserted, error);
            packets.clear();
        }
        Ok(packets)
    }

    /// Puts the next packets into the metas or the rows of `buffer`.
    pub fn insert(
        &mut self,
        buffer: &mut gst::BufferRef,
        feed: &mut Feed,
        context: &Context<'_>,
    ) -> Result<(), gst::FlowError> {
        let Context { settings, reporter, .. } = context;
        let has_document = feed.has_document();
        feed.corrections.correct_picture(buffer, &mut self.picture, has_document, context);
        let mut packets = self.packets(buffer, feed, context)?;
        let Some(on_air) = feed.on_air() else { return Ok(()) };
        let inserted = match settings.carriage {
            Carriage::Raster => {
                ancillary::remove(buffer, |old| settings.replaces(old));
                self.picture.rewrite(
                    buffer,
                    settings.first_line as u16,
                    |old| settings.replaces(old),
                    &packets,
                )
            }
            _ => self.insert_metas(buffer, &mut packets, settings),
        };
        match inserted {
            Ok(()) => reporter.add(Counter::Packets, packets.len() as u64),
            Err(error) => reporter.warn(Counter::NotInserted, error),
        }
        // A meta decoded upstream must not go on describing packets that have been replaced.
        let sdid = Some(settings.sdid as u8);
        if Rdd6Meta::all(buffer).any(|meta| meta.sdid == sdid && meta.data != *on_air) {
            Rdd6Meta::remove(buffer, sdid);
        }
        Ok(())
    }

    /// Warns once of coded pictures that come in another order than they are shown in.
    fn check_order(&mut self, buffer: &gst::BufferRef, context: &Context<'_>) {
        let is_reordered = buffer.flags().contains(gst::BufferFlags::DELTA_UNIT)
            && buffer.pts().is_some_and(|pts| Some(pts) < self.last_pts);
        self.last_pts = buffer.pts();
        if is_reordered && !std::mem::replace(&mut self.is_order_reported, true) {
            let fault = "the coded pictures are not in the order of display, so the metadata will be \
                         out of order after a decoder: insert it before the encoder";
            context.reporter.warn_always(Counter::Mismatched, fault);
        }
    }

    fn insert_metas(
        &self,
        buffer: &mut gst::BufferRef,
        packets: &mut [Packet],
        settings: &Settings,
    ) -> Result<()> {
        let mut others = ancillary::packets(buffer);
        let is_replacing = others.extract_if(.., |old| settings.replaces(old)).count() > 0;
        st291::place_after(
            &others,
            packets,
            line::words_per_stream(self.picture.width.max(SD_WIDTH)),
        )?;
        if is_replacing {
            ancillary::remove(buffer, |old| settings.replaces(old));
        }
        for packet in packets {
            // The packets fit, and a card's driver places them. AJA's sends none with another offset.
            packet.position.offset = st291::ANYWHERE_IN_VANC;
            ancillary::add(buffer, packet);
        }
        Ok(())
    }

    fn slot(
        &mut self,
        buffer: &gst::BufferRef,
        scan: Scan,
        feed: &Feed,
        context: &Context<'_>,
    ) -> Slot {
        let frame_rate = self.picture.rate.or(feed.metadata_rate()).unwrap_or(FrameRate::ASSUMED);
        let timed = buffer.pts().and_then(|pts| context.slot(pts, frame_rate));
        let mut slot = timed.unwrap_or(Slot::new(self.next_time.into(), frame_rate));
        if let Some(meta) =
            buffer.meta::<VideoTimeCodeMeta>().filter(|_| context.settings.follow_timecode)
        {
            let code = meta.tc();
            let address = Timecode {
                hours: (code.hours() % 24) as u8,
                minutes: code.minutes() as u8,
                seconds: code.seconds() as u8,
                frames: 0,
                drop_frame: code.flags().contains(VideoTimeCodeFlags::DROP_FRAME),
            };
            slot.set_timecode(address, code.frames(), caps::from_fraction(code.fps()));
        }
        if let Scan::Single(field) = scan {
            slot.rate = frame_rate.doubled();
            slot.field = field;
            slot.phase_by_timecode = 0;
        }
        self.next_time = clock_time(slot.time + slot.rate.period());
        slot
    }
}
