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

/// The audio that is mixed before it is encoded, so that its floats stay in the cache.
const PIECE_BYTES: usize = 1 << 15;

/// The kernel takes writes quickest when they start and end on multiples of a large power of two.
const WRITE_BYTES: usize = 1 << 17;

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
        let mut file = OutputFile {
            output,
            layout,
            format,
            samples: audio.samples,
            title: None,
            has_header: false,
            pending: Vec::new(),
        };
        let renderer = Renderer::new(layout, audio.format, choice.clone());
        let mut encoder = Encoder::new(renderer, format);
        let mut unheard = Vec::new();

        let left_out = self.play(&mut audio, |step| match step {
            Step::Follow(timed, elapsed) => {
                file.title.get_or_insert_with(|| title_of(&timed.metadata, choice));
                let renderer = &mut encoder.renderer;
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
                encoder.push(audio, &mut file.pending);
                file.write_pending()
            }
        })?;

        encoder.finish(&mut file.pending);
        file.finish()?;
        let warnings = [audio.warnings, left_out, unheard].concat();
        Ok(Rendering { clipped: encoder.clipped, warnings })
    }
}

/// A renderer whose output is the bytes of a file.
struct Encoder {
    renderer: Renderer,
    clipped: u64,
    format: Format,
    rendered: Vec<f32>,
}

impl Encoder {
    fn new(renderer: Renderer, format: Format) -> Self {
        Self { renderer, clipped: 0, format, rendered: Vec::new() }
    }

    /// Appends the output that `audio` completes.
    fn push(&mut self, audio: &[u8], output: &mut Vec<u8>) {
        for piece in audio.chunks(PIECE_BYTES) {
            self.renderer.mixer.push(piece, &mut self.rendered);
            self.encode(output);
        }
    }

    /// Appends the output that is still held.
    fn finish(&mut self, output: &mut Vec<u8>) {
        self.renderer.mixer.finish(&mut self.rendered);
        self.encode(output);
    }

    fn encode(&mut self, output: &mut Vec<u8>) {
        self.clipped += count_clipped(&self.rendered);
        samples::write(self.format, &self.rendered, output);
        self.rendered.clear();
    }
}

/// The WAV file that is being written.
struct OutputFile<'a> {
    output: &'a mut dyn Write,
    layout: Layout,
    format: Format,
    samples: u64,
    title: Option<String>,
    has_header: bool,
    /// Audio that has yet to be written.
    pending: Vec<u8>,
}

impl OutputFile<'_> {
    fn write_pending(&mut self) -> Result<()> {
        // The header names the programme, so it waits for the first audio, which follows the metadata.
        if !std::mem::replace(&mut self.has_header, true) {
            let essence = self.format.essence(self.samples);
            let chunks = description(self.layout, essence, self.title.as_deref())?;
            let format = self.format.to_bytes_with(channel_mask(self.layout));
            self.pending.splice(..0, wave::header(&format, &chunks, Some((self.size(), 0))));
        }
        let whole = self.pending.len() - self.pending.len() % WRITE_BYTES;
        self.output.write_all(&self.pending[..whole])?;
        self.pending.drain(..whole);
        Ok(())
    }

    fn finish(mut self) -> Result<()> {
        self.write_pending()?;
        if self.size() % 2 == 1 {
            self.pending.push(0);
        }
        Ok(self.output.write_all(&self.pending)?)
    }

    fn size(&self) -> u64 {
        self.samples * self.format.frame_bytes() as u64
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
