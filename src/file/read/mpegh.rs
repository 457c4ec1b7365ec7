//! MPEG-H as a raw stream, in MP4, and in a transport stream.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Seek};
use std::sync::Arc;
use std::time::Duration;

use super::{Sink, for_each_piece};
use crate::base::time::SampleClock;
use crate::carriage::mp4;
use crate::carriage::ts::mpegh as carriage;
use crate::carriage::ts::mpegh::{BufferCheck, TimedUnit};
use crate::carriage::ts::psi::Pmt;
use crate::error::error;
use crate::file::event::{Event, Place, Signalled, StreamId};
use crate::format::mpegh::{Descriptor, Parser, Setup, Tracker, Update, packet};
use crate::{Error, ErrorKind, Result};

const MHAS: (&str, &str) = ("ISO/IEC 23008-3", "");

/// Where one stream has come to.
#[derive(Default)]
struct Cursor {
    track: StreamId,
    units: u64,
    clock: SampleClock,
}

impl Cursor {
    fn place(&self) -> Place {
        Place::new(self.units, Some(Duration::from_nanos(self.clock.now().max(0) as u64)))
    }

    fn unit(
        &mut self,
        update: Update,
        setups: &[Arc<Setup>],
        signalled: Option<&Signalled>,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        for fault in setups.iter().filter(|_| update.changed).flat_map(|setup| setup.faults()) {
            self.damage(MHAS, fault, sink)?;
        }
        sink(self.place(), Event::Mpegh { track: self.track, update, setups, signalled })?;
        self.units += 1;
        self.clock.next(None, update.samples, update.sample_rate);
        Ok(())
    }

    fn damage(
        &self,
        rule: (&'static str, &'static str),
        error: &Error,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        sink(self.place(), Event::Damage { track: self.track, rule, error })
    }
}

pub(super) fn read_raw(reader: &mut impl BufRead, sink: &mut Sink<'_>) -> Result<()> {
    let (mut parser, mut cursor) = (Parser::default(), Cursor::default());
    for_each_piece(reader, |bytes| {
        if bytes.is_empty() {
            parser.end()
        } else {
            parser.push(bytes)
        }
        while let Some(outcome) = parser.pop() {
            match outcome {
                Ok(unit) => cursor.unit(unit.update, parser.setups(), None, sink)?,
                Err(error) => cursor.damage(MHAS, &error, sink)?,
            }
        }
        Ok(())
    })
}

pub(super) fn read_mp4<R: Read + Seek>(
    reader: &mut BufReader<R>,
    sink: &mut Sink<'_>,
) -> Result<()> {
    let (mut tracker, mut cursor) = (Tracker::default(), Cursor::default());
    let outcome = mp4::read(reader, &mut |sample| {
        let wrapped = sample.config.map(|config| {
            packet::wrap_frame(Some(config).filter(|_| sample.is_sync), sample.bytes)
        });
        match tracker.update(wrapped.as_deref().unwrap_or(sample.bytes)) {
            Ok(update) => cursor.unit(update, tracker.setups(), None, sink),
            Err(error) => cursor.damage(MHAS, &error, sink),
        }
    });
    match outcome {
        Ok(true) => Ok(()),
        Ok(false) => sink(Place::default(), Event::Note("no track is MPEG-H")),
        Err(error) if error.kind() == ErrorKind::Truncated => {
            cursor.damage(("ISO/IEC 14496-12", ""), &error, sink)
        }
        Err(error) => Err(error),
    }
}

/// The MPEG-H streams of a transport stream.
#[derive(Default)]
pub(super) struct Carried(BTreeMap<u16, Stream>);

#[derive(Default)]
struct Stream {
    cursor: Cursor,
    buffers: BufferCheck,
    table: Option<Arc<Pmt>>,
    signalled: Signalled,
    /// The time of its first unit.
    origin: Option<i64>,
}

impl Carried {
    pub fn is_empty(&self) -> bool {
        self.0.values().all(|stream| stream.origin.is_none())
    }

