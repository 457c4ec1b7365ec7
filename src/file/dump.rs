//! Raw codes as JSON Lines.

use std::io::Write;

use serde_json::{Value, json};

use super::Source;
use super::event::{Event, Place, Track};
use crate::bits::Fields;
use crate::carriage::st291::Packet;
use crate::error::ensure;
use crate::{Error, Result};

impl Source<'_> {
    /// Writes a line for each frame, set or configuration, with every wire field's raw code.
    ///
    /// Damage goes to `warn`. Fails with [`NotFound`](crate::ErrorKind::NotFound) if there is no line.
    pub fn dump(&mut self, output: &mut dyn Write, warn: &mut dyn FnMut(Error)) -> Result<()> {
        self.write_lines("audio metadata", output, warn, |event| match event {
            Event::Rdd6 { received: Some(received), .. } if !received.is_new => Ok(None),
            Event::Rdd6 { frame, .. } => frame.list().map(Some),
            Event::Rdd6Document(document) => {
                document.playout().next().map(|frame| frame.list()).transpose()
            }
            _ => Ok(None),
        })
    }

    /// As [`Self::dump`], with a line for each ancillary packet of any kind.
    pub fn dump_packets(
        &mut self,
        output: &mut dyn Write,
        warn: &mut dyn FnMut(Error),
    ) -> Result<()> {
        self.write_lines("ancillary packets", output, warn, |event| match event {
            Event::Packet { packet, .. } => Ok(Some(list_packet(packet))),
            _ => Ok(None),
        })
    }

    fn write_lines(
        &mut self,
        what: &str,
        output: &mut dyn Write,
        warn: &mut dyn FnMut(Error),
        list: impl Fn(&Event<'_>) -> Result<Option<Fields>>,
    ) -> Result<()> {
        let mut lines = 0u64;
        self.read(&mut |place, event| {
            if let Event::Damage { track, error, .. } = event {
                warn(track.locate(place, error));
            } else if let Some(fields) = list(&event)? {
                let mut line = heading(place, event.track());
                line.extend(fields);
                writeln!(output, "{}", Value::Object(line))?;
                lines += 1;
            }
            Ok(())
        })?;
        ensure!(lines > 0, NotFound, "no {what} found");
        Ok(())
    }
}

fn heading(place: Place, track: Track) -> Fields {
    let mut fields = object(json!({ "frame": place.frame }));
    fields.extend(object(json!(track)));
    fields
}

fn list_packet(packet: &Packet) -> Fields {
    let data = packet.data();
    let mut fields = object(json!({
        "line": packet.position.line,
        "c": u8::from(packet.position.chroma),
        "hoffset": packet.position.offset,
        "did": packet.did(),
        "sdid": packet.sdid(),
        "udw": data.as_ref().ok().map(hex::encode),
    }));
    fields.extend(data.err().map(|error| ("error".into(), error.to_string().into())));
    fields
}

pub(super) fn object(value: Value) -> Fields {
    match value {
        Value::Object(fields) => fields,
        _ => Fields::new(),
    }
}
