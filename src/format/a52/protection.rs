//! Whether a stream has EMDF, whose protection an edit may break.

use super::syncframe::Syncframe;

/// Whether a stream counts as protected. The container may be in only one of a period's frames.
#[derive(Debug, Default)]
pub(crate) struct Protection {
    periods_left: u32,
}

impl Protection {
    /// One container may be chance, and covers only its period and the next.
    const AFTER_ONE: u32 = 2;
    /// About a second.
    const AFTER_TWO: u32 = 32;

    /// Takes the next intact frame.
    pub fn note(&mut self, frame: &Syncframe<'_>) {
        if frame.bsi.starts_period() {
            self.periods_left = self.periods_left.saturating_sub(1);
        }
        if frame.has_emdf() {
            self.periods_left = if self.is_on() { Self::AFTER_TWO } else { Self::AFTER_ONE };
        }
    }

    pub fn is_on(&self) -> bool {
        self.periods_left > 0
    }
}