    pub fn take(&mut self, event: carriage::Event, sink: &mut Sink<'_>) -> Result<()> {
        let mut faults = Vec::new();
        match event {
            carriage::Event::Tables => {}
            carriage::Event::Unit { pid, timed } => self.stream(pid).unit(pid, timed, sink)?,
            carriage::Event::Packet { pid, index, end } => {
                self.stream(pid).buffers.packet(index, end)
            }
            carriage::Event::Adaptation { pid, descriptors } => {
                let signalled = &mut self.stream(pid).signalled;
                signalled.is_new |= signalled.in_adaptation != descriptors;
                signalled.in_adaptation = descriptors;
            }
            carriage::Event::Damage { pid, error } => {
                self.stream(pid).cursor.damage(("H.222.0", ""), &error, sink)?
            }
            carriage::Event::Clock { program, index, time } => {
                for stream in self
                    .0
                    .values_mut()
                    .filter(|stream| stream.table.as_ref().is_none_or(|pmt| pmt.program == program))
                {
                    stream.buffers.pcr(index, time, &mut faults);
                    stream.break_rules("2.19.3", faults.drain(..), sink)?;
                }
            }
        }
        Ok(())
    }

    fn stream(&mut self, pid: u16) -> &mut Stream {
        let cursor = || Cursor {
            track: StreamId { pid: Some(pid), ..StreamId::default() },
            ..Cursor::default()
        };
        self.0.entry(pid).or_insert_with(|| Stream { cursor: cursor(), ..Stream::default() })
    }
}

impl Stream {
    fn unit(
        &mut self,
        pid: u16,
        TimedUnit { unit, setup, span, pes, is_first }: TimedUnit,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        self.cursor.clock =
            SampleClock::starting_at(span.start - *self.origin.get_or_insert(span.start));
        if self.table.as_ref().is_none_or(|table| !Arc::ptr_eq(table, &pes.pmt)) {
            self.take_table(pid, pes.pmt, sink)?;
        }
        let fault = match (unit.update.is_random_access, is_first, pes.says_random_access) {
            (true, false, _) if !unit.is_discont => {
                Some("a random access point is not the first frame of its PES packet")
            }
            (true, true, false) => Some("a random access point has no random_access_indicator"),
            (false, true, true) => {
                Some("random_access_indicator is set where there is no random access point")
            }
            _ => None,
        };
        self.break_rules("2.19.5", fault.map(str::to_owned), sink)?;
        let mut faults = Vec::new();
        self.buffers.unit(
            span.start,
            unit.offset..unit.offset + unit.bytes.len() as u64,
            setup.config().signals(),
            &mut faults,
        );
        self.break_rules("2.19.3", faults, sink)?;
        self.signalled.pts = crate::carriage::ts::pes::ticks(span.start, 90_000);
        self.cursor.unit(unit.update, &[setup], Some(&self.signalled), sink)?;
        self.signalled.is_new = false;
        Ok(())
    }

    fn take_table(&mut self, pid: u16, pmt: Arc<Pmt>, sink: &mut Sink<'_>) -> Result<()> {
        let mut descriptors = Vec::new();
        for entry in pmt.streams.iter().filter(|entry| entry.pid == pid) {
            self.signalled.stream_type = entry.kind;
            for outcome in Descriptor::parse_loop(&entry.descriptors) {
                outcome
                    .map(|descriptor| descriptors.push(descriptor))
                    .or_else(|error| self.cursor.damage(("H.222.0", "2.6"), &error, sink))?;
            }
        }
        let signalled = &mut self.signalled;
        (signalled.program, signalled.version, signalled.descriptors, signalled.is_new) =
            (pmt.program, pmt.version, descriptors, true);
        self.table = Some(pmt);
        Ok(())
    }

    fn break_rules(
        &self,
        clause: &'static str,
        faults: impl IntoIterator<Item = String>,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        faults.into_iter().try_for_each(|fault| {
            let (track, error) = (self.cursor.track, &error!(Malformed, "{fault}"));
            sink(self.cursor.place(), Event::Breach { track, rule: ("H.222.0", clause), error })
        })
    }
}
