//! Request source pads that carry the metadata found in an element's main stream.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use gst::ClockTime;
use gst::prelude::*;

use crate::element::kit::{boilerplate, lock};

/// An element's `meta` source pads.
#[derive(Default)]
pub struct MetaOutputs {
    outputs: Mutex<Vec<Arc<MetaOutput>>>,
    /// Most elements never have one, and then a buffer takes no lock.
    has_had_any: AtomicBool,
}

/// One pad, with a stream of its own that shares the main stream's segment.
pub struct MetaOutput {
    pub pad: gst::Pad,
    /// How far buffers and gaps have covered the stream.
    position: Mutex<Option<ClockTime>>,
}

impl MetaOutputs {
    /// Adds a pad, unless the element has one of that name.
    pub fn request(
        &self,
        element: &impl IsA<gst::Element>,
        template: &gst::PadTemplate,
        name: &str,
    ) -> Option<gst::Pad> {
        if element.static_pad(name).is_some() {
            return None;
        }
        let pad = gst::Pad::builder_from_template(template)
            .name(name)
            .flags(gst::PadFlags::FIXED_CAPS)
            .event_function(|pad, parent, event| match event.type_() {
                // These are about the main stream's format and pace.
                gst::EventType::Qos | gst::EventType::Reconfigure => true,
                _ => gst::Pad::event_default(pad, parent, event),
            })
            .query_function(|pad, parent, query| {
                // The metadata is held for as long as the main stream is.
                match pad.parent_element().and_then(|element| element.static_pad("src")) {
                    Some(src) if matches!(query.view(), gst::QueryView::Latency(_)) => {
                        src.query(query)
                    }
                    _ => gst::Pad::query_default(pad, parent, query),
                }
            })
            .build();
        element.add_pad(&pad).ok()?;
        let output = MetaOutput { pad: pad.clone(), position: Mutex::default() };
        lock(&self.outputs).push(Arc::new(output));
        self.has_had_any.store(true, Ordering::Relaxed);
        Some(pad)
    }

    pub fn release(&self, pad: &gst::Pad) {
        lock(&self.outputs).retain(|output| output.pad != *pad);
        boilerplate::remove_pad(pad);
    }

    #[inline]
    pub fn all(&self) -> Vec<Arc<MetaOutput>> {
        if !self.has_had_any.load(Ordering::Relaxed) {
            return Vec::new();
        }
        lock(&self.outputs).clone()
    }

    /// Passes on what concerns the metadata of an event on the element's `sink`.
    pub fn forward(&self, sink: &gst::Pad, event: &gst::Event) {
        use gst::EventView::*;
        for output in self.all() {
            match event.view() {
                StreamStart(start) => output.start_stream(start),
                FlushStart(_) | FlushStop(_) => _ = output.pad.push_event(event.clone()),
                Segment(_) | SegmentDone(_) | Eos(_) => {
                    *lock(&output.position) = None;
                    output.catch_up(sink, event.type_() != gst::EventType::Segment);
                    output.pad.push_event(event.clone());
                }
                Gap(gap) => {
                    let (start, duration) = gap.get();
                    output.cover(sink, Some(start), duration);
                }
                _ => {}
            }
        }
    }

    /// Whether the metadata is all that anyone wants, so that the main stream may be dropped.
    pub fn are_only_consumers(&self, src: &gst::Pad) -> bool {
        self.all().iter().any(|output| output.pad.is_linked()) && !src.is_linked()
    }

    /// What a transform returns for its main buffer.
    pub fn main_flow(&self, src: &gst::Pad) -> gst::FlowSuccess {
        if self.are_only_consumers(src) {
            gst_base::BASE_TRANSFORM_FLOW_DROPPED
        } else {
            gst::FlowSuccess::Ok
        }
    }
}

impl MetaOutput {
    /// Pushes a buffer. Only an error downstream is returned: the media does not depend on this pad.
    pub fn push(&self, sink: &gst::Pad, buffer: gst::Buffer) -> Result<(), gst::FlowError> {
        self.catch_up(sink, true);
        *lock(&self.position) = buffer.pts().opt_saturating_add(buffer.duration());
        match self.pad.push(buffer) {
            Err(error @ (gst::FlowError::Error | gst::FlowError::NotNegotiated)) => Err(error),
            _ => Ok(()),
        }
    }

    /// Sends a gap for the part of a main buffer's time that no metadata has covered, so that
    /// sinks preroll and muxers do not wait.
    pub fn cover(&self, sink: &gst::Pad, pts: Option<ClockTime>, duration: Option<ClockTime>) {
        let Some(pts) = pts else { return };
        let end = pts.saturating_add(duration.unwrap_or_default());
        let start = {
            let mut position = lock(&self.position);
            // Durations are rounded, so a sliver is no gap.
            if position.is_some_and(|covered| end <= covered.saturating_add(ClockTime::USECOND)) {
                return;
            }
            position.replace(end).map_or(pts, |covered| covered.max(pts))
        };
        self.catch_up(sink, true);
        self.pad.push_event(
            gst::event::Gap::builder(start).duration(duration.and(Some(end - start))).build(),
        );
    }

    fn start_stream(&self, main: &gst::event::StreamStart) {
        let id = format!("{}/{}", main.stream_id(), self.pad.name());
        let start = gst::event::StreamStart::builder(&id).flags(gst::StreamFlags::SPARSE);
        self.pad.push_event(start.group_id_if_some(main.group_id()).build());
        self.pad.push_event(gst::event::Caps::new(&self.pad.pad_template_caps()));
    }

    /// Sends the sticky events that came before the pad was requested.
    fn catch_up(&self, sink: &gst::Pad, with_segment: bool) {
        if !self.pad.has_current_caps()
            && let Some(start) = sink.sticky_event::<gst::event::StreamStart>(0)
        {
            self.start_stream(&start);
        }
        if with_segment
            && self.pad.sticky_event::<gst::event::Segment>(0).is_none()
            && let Some(segment) = sink.sticky_event::<gst::event::Segment>(0)
        {
            self.pad.push_event(segment);
        }
    }
}
