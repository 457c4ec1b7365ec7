use std::sync::Mutex;

use gst::prelude::*;
use gst_base::prelude::*;
use gst_base::subclass::prelude::*;

use super::streams::Streams;
use crate::carriage::st291::Packet;
use crate::carriage::st2020::{self, Received};
use crate::carriage::st2038;
use crate::element::shared::boilerplate::{self, describe, in_place};
use crate::element::shared::caps::{self, Alignment};
use crate::element::shared::meta_output::MetaOutputs;
use crate::element::shared::picture::{self, Carriage, Picture};
use crate::element::shared::presence::DEFAULT_TIMEOUT;
use crate::element::shared::properties::{Configured, Property, accessors, object_with_properties};
use crate::element::shared::report::Reporter;
use crate::element::shared::{clock_time, lock, rdd6_stream, running_time};
use crate::meta::{Rdd6Meta, ancillary};

pub struct VancMetaExtract {
    settings: Mutex<Settings>,
    reporter: Reporter,
    outputs: MetaOutputs,
    state: Mutex<State>,
}

#[derive(Clone, Copy)]
pub struct Settings {
    carriage: Carriage,
    sdid: u32,
    first_line: u32,
    strip: bool,
    timeout: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            carriage: Carriage::Auto,
            sdid: 0,
            first_line: 1,
            strip: false,
            timeout: DEFAULT_TIMEOUT,
        }
    }
}

impl Settings {
    fn selects(&self, packet: &Packet) -> bool {
        packet.did() == st2020::DID && (self.sdid == 0 || self.sdid == u32::from(packet.sdid()))
    }
}

#[derive(Default)]
struct State {
    /// The video's format, or none for ST 2038.
    video: Option<Video>,
    records: Records,
    streams: Streams,
}

struct Video {
    picture: Picture,
    frames_to_skip: u32,
}

impl Video {
    /// Searching rows takes longer than all else, so while metas bring the metadata and the rows
    /// bring none, they are searched only in one frame of this many.
    const SEARCH_INTERVAL: u32 = 64;

    fn is_worth_searching(&mut self, has_metas: bool) -> bool {
        let is_skipped = has_metas && self.frames_to_skip > 0;
        self.frames_to_skip =
            if is_skipped { self.frames_to_skip } else { Self::SEARCH_INTERVAL } - 1;
        !is_skipped
    }
}

#[derive(Default)]
struct Records {
    parser: st2038::Parser,
    is_frame_aligned: bool,
    /// The timestamp of the frame whose end has not been seen.
    open_frame: Option<gst::ClockTime>,
}

impl Default for VancMetaExtract {
    fn default() -> Self {
        Self {
            settings: Mutex::default(),
            reporter: Reporter::new(
                &[&rdd6_stream::COUNTERS[..], &["duplicates", "legacy"]].concat(),
            ),
            outputs: MetaOutputs::default(),
            state: Mutex::default(),
        }
    }
}

impl VancMetaExtract {
    fn read_video(
        &self,
        buffer: &mut gst::BufferRef,
        video: &mut Video,
        streams: &mut Streams,
        settings: &Settings,
    ) {
        let (is_selected, first_line) =
            (|packet: &Packet| settings.selects(packet), settings.first_line as u16);
        let mut packets = Vec::new();
        if settings.carriage != Carriage::Raster {
            packets = ancillary::packets(buffer);
            packets.retain(is_selected);
            packets.iter_mut().for_each(Packet::forgive_checksum_top_bits);
            if settings.strip {
                ancillary::remove(buffer, is_selected);
            }
        }
        if settings.carriage != Carriage::Meta && video.is_worth_searching(!packets.is_empty()) {
            let mut in_rows = video.picture.read(buffer, first_line);
            in_rows.retain(is_selected);
            if !in_rows.is_empty() {
                video.frames_to_skip = 0;
                if settings.strip
                    && let Err(error) = video.picture.rewrite(buffer, first_line, is_selected, &[])
                {
                    self.reporter.warn("damaged", error.at("cannot strip"));
                }
            }
            in_rows.retain(|packet| packets.iter().all(|meta| meta.sdid() != packet.sdid()));
            packets.append(&mut in_rows);
        }
        packets.iter().for_each(|packet| streams.push(packet));
        streams.end_frame();
    }

