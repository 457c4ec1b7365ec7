//! Checks each frame that leaves a chain against the playlist.

use gst::ClockTime;

use crate::media::{time_of_sample, time_on_samples};
use crate::playlist::{Item, Playlist};

pub struct Ledger {
    playlist: Playlist,
    /// The item of the latest frame.
    item: Item,
    frames: u64,
}

impl Ledger {
    pub fn new(playlist: Playlist) -> Self {
        Self { playlist, item: playlist.first(), frames: 0 }
    }

    /// The frames so far, which is also the number of the next.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// Takes the next frame. One that was lost or repeated puts this one a whole frame off.
    pub fn enter(&mut self, running_time: ClockTime, loudness: i32) {
        let frame = self.frames;
        if frame == self.item.frames.end {
            self.item = self.playlist.after(&self.item);
        }
        let item = &self.item;
        let due = time_on_samples(self.playlist.rate, frame);
        assert!(
            running_time.absdiff(due) < time_of_sample(1),
            "frame {frame} of {item:?} is at {running_time}, not at {due}"
        );
        assert_eq!(loudness, item.loudness, "frame {frame} of {item:?} has other metadata");
        self.frames += 1;
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::media::video_rate;

    /// A ledger that has had the first item, and the item that is due.
    fn at_a_join() -> (Ledger, Item) {
        let playlist = Playlist::new(video_rate(), Duration::from_secs(10));
        let (mut ledger, first) = (Ledger::new(playlist), playlist.first());
        for frame in first.frames.clone() {
            ledger.enter(time_on_samples(video_rate(), frame), first.loudness);
        }
        (ledger, playlist.after(&first))
    }

    #[test]
    #[should_panic(expected = "has other metadata")]
    fn metadata_that_outlives_its_item_fails() {
        let (mut ledger, item) = at_a_join();
        ledger.enter(time_on_samples(video_rate(), item.frames.start), ledger.item.loudness);
    }

    #[test]
    #[should_panic(expected = "not at")]
    fn a_drift_of_one_sample_fails() {
        let (mut ledger, item) = at_a_join();
        let due = time_on_samples(video_rate(), item.frames.start);
        ledger.enter(due + time_of_sample(1), item.loudness);
    }
}
