//! Tells new metas from copies, which an element that divides buffers puts on every piece.

use gst::ClockTime;

/// The running time and sequence number of the latest meta. A flush must reset it.
#[derive(Debug, Default)]
pub struct Seen(Option<(Option<ClockTime>, u64)>);

impl Seen {
    /// Time goes on when a source restarts its numbering, and numbers when there is no time.
    pub fn is_new(&mut self, sequence: u64, running_time: Option<ClockTime>) -> bool {
        let meta = Some((running_time, sequence));
        let is_new = if running_time.is_some() { meta > self.0 } else { meta != self.0 };
        if is_new {
            self.0 = meta;
        }
        is_new
    }
}
