//! Finds packets in one stream of unpacked words.

use super::window::Window;
use crate::carriage::st291::{self, FLAG, HEADER_WORDS, Packet, Position};

/// Appends the packets whose flags lie in `window`.
pub(super) fn read(
    words: &[u16],
    window: Window,
    chroma: bool,
    eight_bit: bool,
    packets: &mut Vec<Packet>,
) {
    let words = &words[..window.end];
    // In ten bits the two low bits of a flag are ignored, since eight-bit equipment loses them.
    let (lowest, highest) = if eight_bit { (0, 0xff) } else { (3, 0x3fc) };
    let next_flag = |from| find_flag(words, from, window.flags_end, lowest, highest);

    let mut flag = next_flag(window.start);
    while let Some(offset) = flag {
        let start = offset + FLAG.len();
        let Some(&count) = words.get(start + HEADER_WORDS - 1) else { return };
        let end = words.len().min(start + st291::word_count(count));
        let mut body =
            if eight_bit { widen(&words[start..end]) } else { words[start..end].to_vec() };
        if st291::sums_up(&body) {
            flag = next_flag(end);
        } else {
            // The count may be what is damaged, so it must not hide the packets after it.
            flag = next_flag(start);
            body.truncate(flag.map_or(usize::MAX, |next| next - start));
        }
        let position = Position { offset: offset as u16, chroma, ..Position::default() };
        packets.extend(Packet::from_words(position, body));
    }
}

/// The first flag from `from` on whose second word is before `until`.
#[inline]
fn find_flag(words: &[u16], from: usize, until: usize, lowest: u16, highest: u16) -> Option<usize> {
    const LANES: usize = 32;
    let is_flag = |&at: &usize| match words[at..] {
        [zero, first, second, ..] => zero <= lowest && first >= highest && second >= highest,
        _ => false,
    };
    let mut at = from;
    while at < until {
        let end = until.min(at + LANES);
        // Most stretches hold no flag word, which one vector maximum shows.
        let ahead = words[at + 1..].first_chunk::<LANES>();
        let is_worth_a_look =
            ahead.is_none_or(|ahead| ahead.iter().fold(0, |top, &word| word.max(top)) >= highest);
        if is_worth_a_look && let Some(flag) = (at..end).find(is_flag) {
            return Some(flag);
        }
        at = end;
    }
    None
}

/// Restores the top bits that the eight-bit form leaves out. A wrong sum stays wrong.
fn widen(bytes: &[u16]) -> Vec<u16> {
    let mut words: Vec<_> = bytes.iter().map(|&byte| st291::with_parity(byte as u8)).collect();
    if let Some((sum, body)) = words.split_last_mut() {
        *sum = st291::checksum(body) & 0x300 | *sum & 0xff;
    }
    words
}
