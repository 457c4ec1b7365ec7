//! Writing ADM.

use std::io::Write;
use std::sync::Arc;

use super::output::{Output, wrong_format};
use crate::Result;
use crate::base::time::{FrameRate, SAMPLE_RATE};
use crate::convert::dbmd;
use crate::error::error;
use crate::file::event::Event;
use crate::file::stream_id::Place;
use crate::format::adm::serial::{Cutter, Joiner};
use crate::format::adm::{Document, Element, ObjectBlock, Time};

const LOST_DBMD: &str = "the dbmd, which only the profile dolby-e keeps";

/// One document: the file's own, or its frames joined.
#[derive(Default)]
pub(super) struct Whole {
    document: Option<Arc<Document>>,
    joiner: Option<Joiner>,
    origin: Option<f64>,
    has_joined_dbmd: bool,
    pub length: Option<Time>,
}

impl Whole {
    /// The document, and what it does not hold.
    pub fn take_document(&mut self) -> Result<(Arc<Document>, Vec<String>)> {
        let Some(joiner) = self.joiner.take() else {
            return Ok((
                self.document.take().ok_or_else(|| error!(NotFound, "there is no ADM"))?,
                Vec::new(),
            ));
        };
        let losses =
            joiner.ignored.iter().map(|id| format!("the later descriptions of {id}")).collect();
        Ok((Arc::new(joiner.finish(self.length)), losses))
    }
}

impl Output for Whole {
    fn audio(&mut self, length: Option<Time>) {
        self.length = length;
    }

    fn take(&mut self, place: Place, event: Event<'_>, _: &mut dyn Write) -> Result<()> {
        let Event::Adm { document, .. } = event else { return Err(wrong_format("ADM")) };
        let Some((start, _)) = document.frame_times() else {
            self.document = Some(if document.tracks().is_empty() {
                document.clone()
            } else {
                Document::with_tracks(document)
            });
            return Ok(());
        };
        self.has_joined_dbmd |= dbmd::find(document).is_some();
        // In audio the frames have their places; by themselves they start with the first.
        let origin = *self.origin.get_or_insert(if self.length.is_some() {
            0.0
        } else {
            place.seconds.unwrap_or(0.0)
        });
        let position = place.seconds.map_or(start, |seconds| {
            Time::of_samples(
                ((seconds - origin) * f64::from(SAMPLE_RATE)).round() as i64,
                SAMPLE_RATE,
            )
        });
        self.joiner.get_or_insert_default().push(document, position)
    }

    fn finish(&mut self, output: &mut dyn Write) -> Result<Vec<String>> {
        let (document, mut losses) = self.take_document()?;
        output.write_all(document.to_xml().as_bytes())?;
        losses.extend(self.has_joined_dbmd.then(|| LOST_DBMD.into()));
        if !document.tracks().is_empty() {
            losses.push("which track each audioTrackUID is on".into());
        }
        Ok(losses)
    }
}

/// Frames one after the other: the file's own, or its document cut up.
pub(super) struct Serial {
    pub frames: Option<u64>,
    pub rate: FrameRate,
    pub length: Option<Time>,
}

impl Output for Serial {
    fn audio(&mut self, length: Option<Time>) {
        self.length = length;
    }

    fn take(&mut self, _: Place, event: Event<'_>, output: &mut dyn Write) -> Result<()> {
        let Event::Adm { document, .. } = event else { return Err(wrong_format("serial ADM")) };
        if document.frame_header().is_some() {
            return Ok(output.write_all(document.to_xml().as_bytes())?);
        }

        let cutter = Cutter::new(Document::with_tracks(document));
        let end = self.length.unwrap_or_else(|| end_of_movement(document));
        let time = |frame| Time::of_samples(self.rate.first_sample(frame) as i64, SAMPLE_RATE);
        let frames = (0..self.frames.unwrap_or(u64::MAX))
            .take_while(|&frame| self.frames.is_some() || frame == 0 || time(frame) < end);
        for frame in frames {
            let xml = cutter.frame(frame + 1, time(frame)..time(frame + 1));
            output.write_all(xml.as_bytes())?;
        }
        Ok(())
    }
}

/// When the last block that says something new has arrived, after which every frame is alike.
pub(super) fn end_of_movement(document: &Document) -> Time {
    let last = |(channel, object): (Element<'_>, Element<'_>)| {
        let blocks = document.timeline(channel, object.span()).ok()?;
        let read =
            |block| ObjectBlock::of(block).map(|read| ObjectBlock { jump: None, ..read }).ok();
        let (span, block) = &blocks
            .windows(2)
            .rfind(|pair| read(pair[0].1).is_none() || read(pair[0].1) != read(pair[1].1))?[1];
        let jump = ObjectBlock::of(*block).map_or(Some(Time::ZERO), |read| read.jump);
        Some(jump.map_or(span.end, |jump| span.start + jump.max(Time::of_samples(1, SAMPLE_RATE))))
            .filter(|&end| end < Time::NEVER)
    };
    document.players().into_iter().filter_map(last).max().unwrap_or_default()
}
