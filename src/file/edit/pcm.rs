//! Changes the Dolby E and the AC-3 in one track of PCM.

use std::collections::BTreeMap;

use super::ac3::Ac3Editor;
use super::job::{self, Flip, Job};
use crate::Result;
use crate::base::extents::Extents;
use crate::carriage::packing::Packing;
use crate::carriage::pcm::Layout;
use crate::carriage::st337::{self, Burst, Lane, LaneReader, Scanner, data_type};
use crate::format::a52::{Bsi, Field};
use crate::format::dolby_e;

/// Places are remembered for this many samples, which is more than a burst and a push together.
const SAMPLES_REMEMBERED: u64 = 1 << 17;
/// Pc, counted from Pa, and where in it IEC 61937 keeps `bsmod`.
const INFO_WORD: u64 = 2;
const BSMOD_SHIFT: u32 = 8;

#[derive(Default)]
pub(super) struct PcmEditor {
    scanner: Option<Scanner>,
    pub owners: Vec<u32>,
    /// Where the samples are stored, by the first channel of each part.
    parts: BTreeMap<usize, (Packing, Extents)>,
    ac3: BTreeMap<Lane, Ac3Editor>,
}

impl PcmEditor {
    pub fn note_storage(
        &mut self,
        first_channel: usize,
        packing: Packing,
        offset: Option<u64>,
        length: u64,
    ) {
        if self.parts.get(&first_channel).is_some_and(|(known, _)| *known != packing) {
            self.scanner = None;
            self.parts.clear();
        }
        let (_, extents) = self.parts.entry(first_channel).or_insert((packing, Extents::default()));
        extents.push(offset, length);
        extents.keep_last(SAMPLES_REMEMBERED * packing.frame_bytes() as u64);
    }

    /// The bursts of Dolby E and AC-3 that `bytes` complete.
    pub fn scan(&mut self, layout: Layout, bytes: &[u8]) -> Vec<Burst> {
        let scanner = self.scanner.get_or_insert_with(|| {
            Scanner::new(
                layout,
                &[&st337::ac3::WANTED[..], &[st337::dolby_e::Reader::WANTED]].concat(),
            )
        });
        let mut bursts = Vec::new();
        scanner.push(bytes, |burst| {
            let is_ours = match burst.data_type() {
                data_type::DOLBY_E => st337::dolby_e::Reader::recognises(&burst),
                _ => st337::ac3::recognises(&burst),
            };
            bursts.extend(is_ours.then_some(burst));
            is_ours
        });
        bursts
    }

    /// Changes a burst. The job gets flips at offsets of the file.
    pub fn edit(&mut self, burst: &Burst, job: &mut Job<'_>) -> Result<()> {
        let Ok(payload) = &burst.payload else { return Ok(()) };
        if burst.data_type() == data_type::DOLBY_E {
            match dolby_e::rewrite(payload, burst.word_bits, job.overrides, job.tally.frames) {
                Ok((new, faults)) => {
                    job.count_rdd6(faults);
                    job::differences(0, payload, &new, job.flips);
                }
                Err(_) => job.tally.damaged += 1,
            }
        } else {
            self.ac3.entry(burst.lane).or_default().take_burst(payload, job)?;
        }
        let in_payload = std::mem::take(job.flips);
        for &Flip { position, mask } in &in_payload {
            for bit in (0..8).filter(|bit| mask & 0x80 >> bit != 0) {
                let (bit, width) = (8 * position + bit, u64::from(burst.word_bits));
                self.flip_word(
                    burst,
                    st337::PREAMBLE_WORDS as u64 + bit / width,
                    1 << (31 - bit % width),
                    job.flips,
                );
            }
        }
        if let Some(change) = change_of_copied_bsmod(burst, payload, &in_payload) {
            self.flip_word(burst, INFO_WORD, u32::from(change) << (16 + BSMOD_SHIFT), job.flips);
        }
        Ok(())
    }

    /// Flips `bits`, which are at the top of 32, in the word at `index` from Pa.
    fn flip_word(&self, burst: &Burst, index: u64, bits: u32, flips: &mut Vec<Flip>) {
        let width = burst.lane.width() as u64;
        let (sample, channel) =
            (burst.sample + index / width, burst.lane.channel + (index % width) as usize);
        let Some((first, (packing, extents))) = self.parts.range(..=channel).next_back() else {
            return;
        };
        let (start, masks) = packing.locate(channel - first, bits);
        for (position, mask) in (sample * packing.frame_bytes() as u64 + start as u64..).zip(masks)
        {
            flips.extend(extents.offset_of(position).map(|position| Flip { position, mask }));
        }
    }
}

/// The bits in which `bsmod` has changed, if Pc has a copy of it.
fn change_of_copied_bsmod(burst: &Burst, payload: &[u8], flips: &[Flip]) -> Option<u8> {
    /// Its three bits end this byte of a frame.
    const BSMOD_AT: u64 = 5;

    let old = Bsi::parse(payload).ok()?.get(Field::Bsmod)?;
    let is_copy = burst.data_type() == data_type::AC3 && burst.info >> BSMOD_SHIFT & 0b111 == old;
    let flip = flips.iter().find(|flip| flip.position == BSMOD_AT).filter(|_| is_copy)?;
    Some(flip.mask & 0b111)
}
