use std::sync::Arc;

use proptest::prelude::*;
use serde_json::Value;

use crate::format::adm::Screen;
use crate::format::adm::{Divergence, Document, ObjectBlock, Position, Zone};
use crate::render::pan::Panner;
use crate::render::*;

const DRAMA: &str = include_str!("../../examples/drama.xml");
const FORMAT: Format = Format { is_float: true, channels: 5, rate: 48_000, sample_bytes: 4 };

fn playing(xml: &str, layout: Layout) -> Renderer {
    let document = Document::with_tracks(&Arc::new(xml.parse().unwrap()));
    let mut renderer = Renderer::new(layout, FORMAT, Choice::default());
    assert_eq!(renderer.follow(&TimedMetadata::new(Metadata::Adm(document)), 0), []);
    renderer
}

fn diffuse_drama() -> String {
    DRAMA.replace(
        r#"<position coordinate="elevation">30"#,
        r#"<diffuse>0.5</diffuse><width>40</width><position coordinate="elevation">30"#,
    )
}

fn tones(samples: usize) -> Vec<u8> {
    (0..5 * samples).flat_map(|index| (0.1 * (index as f32).sin()).to_le_bytes()).collect()
}

fn block_of(params: &Value) -> ObjectBlock {
    let get = |name: &str, default| params[name].as_f64().unwrap_or(default);
    let mut block = ObjectBlock::at(if params["cartesian"] == true {
        Position::Cartesian(["X", "Y", "Z"].map(|name| get(name, 0.0)))
    } else {
        Position::Polar([get("azimuth", 0.0), get("elevation", 0.0), get("distance", 1.0)])
    });
    block.extent = ["width", "height", "depth"].map(|name| get(name, 0.0));
    block.gain = get("gain", 1.0);
    block.diffuse = get("diffuse", 0.0);
    block.channel_lock =
        params.get("channelLock").map(|lock| lock["maxDistance"].as_f64().unwrap_or(f64::INFINITY));
    let [value, azimuth_range, position_range] = ["value", "azimuthRange", "positionRange"]
        .map(|name| params["objectDivergence"][name].as_f64());
    block.divergence = Divergence { value: value.unwrap_or(0.0), azimuth_range, position_range };
    for zone in params["zoneExclusion"].as_array().into_iter().flatten() {
        let range = |axis: &str| {
            ["min", "max"].map(|bound| zone[format!("{bound}{axis}")].as_f64().unwrap())
        };
        block.zones.push(if zone["minX"].is_null() {
            Zone::Polar(["Azimuth", "Elevation"].map(range))
        } else {
            Zone::Cartesian(["X", "Y", "Z"].map(range))
        });
    }
    block
}

#[test]
#[cfg_attr(not(has_vectors), ignore = "set AUDIOMETA_VECTORS to the test vectors")]
fn object_gains_are_those_of_the_reference() {
    let path = format!(
        "{}/adm/render/object_gains.json",
        option_env!("AUDIOMETA_VECTORS_DIR").unwrap_or_default()
    );
    let vectors: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    for case in vectors["cases"].as_array().unwrap() {
        for (name, speakers) in vectors["layouts"].as_object().unwrap() {
            let layout: Layout = name.parse().unwrap();
            assert!(
                layout.labels().eq(speakers
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|speaker| speaker["name"].as_str().unwrap()))
            );
            for (path, gains) in ["direct", "diffuse"]
                .into_iter()
                .zip(Panner::of(layout).object(&block_of(&case["params"]), Screen::default()))
            {
                let error = |(index, gain): (usize, f64)| {
                    (gain - case[path][name][index].as_f64().unwrap_or(0.0)).abs()
                };
                assert!(
                    gains.0.into_iter().enumerate().all(|each| error(each) < 1e-5),
                    "{name} {}: {gains:?} {}",
                    case["params"],
                    case[path][name]
                );
            }
        }
    }
}

#[test]
fn a_source_at_a_loudspeaker_comes_from_it_alone() {
    for (layout, speaker) in Layout::all().flat_map(|layout| {
        layout.speakers().filter(|each| !each.is_lfe).map(move |each| (layout, each))
    }) {
        for position in [
            Position::Polar([speaker.azimuth, speaker.elevation, 1.0]),
            Position::Cartesian(speaker.corner),
        ] {
            let [gains, _] =
                Panner::of(layout).object(&ObjectBlock::at(position), Screen::default());
            assert!(
                (gains.0[speaker.index] - 1.0).abs() < 1e-6 && (gains.power() - 1.0).abs() < 1e-6,
                "{layout} {position:?}"
            );
        }
    }
}

#[test]
fn the_output_is_the_same_however_the_input_is_cut() {
    let audio = tones(30_000);
    let [whole, rest @ ..] = [usize::MAX, 7, 20, 5121].map(|size| {
        let mut renderer = playing(&diffuse_drama(), Layout::IMMERSIVE);
        let mut output = Vec::new();
        for piece in audio.chunks(size) {
            renderer.mixer.push(piece, &mut output);
        }
        renderer.mixer.finish(&mut output);
        output
    });
    assert!(whole.len() == 10 * 30_000 && rest.iter().all(|output| *output == whole));
}

#[test]
fn rendering_does_not_allocate() {
    let mut renderer = playing(&diffuse_drama(), Layout::LARGEST);
    let audio = tones(1920);
    let mut output = Vec::with_capacity(24 * 4000);
    let used = allocation_counter::measure(|| {
        for _ in 0..24 {
            output.clear();
            renderer.mixer.push(&audio, &mut output);
        }
    });
    assert!(used.count_total == 0 && output.iter().any(|&sample| sample != 0.0));
}

#[test]
fn a_change_of_programme_is_a_fade() {
    let mut renderer = playing(DRAMA, Layout::SURROUND);
    let mut output = Vec::new();
    let narrators = [0.0f32, 0.0, 0.5, -0.5, 0.0].map(f32::to_le_bytes).as_flattened().repeat(1000);
    for language in ["en", "ger"] {
        assert_eq!(renderer.choose(&Choice::of(Some(language.into()), Vec::new())), []);
        renderer.mixer.push(&narrators, &mut output);
    }
    renderer.mixer.finish(&mut output);
    let centre: Vec<_> = output.into_iter().skip(2).step_by(6).collect();
    assert_eq!([centre[999], centre[1480]], [0.5, -0.5]);
    assert!(centre.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.003));
}

proptest! {
    #![proptest_config(crate::testing::seeded())]

    #[test]
    fn any_parameters_give_finite_gains(values in prop::array::uniform10(prop::num::f64::ANY), is_cartesian: bool, layout in 0..10usize) {
        let [a, b, c, width, height, depth, gain, diffuse, value, range] = values;
        let position = if is_cartesian { Position::Cartesian([a, b, c]) } else { Position::Polar([a, b, c]) };
        let divergence = Divergence { value, azimuth_range: Some(range), position_range: Some(range) };
        let block = ObjectBlock { extent: [width, height, depth], gain, diffuse, divergence, follows_screen: true, ..ObjectBlock::at(position) };
        prop_assert!(Panner::of(Layout(layout)).object(&block, Screen::default()).iter().flat_map(|gains| gains.0).all(f64::is_finite));
    }
}
