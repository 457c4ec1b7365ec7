//! What each format has to provide for its inserter.

use std::ops::Range;
use std::time::Duration;

use super::overriding::Overriding;
use crate::Result;
use crate::base::time::FrameRate;
use crate::carriage::pcm::Layout;
use crate::carriage::st337::{Lane, Outgoing};
use crate::element::kit::checked::Parse;
use crate::element::kit::report::Reporter;
use crate::element::pads::meta_input::Decode;
use crate::stream::Numbering;

/// Where bursts go.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Link {
    pub layout: Layout,
    pub lane: Lane,
    pub rate: FrameRate,
    pub compresses: bool,
    /// Whether serial ADM goes as a mixed flow.
    pub is_mixed: bool,
}

/// A frame from a meta on the audio.
pub struct MetaFrame<Input> {
    pub input: Input,
    /// The samples from the start of the buffer to that of the frame.
    pub sample_offset: i32,
    /// Its length, or zero if that is not known.
    pub length: Duration,
    /// Whether its number shows it to be the first of another item.
    pub starts_item: bool,
    /// The channels whose bursts it was read from.
    pub lane: Option<Lane>,
}

/// Makes one format's bursts, frame by frame.
pub trait Schedule: Default + Send + 'static {
    type Document: Parse + Send + Sync;
    /// A frame from a meta or from the `meta` pad.
    type Input: Send;
    type Decoder: Decode<Frame = Self::Input>;

    /// The overrides, which apply to whatever is on air from the next frame on.
    fn overriding(&mut self) -> &mut Overriding;

    /// The frames in the metas of an input buffer, without those that `numbering` has had.
    fn read_metas(
        &mut self,
        buffer: &gst::BufferRef,
        numbering: &mut Numbering<glib::Bytes>,
        reporter: &Reporter,
    ) -> Vec<MetaFrame<Self::Input>>;

    /// Takes metas that the new bursts contradict off `buffer`.
    fn remove_metas(buffer: &mut gst::BufferRef);

    /// Puts input that begins at sample `start` on air. If it fails, nothing changes.
    fn load_input(&mut self, input: Self::Input, start: u64, link: &Link) -> Result<()>;

    /// As [`Self::load_input`].
    fn load_document(&mut self, document: &Self::Document, start: u64, link: &Link) -> Result<()>;

    /// Takes everything off air, so that what is loaded next inherits nothing.
    fn unload(&mut self);

    /// The bursts of the frame of these samples, for what is on air.
    fn bursts(
        &mut self,
        frame: Range<u64>,
        link: &Link,
        reporter: &Reporter,
    ) -> Result<Vec<Outgoing>>;
}
