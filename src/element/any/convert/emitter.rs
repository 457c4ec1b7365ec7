//! Converted frames as bytes, and as metas.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::Result;
use crate::carriage::wave::AdmChunks;
use crate::element::kit::time::clock_time_of_adm;
use crate::error::error;
use crate::format::adm::serial::Cutter;
use crate::format::adm::{self, Time};
use crate::format::{pmd, rdd6};
use crate::meta::{AdmMetaWriter, PmdMetaWriter, Rdd6MetaWriter, Stamp};
use crate::stream::{Converter, Family, Metadata, SourceFrame};

/// The time of serial ADM starts again each day, since it has two digits for the hours.
const DAY_IN_SECONDS: u64 = 86_400;

/// Something that is costly to make, kept with what it was made from.
struct Cached<Basis, Made> {
    basis: Arc<Basis>,
    made: Made,
}

/// What is cached for `basis`, which `make` supplies if that is another than before.
fn cached<'a, Basis, Made>(
    cache: &'a mut Option<Cached<Basis, Made>>,
    basis: &Arc<Basis>,
    make: impl FnOnce() -> Made,
) -> &'a mut Made {
    cache.take_if(|known| !Arc::ptr_eq(&known.basis, basis));
    &mut cache.get_or_insert_with(|| Cached { basis: basis.clone(), made: make() }).made
}

struct PmdForms {
    model: Arc<pmd::Model>,
    writer: PmdMetaWriter,
    bytes: glib::Bytes,
}

/// The meta of a frame goes on this buffer.
pub struct Carrier<'a> {
    pub buffer: &'a mut gst::BufferRef,
    pub stamp: Stamp,
}

#[derive(Default)]
pub struct Emitter {
    pub converter: Converter,
    rdd6: Option<Cached<rdd6::Document, Rdd6MetaWriter>>,
    pmd: Option<PmdForms>,
    adm: Option<Cached<adm::Document, AdmMetaWriter>>,
    cutter: Option<Cached<adm::Document, Cutter>>,
    frames: BTreeMap<Family, u64>,
}

impl Emitter {
    /// Returns the frame's bytes, and puts its meta on the `carrier` if there is one.
    pub fn emit(
        &mut self,
        target: Family,
        frame: SourceFrame<'_>,
        carrier: Option<Carrier<'_>>,
    ) -> Result<glib::Bytes> {
        let frames = self.frames.entry(target).or_default();
        let sequence = *frames;
        *frames += 1;
        match (target, &frame.timed.metadata) {
            (Family::Rdd6, _) => self.emit_rdd6(frame, sequence, carrier),
            (Family::Pmd, _) => self.emit_pmd(frame, sequence, carrier),
            (Family::Adm, Metadata::Adm(whole)) if !self.converter.profile.is_for_emission() => {
                let cutter = cached(&mut self.cutter, whole, || {
                    Cutter::new(adm::Document::with_tracks(whole))
                });
                let start = frame.timed.position;
                Ok(glib::Bytes::from_owned(
                    cutter.frame(sequence + 1, start..start + frame.length()),
                ))
            }
            (Family::Adm, _) => self.emit_adm(frame, sequence, carrier),
            (Family::Mpegh | Family::Ac3, _) => {
                Err(error!(Unsupported, "nothing is converted to {}", target.title()))
            }
        }
    }

    fn emit_rdd6(
        &mut self,
        source: SourceFrame<'_>,
        sequence: u64,
        carrier: Option<Carrier<'_>>,
    ) -> Result<glib::Bytes> {
        let converted = self.converter.rdd6(source)?;
        let frame = converted.playout.next().unwrap_or_default();
        let bytes = frame.to_bytes()?;
        if let Some(Carrier { buffer, stamp }) = carrier {
            let document = &converted.document;
            let writer =
                cached(&mut self.rdd6, document, || Rdd6MetaWriter::new(&document.state()));
            writer.add(buffer, &frame, &bytes, sequence, &stamp);
        }
        Ok(glib::Bytes::from_owned(bytes))
    }

    fn emit_pmd(
        &mut self,
        source: SourceFrame<'_>,
        sequence: u64,
        carrier: Option<Carrier<'_>>,
    ) -> Result<glib::Bytes> {
        let model = self.converter.pmd(source)?;
        let forms = match self.pmd.take() {
            Some(known) if Arc::ptr_eq(&known.model, &model) => known,
            before => {
                let bytes = glib::Bytes::from_owned(model.to_set().into_bytes()?);
                let writer = match before {
                    Some(before) if before.model.has_settings_of(&model) => before.writer,
                    _ => PmdMetaWriter::new(&model),
                };
                PmdForms { model, writer, bytes }
            }
        };
        let PmdForms { model, writer, bytes } = self.pmd.insert(forms);
        if let Some(Carrier { buffer, stamp }) = carrier {
            writer.add(buffer, model, bytes.clone(), sequence, &stamp);
        }
        Ok(bytes.clone())
    }

    fn emit_adm(
        &mut self,
        source: SourceFrame<'_>,
        sequence: u64,
        carrier: Option<Carrier<'_>>,
    ) -> Result<glib::Bytes> {
        let converted = self.converter.adm(source)?;
        let (numerator, denominator) = source.rate.fraction();
        let ticks = sequence * u64::from(denominator) % (DAY_IN_SECONDS * u64::from(numerator));
        let start = Time::of_samples(ticks as i64, numerator);
        let xml = glib::Bytes::from_owned(converted.frame(sequence + 1, start, source.length()));
        if let Some(Carrier { buffer, stamp }) = carrier {
            let document = &converted.document;
            let writer = cached(&mut self.adm, document, || {
                AdmMetaWriter::new(document, AdmChunks::default(), None)
            });
            writer.data = xml.clone();
            writer.add(buffer, clock_time_of_adm(start), sequence, &stamp);
        }
        Ok(xml)
    }
}
