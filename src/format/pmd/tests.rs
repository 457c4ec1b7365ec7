use proptest::prelude::*;

use super::packer::Packer;
use super::*;
use crate::ErrorKind;
use crate::base::bits::Code;

const MIX: &str = include_str!("../../../examples/mix.xml");

pub(crate) fn mix() -> Model {
    Model::from_xml(MIX).unwrap()
}

/// The example's bed with many named objects, all in one presentation.
pub(crate) fn crowd(objects: u16) -> Model {
    let mut model = mix();
    model.objects =
        (2..2 + objects).map(|id| Object { id, source: 1, ..Object::default() }).collect();
    for presentation in &mut model.presentations {
        presentation.elements = (1..2 + objects).collect();
    }
    let name = |element| ElementName {
        element,
        name: format!("Microphone number {element}").as_str().into(),
    };
    model.element_names = (1..2 + objects).map(name).collect();
    model.updates.clear();
    model
}

fn findings(model: &Model, channels: Option<usize>) -> Vec<String> {
    model
        .validate(channels)
        .iter()
        .map(|finding| format!("{}: {}", finding.element, finding.message))
        .collect()
}

proptest! {
    #![proptest_config(crate::testing::seeded())]

    #[test]
    fn whatever_payload_is_read_is_written_back(tag in 4..=0x11u8, bytes in prop::collection::vec(any::<u8>(), 0..40)) {
        let read = |bytes: &[u8]| {
            let mut payload = Payload::blank(tag).unwrap();
            payload.read(bytes, |id| Some(id % 2 == 0)).map(|_| payload)
        };
        if let Ok(payload) = read(&bytes) && !payload.is_empty() {
            prop_assert_eq!(read(&payload.clone().into_bytes().unwrap()), Ok(payload));
        }
    }

    #[test]
    fn a_loudness_extension_of_any_length_survives_wire_and_xml(bits in prop::collection::vec(any::<bool>(), 0..700)) {
        let mut model = mix();
        model.loudness[0].extension = Some(bits.into_iter().collect());
        prop_assert_eq!(&Model::from_set(&Set::parse(&model.to_set().to_bytes().unwrap()).unwrap()), &model);
        prop_assert_eq!(Model::from_xml(&model.to_xml()), Ok(model));
    }
}

#[test]
fn every_position_size_and_gain_code_survives_xml() {
    let mut model = crowd(1023);
    for (object, code) in model.objects.iter_mut().zip(1..) {
        object.position.x = Coordinate::from_code(code);
        object.size = Size::from_code(code % 32);
        object.gain = Gain::from_code(code % 64);
    }
    model.element_names[0].name = " <Tom & \"Jerry\">\t\n猫 ".into();
    assert_eq!(Model::from_xml(&model.to_xml()), Ok(model));
}

#[test]
fn every_flipped_bit_of_a_set_is_noticed() {
    let good = mix().to_set().to_bytes().unwrap();
    for bit in 0..8 * good.len() {
        let mut bytes = good.clone();
        bytes[bit / 8] ^= 1 << (bit % 8);
        assert!(Set::parse(&bytes).is_err(), "bit {bit}");
    }
}

#[test]
fn dynamic_tags_are_followed_and_unknown_items_kept() {
    let mut model = mix();
    let label = |own| [0x06, 0x0e, 0x2b, 0x34, 4, 1, 1, 0x0d, 4, 4, 2, own, 0, 0, 0, 0];
    model.configuration.dynamic_tags = vec![(5, [9; 16]), (0x90, label(5))];
    model.key = Key::Dolby;
    model.unknown = vec![(5, vec![1, 2, 3])];
    let set = Set::parse(&model.to_set().to_filled_bytes().unwrap()).unwrap();
    assert!(matches!(set.items[1], Item::Payload(0x90, Payload::Beds(_))));
    assert_eq!(Model::from_set(&set), model);
}

#[test]
fn sets_are_found_however_a_stream_is_cut() {
    let set = mix().to_set().to_filled_bytes().unwrap();
    let stream = [&set[30..], &set, &set[..90], &set, &set[..50]].concat();
    for size in [1, 17, 9999] {
        let mut parser = Parser::default();
        let mut found = Vec::new();
        for piece in stream.chunks(size).chain([&[][..]]) {
            if piece.is_empty() {
                parser.end()
            } else {
                parser.push(piece)
            }
            found.extend(
                std::iter::from_fn(|| parser.pop())
                    .map(|bytes| bytes.and_then(|bytes| Set::parse(&bytes)).is_ok()),
            );
        }
        assert_eq!(found, [true, false, true, false]);
    }
}

#[test]
fn carousel_entries_go_when_they_stop_coming() {
    let mut accumulator = Accumulator::default();
    let mut without = mix();
    without.loudness.clear();
    let counts = [vec![mix(); 3], vec![without; 5]].concat().into_iter().map(|model| {
        accumulator.push(model.to_set());
        accumulator.end_frame().unwrap().loudness.len()
    });
    assert_eq!(counts.collect::<Vec<_>>(), [2, 2, 2, 2, 2, 2, 0, 0]);
}

