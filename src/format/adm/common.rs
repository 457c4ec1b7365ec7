//! The common definitions of ITU-R BS.2094, and the Cartesian ones that Dolby's serial ADM uses.

use std::sync::LazyLock;

use super::{Document, Editor, Kind, Position, Type};
use crate::base::xml::NodeId;

pub(crate) const LABEL_PREFIX: &str = "urn:itu:bs:2051:0:speaker:";

/// The channels from 0001 on: name, label, azimuth and elevation.
#[rustfmt::skip]
const SPEAKERS: [(&str, &str, f64, f64); 40] = [
    ("FrontLeft", "M+030", 30., 0.), ("FrontRight", "M-030", -30., 0.),
    ("FrontCentre", "M+000", 0., 0.), ("LowFrequencyEffects", "LFE", 0., -30.),
    ("SurroundLeft", "M+110", 110., 0.), ("SurroundRight", "M-110", -110., 0.),
    ("FrontLeftOfCentre", "M+022", 22.5, 0.), ("FrontRightOfCentre", "M-022", -22.5, 0.),
    ("BackCentre", "M+180", 180., 0.), ("SideLeft", "M+090", 90., 0.),
    ("SideRight", "M-090", -90., 0.), ("TopCentre", "T+000", 0., 90.),
    ("TopFrontLeft", "U+030", 30., 30.), ("TopFrontCentre", "U+000", 0., 30.),
    ("TopFrontRight", "U-030", -30., 30.), ("TopSurroundLeft", "U+110", 110., 30.),
    ("TopBackCentre", "U+180", 180., 30.), ("TopSurroundRight", "U-110", -110., 30.),
    ("TopSideLeft", "U+090", 90., 30.), ("TopSideRight", "U-090", -90., 30.),
    ("BottomFrontCentre", "B+000", 0., -30.), ("BottomFrontLeftMid", "B+045", 45., -30.),
    ("BottomFrontRightMid", "B-045", -45., -30.), ("FrontLeftWide", "M+060", 60., 0.),
    ("FrontRightWide", "M-060", -60., 0.), ("BackLeftMidDiffuse", "M+135_Diff", 135., 0.),
    ("BackRightMidDiffuse", "M-135_Diff", -135., 0.), ("BackLeftMid", "M+135", 135., 0.),
    ("BackRightMid", "M-135", -135., 0.), ("TopBackLeftMid", "U+135", 135., 30.),
    ("TopBackRightMid", "U-135", -135., 30.), ("LowFrequencyEffectsL", "LFEL", 45., -30.),
    ("LowFrequencyEffectsR", "LFER", -45., -30.), ("TopFrontLeftMid", "U+045", 45., 30.),
    ("TopFrontRightMid", "U-045", -45., 30.), ("FrontLeftScreen", "M+SC", 25., 0.),
    ("FrontRightScreen", "M-SC", -25., 0.), ("FrontLeftMid", "M+045", 45., 0.),
    ("FrontRightMid", "M-045", -45., 0.), ("UpperTopBackCentre", "UH+180", 180., 45.),
];

/// The channels from 0800 on: the rest of the id, label and position.
#[rustfmt::skip]
const ROOM_SPEAKERS: [(u16, &str, [f64; 3]); 32] = [
    (0x01, "M_FL", [-1., 1., 0.]), (0x02, "M_FR", [1., 1., 0.]), (0x03, "M_FC", [0., 1., 0.]),
    (0x04, "LFE", [0., 1., -1.]), (0x05, "M_BL", [-1., -1., 0.]), (0x06, "M_BR", [1., -1., 0.]),
    (0x07, "M_FL50", [-0.5, 1., 0.]), (0x08, "M_FR50", [0.5, 1., 0.]), (0x09, "M_BC", [0., -1., 0.]),
    (0x0a, "M_SL", [-1., 0., 0.]), (0x0b, "M_SR", [1., 0., 0.]), (0x0c, "U_TC", [0., 0., 1.]),
    (0x0d, "U_FL", [-1., 1., 1.]), (0x0e, "U_FC", [0., 1., 1.]), (0x0f, "U_FR", [1., 1., 1.]),
    (0x10, "U_BL", [-1., -1., 1.]), (0x11, "U_BC", [0., -1., 1.]), (0x12, "U_BR", [1., -1., 1.]),
    (0x13, "U_SL", [-1., 0., 1.]), (0x14, "U_SR", [1., 0., 1.]), (0x15, "B_FC", [0., 1., -1.]),
    (0x16, "B_FL", [-1., 1., -1.]), (0x17, "B_FR", [1., 1., -1.]), (0x18, "M_FSL67", [-1., 0.667, 0.]),
    (0x19, "M_FSR67", [1., 0.667, 0.]), (0x20, "LFE1", [-1., 1., -1.]), (0x21, "LFE2", [1., 1., -1.]),
    (0x24, "M_FLSc", [-0.5, 1., 0.]), (0x25, "M_FRSc", [0.5, 1., 0.]), (0x28, "U_BC67", [0., -0.667, 1.]),
    (0x29, "M_BL50", [-0.5, -1., 0.]), (0x2a, "M_BR50", [0.5, -1., 0.]),
];

