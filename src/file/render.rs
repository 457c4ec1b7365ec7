//! A file's programme on loudspeakers.

use std::io::Write;

use super::Source;
use crate::Result;
use crate::carriage::wave::{self, Format};
use crate::format::adm::{Kind, TrackEntry, common_definitions};
use crate::render::{Renderer, count_clipped, samples};
use crate::room::{Choice, Layout};
use crate::stream::Step;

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
    /// Writes the loudspeaker feeds of a WAV file as another, in the same sample format and as long.
    pub fn render(
        &mut self,
        layout: Layout,
        choice: &Choice,
        output: &mut dyn Write,
    ) -> Result<Rendering> {
        let wave = self.wave()?;
        let format = Format { channels: layout.channels(), ..wave.format };
        let size = wave.samples() * format.frame_bytes() as u64;
        output.write_all(&wave::header(&format.to_bytes(), &labels(layout), Some((size, 0))))?;
        let mut renderer = Renderer::new(layout, wave.format, choice.clone());
        let mut rendered = Vec::new();
        let mut bytes = Vec::new();
        let mut clipped = 0;
        let mut write = |rendered: &mut Vec<f32>| {
            clipped += count_clipped(rendered);
            bytes.clear();
            samples::write(format, rendered, &mut bytes);
            rendered.clear();
            output.write_all(&bytes)
        };
        let left_out = self.play(&wave, |step| match step {
            Step::Follow(timed, elapsed) => {
                match renderer.follow(timed, elapsed).into_iter().next() {
                    Some(fault) => Err(fault),
                    None => Ok(()),
                }
            }
            Step::Audio(audio) => {
                renderer.mixer.push(audio, &mut rendered);
                Ok(write(&mut rendered)?)
            }
        })?;
        renderer.mixer.finish(&mut rendered);
        write(&mut rendered)?;
        output.write_all(&[0][..size as usize % 2])?;
        Ok(Rendering { clipped, warnings: [wave.warnings, left_out].concat() })
    }
}

/// A `chna` chunk that says which loudspeaker each track is for.
fn labels(layout: Layout) -> Vec<u8> {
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
    let mut chunk = Vec::new();
    wave::append_chunk(b"chna", &TrackEntry::write_chunk(&entries.collect::<Vec<_>>()), &mut chunk);
    chunk
}