    fn read_records(
        &self,
        buffer: &mut gst::BufferRef,
        records: &mut Records,
        streams: &mut Streams,
        settings: &Settings,
    ) {
        if buffer.flags().contains(gst::BufferFlags::DISCONT)
            && let Err(error) = records.parser.end()
        {
            self.reporter.warn("damaged", error);
        }
        if let Some(pts) = buffer.pts()
            && records.open_frame.replace(pts).is_some_and(|open| open != pts)
        {
            streams.end_frame();
        }
        if let Ok(bytes) = buffer.map_readable() {
            records.parser.push(&bytes);
        }
        let mut others = Vec::new();
        while let Some(record) = records.parser.pop() {
            match record {
                Ok(mut packet) if settings.selects(&packet) => {
                    packet.forgive_checksum_top_bits();
                    streams.push(&packet);
                }
                Ok(packet) => others.push(packet),
                Err(error) => self.reporter.warn("damaged", error),
            }
        }
        if records.is_frame_aligned || buffer.flags().contains(gst::BufferFlags::MARKER) {
            records.open_frame = None;
            streams.end_frame();
        }
        if settings.strip {
            buffer.remove_all_memory();
            match others.is_empty() {
                true => buffer.set_flags(gst::BufferFlags::GAP),
                false => buffer.append_memory(gst::Memory::from_slice(st2038::write(&others))),
            }
        }
    }

    fn push_frames(
        &self,
        main: &gst::BufferRef,
        frames: &[(u8, Received)],
        followed: Option<u8>,
    ) -> Result<(), gst::FlowError> {
        let element = self.obj();
        for output in self.outputs.all() {
            let sdid = sdid_of_pad(&output.pad.name()).or(followed);
            for (_, Received { parsed, .. }) in frames.iter().filter(|frame| Some(frame.0) == sdid)
            {
                let mut buffer = gst::Buffer::from_slice(parsed.bytes.clone());
                let writable = buffer.make_mut();
                writable.set_pts(main.pts());
                writable.set_duration(
                    parsed.frame.rate().map(|rate| clock_time(rate.period())).or(main.duration()),
                );
                Rdd6Meta::copy(main, writable, sdid);
                output.push(element.sink_pad(), buffer)?;
            }
            output.cover(element.sink_pad(), main.pts(), main.duration());
        }
        Ok(())
    }
}

fn sdid_of_pad(name: &str) -> Option<u8> {
    name.strip_prefix("meta_")?.parse().ok()
}

#[glib::object_subclass]
impl ObjectSubclass for VancMetaExtract {
    const NAME: &str = "GstVancMetaExtract";
    type Type = super::VancMetaExtract;
    type ParentType = gst_base::BaseTransform;
}

impl Configured for VancMetaExtract {
    accessors!(Settings);

    #[rustfmt::skip]
    fn table() -> Vec<Property<Self>> {
        type P = Property<VancMetaExtract>;
        vec![
            P::choice("carriage", "Where to look: auto tries metas, then rows",
                |s| &mut s.carriage).only_when_stopped(),
            P::number("sdid", "The only SDID to read, or 0 for all",
                0..=255, |s| &mut s.sdid),
            P::number("first-line", "The number of the line in row 0 of a raster",
                1..=2047, |s| &mut s.first_line),
            P::flag("strip", "Remove the packets that were read", |s| &mut s.strip),
            P::timeout(|s| &mut s.timeout),
        ]
    }
}

object_with_properties!(VancMetaExtract);

impl ElementImpl for VancMetaExtract {
    describe!(
        "VANC audio metadata extractor",
        "Filter/Metadata/Video",
        "Reads Dolby audio metadata (SMPTE RDD 6) from ST 2020 ancillary packets",
        [
            boilerplate::sink(&carried_by(Carriage::Auto)),
            boilerplate::src(&carried_by(Carriage::Auto)),
            boilerplate::request_src("meta", &caps::framed_rdd6()),
            boilerplate::request_src("meta_%u", &caps::framed_rdd6()),
        ]
    );

