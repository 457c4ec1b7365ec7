//! Converted frames as bytes, and as metas.

use std::sync::Arc;

use crate::Result;
use crate::carriage::wave::AdmChunks;
use crate::element::shared::adm::clock_time;
use crate::format::adm::serial::Cutter;
use crate::format::adm::{self, Time};
use crate::format::{pmd, rdd6};
use crate::meta::{AdmMetaWriter, PmdMetaWriter, Rdd6MetaWriter, Stamp};
use crate::stream::{Converter, Family, Metadata, Slot};

/// The time of serial ADM starts again each day, since it has two digits for the hours.
const DAY_IN_SECONDS: u64 = 86_400;

/// Each writer is kept with what it was made for.
#[derive(Default)]
pub struct Emitter {
    pub converter: Converter,
    rdd6: Option<(Arc<rdd6::Document>, Rdd6MetaWriter)>,
    pmd: Option<(Arc<pmd::Model>, PmdMetaWriter, glib::Bytes)>,
    adm: Option<(Arc<adm::Document>, AdmMetaWriter)>,
    cutter: Option<(Arc<adm::Document>, Cutter)>,
    frames: [u64; 3],
}

impl Emitter {
    /// Returns the frame's bytes, and puts its meta on `buffer` if there is one.
    pub fn emit(
        &mut self,
        target: Family,
        slot: Slot<'_>,
        stamp: &Stamp,
        buffer: Option<&mut gst::BufferRef>,
    ) -> Result<glib::Bytes> {
        let sequence = self.frames[target as usize];
        self.frames[target as usize] += 1;
        match (target, &slot.placed.metadata) {
            (Family::Adm, Metadata::Adm(whole)) => {
                self.cutter.take_if(|(known, _)| !Arc::ptr_eq(known, whole));
                let (_, cutter) = self.cutter.get_or_insert_with(|| {
                    (whole.clone(), Cutter::new(adm::Document::with_tracks(whole)))
                });
                Ok(glib::Bytes::from_owned(cutter.frame(
                    sequence + 1,
                    slot.placed.position..slot.placed.position + slot.length(),
                )))
            }
            (Family::Rdd6, _) => {
                let (document, playout) = self.converter.rdd6(slot)?;
                let frame = playout.next().unwrap_or_default();
                let bytes = frame.to_bytes()?;
                self.rdd6.take_if(|(known, _)| !Arc::ptr_eq(known, document));
                let (_, writer) = self.rdd6.get_or_insert_with(|| {
                    (document.clone(), Rdd6MetaWriter::new(&document.state()))
                });
                buffer
                    .into_iter()
                    .for_each(|buffer| writer.add(buffer, &frame, &bytes, sequence, stamp));
                Ok(glib::Bytes::from_owned(bytes))
            }
            (Family::Pmd, _) => {
                let model = self.converter.pmd(slot)?;
                let known = match self.pmd.take() {
                    Some(known) if Arc::ptr_eq(&known.0, &model) => known,
                    before => {
                        let writer = before
                            .filter(|before| before.0.has_settings_of(&model))
                            .map_or_else(|| PmdMetaWriter::new(&model), |before| before.1);
                        (
                            model.clone(),
                            writer,
                            glib::Bytes::from_owned(model.to_set().into_bytes()?),
                        )
                    }
                };
                let (_, writer, bytes) = self.pmd.insert(known);
                buffer
                    .into_iter()
                    .for_each(|buffer| writer.add(buffer, &model, bytes.clone(), sequence, stamp));
                Ok(bytes.clone())
            }
            _ => {
                let (document, template) = self.converter.adm(slot)?;
                let (numerator, denominator) = slot.rate.fraction();
                let start = Time::of_samples(
                    (sequence * u64::from(denominator) % (DAY_IN_SECONDS * u64::from(numerator)))
                        as i64,
                    numerator,
                );
                self.adm.take_if(|(known, _)| !Arc::ptr_eq(known, document));
                let (_, writer) = self.adm.get_or_insert_with(|| {
                    (document.clone(), AdmMetaWriter::new(document, AdmChunks::default(), None))
                });
                writer.data =
                    glib::Bytes::from_owned(template.frame(sequence + 1, start, slot.length()));
                buffer
                    .into_iter()
                    .for_each(|buffer| writer.add(buffer, clock_time(start), sequence, stamp));
                Ok(writer.data.clone())
            }
        }
    }
}
