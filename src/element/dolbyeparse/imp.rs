use gst::ClockTime;

use crate::carriage::st337::dolby_e;
use crate::element::shared::burst_parser::{BurstParser, Format, burst_parser_impl};
use crate::element::shared::rdd6_stream::{self, Arrival, Rdd6Stream};
use crate::element::shared::report::Reporter;
use crate::element::shared::{boilerplate, caps};
use crate::format::rdd6::Frame;
use crate::meta::{Rdd6Meta, Stamp};

#[derive(Default)]
pub struct DolbyEParse(BurstParser<Rdd6Stream>);

burst_parser_impl!(
    DolbyEParse,
    "GstDolbyEParse",
    "Dolby E metadata parser",
    "Filter/Metadata/Audio",
    "Reads the metadata of Dolby E in ST 337 bursts as SMPTE RDD 6",
    [
        boilerplate::sink(&caps::named(caps::AUDIO)),
        boilerplate::src(&caps::named(caps::AUDIO)),
        boilerplate::request_src("meta", &caps::framed_rdd6()),
    ]
);

impl Format for Rdd6Stream {
    type Reader = dolby_e::Reader;

    const COUNTERS: &[&str] = &rdd6_stream::COUNTERS;

    fn deliver(
        &mut self,
        frame: Frame,
        stamp: &Stamp,
        buffer: &mut gst::BufferRef,
        reporter: &Reporter,
    ) -> Option<glib::Bytes> {
        let bytes = frame.to_bytes().ok()?;
        self.receive(
            &Arrival { frame: &frame, bytes: &bytes, is_new: true, stamp: *stamp },
            buffer,
            reporter,
        );
        Some(glib::Bytes::from_owned(bytes))
    }

    fn remove_metas(buffer: &mut gst::BufferRef) {
        Rdd6Meta::remove(buffer, None);
    }

    fn advance(&mut self, now: Option<ClockTime>, timeout: u64, reporter: &Reporter) {
        self.advance(now, timeout, reporter);
    }

    fn interrupt(&mut self) {
        self.interrupt();
    }
}
