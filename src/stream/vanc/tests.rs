use std::time::Duration;

use super::*;
use crate::base::time::FrameRate;
use crate::carriage::st291::Packet;
use crate::carriage::st2020::Method;
use crate::carriage::st2020::tests::{frame, received};
use crate::format::rdd6::Overrides;
use crate::format::rdd6::tests::programme;
use crate::stream::DEFAULT_HOLD;

/// The packets of `slots` video frames, with input in those that `input` gives a count for.
fn sent(
    rate: u32,
    method: Method,
    has_document: bool,
    slots: u64,
    input: impl Fn(u64) -> Option<u16>,
) -> Vec<Vec<Packet>> {
    let (mut sender, rate) = (Sender::default(), FrameRate::whole(rate));
    sender.set_document(has_document.then(|| programme().playout()));
    let options = Options { method, sdid: 2, overrides: &Overrides::default(), hold: DEFAULT_HOLD };
    let send = |index| {
        let input = input(index).map(|count| frame(count, 0));
        sender.send(&Slot::new(rate.time_of(index), rate), input, &options, &mut Vec::new())
    };
    (0..slots).map(send).collect()
}

#[test]
fn high_frame_rates_share_a_metadata_frame() {
    assert_eq!(received(&sent(25, Method::A, true, 3, |_| None)), "A0 A1 A2");
    assert_eq!(received(&sent(50, Method::A, true, 4, |_| None)), "A0 A0' A1 A1'");
    assert_eq!(received(&sent(100, Method::A, true, 5, |_| None)), "A0 A0' A0' A0' A1");
    for (rate, sizes) in [(25, [2, 2, 2, 2]), (50, [1, 1, 1, 1]), (100, [1, 0, 1, 0])] {
        let video = sent(rate, Method::B, true, 4, |_| None);
        assert_eq!(video.iter().map(Vec::len).collect::<Vec<_>>(), sizes);
        assert!(received(&video).starts_with("B0"));
    }
}

#[test]
fn the_last_input_is_repeated_for_two_seconds_and_no_longer() {
    for rate in [25, 50] {
        let once = |slot| (slot == 0).then_some(100);
        let repeats = " A100'".repeat(2 * rate as usize);
        let slots = u64::from(2 * rate + 2);
        assert_eq!(
            received(&sent(rate, Method::A, false, slots + 9, once)),
            format!("A100{repeats}")
        );
        assert_eq!(
            received(&sent(rate, Method::A, true, slots, once)),
            format!("A100{repeats} A101")
        );
    }
}

#[test]
fn a_slot_knows_its_metadata_rate() {
    let slot = Slot::new(Duration::ZERO, FrameRate::fractional(60));
    assert_eq!(slot.metadata_rate(), Some(FrameRate::fractional(30)));
}
