//! A file's programme on loudspeakers.

use std::io::Write;

use super::Source;
use crate::Result;
use crate::carriage::wave::{self, AdmChunks, Format};
use crate::format::adm::{
    Document, Editor, Element, Essence, Kind, Profile, TrackEntry, Type, common_definitions,
};
use crate::render::{Renderer, count_clipped, samples};
use crate::room::{Choice, Layout};
use crate::stream::{Metadata, Step};

/// Notes on what is not heard stop being collected once there are this many.
const MAX_NOTES: usize = 100;

/// The outcome of [`Source::render`].
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rendering {
    /// The samples beyond full scale, which are clipped unless they are floats.
    pub clipped: u64,
    /// What is wrong with the file and did not keep it from being rendered, and the streams of
    /// metadata that were left out.
    pub warnings: Vec<String>,
}

impl Source<'_> {
    /// Writes the loudspeaker feeds of a file's PCM as a WAV file, in the same sample format and as long.
    pub fn render(
        &mut self,
        layout: Layout,
        choice: &Choice,
        output: &mut dyn Write,
    ) -> Result<Rendering> {
        choice.check(layout)?;
        let mut audio = self.audio()?;
        let format = Format { channels: layout.channels(), ..audio.format };
        let essence = format.essence(audio.samples);
        let size = audio.samples * format.frame_bytes() as u64;
        let mut has_header = false;
        let mut renderer = Renderer::new(layout, audio.format, choice.clone());
        let mut rendered = Vec::new();
        let mut bytes = Vec::new();
        let mut clipped = 0;
        let mut title = None;
        let mut unheard = Vec::new();
        // The header names the programme, so it waits for the first audio, which follows the metadata.
        let mut write = |rendered: &mut Vec<f32>, title: Option<&str>| -> Result<()> {
            if !std::mem::replace(&mut has_header, true) {
                let chunks = description(layout, essence, title)?;
                let format_bytes = format.to_bytes_with(channel_mask(layout));
                output.write_all(&wave::header(&format_bytes, &chunks, Some((size, 0))))?;
            }
            clipped += count_clipped(rendered);
            bytes.clear();
            samples::write(format, rendered, &mut bytes);
            rendered.clear();
            Ok(output.write_all(&bytes)?)
        };
        let left_out = self.play(&mut audio, |step| match step {
            Step::Follow(timed, elapsed) => {
                title.get_or_insert_with(|| title_of(&timed.metadata, choice));
                let faults = renderer.follow(timed, elapsed);
                if unheard.len() < MAX_NOTES {
                    unheard.extend(renderer.take_notes());
                }
                match faults.into_iter().next() {
                    Some(fault) => Err(fault),
                    None => Ok(()),
                }
            }
            Step::Audio(audio) => {
                renderer.mixer.push(audio, &mut rendered);
                write(&mut rendered, title.as_deref())
            }
        })?;
        renderer.mixer.finish(&mut rendered);
        write(&mut rendered, title.as_deref())?;
        output.write_all(&[0][..size as usize % 2])?;
        Ok(Rendering { clipped, warnings: [audio.warnings, left_out, unheard].concat() })
    }
}

/// The name of the programme that `choice` plays, which is empty if it has none.
fn title_of(metadata: &Metadata, choice: &Choice) -> String {
    let wanted = choice.programme.as_deref();
    let title = match metadata {
        Metadata::Adm(document) => {
            document.programme(wanted).ok().flatten().and_then(Element::name).map(str::to_owned)
        }
        Metadata::Pmd(model) => {
            let presentation = model.choose(wanted).ok();
            presentation.and_then(|each| model.presentation_name(each)).map(String::from)
        }
        Metadata::Rdd6(..) | Metadata::Mpegh(_) | Metadata::Ac3(_) => None,
    };
    title.unwrap_or_default()
}

/// The mask of a layout whose channels are in the order that a mask implies. Stereo needs none.
fn channel_mask(layout: Layout) -> Option<u32> {
    const SURROUND: u32 = 0x3f;
    const TOP_FRONT_PAIR: u32 = 0x5000;
    const TOP_BACK_PAIR: u32 = 0x28000;
    match layout.to_string().as_str() {
        "0+5+0" => Some(SURROUND),
        "2+5+0" => Some(SURROUND | TOP_FRONT_PAIR),
        "4+5+0" => Some(SURROUND | TOP_FRONT_PAIR | TOP_BACK_PAIR),
        _ => None,
    }
}

/// The `chna` and `axml` chunks that say which loudspeaker each track is for, and of what programme.
fn description(layout: Layout, essence: Essence, title: Option<&str>) -> Result<Vec<u8>> {
    let channels = common_definitions()
        .find(Kind::Pack, &layout.pack())
        .into_iter()
        .flat_map(|pack| pack.references(Kind::Channel));
    let entries = (1..).zip(channels).map(|(track, channel)| TrackEntry {
        track,
        uid: format!("ATU_{track:08X}"),
        format: format!("AT_{}_01", &channel.id()[3..]),
        pack: layout.pack(),
    });
    let mut editor = Editor::new(Document::empty());
    editor.set_tracks(entries.collect());
    let name = title.filter(|title| !title.is_empty()).unwrap_or("Programme");
    editor.add_fresh(Kind::Programme, Type::default(), name);
    // Conforming adds the object and the content that the tracks imply.
    let (document, _) = editor.finish().conform(Profile::default(), essence)?;
    let mut chunks = Vec::new();
    AdmChunks::of(&document).append_to(&mut chunks);
    Ok(chunks)
}
