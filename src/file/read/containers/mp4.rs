//! An MP4 file: its first track of MPEG-H.

use std::io::{BufReader, Read, Seek};

use crate::carriage::mp4;
use crate::file::event::{Event, Rule};
use crate::file::read::finders::mpegh::SampleData;
use crate::file::read::tracks::{Data, Track, Tracks};
use crate::{ErrorKind, Result};

pub fn read(reader: &mut BufReader<impl Read + Seek>, tracks: &mut Tracks<'_>) -> Result<()> {
    let outcome = mp4::read(reader, &mut |sample| {
        let data = match sample.config {
            Some(config) => {
                SampleData::BareFrame { frame: sample.bytes, config, is_sync: sample.is_sync }
            }
            None => SampleData::Packets(sample.bytes),
        };
        tracks.push(Track::only(), Data::MpeghSample(data))
    });
    match outcome {
        Err(error) if error.kind() == ErrorKind::Truncated => {
            let damage = SampleData::Damage(Rule::of("ISO/IEC 14496-12"), &error);
            tracks.push(Track::only(), Data::MpeghSample(damage))
        }
        Err(error) => Err(error),
        Ok(has_track) if has_track => Ok(()),
        Ok(_) => tracks.report(Event::Note("no track is MPEG-H")),
    }
}
