//! Audio that is being searched for one format's bursts.

use super::muting::Muting;
use super::queue::{Held, Queue};
use super::settings::Settings;
use crate::carriage::pcm::Layout;
use crate::carriage::st337::{GUARD_BAND, LONGEST_FRAME, pmd};
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::stream::{BurstFinder, BurstFormat, Ending, Sighting};

/// The most samples that must follow a buffer before its frames are known: a frame, and the start of
/// the next, which alone shows the rate of PMD.
pub const LONGEST_WAIT: u64 = LONGEST_FRAME + GUARD_BAND + pmd::BLOCK;

pub struct Search {
    finder: BurstFinder,
    findings: Findings,
    bytes_pushed: u64,
    /// The buffers before this byte are released, whatever is under way in them.
    released_until: u64,
    /// The settings that the finder keeps to.
    settings: Settings,
}

struct Findings {
    layout: Layout,
    queue: Queue,
    muting: Muting,
}

impl Search {
    pub fn new(layout: Layout, format: BurstFormat) -> Self {
        Self {
            finder: BurstFinder::new(layout, &[format]),
            findings: Findings { layout, queue: Queue::default(), muting: Muting::default() },
            bytes_pushed: 0,
            released_until: 0,
            settings: Settings::default(),
        }
    }

    pub fn layout(&self) -> Layout {
        self.findings.layout
    }

    pub fn push(
        &mut self,
        buffer: gst::Buffer,
        settings: Settings,
        reporter: &Reporter,
    ) -> Result<(), gst::FlowError> {
        if self.settings != settings {
            self.settings = settings;
            self.finder.keep_to(move |lane| settings.mode.allows(settings.channel, lane));
        }
        let bytes = buffer.map_readable().map_err(|_| gst::FlowError::Error)?;
        self.findings.queue.hold(buffer.clone(), self.bytes_pushed);
        self.bytes_pushed += bytes.len() as u64;
        self.finder.push(&bytes, &mut |sighting| self.findings.take(sighting, reporter));
        Ok(())
    }

    /// Ends every frame, and lets every buffer go.
    pub fn end(&mut self, ending: Ending, reporter: &Reporter) {
        self.finder.end(ending, &mut |sighting| self.findings.take(sighting, reporter));
        self.findings.queue.drop_orphans();
        self.let_go();
        // The next buffer starts on a sample, wherever the last ended.
        self.bytes_pushed = self.finder.position() * self.layout().frame_bytes() as u64;
    }

    /// Lets every buffer go. A frame under way gets its meta on the next.
    pub fn let_go(&mut self) {
        self.released_until = u64::MAX;
    }

    /// Says that the next samples are of another item.
    pub fn start_item(&mut self) {
        self.finder.forget();
    }

    /// The next buffer that need wait no longer, muted if that is asked for.
    pub fn pop(&mut self) -> Option<Held> {
        let Findings { layout, queue, muting } = &mut self.findings;
        let frame_bytes = layout.frame_bytes() as u64;
        let settled = self.finder.unsettled_sample() * frame_bytes;
        let Some(mut held) = queue.pop_before(settled.max(self.released_until)) else {
            self.released_until = 0;
            return None;
        };
        muting.forget_before(held.first_byte / frame_bytes);
        if self.settings.mute {
            muting.apply(&mut held.buffer, held.first_byte, *layout);
        }
        Some(held)
    }
}

impl Findings {
    fn take(&mut self, sighting: Sighting<'_>, reporter: &Reporter) {
        match sighting {
            Sighting::Data { lane, samples, is_good } => {
                self.muting.note_burst(lane, samples);
                reporter.add(Counter::Bursts, is_good.into());
            }
            Sighting::Frame { frame, .. } if frame.is_followed => {
                self.queue.add_frame(frame, self.layout.frame_bytes());
            }
            Sighting::Damage { mut error, lane, sample, is_followed: true, .. } => {
                if let Some(sample) = sample {
                    error = error.at(format_args!("sample {sample}"));
                }
                reporter.warn(Counter::Damaged, error.at(lane));
            }
            _ => {}
        }
    }
}
