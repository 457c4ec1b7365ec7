//! MPEG-H as a stream of bytes, and as the samples of a container.

use std::sync::Arc;
use std::time::Duration;

use crate::base::time::SampleClock;
use crate::file::event::{Event, Rule, Signalled, Sink};
use crate::file::stream_id::{Place, StreamId};
use crate::format::mpegh::{Parser, Setup, Tracker, Update, packet};
use crate::{Error, Result};

const MHAS: Rule = Rule::of("ISO/IEC 23008-3");

/// Counts and times the access units of one stream, and delivers them.
#[derive(Default)]
pub(super) struct Cursor {
    pub track: StreamId,
    units: u64,
    pub clock: SampleClock,
}

impl Cursor {
    pub fn new(track: StreamId) -> Self {
        Self { track, ..Self::default() }
    }

    pub fn place(&self) -> Place {
        Place::new(self.units, Some(Duration::from_nanos(self.clock.now().max(0) as u64)))
    }

    pub fn unit(
        &mut self,
        update: Update,
        setups: &[Arc<Setup>],
        signalled: Option<&Signalled>,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        if update.changed {
            for fault in setups.iter().flat_map(|setup| setup.faults()) {
                self.damage(MHAS, fault, sink)?;
            }
        }
        sink(self.place(), Event::Mpegh { track: self.track, update, setups, signalled })?;
        self.units += 1;
        self.clock.next(None, update.samples, update.sample_rate);
        Ok(())
    }

    pub fn damage(&self, rule: Rule, error: &Error, sink: &mut Sink<'_>) -> Result<()> {
        sink(self.place(), Event::Damage { track: self.track, rule, error })
    }
}

pub struct MhasFinder {
    parser: Parser,
    cursor: Cursor,
}

impl MhasFinder {
    pub fn new(track: StreamId) -> Self {
        Self { parser: Parser::default(), cursor: Cursor::new(track) }
    }

    pub fn push(&mut self, bytes: &[u8], sink: &mut Sink<'_>) -> Result<()> {
        self.parser.push(bytes);
        self.deliver(sink)
    }

    pub fn finish(mut self, sink: &mut Sink<'_>) -> Result<()> {
        self.parser.end();
        self.deliver(sink)
    }

    fn deliver(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        while let Some(outcome) = self.parser.pop() {
            match outcome {
                Ok(unit) => self.cursor.unit(unit.update, self.parser.setups(), None, sink)?,
                Err(error) => self.cursor.damage(MHAS, &error, sink)?,
            }
        }
        Ok(())
    }
}

/// What a container finds in a track that has an access unit in each sample.
pub enum SampleData<'a> {
    /// The MHAS packets of an access unit.
    Packets(&'a [u8]),
    /// A frame without packets around it, and the config that the container keeps apart.
    BareFrame { frame: &'a [u8], config: &'a [u8], is_sync: bool },
}

pub struct SampleFinder {
    tracker: Tracker,
    cursor: Cursor,
}

impl SampleFinder {
    pub fn new(track: StreamId) -> Self {
        Self { tracker: Tracker::default(), cursor: Cursor::new(track) }
    }

    pub fn push(&mut self, data: SampleData<'_>, sink: &mut Sink<'_>) -> Result<()> {
        let outcome = match data {
            SampleData::Packets(packets) => self.tracker.update(packets),
            SampleData::BareFrame { frame, config, is_sync } => {
                self.tracker.update(&packet::wrap_frame(is_sync.then_some(config), frame))
            }
        };
        match outcome {
            Ok(update) => self.cursor.unit(update, self.tracker.setups(), None, sink),
            Err(error) => self.cursor.damage(MHAS, &error, sink),
        }
    }
}
