use std::sync::Arc;

use gst::ClockTime;

use crate::carriage::st337::sadm::{self, Frame};
use crate::carriage::wave::AdmChunks;
use crate::element::shared::burst_parser::{BurstParser, Format, burst_parser_impl};
use crate::element::shared::presence::Presence;
use crate::element::shared::report::Reporter;
use crate::element::shared::{adm, boilerplate, caps};
use crate::meta::{AdmMeta, AdmMetaWriter, Stamp};

#[derive(Default)]
pub struct SadmParse(BurstParser<SadmStream>);

burst_parser_impl!(
    SadmParse,
    "GstSadmParse",
    "Serial ADM parser",
    "Filter/Metadata/Audio",
    "Reads serial ADM from ST 337 bursts (SMPTE ST 2116)",
    [
        boilerplate::sink(&caps::named(caps::AUDIO)),
        boilerplate::src(&caps::named(caps::AUDIO)),
        boilerplate::request_src("meta", &caps::named(caps::SADM)),
    ]
);

struct SadmStream {
    presence: Presence,
    latest: Option<(Arc<Frame>, AdmMetaWriter)>,
    frames: u64,
}

impl Default for SadmStream {
    fn default() -> Self {
        Self { presence: Presence::of("adm"), latest: None, frames: 0 }
    }
}

impl Format for SadmStream {
    type Reader = sadm::Reader;

    const COUNTERS: &[&str] = &["frames", "damaged"];

    fn deliver(
        &mut self,
        frame: Arc<Frame>,
        stamp: &Stamp,
        buffer: &mut gst::BufferRef,
        reporter: &Reporter,
    ) -> Option<glib::Bytes> {
        let mut changed = false;
        if self.latest.as_ref().is_none_or(|(latest, _)| !Arc::ptr_eq(latest, &frame)) {
            let writer = AdmMetaWriter::new(
                &frame.document,
                AdmChunks { xml: frame.xml.clone(), chna: Vec::new() },
                None,
            );
            changed = self
                .latest
                .as_ref()
                .is_none_or(|(_, known)| known.digest.json != writer.digest.json);
            self.latest = Some((frame, writer));
        }
        let (frame, writer) = self.latest.as_ref()?;
        self.presence.seen(stamp, &writer.digest, changed, reporter);
        writer.add(
            buffer,
            adm::clock_time(frame.document.frame_times().unwrap_or_default().0),
            self.frames,
            stamp,
        );
        self.frames += 1;
        reporter.count("frames");
        Some(writer.data.clone())
    }

    fn remove_metas(buffer: &mut gst::BufferRef) {
        AdmMeta::remove(buffer);
    }

    fn advance(&mut self, now: Option<ClockTime>, timeout: u64, reporter: &Reporter) {
        self.presence.expires(now, timeout, reporter);
    }
}
