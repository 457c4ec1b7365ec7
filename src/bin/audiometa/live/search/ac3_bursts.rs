//! AC-3 and E-AC-3 in the bursts of PCM, which no element takes out.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::Mutex;

use gst::prelude::*;
use gstaudiometa::carriage::pcm::{Encoding, Layout};
use gstaudiometa::carriage::st337::{Burst, Lane, Scanner, Wanted, data_type};

use super::outlet;
use super::site::{Outcome, Site, discard_output, lock, make, pad_of};
use crate::live::messages;

const DATA_TYPES: [u8; 3] = [data_type::AC3, data_type::EAC3, data_type::CONSUMER_EAC3];

/// The two words of each sample in the longest period, which is that of consumer E-AC-3.
const MAX_WORDS: u64 = 2 * 6144;

const SYNC_WORD: [u8; 2] = [0x0b, 0x77];

/// The layout of PCM that can carry bursts.
pub fn layout_of(fields: &gst::StructureRef) -> Option<Layout> {
    let format: &str = fields.get("format").ok()?;
    let encoding = match format.strip_suffix("LE").or(format.strip_suffix("BE"))? {
        "S16" => Encoding::S16,
        "S24" => Encoding::S24,
        "S24_32" => Encoding::S24In32,
        "S32" => Encoding::S32,
        _ => return None,
    };
    let channels = usize::try_from(fields.get::<i32>("channels").ok()?).ok()?;
    (channels > 0).then_some(Layout { encoding, is_big_endian: format.ends_with("BE"), channels })
}

/// Gives the bursts of each lane of the PCM at `pad` to an `ac3metaparse` of their own.
pub fn search(site: &Site, pad: &gst::Pad) {
    let finder = Mutex::new(Finder { site: site.clone(), audio: None, lanes: BTreeMap::new() });
    pad.add_probe(gst::PadProbeType::BUFFER, move |pad, info| {
        if let Some(buffer) = info.buffer() {
            lock(&finder).push(pad, buffer);
        }
        gst::PadProbeReturn::Ok
    });
}

struct Finder {
    site: Site,
    audio: Option<Audio>,
    lanes: BTreeMap<Lane, gst::Pad>,
}

struct Audio {
    caps: gst::Caps,
    rate: i32,
    scanner: Scanner,
}

impl Audio {
    fn new(caps: gst::Caps) -> Option<Self> {
        let fields = caps.structure(0)?;
        let wanted = DATA_TYPES.map(|data_type| Wanted { data_type, max_words: MAX_WORDS });
        let scanner = Scanner::new(layout_of(fields)?, &wanted);
        Some(Self { rate: fields.get("rate").ok()?, scanner, caps })
    }
}

impl Finder {
    fn push(&mut self, pad: &gst::Pad, buffer: &gst::Buffer) {
        let caps = pad.current_caps();
        if self.audio.as_ref().map(|audio| &audio.caps) != caps.as_ref() {
            self.audio = caps.and_then(Audio::new);
        }
        let (Some(audio), Ok(bytes)) = (&mut self.audio, buffer.map_readable()) else { return };
        let (first_sample, rate) = (audio.scanner.position(), audio.rate);
        let mut bursts = Vec::new();
        audio.scanner.push(&bytes, |burst| {
            let is_ac3 = DATA_TYPES.contains(&burst.data_type())
                && burst.payload.as_ref().is_ok_and(|payload| payload.starts_with(&SYNC_WORD));
            if is_ac3 {
                bursts.push(burst);
            }
            is_ac3
        });
        let start = messages::running_time(pad, buffer.pts());
        // A lane learns that its bursts have stopped only from time going by.
        if let Some(start) = start {
            for (lane, output) in &self.lanes {
                if bursts.iter().all(|burst| burst.lane != *lane) {
                    output.push_event(gst::event::Gap::new(start, gst::ClockTime::ZERO));
                }
            }
        }
        for burst in bursts {
            // A burst may have started in an earlier buffer.
            let distance = outlet::duration(burst.sample.abs_diff(first_sample), rate);
            let time = if burst.sample < first_sample {
                start.opt_saturating_sub(distance)
            } else {
                start.opt_saturating_add(distance)
            };
            let outcome = self.deliver(burst, time);
            self.site.report(outcome);
        }
    }

    fn deliver(&mut self, burst: Burst, time: Option<gst::ClockTime>) -> Outcome {
        let output = match self.lanes.entry(burst.lane) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let site = self.site.named(burst.lane);
                let parser = make("ac3metaparse")?;
                discard_output(&pad_of(&parser, "src")?);
                // The parser tells AC-3 from E-AC-3 by the syncframes themselves.
                let caps = gst::Caps::new_empty_simple("audio/x-eac3");
                new.insert(outlet::open(&caps, |pad| site.branch(pad, &[parser]).map(drop))?)
            }
        };
        outlet::push(output, burst.payload.unwrap_or_default(), time);
        Ok(())
    }
}
