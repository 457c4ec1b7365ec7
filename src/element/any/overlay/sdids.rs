//! The programmes of every SDID on the video, where the monitor follows only one.

use std::collections::BTreeMap;
use std::sync::Arc;

use gst::ClockTime;

use crate::format::rdd6::Document;
use crate::meta::Rdd6Meta;
use crate::stream::{Metadata, Programme};

#[derive(Default)]
pub struct Sdids {
    streams: BTreeMap<u8, Stream>,
}

struct Stream {
    meta: Rdd6Meta,
    programmes: Vec<Programme>,
    last_seen: Option<ClockTime>,
}

impl Sdids {
    pub fn push(&mut self, buffer: &gst::BufferRef, now: Option<ClockTime>) {
        for meta in Rdd6Meta::all(buffer) {
            let Some(sdid) = meta.sdid else { continue };
            let programmes = match self.streams.remove(&sdid) {
                Some(known) if known.meta.revision.is(&meta.revision) => known.programmes,
                _ => programmes_of(&meta).unwrap_or_default(),
            };
            self.streams.insert(sdid, Stream { meta, programmes, last_seen: now });
        }
    }

    /// The rows of the table, each with its SDID, or `None` if there are not several.
    pub fn rows(&self, now: Option<ClockTime>, timeout: u64) -> Option<Vec<Programme>> {
        if self.streams.len() < 2 {
            return None;
        }
        let mut rows = Vec::new();
        for (sdid, stream) in &self.streams {
            let age = now.zip(stream.last_seen).map(|(now, seen)| now.saturating_sub(seen));
            if age.is_some_and(|age| age.nseconds() > timeout) {
                rows.push(Programme { name: format!("SDID {sdid}: lost"), ..Programme::default() });
                continue;
            }
            for programme in &stream.programmes {
                let name = match programme.name.as_str() {
                    "" => format!("SDID {sdid}: programme {}", programme.id),
                    name => format!("SDID {sdid}: {name}"),
                };
                rows.push(Programme { name, ..programme.clone() });
            }
        }
        Some(rows)
    }
}

fn programmes_of(meta: &Rdd6Meta) -> crate::Result<Vec<Programme>> {
    let document = Document::new(meta.frame()?, &meta.state()?);
    Ok(Metadata::Rdd6(Arc::new(document), Default::default()).outline().programmes)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::carriage::st2020::Method;
    use crate::format::rdd6::tests::programme;
    use crate::meta::{Origin, Rdd6MetaWriter, Stamp};

    fn picture(sdids: &[u8]) -> gst::Buffer {
        gst::init().unwrap();
        Rdd6Meta::register();
        let document = programme();
        let bytes = document.frame.to_bytes().unwrap();
        let mut buffer = gst::Buffer::new();
        for &sdid in sdids {
            let origin = Origin::Ancillary { sdid, method: Method::A, line: 9, duplicate: false };
            let stamp = Stamp { origin, ..Stamp::default() };
            let writer = Rdd6MetaWriter::new(&document.state());
            writer.add(buffer.make_mut(), &document.frame, &bytes, 0, &stamp);
        }
        buffer
    }

    #[test]
    fn each_row_names_its_sdid_and_a_lost_one_says_so() {
        let mut sdids = Sdids::default();
        let mut names_after = |present: &[u8], second| {
            let now = Some(ClockTime::from_seconds(second));
            sdids.push(&picture(present), now);
            let rows = sdids.rows(now, 1000).unwrap_or_default();
            rows.into_iter().map(|row| row.name).collect::<Vec<_>>()
        };
        assert!(names_after(&[2], 0).is_empty());
        let names = names_after(&[5, 2], 1);
        let starts: Vec<_> = names.iter().map(|name| &name[..7]).collect();
        assert_eq!(starts, ["SDID 2:", "SDID 2:", "SDID 5:", "SDID 5:"]);
        assert_eq!(names_after(&[2], 2)[2..], ["SDID 5: lost"]);
    }
}
