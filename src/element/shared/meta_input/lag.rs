//! Whether the main stream has followed a seek that the metadata has yet to follow.
//!
//! Until it does, how far the metadata has come says nothing about the main stream's new segment.
//! Events that result from a seek have its sequence number or a later one.

use gst::Seqnum;

#[derive(Default)]
pub struct Lag {
    /// The seek that the metadata has yet to follow.
    awaited: Option<Seqnum>,
    has_main_followed: bool,
    /// Of the metadata's latest segment.
    reached: Option<Seqnum>,
}

impl Lag {
    pub fn is_behind(&self) -> bool {
        self.awaited.is_some() && self.has_main_followed
    }

    pub fn expect(&mut self, seek: Seqnum) {
        // The seek may have come to the metadata's source already, by way of another sink.
        self.awaited = Some(seek).filter(|_| self.reached != Some(seek));
        self.has_main_followed = false;
    }

    pub fn cancel(&mut self) {
        self.awaited = None;
    }

    pub fn main_reached(&mut self, seqnum: Seqnum) {
        self.has_main_followed |= self.awaited.is_some_and(|seek| seek <= seqnum);
    }

    pub fn metadata_reached(&mut self, seqnum: Seqnum) {
        self.reached = Some(seqnum);
        self.awaited.take_if(|seek| *seek <= seqnum);
    }
}
