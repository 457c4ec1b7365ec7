//! Video caps, and the rows of its buffers as VANC lines.

use gst_video::prelude::*;
use gst_video::{VideoBufferFlags, VideoFormat, VideoFrameRef, VideoInfo};

use crate::Result;
use crate::base::time::FrameRate;
use crate::carriage::line::{LineCodec, Packing};
use crate::carriage::raster::{self, Raster, Scan};
use crate::carriage::st291::{Field, Packet};
use crate::element::kit::caps;
use crate::error::error;

/// Where ancillary packets travel.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, glib::Enum)]
#[enum_type(name = "GstAudiometaCarriage")]
pub enum Carriage {
    #[default]
    #[enum_value(name = "Whichever the stream has or needs", nick = "auto")]
    Auto,
    #[enum_value(name = "Ancillary metas on the video buffers", nick = "meta")]
    Meta,
    #[enum_value(name = "Rows of a v210 or UYVY picture", nick = "raster")]
    Raster,
    #[enum_value(name = "A meta/x-st-2038 stream", nick = "st2038")]
    St2038,
}

/// The video whose rows can be VANC lines.
pub fn raster_caps() -> gst::Caps {
    let frames =
        || gst::Caps::builder(caps::VIDEO).field("format", gst::List::new(["v210", "UYVY"]));
    caps::union([
        frames().build(),
        frames().features([gst_video::CAPS_FEATURE_FORMAT_INTERLACED]).build(),
    ])
}

pub struct Picture {
    pub width: usize,
    /// Frames, not fields, per second.
    pub rate: Option<FrameRate>,
    scan: Scan,
    bottom_first: bool,
    /// Present if the rows can be VANC lines.
    rows: Option<Rows>,
}

struct Rows {
    info: VideoInfo,
    codec: LineCodec,
}

impl Picture {
    pub fn new(caps: &gst::CapsRef) -> Option<Self> {
        let fields = caps.structure(0).filter(|fields| caps::is_video(fields))?;
        let bottom_first = fields.get("field-order") == Ok("bottom-field-first");
        let scan = match fields.get("interlace-mode") {
            Ok("interleaved" | "mixed") => Scan::Interleaved { bottom_first },
            Ok("alternate") => Scan::Single(Field::First),
            _ => Scan::Progressive,
        };
        // Reading other memory would download every picture.
        let is_in_ram = caps.features(0).is_none_or(|features| {
            let mut memories = features.iter().filter(|name| name.starts_with("memory:"));
            memories.all(|name| name == gst::CAPS_FEATURE_MEMORY_SYSTEM_MEMORY)
        });
        let is_raw = fields.name() == caps::VIDEO;
        let info = (is_raw && is_in_ram).then(|| VideoInfo::from_caps(caps).ok()).flatten();
        let rows = info.and_then(|info| {
            let packing = match info.format() {
                VideoFormat::V210 => Packing::V210,
                VideoFormat::Uyvy => Packing::Uyvy,
                _ => return None,
            };
            let codec = LineCodec::new(packing, info.width() as usize);
            Some(Rows { info, codec })
        });
        let width = fields.get::<i32>("width").unwrap_or(0).max(0) as usize;
        Some(Self { width, rate: caps::frame_rate(fields), scan, bottom_first, rows })
    }

    /// Which lines `buffer` holds.
    pub fn scan(&self, buffer: &gst::BufferRef) -> Scan {
        let is_top = buffer.video_flags().contains(VideoBufferFlags::TOP_FIELD);
        match self.scan {
            Scan::Single(_) if is_top == self.bottom_first => Scan::Single(Field::Second),
            scan => scan,
        }
    }

    pub fn field_offset(&self) -> u16 {
        raster::field_offset(self.width, self.rate.unwrap_or(FrameRate::ASSUMED))
    }

    /// The packets in the rows of `buffer`, if its format can have any.
    pub fn read(&mut self, buffer: &gst::BufferRef, first_line: u16) -> Vec<Packet> {
        let mut packets = Vec::new();
        let layout = self.layout(buffer, first_line);
        if let Some(Rows { info, codec }) = &mut self.rows
            && let Some(frame) = readable(buffer, info)
            && let Ok(picture) = frame.plane_data(0)
        {
            layout(&frame).read(codec, picture, &mut packets);
        }
        packets
    }

    /// Takes the packets that `is_removed` picks out of the rows, and puts `added` in.
    pub fn rewrite(
        &mut self,
        buffer: &mut gst::BufferRef,
        first_line: u16,
        is_removed: impl Fn(&Packet) -> bool,
        added: &[Packet],
    ) -> Result<()> {
        let unusable = || error!(Unsupported, "the buffer is not a whole v210 or UYVY picture");
        let found = self.read(buffer, first_line);
        let layout = self.layout(buffer, first_line);
        let Rows { info, codec } = self.rows.as_mut().ok_or_else(unusable)?;
        let raster = layout(&readable(buffer, info).ok_or_else(unusable)?);
        let rows = raster.rewritten_rows(codec, &found, is_removed, added)?;
        if rows.is_empty() {
            return Ok(());
        }
        let mut frame =
            VideoFrameRef::from_buffer_ref_writable(buffer, info).map_err(|_| unusable())?;
        let picture = frame.plane_data_mut(0).map_err(|_| unusable())?;
        for (offset, row) in rows {
            picture.get_mut(offset..offset + row.len()).ok_or_else(unusable)?.copy_from_slice(&row);
        }
        Ok(())
    }

    /// The geometry of a mapped buffer, whose stride may be its own.
    fn layout(
        &self,
        buffer: &gst::BufferRef,
        first_line: u16,
    ) -> impl Fn(&VideoFrameRef<&gst::BufferRef>) -> Raster + use<> {
        let scan = self.scan(buffer);
        let field_offset = self.field_offset();
        move |frame| Raster {
            rows: frame.info().field_height() as usize,
            stride: frame.plane_stride()[0].max(0) as usize,
            scan,
            first_line,
            field_offset,
        }
    }
}

fn readable<'a>(
    buffer: &'a gst::BufferRef,
    info: &VideoInfo,
) -> Option<VideoFrameRef<&'a gst::BufferRef>> {
    let is_whole = buffer.size() >= info.size() || buffer.meta::<gst_video::VideoMeta>().is_some();
    is_whole.then(|| VideoFrameRef::from_buffer_ref_readable(buffer, info).ok())?
}
