//! How one bed is made: its pack, and where its audio comes from.

use super::variants::Use;
use crate::Result;
use crate::base::xml::NodeId;
use crate::carriage::wave::Wave;
use crate::error::{ensure, error};
use crate::format::adm::{Document, Element, Kind, Played, Type, common_definitions};
use crate::render::Mixer;
use crate::render::pan::{Gains, Panner};
use crate::render::scene::Scene;
use crate::room::{Layout, MAX_SPEAKERS};

/// Objects that become one bed. The first of them carries it.
pub(super) struct Bed {
    pub objects: Vec<NodeId>,
    pub pack: String,
    pub channels: Vec<String>,
    pub audio: Audio,
    /// What the objects describe and the bed does not hold.
    pub unheard: Vec<String>,
}

pub(super) enum Audio {
    Rendered(Box<Mixer>),
    /// The track of each channel, from 0, as it is.
    Relabelled(Vec<usize>),
}

/// The bed for a group, and what making it loses.
pub(super) fn plan(
    document: &Document,
    group: &[Element<'_>],
    uses: &[Use],
    layout: Layout,
    wave: &Wave,
) -> Result<(Bed, String)> {
    let mut played = Vec::new();
    for &object in group {
        let offset = match uses.iter().find(|each| each.object == object.node.id) {
            Some(first) => first.placing.offset,
            None => object.values([None; 2])?.1,
        };
        played.extend(document.packs_of(object)?.into_iter().map(|each| Played { offset, ..each }));
    }
    let first = played.first().ok_or_else(|| group[0].fault("has no pack"))?;
    let common = |layout: Layout| common_definitions().find(Kind::Pack, &layout.pack());
    // A pack that has loudspeakers of its own keeps them, unless other packs share the bed.
    let direct = match first.pack.type_().filter(|_| played.len() == 1) {
        Some(Type::Binaural) => Some(Type::Binaural),
        Some(Type::Matrix) => output_of(first.pack).map(|_| Type::Matrix),
        _ => None,
    };
    let (pack, loss) = match direct {
        Some(Type::Binaural) => (
            common(Layout::STEREO),
            "binaural is now called stereo, and loses its image on loudspeakers".into(),
        ),
        Some(Type::Matrix) => {
            (output_of(first.pack), "the matrix is applied, and its inputs are gone".into())
        }
        _ => (
            common(layout),
            format!("rendered to {layout}, which fixes the mix and its spatial detail"),
        ),
    };
    let pack = pack
        .filter(|pack| pack.type_() == Some(Type::DirectSpeakers))
        .ok_or_else(|| first.pack.fault("has no output pack of loudspeakers"))?;
    let channels: Vec<_> = pack.channels().into_iter().map(|(_, channel)| channel).collect();
    ensure!(
        (1..=MAX_SPEAKERS).contains(&channels.len()),
        Limit,
        "{} does not have 1 to {MAX_SPEAKERS} channels",
        pack.id()
    );
    let bed = |audio, unheard| Bed {
        unheard,
        objects: group.iter().map(|object| object.node.id).collect(),
        pack: pack.id().into(),
        channels: channels.iter().map(|channel| channel.id().into()).collect(),
        audio,
    };

    let ear = |is_right| {
        first
            .feeds
            .iter()
            .enumerate()
            .find(|(index, feed)| feed.is_right_ear(*index) == is_right)?
            .1
            .track
            .filter(|&track| track < wave.format.channels)
    };
    let tracks = group[0].all("audioTrackUIDRef").count();
    if let (Some(Type::Binaural), 2, Some(left), Some(right)) =
        (direct, tracks, ear(false), ear(true))
        && first.feeds.iter().all(|feed| is_plain(feed.channel))
    {
        return Ok((bed(Audio::Relabelled(vec![left, right]), Vec::new()), loss));
    }
    let layout = match direct {
        Some(Type::Matrix) => Layout::LARGEST,
        Some(Type::Binaural) => Layout::STEREO,
        _ => layout,
    };
    let programme = document
        .elements(Kind::Programme)
        .find(|programme| programme.objects().contains(&group[0]));
    let mut builder = Scene::builder(document, programme, Panner::of(layout), wave.format.rate);
    for played in &played {
        match direct {
            Some(Type::Matrix) => builder.add_matrix(played, |_, output| {
                channels
                    .iter()
                    .position(|&channel| channel == output)
                    .map(Gains::only)
                    .ok_or_else(|| error!(Malformed, "{} is not in {}", output.id(), pack.id()))
            })?,
            _ => builder.add(played)?,
        }
    }
    let mut scene = builder.scene;
    scene.keep_to_audio(wave.format.channels, |_| false);
    scene.faults.drain(..).next().map_or(Ok(()), Err)?;
    scene.note_unheard(document, &played);
    let unheard = std::mem::take(&mut scene.notes);
    let mut mixer = Box::new(Mixer::new(layout, wave.format));
    mixer.order.truncate(channels.len());
    mixer.play(scene, 0);
    Ok((bed(Audio::Rendered(mixer), unheard), loss))
}

/// Whether a channel passes its track on as it is: all the time, and with no gain.
fn is_plain(channel: Element<'_>) -> bool {
    let is_timed =
        |block: Element<'_>| block.attribute("rtime").or(block.attribute("duration")).is_some();
    channel.blocks().all(|block| block.gain() == Ok(1.0) && !is_timed(block))
}

/// The output pack of a matrix, if a bed of it sounds as the matrix does.
fn output_of(matrix: Element<'_>) -> Option<Element<'_>> {
    let pack = matrix.follow("outputPackFormatIDRef").next()?;
    let is_like_matrix = |(inner, channel)| inner == pack && is_plain(channel);
    pack.channels().into_iter().all(is_like_matrix).then_some(pack)
}
