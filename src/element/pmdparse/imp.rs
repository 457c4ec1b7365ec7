use gst::ClockTime;

use crate::carriage::st337::pmd;
use crate::element::shared::burst_parser::{BurstParser, Format, burst_parser_impl};
use crate::element::shared::pmd_stream::{KlvReader, PmdStream};
use crate::element::shared::report::Reporter;
use crate::element::shared::{boilerplate, caps, running_time};
use crate::format::pmd::Model;
use crate::meta::{PmdMeta, Stamp};

#[derive(Default)]
pub struct PmdParse(BurstParser<Pmd>);

burst_parser_impl!(
    PmdParse,
    "GstPmdParse",
    "PMD parser",
    "Filter/Metadata/Audio",
    "Reads Professional Metadata (SMPTE RDD 49) from ST 337 bursts or KLV",
    [
        boilerplate::sink(&audio_or_klv()),
        boilerplate::src(&audio_or_klv()),
        boilerplate::request_src("meta", &caps::parsed_klv()),
    ]
);

fn audio_or_klv() -> gst::Caps {
    caps::union([caps::AUDIO, caps::KLV].map(caps::named))
}

#[derive(Default)]
struct Pmd {
    stream: PmdStream,
    klv: KlvReader,
}

impl Format for Pmd {
    type Reader = pmd::Reader;

    const COUNTERS: &[&str] = &["frames", "damaged"];

    fn deliver(
        &mut self,
        model: Model,
        stamp: &Stamp,
        buffer: &mut gst::BufferRef,
        reporter: &Reporter,
    ) -> Option<glib::Bytes> {
        self.stream.receive(model, stamp, buffer, reporter)
    }

    fn remove_metas(buffer: &mut gst::BufferRef) {
        PmdMeta::remove(buffer);
    }

    fn advance(&mut self, now: Option<ClockTime>, timeout: u64, reporter: &Reporter) {
        self.stream.advance(now, timeout, reporter);
    }

    fn interrupt(&mut self) {
        self.klv = KlvReader::default();
    }

    fn read_stream(
        &mut self,
        buffer: &mut gst::BufferRef,
        segment: &gst::Segment,
        reporter: &Reporter,
    ) -> Vec<glib::Bytes> {
        self.klv.push(buffer);
        PmdMeta::remove(buffer);
        let frames = std::iter::from_fn(|| self.klv.pop_latest(reporter));
        let sets = frames.filter_map(|frame| {
            self.stream.receive(
                frame.model,
                &Stamp::at(running_time(segment, frame.pts)),
                buffer,
                reporter,
            )
        });
        sets.collect()
    }
}