/// The packs of loudspeakers: id, layout, and channels in hex. Those from 0800 on have Cartesian ones.
#[rustfmt::skip]
const BEDS: [(u16, &str, &str); 58] = [
    (0x01, "1.0", "3"), (0x02, "2.0", "1 2"), (0x03, "5.1", "1 2 3 4 5 6"),
    (0x04, "5.1.2 front", "1 2 3 4 5 6 d f"), (0x05, "5.1.4", "1 2 3 4 5 6 d f 10 12"),
    (0x07, "10.2", "3 1 2 22 23 a b 1c 1d 28 20 21"),
    (0x08, "7.1.4 screen", "1 2 3 4 a b 1c 1d 22 23 1e 1f 24 25"),
    (0x09, "22.2", "18 19 3 20 1c 1d 1 2 9 21 a b 22 23 e c 1e 1f 13 14 11 15 16 17"),
    (0x0a, "3.0", "1 2 3"), (0x0b, "4.0", "1 2 3 9"), (0x0c, "5.0", "1 2 3 5 6"),
    (0x0d, "6.1", "1 2 3 4 5 6 9"), (0x0e, "7.1 front", "1 2 3 4 5 6 26 27"),
    (0x0f, "7.1", "1 2 3 4 a b 1c 1d"), (0x10, "10.1", "1 2 3 4 5 6 d f 10 12 15"),
    (0x11, "Auro-3D", "1 2 3 4 5 6 a b 1a 1b d f e 10 12 13 14 1e 1f"),
    (0x12, "5.1 screen", "1 2 3 4 5 6 24 25"), (0x13, "5.1.2", "1 2 3 4 5 6 13 14"),
    (0x14, "5.1.2 screen", "1 2 3 4 5 6 13 14 24 25"), (0x15, "5.1.4 screen", "1 2 3 4 5 6 d f 10 12 24 25"),
    (0x16, "7.1.2", "1 2 3 4 a b 1c 1d 13 14"), (0x17, "7.1.4", "1 2 3 4 a b 1c 1d 22 23 1e 1f"),
    (0x801, "1.0", "3"), (0x802, "2.0", "1 2"), (0x803, "5.1", "1 2 3 4 5 6"),
    (0x804, "5.1.2 front", "1 2 3 4 5 6 d f"), (0x805, "5.1.4", "1 2 3 4 5 6 d f 10 12"),
    (0x806, "10.1", "1 2 3 4 5 6 d f 10 12 15"), (0x807, "10.2", "3 1 2 d f a b 5 6 28 20 21"),
    (0x808, "7.1.4 screen", "1 2 3 4 a b 5 6 d f 10 12 24 25"),
    (0x809, "22.2", "1 2 3 20 5 6 7 8 9 21 a b d f e c 10 12 13 14 11 15 16 17"),
    (0x80a, "3.0", "1 2 3"), (0x80b, "4.0", "1 2 3 9"), (0x80c, "5.0", "1 2 3 5 6"),
    (0x80d, "6.1", "1 2 3 4 5 6 9"), (0x80e, "7.1 front", "7 8 3 4 5 6 1 2"), (0x80f, "7.1", "1 2 3 4 a b 5 6"),
    (0x810, "22.0", "1 2 3 5 6 7 8 9 a b d f e c 10 12 13 14 11 15 16 17"),
    (0x812, "5.1 screen", "1 2 3 4 5 6 24 25"), (0x813, "5.1.2", "1 2 3 4 5 6 13 14"),
    (0x814, "5.1.2 screen", "1 2 3 4 5 6 13 14 24 25"), (0x815, "5.1.4 screen", "1 2 3 4 5 6 d f 10 12 24 25"),
    (0x816, "7.1.2", "1 2 3 4 a b 5 6 13 14"), (0x817, "7.1.4", "1 2 3 4 a b 5 6 d f 10 12"),
    (0x818, "9.1.4", "1 2 3 4 a b 5 6 18 19 d f 10 12"), (0x819, "9.1.6", "1 2 3 4 a b 5 6 18 19 d f 13 14 10 12"),
    (0x81a, "22.2 wide", "18 19 3 20 5 6 1 2 9 21 a b d f e c 10 12 13 14 11 15 16 17"),
    (0x81b, "7.0", "1 2 3 a b 5 6"), (0x81c, "5.0.2 front", "1 2 3 5 6 d f"), (0x81d, "5.0.2", "1 2 3 5 6 13 14"),
    (0x81e, "5.0.4", "1 2 3 5 6 d f 10 12"), (0x81f, "7.0.4", "1 2 3 a b 5 6 d f 10 12"),
    (0x820, "Auro 8.0", "1 2 5 6 d f 10 12"), (0x821, "Auro 10.1", "1 2 3 4 5 6 d f 10 12 c"),
    (0x822, "Auro 11.1", "1 2 3 4 5 6 d f 10 12 c e"), (0x823, "Auro 7.1.4", "1 2 3 4 5 6 29 2a d f 10 12"),
    (0x824, "Auro 13.1", "1 2 3 4 5 6 29 2a d f 10 12 c e"), (0x825, "360RA 13.0", "3 1 2 5 6 e d f 10 12 15 16 17"),
];

