//! Tells a stream's new frames from copies, and from the frames of another item.
//!
//! An element that divides or repeats buffers puts a frame's meta on each of them. An application
//! that restamps items into one stream sends no event between them, but their numbers start again.

/// The frames of one buffer beyond this many are not remembered.
const MAX_REMEMBERED: usize = 256;

/// What a frame is to those before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Novelty {
    /// It has come before.
    Copy,
    /// It follows them.
    Next,
    /// It is of another item.
    Restart,
}

/// Remembers the latest frames by their numbers and bytes.
#[derive(Debug)]
pub(crate) struct Numbering<Bytes> {
    /// The frames of the last buffer that had any, and then those of this buffer.
    recent: Vec<Numbered<Bytes>>,
}

#[derive(Debug)]
struct Numbered<Bytes> {
    number: u64,
    bytes: Bytes,
    is_on_this_buffer: bool,
}

impl<Bytes> Default for Numbering<Bytes> {
    fn default() -> Self {
        Self { recent: Vec::new() }
    }
}

impl<Bytes: AsRef<[u8]> + Clone> Numbering<Bytes> {
    /// Must come before the frames of each buffer.
    pub fn start_buffer(&mut self) {
        if self.recent.iter().any(|frame| frame.is_on_this_buffer) {
            self.recent.retain(|frame| frame.is_on_this_buffer);
        }
        for frame in &mut self.recent {
            frame.is_on_this_buffer = false;
        }
    }

    pub fn judge(&mut self, number: u64, bytes: &Bytes) -> Novelty {
        for frame in &mut self.recent {
            let (known, given) = (frame.bytes.as_ref(), bytes.as_ref());
            if frame.number == number && (std::ptr::eq(known, given) || known == given) {
                frame.is_on_this_buffer = true;
                return Novelty::Copy;
            }
        }
        let has_restarted = self.recent.last().is_some_and(|latest| number < latest.number);
        if self.recent.len() == MAX_REMEMBERED {
            self.recent.remove(0);
        }
        self.recent.push(Numbered { number, bytes: bytes.clone(), is_on_this_buffer: true });
        if has_restarted { Novelty::Restart } else { Novelty::Next }
    }
}

#[cfg(test)]
mod tests {
    use super::Novelty::*;
    use super::*;

    fn judged(buffers: &[&[u64]]) -> Vec<Novelty> {
        let mut numbering = Numbering::default();
        let mut verdicts = Vec::new();
        for numbers in buffers {
            numbering.start_buffer();
            for &number in *numbers {
                verdicts.push(numbering.judge(number, &"bytes"));
            }
        }
        verdicts
    }

    #[test]
    fn the_pieces_of_a_buffer_bring_its_frames_once() {
        assert_eq!(judged(&[&[4, 5], &[], &[4, 5, 6], &[6]]), [Next, Next, Copy, Copy, Next, Copy]);
    }

    #[test]
    fn a_number_that_goes_back_starts_another_item() {
        assert_eq!(judged(&[&[0], &[1], &[2], &[0], &[1]]), [Next, Next, Next, Restart, Next]);
    }
}
