//! The fourteen payloads (clause 5). Entries are packed bit to bit, and padded once at the end.

pub mod elements;
pub mod encoding;
mod entry;
pub mod identity;
pub mod loudness;
pub mod names;

use serde_json::Value;

use self::elements::{Bed, Headphone, Object, Presentation, Update};
use self::encoding::{EncoderParameters, Substream, Turnaround};
pub(super) use self::entry::Entry;
use self::identity::Identity;
use self::loudness::Loudness;
use self::names::{ElementName, PresentationName, SubstreamName};
use crate::Result;
use crate::base::bits::{Fields, Listing, Reader, Syntax, Writer};
use crate::error::ensure;

/// Declares [`Payload`] from rows of tag, abbreviation, variant and entry.
macro_rules! payloads {
    ($($tag:ident = $code:literal => $variant:ident($entry:ty) $what:literal,)+) => {
        /// Each payload's own tag, which is also byte 12 of its label (table 29).
        #[allow(dead_code, reason = "not every payload needs a rule of its own")]
        pub(super) mod tag {
            $(pub const $tag: u8 = $code;)+
        }

        /// A payload and its entries.
        #[derive(Debug, Clone, PartialEq)]
        #[non_exhaustive]
        pub enum Payload {
            $(#[doc = concat!(stringify!($tag), ": ", $what)] $variant(Vec<$entry>),)+
        }

        impl Payload {
            /// The payload without entries that has this tag of its own.
            pub(super) fn blank(tag: u8) -> Option<Self> {
                match tag {
                    $($code => Some(Self::$variant(Vec::new())),)+
                    _ => None,
                }
            }

            pub(super) fn tag(&self) -> u8 {
                match self {
                    $(Self::$variant(_) => $code,)+
                }
            }

            /// The standard's abbreviation.
            pub fn name(&self) -> &'static str {
                match self {
                    $(Self::$variant(_) => stringify!($tag),)+
                }
            }

            pub(super) fn is_empty(&self) -> bool {
                match self {
                    $(Self::$variant(entries) => entries.is_empty(),)+
                }
            }

            fn read_entries(&mut self, reader: &mut Reader<'_>) -> Result<()> {
                match self {
                    $(Self::$variant(entries) => read_entries(reader, entries, $code),)+
                }
            }

            /// The bits of each entry.
            pub(super) fn encode_entries(&self) -> Result<Vec<Writer>> {
                match self {
                    $(Self::$variant(entries) => entries.iter().map(Entry::encode).collect(),)+
                }
            }

            fn write_entries(&mut self, writer: &mut Writer) -> Result<()> {
                match self {
                    $(Self::$variant(entries) => write_entries(writer, entries),)+
                }
            }

            fn list_entries(&self) -> Result<Vec<Fields>> {
                match self {
                    $(Self::$variant(entries) => entries.iter().map(list_entry).collect(),)+
                }
            }
        }
    };
}

payloads! {
    VERSION = 0x04 => Version((u8, u8)) "the major and minor version.",
    ABD = 0x05 => Beds(Bed) "audio bed descriptions.",
    AOD = 0x06 => Objects(Object) "audio object descriptions.",
    APD = 0x07 => Presentations(Presentation) "audio presentation descriptions.",
    APN = 0x08 => PresentationNames(PresentationName) "audio presentation names.",
    AEN = 0x09 => ElementNames(ElementName) "audio element names.",
    ESD = 0x0a => Substream(Substream) "the ED2 substream description.",
    ESN = 0x0b => SubstreamNames(SubstreamName) "ED2 substream names.",
    EEP = 0x0c => EncoderParameters(EncoderParameters) "E-AC-3 encoding parameters.",
    XYZ = 0x0d => Updates(Update) "position updates, all for one time.",
    IAT = 0x0e => Identity(Identity) "identity and timing.",
    PLD = 0x0f => Loudness(Loudness) "presentation loudness descriptions.",
    ETD = 0x10 => Turnarounds(Turnaround) "ED2 turnaround descriptions.",
    HED = 0x11 => Headphones(Headphone) "headphone element descriptions.",
}

impl Entry for (u8, u8) {
    fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        let (major, minor) = self;
        s.field("major_version", 8, major)?;
        s.field("minor_version", 8, minor)
    }
}

/// The width of the `sample_time` that an XYZ payload starts with.
pub(super) const SAMPLE_TIME_BITS: u32 = 6;

impl Payload {
    /// Reads the entries. Returns false for a HED whose elements `is_bed` does not know, since
    /// only a bed's entry has a mask.
    pub(super) fn read(
        &mut self,
        bytes: &[u8],
        is_bed: impl Fn(u16) -> Option<bool>,
    ) -> Result<bool> {
        let mut reader = Reader::new(bytes);
        match self {
            Self::Headphones(entries) => {
                while reader.remaining() >= 8 {
                    let Some(is_bed) = is_bed(reader.clone().read("audio_element_id", 12)?) else {
                        return Ok(false);
                    };
                    let mut entry =
                        Headphone { channel_mask: is_bed.then_some(0), ..Headphone::default() };
                    entry.syntax(&mut reader)?;
                    entries.push(entry);
                }
            }
            Self::Updates(entries) => {
                let time = reader.read("sample_time", SAMPLE_TIME_BITS)?;
                read_entries(&mut reader, entries, tag::XYZ)?;
                for update in entries.iter_mut() {
                    update.time = time;
                }
            }
            _ => self.read_entries(&mut reader)?,
        }
        Ok(true)
    }

    pub(super) fn into_bytes(mut self) -> Result<Vec<u8>> {
        let mut writer = Writer::default();
        if let Self::Updates(updates) = &self {
            let time = updates.first().map_or(0, |update| update.time);
            ensure!(
                updates.iter().all(|update| update.time == time),
                Malformed,
                "one XYZ payload has several times"
            );
            writer.write("sample_time", SAMPLE_TIME_BITS, time)?;
        }
        self.write_entries(&mut writer)?;
        Ok(writer.finish())
    }

    pub(super) fn list(&self) -> Result<Value> {
        let mut entries = self.list_entries()?;
        if let Self::Updates(updates) = self {
            for (fields, update) in entries.iter_mut().zip(updates) {
                fields.shift_insert(0, "sample_time".into(), update.time.into());
            }
        }
        Ok(serde_json::json!({ "type": self.name(), "entries": entries }))
    }
}

fn read_entries<T: Entry>(reader: &mut Reader<'_>, entries: &mut Vec<T>, tag: u8) -> Result<()> {
    let is_single = matches!(tag, tag::VERSION | tag::ESD | tag::IAT);
    // Padding is not checked: Dolby's writer can leave the start of another entry in it.
    while reader.remaining() >= 8 && (!is_single || entries.is_empty()) {
        let mut entry = T::default();
        entry.syntax(reader)?;
        entries.push(entry);
    }
    Ok(())
}

fn write_entries<T: Entry>(writer: &mut Writer, entries: &mut [T]) -> Result<()> {
    for entry in entries.iter_mut() {
        entry.syntax(writer)?;
    }
    // On their own, these bits would read as an entry that is cut off.
    if !entries.is_empty() {
        writer.put(T::EXTRA_BITS, 0);
    }
    Ok(())
}

fn list_entry(entry: &impl Entry) -> Result<Fields> {
    Listing::of(|listing| entry.clone().syntax(listing))
}
