//! Raw codes as JSON Lines.

use std::io::Write;
use std::sync::Arc;

use serde_json::{Value, json};

use super::Source;
use super::event::{Event, Signalled, Via, not_found};
use super::stream_id::{Place, StreamId};
use crate::base::bits::{Fields, Listing};
use crate::carriage::st291::Packet;
use crate::carriage::st337::Burst;
use crate::format::a52::Syncframe;
use crate::format::adm::{Document, Element};
use crate::format::dolby_e;
use crate::format::mpegh::Setup;
use crate::{Error, Result};

impl Source<'_> {
    /// Writes a line for each frame, set or configuration, with every wire field's raw code.
    ///
    /// Damage goes to `warn`. Fails with [`NotFound`](crate::ErrorKind::NotFound) if there is no line.
    pub fn dump(&mut self, output: &mut dyn Write, warn: &mut dyn FnMut(Error)) -> Result<()> {
        self.write_lines("audio metadata", output, warn, |event| match event {
            _ if event.is_repeat() => Ok(None),
            Event::Rdd6 { via: Via::DolbyE(burst), .. } => {
                let payload = burst.payload.as_deref().unwrap_or_default();
                Ok(Some(after_preamble(Some(burst), dolby_e::list(payload, burst.word_bits)?)))
            }
            Event::PmdSet { set, bytes, burst, .. } => {
                Ok(Some(after_preamble(*burst, set.list(bytes)?)))
            }
            Event::Mpegh { update, setups, signalled, .. }
                if update.changed || signalled.is_some_and(|signalled| signalled.is_new) =>
            {
                list_mpegh(setups, *signalled).map(Some)
            }
            Event::Adm { document, .. } => Ok(Some(list_adm(document))),
            Event::Dbmd(dbmd) => Ok(Some(object(json!({ "dbmd": dbmd })))),
            Event::Syncframe { frame, .. } => Ok(Some(list_syncframe(frame))),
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
        let mut note = None;
        self.read(&mut |place, event| {
            if let Event::Damage { track, error, .. } = event {
                warn(track.locate(place, error));
            } else if let Event::Note(text) = event {
                note = Some(text.to_owned());
            }
            for event in as_sent(event) {
                let Some(fields) = list(&event)? else { continue };
                let mut line = heading(place, event.track());
                line.extend(fields);
                writeln!(output, "{}", Value::Object(line))?;
                lines += 1;
            }
            Ok(())
        })?;
        if lines > 0 { Ok(()) } else { Err(not_found(what, note.as_deref())) }
    }
}

/// A frame of serial ADM that was put together is listed as the documents that were sent.
fn as_sent(event: Event<'_>) -> Vec<Event<'_>> {
    match event {
        Event::Adm { track, parts: parts @ [_, ..], samples, .. } => parts
            .iter()
            .map(|document| Event::Adm { track, document, parts: &[], samples })
            .collect(),
        _ => vec![event],
    }
}

fn heading(place: Place, track: StreamId) -> Fields {
    let mut fields = object(json!({ "frame": place.frame }));
    fields.extend(object(json!(track)));
    fields
}

fn after_preamble(burst: Option<&Burst>, fields: Fields) -> Fields {
    let preamble = burst.map(|burst| json!({"sample": burst.sample, "word_bits": burst.word_bits, "pc": burst.info, "pd": burst.length}));
    preamble.into_iter().flat_map(object).chain(fields).collect()
}

fn list_mpegh(setups: &[Arc<Setup>], signalled: Option<&Signalled>) -> Result<Fields> {
    let mut listings = setups.iter().map(|setup| setup.list());
    let mut fields = listings.next().transpose()?.unwrap_or_default();
    if setups.len() > 1 {
        fields.insert("auxiliary".into(), listings.collect::<Result<Value>>()?);
    }
    if let Some(signalled) = signalled {
        fields.extend(object(json!({
            "program_number": signalled.program,
            "version_number": signalled.version,
            "stream_type": signalled.stream_type,
            "descriptors": signalled.descriptors,
            "af_descriptors": signalled.in_adaptation,
        })));
    }
    Ok(fields)
}

fn list_syncframe(frame: &Syncframe<'_>) -> Fields {
    let mut fields = frame.bsi.list();
    fields.extend(object(json!({
        "crc2": u16::from_be_bytes(frame.crc2()),
        "crc_ok": frame.is_intact(),
        "emdf": frame.has_emdf(),
    })));
    fields
}

fn list_adm(document: &Document) -> Fields {
    fn list(element: Element<'_>) -> Value {
        let mut listing = Listing::default();
        for (name, value) in element.node.attributes() {
            listing.note(name, value);
        }
        for child in element.children() {
            listing.append(child.tag(), list(child));
        }
        match element.text() {
            text if listing.fields.is_empty() => return text.into(),
            "" => {}
            text => listing.note("#text", text),
        }
        listing.fields.into()
    }
    let parts = document.frame_header().into_iter().chain([document.root()]);
    parts
        .map(|part| (part.tag().into(), list(part)))
        .chain([("chna".into(), json!(document.tracks()))])
        .collect()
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
    if let Err(error) = data {
        fields.insert("error".into(), error.to_string().into());
    }
    fields
}

pub(super) fn object(value: Value) -> Fields {
    match value {
        Value::Object(fields) => fields,
        _ => Fields::new(),
    }
}