    fn request_new_pad(
        &self,
        template: &gst::PadTemplate,
        name: Option<&str>,
        _: Option<&gst::Caps>,
    ) -> Option<gst::Pad> {
        let name = match template.name_template() {
            "meta" => "meta",
            _ => name.filter(|name| sdid_of_pad(name).is_some())?,
        };
        self.outputs.request(&*self.obj(), template, name)
    }

    fn release_pad(&self, pad: &gst::Pad) {
        self.outputs.release(pad);
    }
}

fn carried_by(carriage: Carriage) -> gst::Caps {
    match carriage {
        Carriage::Auto => caps::union([caps::any_video(), caps::named(caps::ST2038)]),
        Carriage::Meta => caps::any_video(),
        Carriage::Raster => picture::raster_caps(),
        Carriage::St2038 => caps::named(caps::ST2038),
    }
}

impl BaseTransformImpl for VancMetaExtract {
    in_place!();

    fn start(&self) -> Result<(), gst::ErrorMessage> {
        *lock(&self.state) = State::default();
        self.reporter.reset();
        Ok(())
    }

    fn transform_caps(
        &self,
        _: gst::PadDirection,
        caps: &gst::Caps,
        filter: Option<&gst::Caps>,
    ) -> Option<gst::Caps> {
        let carriage = lock(&self.settings).carriage;
        Some(caps::filtered(
            caps.intersect_with_mode(&carried_by(carriage), gst::CapsIntersectMode::First),
            filter,
        ))
    }

    fn set_caps(&self, caps: &gst::Caps, _: &gst::Caps) -> Result<(), gst::LoggableError> {
        let mut state = lock(&self.state);
        state.video = Picture::new(caps).map(|picture| Video { picture, frames_to_skip: 0 });
        state.records.is_frame_aligned =
            caps.structure(0).and_then(Alignment::of) == Some(Alignment::Frame);
        Ok(())
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        match event.view() {
            gst::EventView::FlushStop(_) => {
                let mut state = lock(&self.state);
                (state.records.parser, state.records.open_frame) = Default::default();
                state.streams.interrupt();
            }
            gst::EventView::Gap(gap) => {
                let end = gap.get().0.saturating_add(gap.get().1.unwrap_or_default());
                let (now, timeout) =
                    (running_time(&self.obj().segment(), Some(end)), lock(&self.settings).timeout);
                let mut state = lock(&self.state);
                state.streams.end_frame();
                state.streams.advance(now, timeout, &self.reporter);
            }
            gst::EventView::Eos(_) => {
                let mut state = lock(&self.state);
                state.streams.end_frame();
                state.streams.deliver(gst::Buffer::new().make_mut(), None, &self.reporter);
            }
            _ => {}
        }
        self.post_reports();
        self.outputs.forward(self.obj().sink_pad(), &event);
        self.parent_sink_event(event) || self.outputs.are_only_consumers(self.obj().src_pad())
    }

    fn transform_ip(
        &self,
        buffer: &mut gst::BufferRef,
    ) -> Result<gst::FlowSuccess, gst::FlowError> {
        let (element, settings) = (self.obj(), *lock(&self.settings));
        let now = running_time(&element.segment(), buffer.pts());
        let (frames, followed) = {
            let State { video, records, streams } = &mut *lock(&self.state);
            match video {
                Some(video) => self.read_video(buffer, video, streams, &settings),
                None => self.read_records(buffer, records, streams, &settings),
            }
            let frames = streams.deliver(buffer, now, &self.reporter);
            streams.advance(now, settings.timeout, &self.reporter);
            (frames, streams.followed())
        };
        self.post_reports();
        self.push_frames(buffer, &frames, followed)?;
        Ok(self.outputs.main_flow(element.src_pad()))
    }
}
