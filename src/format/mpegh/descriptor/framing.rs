//! A descriptor as bytes: the tag and the length around its body.

use std::fmt;

use super::DescriptorKind;
use super::body::Body;
use crate::Result;
use crate::base::bits::{Code, Fields, Listing, Reader, Writer};
use crate::error::{ensure, error};

const EXTENSION_TAG: u8 = 0x3f;
pub(super) const MAX_BODY: usize = 254;

/// The tags of table U.2.
const IN_ADAPTATION_FIELD: [(u8, DescriptorKind); 3] = [
    (0x08, DescriptorKind::ExternalStream),
    (0x09, DescriptorKind::MultiStream),
    (0x0a, DescriptorKind::Command),
];

/// One descriptor. It displays as hex, and serialises as its kind, hex and raw codes.
#[derive(Debug, Clone, PartialEq)]
pub struct Descriptor {
    pub(super) body: Body,
    /// The bytes after the last field, which the standard reserves.
    pub(super) trailing: Vec<u8>,
}

impl Descriptor {
    /// The descriptors of MPEG-H in a descriptor loop of a PMT.
    pub fn parse_loop(bytes: &[u8]) -> impl Iterator<Item = Result<Self>> {
        tagged(bytes).filter_map(|entry| match entry {
            Ok((EXTENSION_TAG, [tag, body @ ..])) => {
                Self::read(DescriptorKind::from_code((*tag).into()), body)
            }
            Ok(_) => None,
            Err(error) => Some(Err(error)),
        })
    }

    /// The descriptors of MPEG-H among those of an adaptation field.
    pub fn parse_adaptation_loop(bytes: &[u8]) -> impl Iterator<Item = Result<Self>> {
        tagged(bytes).filter_map(|entry| match entry {
            Ok((tag, body)) => {
                let &(_, kind) = IN_ADAPTATION_FIELD.iter().find(|(known, _)| *known == tag)?;
                Self::read(kind, body)
            }
            Err(error) => Some(Err(error)),
        })
    }

    /// The descriptor that names an auxiliary stream outside the transport stream (U.3.8).
    pub fn external_stream(id: u8) -> Self {
        Body::ExternalStream(id).into()
    }

    /// Which descriptor it is.
    pub fn kind(&self) -> DescriptorKind {
        self.body.kind()
    }

    /// The bytes for a PMT, from the tag 0x3F on.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let tag = u8::try_from(self.kind().code()).map_err(|_| self.misplaced("a PMT"))?;
        let body = self.body_bytes()?;
        Ok([&[EXTENSION_TAG, body.len() as u8 + 1, tag], &body[..]].concat())
    }

    /// The bytes for an adaptation field.
    pub fn to_adaptation_bytes(&self) -> Result<Vec<u8>> {
        let found = IN_ADAPTATION_FIELD.iter().find(|(_, kind)| *kind == self.kind());
        let &(tag, _) = found.ok_or_else(|| self.misplaced("an adaptation field"))?;
        let body = self.body_bytes()?;
        Ok([&[tag, body.len() as u8], &body[..]].concat())
    }

    /// Every raw code.
    pub(crate) fn list(&self) -> Fields {
        Listing::of(|listing| self.body.clone().syntax(listing, 0)).unwrap_or_default()
    }

    fn read(kind: DescriptorKind, bytes: &[u8]) -> Option<Result<Self>> {
        let mut body = Body::blank(kind)?;
        let mut reader = Reader::new(bytes);
        let outcome = body
            .syntax(&mut reader, bytes.len())
            .map_err(|error| error.at(format_args!("the {kind} descriptor")));
        Some(outcome.map(|()| {
            let (_, trailing) = reader.rest();
            Self { body, trailing: trailing.to_vec() }
        }))
    }

    pub(super) fn body_bytes(&self) -> Result<Vec<u8>> {
        let mut writer = Writer::default();
        self.body.clone().syntax(&mut writer, 0)?;
        let bytes = [writer.finish(), self.trailing.clone()].concat();
        let kind = self.kind();
        let length = bytes.len();
        ensure!(
            length <= MAX_BODY,
            Limit,
            "the {kind} descriptor needs {length} bytes, over {MAX_BODY}"
        );
        Ok(bytes)
    }

    fn misplaced(&self, place: &str) -> crate::Error {
        error!(Unsupported, "the {} descriptor has no form for {place}", self.kind())
    }
}

impl From<Body> for Descriptor {
    fn from(body: Body) -> Self {
        Self { body, trailing: Vec::new() }
    }
}

impl fmt::Display for Descriptor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&hex::encode(
            self.to_bytes().or_else(|_| self.to_adaptation_bytes()).unwrap_or_default(),
        ))
    }
}

impl serde::Serialize for Descriptor {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serde_json::json!({"kind": self.kind(), "hex": self.to_string(), "fields": self.list()})
            .serialize(serializer)
    }
}

/// The tag and the content of each descriptor of a loop.
fn tagged(mut bytes: &[u8]) -> impl Iterator<Item = Result<(u8, &[u8])>> {
    std::iter::from_fn(move || {
        let (&tag, rest) = std::mem::take(&mut bytes).split_first()?;
        let parts =
            rest.split_first().and_then(|(&length, rest)| rest.split_at_checked(length.into()));
        let parts =
            parts.ok_or_else(|| error!(Truncated, "descriptor {tag:#04x} runs past its loop"));
        Some(parts.map(|(body, rest)| {
            bytes = rest;
            (tag, body)
        }))
    })
}
