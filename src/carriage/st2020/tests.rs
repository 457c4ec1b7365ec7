use super::*;
use crate::carriage::st291::Packet;
use crate::format::rdd6::Frame;
use crate::format::rdd6::tests::programme;

pub(crate) fn frame(count: u16, null_fill: usize) -> Frame {
    let mut frame = programme().frame;
    frame.set_frame_count(count);
    frame.null_fill = null_fill;
    frame
}

fn packets(count: u16, null_fill: usize, duplicate: bool) -> Vec<Packet> {
    Mapped::new(&frame(count, null_fill)).unwrap().method_a(2, duplicate).unwrap()
}

/// What comes of these video frames, an event a word.
pub(crate) fn received(video: &[Vec<Packet>]) -> String {
    let mut receiver = Receiver::default();
    let mut events = Vec::new();
    for packets in video {
        for packet in packets.iter() {
            receiver.push(packet, &mut events);
        }
        receiver.end_frame(&mut events);
    }
    let words = events.iter().map(|(_, event)| match event {
        Event::Frame(Received { parsed, method, is_new, .. }) => {
            format!("{method:?}{}{}", parsed.frame.frame_count(), if *is_new { "" } else { "'" })
        }
        Event::Damage(_) => "damage".into(),
        Event::Legacy(version) => format!("legacy{version}"),
    });
    crate::base::text::join(words, " ")
}

#[test]
fn a_second_packet_is_used_from_255_bytes() {
    let shape = |null_fill, duplicate| -> Vec<_> {
        let data = packets(0, null_fill, duplicate).into_iter().map(|each| each.data().unwrap());
        data.map(|data| (data[0], data.len())).collect()
    };
    assert_eq!(shape(254 - 132, false), [(0x08, 255)]);
    assert_eq!(shape(255 - 132, false), [(0x0c, 255), (0x0e, 2)]);
    assert_eq!(shape(1000, true), [(0x0d, 255), (0x0f, 255)]);
}

#[test]
fn a_pair_may_come_in_either_order_but_not_by_halves() {
    let reversed = packets(1, 200, false).into_iter().rev().collect();
    let first = packets(2, 200, false).remove(0);
    let second = packets(3, 200, false).remove(1);
    let video = [packets(0, 200, false), reversed, vec![first], vec![second], packets(4, 0, false)];
    assert_eq!(received(&video), "A0 A1 damage damage A4");
}

#[test]
fn a_duplicate_stands_in_for_a_lost_original() {
    let video = [packets(0, 0, false), packets(0, 0, true), vec![], packets(1, 0, true)];
    assert_eq!(received(&video), "A0 A0' A1");
}

#[test]
fn legacy_descriptors_are_read_and_reported_once() {
    let with = |descriptor: u8, count| {
        let data = [vec![descriptor], frame(count, 0).to_bytes().unwrap()].concat();
        vec![Packet::new(DID, 2, &data).unwrap()]
    };
    let video = [with(0x00, 0), with(0x01, 0), with(0x10, 1), with(0x10, 2)];
    assert_eq!(received(&video), "legacy0 A0 A0' legacy2 A1 A2");
}

#[test]
fn method_b_may_be_divided_anywhere() {
    let serial = [vec![0; 3], frame(7, 9).to_bytes().unwrap()].concat();
    for cut in 4..serial.len() {
        let halves = [&serial[..cut], &serial[cut..]];
        assert_eq!(received(&halves.map(|half| vec![Packet::new(DID, 2, half).unwrap()])), "B7");
    }
}
