//! What the work on a buffer draws on.

use gst::ClockTime;

use super::input::InputDecoder;
use super::settings::Settings;
use crate::Result;
use crate::base::time::FrameRate;
use crate::element::kit::checked::{Checked, Parse};
use crate::element::kit::report::Reporter;
use crate::element::kit::time::running_time;
use crate::element::pads::meta_input::MetaInput;
use crate::format::rdd6::{Document, Overrides};
use crate::stream::vanc::Slot;

/// What the streaming thread shares with properties and the `meta` pad.
#[derive(Default)]
pub struct Sources {
    pub document: Checked<Document>,
    pub overrides: Checked<Overrides>,
    pub meta_input: MetaInput<InputDecoder>,
    pub reporter: Reporter,
}

impl Sources {
    /// Reads the document and the overrides, and fails if either is bad.
    pub fn start(&self) -> Result<()> {
        self.document.start()?;
        self.overrides.start().inspect_err(|_| self.document.stop())
    }

    pub fn stop(&self) {
        self.document.stop();
        self.overrides.stop();
    }
}

/// All that one buffer's work needs from the element.
pub struct Context<'a> {
    pub sources: &'a Sources,
    pub reporter: &'a Reporter,
    pub settings: Settings,
    pub sink: &'a gst::Pad,
    pub segment: gst::Segment,
}

impl Context<'_> {
    /// The slot for a frame at `pts`, unless that is past the segment.
    pub fn slot(&self, pts: ClockTime, rate: FrameRate) -> Option<Slot> {
        let start = self.segment.downcast_ref::<ClockTime>()?.start()?.max(pts);
        let time = running_time(&self.segment, Some(start))?;
        Some(Slot { clipped: (start - pts).into(), ..Slot::new(time.into(), rate) })
    }
}

impl Parse for Document {
    const PROPERTY: &str = "document";

    fn parse(text: &str) -> Result<Self> {
        Self::from_xml(text)
    }

    fn text_of(file: std::fs::File) -> Result<String> {
        crate::base::xml::read_text(file, Self::MAX_XML_BYTES)
    }

    fn unread(text: &str) -> Vec<crate::Error> {
        Self::from_xml_strictly(text).map(|(_, unknown)| unknown).unwrap_or_default()
    }
}

impl Parse for Overrides {
    const PROPERTY: &str = "overrides";

    fn parse(text: &str) -> Result<Self> {
        text.parse()
    }
}