#[test]
fn a_model_too_big_says_by_how_much() {
    let error = Packer::new(&crowd(90), vec![300, 300]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(
        error
            .to_string()
            .starts_with("the model is too big by 579 bytes: a frame has 600 bytes in 2 bursts"),
        "{error}"
    );
    let mut wordy = mix();
    wordy.element_names[1].name = "long".repeat(99).as_str().into();
    assert!(Packer::new(&wordy, vec![300; 5]).unwrap_err().to_string().contains("a name"));
}

#[test]
fn broken_references_are_findings() {
    assert_eq!(findings(&mix(), Some(9)), [""; 0]);
    assert_eq!(
        findings(&mix(), Some(8)),
        ["object 4: has a source beyond the 8 channels of the audio"]
    );
    let mut model = mix();
    model.beds[0].source_bed = Some(9);
    model.beds.push(Bed { id: 9, source_bed: Some(1), ..model.beds[0].clone() });
    model.presentations[0].elements.push(77);
    assert_eq!(
        findings(&model, None),
        [
            "bed 1: is derived from itself, in a loop",
            "bed 9: is derived from itself, in a loop",
            "presentation 1: refers to element 77, which is missing"
        ]
    );
}

#[test]
fn a_bad_document_is_refused_with_line_and_cause() {
    let refusal = |good, bad| Model::from_xml(&MIX.replacen(good, bad, 1)).unwrap_err().to_string();
    assert_eq!(refusal("-0.50", "-1.5"), "line 59: <X_Pos>: \"-1.5\" is outside -1 to 1");
    assert_eq!(
        refusal("-6.0dB", "-40dB"),
        "line 66: <SourceGainDB>: \"-40dB\" is outside -25 to +6 dB, and not -inf"
    );
    assert_eq!(
        refusal("<IAT>", "<Colour/><IAT>"),
        "line 105: <Colour>: not an element of <ProfessionalMetadata>; allowed here: Title, AudioSignals, AudioElements, \
         Presentations, PresentationLoudness, EncoderConfigurations, DynamicUpdate, IAT, HeadphoneElements"
    );
}

#[test]
fn encoder_parameters_with_a_new_id_replace_the_old_at_once() {
    let with_ids = |ids: &[u8]| {
        let mut model = mix();
        let parameters =
            |&id| EncoderParameters { id, presentations: vec![1], ..Default::default() };
        model.encoder_parameters = ids.iter().map(parameters).collect();
        model.to_set()
    };
    let mut accumulator = Accumulator::default();
    let mut in_force_after = |ids: &[u8]| {
        accumulator.push(with_ids(ids));
        accumulator.end_frame().unwrap().parameters_of(1).unwrap().id
    };
    let frames: [&[u8]; 8] = [&[1], &[1], &[2], &[2], &[1], &[1], &[1, 2], &[1, 2]];
    assert_eq!(frames.map(&mut in_force_after), [1, 1, 2, 2, 1, 1, 1, 1]);
}

#[test]
fn a_carousel_that_is_cut_says_so_once() {
    let mut accumulator = Accumulator::default();
    let mut cuts = Vec::new();
    for language in ["eng", "fra", "deu", "ita", "spa", "nld"] {
        let name = |presentation| PresentationName {
            presentation,
            language: language.parse().unwrap(),
            name: "A".into(),
        };
        let presentation_names = (0..2000).map(name).collect();
        accumulator.push(Model { presentation_names, ..Model::default() }.to_set());
        cuts.push(accumulator.take_cut().is_some());
    }
    assert_eq!(cuts, [false, false, false, false, true, false]);
}

#[test]
fn presentations_with_one_id_do_not_multiply_their_names() {
    let mut model = mix();
    model.presentations.push(model.presentations[0].clone());
    let again = Model::from_xml(&model.to_xml()).unwrap();
    assert_eq!(again.presentations, model.presentations);
    assert_eq!(again.presentation_names, model.presentation_names);
}

#[test]
fn a_set_whose_last_item_looks_like_a_crc_reads_back() {
    for item in [Item::Unknown(3, vec![1]), Item::Unknown(0x70, vec![3, 4, 1, 2, 3, 4])] {
        let mut set = mix().to_set();
        set.has_crc = false;
        assert!(!Set::parse(&set.to_bytes().unwrap()).unwrap().has_crc);
        set.items.push(item);
        assert_eq!(Set::parse(&set.to_bytes().unwrap()).unwrap().items, set.items);
    }
}

#[test]
fn a_payload_of_any_type_reads_back_without_entries() {
    for tag in 0..=u8::MAX {
        let Some(payload) = Payload::blank(tag) else { continue };
        let set = Set { items: vec![Item::Payload(tag.into(), payload)], ..mix().to_set() };
        assert_eq!(Set::parse(&set.to_bytes().unwrap()).unwrap().items, set.items);
    }
}
