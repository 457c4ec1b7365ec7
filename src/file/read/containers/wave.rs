//! A WAV file: its ADM, if it has any, and one track of PCM.

use std::io::{BufRead, Read, Seek, SeekFrom};

use crate::Result;
use crate::carriage::wave::Wave;
use crate::error::error;
use crate::file::event::{Event, Rule};
use crate::file::read::finders::pcm::PcmFormat;
use crate::file::read::tracks::{Data, Tracks};
use crate::file::stream_id::StreamId;
use crate::format::dbmd::Dbmd;

const MAX_DBMD: u64 = 1 << 20;

pub fn read(reader: &mut (impl BufRead + Seek), tracks: &mut dyn Tracks) -> Result<()> {
    let wave = Wave::read(reader)?;
    tracks.report(Event::Audio {
        track: StreamId::default(),
        format: &wave.format,
        samples: Some(wave.samples()),
    })?;
    for warning in &wave.warnings {
        let error = &error!(Malformed, "{warning}");
        let rule = Rule::of("BS.2088");
        tracks.report(Event::Breach { track: StreamId::default(), rule, error })?;
    }
    if let Some(document) = wave.adm(reader)? {
        tracks.push(StreamId::default(), Data::Adm(Box::new(document)))?;
    }
    if let Some(chunk) = wave.chunk(b"dbmd") {
        read_dbmd(chunk.read(reader, MAX_DBMD), tracks)?;
    }
    let format = match wave.format.layout() {
        Some(layout) => PcmFormat::Integer { layout, rate: wave.format.rate },
        None => PcmFormat::Float,
    };
    reader.seek(SeekFrom::Start(wave.data.offset))?;
    let mut audio = reader.take(wave.data.size);
    tracks.push_all_pcm(format, wave.data.offset, &mut audio)
}

/// Its settings for Dolby E and AC-3 are a document of RDD 6.
fn read_dbmd(bytes: Result<Vec<u8>>, tracks: &mut dyn Tracks) -> Result<()> {
    let rule = Rule::of("Tech 3285 supplement 6");
    let dbmd = match bytes {
        Ok(bytes) => Dbmd::read(&bytes),
        Err(error) => return tracks.report_damage(rule, &error),
    };
    for fault in &dbmd.faults {
        tracks.report_damage(rule, fault)?;
    }
    tracks.report(Event::Dbmd(&dbmd))?;
    dbmd.to_rdd6().map_or(Ok(()), |document| tracks.report(Event::Rdd6Document(&document)))
}
