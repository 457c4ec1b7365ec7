//! A file's metadata as typed models, for other programs.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::time::Duration;

use super::Source;
use super::event::Event;
use super::follow::Follower;
use super::stream_id::Selection;
use crate::Result;
use crate::base::time::Timecode;
use crate::error::error;
use crate::stream::AnyModel;

/// One frame of a file's metadata, or its one document.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct TimedModel {
    /// What it says. Frames that say the same share it, as far as that costs nothing to see.
    pub model: AnyModel,
    /// The stream that it is in. [`Source::select`] takes this to read that stream alone.
    pub stream: Selection,
    /// The frame of the video, or else of the metadata, from 0.
    pub frame: u64,
    /// The time since the start of the stream, if the file says.
    pub time: Option<Duration>,
    /// The frame's own timecode, if it is RDD 6 and has one.
    pub timecode: Option<Timecode>,
}

impl Source<'_> {
    /// Gives `take` each frame of every selected stream in the order of the file, until it breaks.
    /// Damage comes as an error that names its place, and reading goes on after it.
    /// [The front page](crate) has an example.
    pub fn read_models(
        &mut self,
        mut take: impl FnMut(Result<TimedModel>) -> ControlFlow<()>,
    ) -> Result<()> {
        let mut followers = BTreeMap::<_, Follower>::new();
        let mut has_had_enough = false;
        let outcome = self.read(&mut |place, event| {
            let id = event.track();
            let found = if let Event::Damage { error, .. } = event {
                Err(id.locate(place, error))
            } else if let Some(family) = event.family()
                && let Some(timed) = followers.entry((id, family)).or_default().take(event)
            {
                Ok(TimedModel {
                    model: AnyModel::of(timed.metadata),
                    stream: Selection {
                        pid: id.pid,
                        sdid: id.sdid,
                        channel: id.lane.map(|lane| lane.channel),
                        track: id.track,
                    },
                    frame: place.frame,
                    // A frame of bursts may start in a guard band before the first sample.
                    time: place
                        .seconds
                        .and_then(|seconds| Duration::try_from_secs_f64(seconds.max(0.0)).ok()),
                    timecode: timed.timecode,
                })
            } else {
                return Ok(());
            };
            has_had_enough = take(found).is_break();
            if has_had_enough {
                return Err(error!(NotFound, "the rest is not needed"));
            }
            Ok(())
        });
        if has_had_enough { Ok(()) } else { outcome }
    }
}
