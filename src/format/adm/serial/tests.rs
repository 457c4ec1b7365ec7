//! Whatever a sender makes of full frames, a receiver makes the same of it.

use std::collections::BTreeSet;
use std::sync::Arc;

use proptest::prelude::*;

use super::{Frame, Receiver, Sender};
use crate::base::xml::Printer;
use crate::error::ensure;
use crate::format::adm::{Document, Kind};

/// A frame with an object for each name that is there.
fn frame(number: usize, names: &[Option<u8>]) -> Document {
    let object = |(index, name): (usize, &Option<u8>)| {
        Some(format!(
            r#"<audioObject audioObjectID="AO_{:04X}" audioObjectName="{}"/>"#,
            0x1001 + index,
            (*name)?
        ))
    };
    let objects: String = names.iter().enumerate().filter_map(object).collect();
    let format = format!(
        r#"<frameFormat frameFormatID="FF_00000001" type="full" start="00:00:{number:02}.00000" duration="00:00:01.00000"/>"#
    );
    format!("<frame><frameHeader>{format}</frameHeader><audioFormatExtended>{objects}</audioFormatExtended></frame>").parse().unwrap()
}

fn objects_in(document: &Document) -> BTreeSet<(String, String)> {
    document
        .elements(Kind::Object)
        .map(|object| (object.id().into(), object.name().unwrap().into()))
        .collect()
}

fn sent(xml: &str) -> Arc<Frame> {
    Frame::parse(xml.as_bytes(), false).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, ..crate::testing::seeded() })]

    #[test]
    fn a_receiver_has_the_senders_frame_or_knows_that_it_has_none(
        edits in prop::collection::vec((0..60usize, prop::option::of(0..9u8)), 59),
        room in prop::sample::select(vec![3000, usize::MAX]),
        lost in 0..20usize,
    ) {
        let (mut sender, mut receiver, mut names) = (Sender::default(), Receiver::default(), [Some(0); 60]);
        let pack = |documents: &[String]| {
            ensure!(documents.concat().len() <= room, Limit, "too long");
            Ok(documents.to_vec())
        };
        let (mut received, mut errors) = (Vec::new(), 0);
        for (number, (index, name)) in edits.into_iter().enumerate() {
            names[index] = name;
            let full = frame(number, &names);
            for xml in sender.send(&full, &pack).unwrap().into_iter().filter(|_| number != lost) {
                match receiver.push(sent(&xml)) {
                    Ok(Some(whole)) => {
                        prop_assert_eq!(objects_in(&whole.document), objects_in(&full));
                        received.push(number);
                    }
                    Ok(None) => {}
                    Err(_) => errors += 1,
                }
            }
        }
        prop_assert!((1..=2).contains(&errors));
        prop_assert!(received.ends_with(&(46..59).collect::<Vec<_>>()), "{:?}", received);
    }
}

fn with_channel(number: u32, type_: &str, changed: &str, blocks: &str) -> Arc<Frame> {
    let channel = if blocks.is_empty() {
        String::new()
    } else {
        format!(
            r#"<audioChannelFormat audioChannelFormatID="AC_00031001">{blocks}</audioChannelFormat>"#
        )
    };
    sent(&format!(
        r#"<frame><frameHeader><frameFormat frameFormatID="FF_{number:08}" type="{type_}" start="00:00:0{number}.00000" duration="00:00:01.00000">{changed}</frameFormat></frameHeader><audioFormatExtended>{channel}</audioFormatExtended></frame>"#
    ))
}

/// The blocks that are in force after `frames`, as the values of their attributes.
fn blocks_after(frames: &[Arc<Frame>]) -> Vec<String> {
    let mut receiver = Receiver::default();
    let last = frames
        .iter()
        .map(|frame| receiver.push(frame.clone()).unwrap().unwrap())
        .collect::<Vec<_>>()
        .pop()
        .unwrap();
    assert!(last.document.print(Printer::new(false)).contains(r#"type="full""#));
    let blocks = last.document.elements(Kind::Channel).flat_map(|channel| channel.blocks());
    let seconds = |(_, value): (&str, &str)| {
        value
            .parse::<crate::format::adm::Time>()
            .map_or(value.into(), |time| time.seconds().to_string())
    };
    blocks.map(|block| block.node.attributes().map(seconds).collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn a_channel_in_local_time_that_is_not_sent_again_stands_still() {
    let blocks = r#"<audioBlockFormat n="a" initializeBlock="1"/><audioBlockFormat n="b" lstart="00:00:00.50000" lduration="00:00:00.50000"/>"#;
    assert_eq!(
        blocks_after(&[
            with_channel(1, "full", "", blocks),
            with_channel(2, "intermediate", "", "")
        ]),
        ["b 0 1"]
    );
}

#[test]
fn in_total_time_a_block_is_extended_and_leads_into_the_next() {
    let block = |name, start| {
        format!(
            r#"<audioBlockFormat n="{name}" rtime="00:00:0{start}.00000" duration="00:00:01.00000"/>"#
        )
    };
    let extended = r#"<changedIDs><audioChannelFormatIDRef status="extended">AC_00031001</audioChannelFormatIDRef></changedIDs>"#;
    let frames = [
        with_channel(1, "header", "", &block("a", 1)),
        with_channel(2, "intermediate", extended, ""),
        with_channel(3, "intermediate", "", &block("b", 3)),
    ];
    assert_eq!(blocks_after(&frames), ["a 1 2", "b 3 1"]);
}