/// The normalisations, with the highest order of their channels and of their packs. The channels of
/// the nth are numbered from n01 in ACN order, and its packs from n1 by order.
const AMBISONICS: [(&str, u16, u16); 3] = [("SN3D", 10, 6), ("N3D", 10, 6), ("FuMa", 3, 3)];

/// The packs of mixed order: id, name, N3D channels, and the nested pack.
const MIXED_ORDERS: [(u16, &str, &[u16], Option<u16>); 5] = [
    (0x111, "2D order 1", &[0x101, 0x102, 0x104], None),
    (0x112, "2D order 2", &[0x105, 0x109], Some(0x111)),
    (0x210, "2H1P", &[0x105, 0x109], Some(0x11)),
    (0x211, "3H1P", &[0x10a, 0x110], Some(0x210)),
    (0x310, "2H1V", &[0x105, 0x106, 0x108, 0x109], Some(0x11)),
];

pub(crate) fn definitions() -> &'static Document {
    static DEFINITIONS: LazyLock<Document> = LazyLock::new(|| {
        let mut editor = Editor::new(Document::empty());
        add_speakers(&mut editor);
        add_ambisonics(&mut editor);
        for (number, name) in [(1, "LeftEar"), (2, "RightEar")] {
            add_channel(&mut editor, Type::Binaural, number, name);
        }
        add_pack(&mut editor, Type::Binaural, 1, "Binaural", 1..=2, None);
        editor.finish()
    });
    &DEFINITIONS
}

fn add_speakers(editor: &mut Editor) {
    let polar = (1..).zip(SPEAKERS).map(|(number, (name, label, azimuth, elevation))| {
        (number, name, format!("{LABEL_PREFIX}{label}"), Position::Polar([azimuth, elevation, 1.0]))
    });
    let cartesian = ROOM_SPEAKERS.map(|(number, label, position)| {
        (0x800 + number, label, label.into(), Position::Cartesian(position))
    });
    for (number, name, label, position) in polar.chain(cartesian) {
        let (channel, block) = add_channel(editor, Type::DirectSpeakers, number, name);
        editor.set_speaker(channel, block, &label, position);
        if let edge @ (0x24 | 0x25) = number & 0xff {
            let first =
                editor.document().element(block).child("position").map(|position| position.node.id);
            if let Some(id) = first {
                editor.tree().set_attribute(
                    id,
                    "screenEdgeLock",
                    if edge == 0x24 { "left" } else { "right" },
                );
            }
        }
    }
    for (number, name, channels) in BEDS {
        let channels = channels.split(' ').flat_map(|channel| u16::from_str_radix(channel, 16));
        add_pack(
            editor,
            Type::DirectSpeakers,
            number,
            name,
            channels.map(|channel| channel | number & 0x800),
            None,
        );
    }
}

fn add_ambisonics(editor: &mut Editor) {
    for (series, (normalization, channel_orders, pack_orders)) in (0u16..).zip(AMBISONICS) {
        let first = 0x100 * series + 1;
        for acn in 0..(channel_orders + 1).pow(2) {
            let order = acn.isqrt();
            let (_, block) =
                add_channel(editor, Type::Hoa, first + acn, &format!("{normalization} ACN {acn}"));
            editor.tree().add_leaf(
                block,
                "degree",
                i32::from(acn) - i32::from(order * (order + 1)),
            );
            editor.tree().add_leaf(block, "order", order);
            editor.tree().add_leaf(block, "normalization", normalization);
        }
        for order in 1..=pack_orders {
            let number = 0x10 * series + order;
            let lowest = if order == 1 { 0 } else { order.pow(2) };
            let name = format!("order {order} {normalization}");
            add_pack(
                editor,
                Type::Hoa,
                number,
                &name,
                first + lowest..first + (order + 1).pow(2),
                (order > 1).then(|| number - 1),
            );
        }
    }
    for (number, name, channels, nested) in MIXED_ORDERS {
        add_pack(editor, Type::Hoa, number, name, channels.iter().copied(), nested);
    }
}

/// Returns the channel and its block.
fn add_channel(editor: &mut Editor, type_: Type, number: u16, name: &str) -> (NodeId, NodeId) {
    let id = format!("AC_{}{number:04X}", type_.label());
    let channel = editor.add(Kind::Channel, &id, name);
    editor.add_pcm_formats(&id[3..], &id, name);
    (channel, editor.add_block(channel, 1, None))
}

fn add_pack(
    editor: &mut Editor,
    type_: Type,
    number: u16,
    name: &str,
    channels: impl Iterator<Item = u16>,
    nested: Option<u16>,
) {
    let label = type_.label();
    let pack = editor.add(Kind::Pack, &format!("AP_{label}{number:04X}"), name);
    for channel in channels {
        editor.refer(pack, Kind::Channel, &format!("AC_{label}{channel:04X}"));
    }
    if let Some(nested) = nested {
        editor.refer(pack, Kind::Pack, &format!("AP_{label}{nested:04X}"));
    }
}
