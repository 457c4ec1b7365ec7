//! The properties that say how and where bursts are written.

use super::schedule::Link;
use crate::Result;
use crate::base::text;
use crate::base::time::FrameRate;
use crate::carriage::pcm::Layout;
use crate::element::kit::audio::Mode;
use crate::element::kit::caps;
use crate::error::error;
use crate::stream::DEFAULT_HOLD;

/// The `flow` property.
#[derive(Debug, Clone, Copy, PartialEq, Eq, glib::Enum)]
#[enum_type(name = "GstAudiometaSadmFlow")]
pub enum SadmFlow {
    #[enum_value(name = "Every frame is full", nick = "full")]
    Full,
    #[enum_value(
        name = "Only the changes between full frames, and chunks where a full frame does not fit",
        nick = "mixed"
    )]
    Mixed,
}

#[derive(Clone, Copy)]
pub struct Settings {
    pub channel: i32,
    pub mode: Mode,
    pub framerate: gst::Fraction,
    pub use_metas: bool,
    pub hold: u64,
    pub gzip: bool,
    pub flow: SadmFlow,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            channel: -1,
            mode: Mode::Auto,
            framerate: 25.into(),
            use_metas: true,
            hold: DEFAULT_HOLD.as_nanos() as u64,
            gzip: true,
            flow: SadmFlow::Full,
        }
    }
}

impl Settings {
    /// Whether the user has said which channels the bursts go to.
    pub(super) fn is_placed(&self) -> bool {
        self.channel >= 0 || self.mode != Mode::Auto
    }

    pub(super) fn link(&self, layout: Layout) -> Result<Link> {
        let rate =
            caps::from_fraction(self.framerate).filter(|rate| FrameRate::IN_AUDIO.contains(rate));
        let Some(rate) = rate else {
            let fractions = FrameRate::IN_AUDIO.map(FrameRate::fraction);
            let rates =
                text::join(fractions.map(|(frames, seconds)| format!("{frames}/{seconds}")), ", ");
            return Err(error!(Unsupported, "framerate {} is not one of {rates}", self.framerate));
        };
        let lane = self.mode.lane(self.channel, layout.channels)?;
        Ok(Link {
            layout,
            lane,
            rate,
            compresses: self.gzip,
            is_mixed: self.flow == SadmFlow::Mixed,
        })
    }
}
