//! The KLV set of ST 2109, as Dolby's tools write it.

use crc_fast::CrcAlgorithm;
use serde_json::json;

use super::Payload;
use super::kinds::Kinds;
use super::payload::tag;
use crate::base::bits::{Fields, Listing};
use crate::base::klv;
use crate::error::{ensure, error};
use crate::{Error, ErrorKind, Result};

const CONFIGURATION_TAG: u64 = 0x01;
const CRC_TAG: u64 = 0x03;
/// The tag and the length that the CRC item starts with.
const CRC_HEADER: [u8; 2] = [CRC_TAG as u8, 4];
/// A BER length in three bytes, which are yet to be filled in.
const BLANK_LENGTH: [u8; 4] = [0x83, 0, 0, 0];

/// What the label of every payload starts with. The next byte is the payload's own tag.
const LABEL_PREFIX: [u8; 11] = [0x06, 0x0e, 0x2b, 0x34, 4, 1, 1, 0x0d, 4, 4, 2];

/// The key and a length of four bytes.
pub(super) const HEADER_BYTES: usize = klv::KEY_BYTES + 4;
pub(super) const CRC_BYTES: usize = 6;
pub(super) const MAX_SET: usize = 1 << 20;
const MAX_DYNAMIC_TAGS: usize = 256;

/// The key of a set.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Key {
    /// The key of ST 2109.
    #[default]
    Smpte,
    /// Dolby's private one, from before the standard.
    Dolby,
}

impl Key {
    /// The sixteen bytes.
    pub fn bytes(self) -> [u8; 16] {
        let item =
            if self == Self::Smpte { [0x0c, 0x04, 0x01, 0x00] } else { [0x0e, 0x09, 0x07, 0x01] };
        let mut key = [0x06, 0x0e, 0x2b, 0x34, 2, 5, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0];
        key[8..12].copy_from_slice(&item);
        key
    }

    /// The key that `bytes` start with.
    pub fn at_start_of(bytes: &[u8]) -> Option<Self> {
        [Self::Smpte, Self::Dolby].into_iter().find(|key| bytes.starts_with(&key.bytes()))
    }
}

/// The container configuration.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Configuration {
    /// Carried along, and moves nothing.
    pub sample_offset: u16,
    /// Tags, each with the label of what it stands for.
    pub dynamic_tags: Vec<(u64, [u8; 16])>,
}

impl Configuration {
    fn read(mut bytes: &[u8]) -> Result<Self> {
        let cut = || error!(Truncated, "the container configuration is cut off");
        let (&offset, rest) = bytes.split_first_chunk().ok_or_else(cut)?;
        let mut configuration =
            Self { sample_offset: u16::from_be_bytes(offset), dynamic_tags: Vec::new() };
        bytes = rest;
        while !bytes.is_empty() {
            ensure!(
                configuration.dynamic_tags.len() < MAX_DYNAMIC_TAGS,
                Limit,
                "more than {MAX_DYNAMIC_TAGS} dynamic tags"
            );
            let tag = klv::take_length(&mut bytes)?;
            let (&label, rest) = bytes.split_first_chunk().ok_or_else(cut)?;
            configuration.dynamic_tags.push((tag, label));
            bytes = rest;
        }
        Ok(configuration)
    }

    pub(super) fn append(&self, output: &mut Vec<u8>) {
        let mut bytes = self.sample_offset.to_be_bytes().to_vec();
        for (tag, label) in &self.dynamic_tags {
            klv::put_length(*tag, &mut bytes);
            bytes.extend(label);
        }
        append_item(CONFIGURATION_TAG, &bytes, output);
    }

    /// The own tag of the payload that `tag` stands for.
    fn resolve(&self, tag: u64) -> Option<u8> {
        match self.dynamic_tags.iter().find(|(listed, _)| *listed == tag) {
            Some((_, label)) => label.strip_prefix(&LABEL_PREFIX).map(|rest| rest[0]),
            None => tag.try_into().ok(),
        }
    }

    /// The tag to write a payload under: its own, unless that has been given another meaning.
    pub(super) fn tag_for(&self, own: u8) -> u64 {
        let mut candidates =
            [own.into()].into_iter().chain(self.dynamic_tags.iter().map(|(tag, _)| *tag));
        candidates.find(|&tag| self.resolve(tag) == Some(own)).unwrap_or(own.into())
    }
}

/// One item of a set.
#[derive(Debug, Clone, PartialEq)]
pub enum Item {
    /// A payload, and the tag it came under.
    Payload(u64, Payload),
    /// A tag and data that are not understood.
    Unknown(u64, Vec<u8>),
}

/// One KLV set: a whole model, or one burst's share of it.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Set {
    /// The key.
    pub key: Key,
    /// The configuration, which comes first.
    pub configuration: Option<Configuration>,
    /// The items in order.
    pub items: Vec<Item>,
    /// Whether a CRC ends the set.
    pub has_crc: bool,
}

impl Set {
    /// Reads one set, and any zero fill after it.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        Self::parse_after(bytes, |_| None)
    }

    /// As [`Self::parse`]. `is_bed` knows the elements of the frame's earlier sets, without which
    /// a HED stays unknown.
    pub(super) fn parse_after(bytes: &[u8], is_bed: impl Fn(u16) -> Option<bool>) -> Result<Self> {
        let (key, value, fill) = split(bytes)?;
        ensure!(
            fill.iter().all(|&byte| byte == 0),
            Malformed,
            "the set is followed by more than zero fill"
        );
        let (raw_items, has_crc) = read_items(value)?;
        let configuration = raw_items.iter().find(|(tag, _)| *tag == CONFIGURATION_TAG);
        let configuration =
            configuration.map(|(_, bytes)| Configuration::read(bytes)).transpose()?;

        let tags = configuration.clone().unwrap_or_default();
        let mut items = Vec::with_capacity(raw_items.len());
        let mut kinds = Kinds::default();
        for (tag, bytes) in raw_items.into_iter().filter(|(tag, _)| *tag != CONFIGURATION_TAG) {
            let mut payload = tags.resolve(tag).and_then(Payload::blank);
            if let Some(blank) = &mut payload {
                let is_read = blank.read(bytes, |id| kinds.is_bed(id).or_else(|| is_bed(id)));
                let is_read = is_read.map_err(|error| error.at(blank.name()))?;
                kinds.note(blank);
                payload.take_if(|_| !is_read);
            }
            items.push(payload.map_or_else(
                || Item::Unknown(tag, bytes.to_vec()),
                |payload| Item::Payload(tag, payload),
            ));
        }
        Ok(Self { key, configuration, items, has_crc })
    }

    /// The payloads in order.
    pub fn payloads(&self) -> impl Iterator<Item = &Payload> {
        self.items.iter().filter_map(|item| match item {
            Item::Payload(_, payload) => Some(payload),
            Item::Unknown(..) => None,
        })
    }

    /// The items that are not payloads of RDD 49. A HED that could not be read is not among them.
    pub(super) fn foreign_items(&self) -> impl Iterator<Item = (u64, &[u8])> {
        let resolve = |tag| {
            self.configuration.as_ref().map_or(u8::try_from(tag).ok(), |tags| tags.resolve(tag))
        };
        self.items.iter().filter_map(move |item| match item {
            Item::Unknown(tag, bytes) if resolve(*tag) != Some(tag::HED) => {
                Some((*tag, &bytes[..]))
            }
            _ => None,
        })
    }

    /// The bytes, without fill.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        self.clone().into_bytes()
    }

    pub(crate) fn into_bytes(self) -> Result<Vec<u8>> {
        let mut bytes = begin(self.key);
        if let Some(configuration) = &self.configuration {
            configuration.append(&mut bytes);
        }
        append_items(self.items, &mut bytes)?;
        // Items that end as a CRC does would read as a broken one, unless a true one follows.
        let is_broken_crc = |error: Error| error.kind() == ErrorKind::Checksum;
        let needs_crc =
            self.has_crc || read_items(&bytes[HEADER_BYTES..]).is_err_and(is_broken_crc);
        end(bytes, needs_crc)
    }

    /// The bytes as files and bursts hold them, filled with zeros to a multiple of ten.
    pub fn to_filled_bytes(&self) -> Result<Vec<u8>> {
        self.to_bytes().map(filled)
    }

    /// Every raw code under the standard's name. `bytes` are those the set was read from.
    pub(crate) fn list(&self, bytes: &[u8]) -> Result<Fields> {
        let configuration = self.configuration.clone().unwrap_or_default();
        let tags = configuration
            .dynamic_tags
            .iter()
            .map(|(tag, label)| json!({"tag": tag, "ul": hex::encode(label)}));
        let crc = split(bytes)?.1.last_chunk::<4>().filter(|_| self.has_crc).map(hex::encode);
        let mut listing = Listing::default();
        listing.note(
            "container",
            json!({
                "key": hex::encode(self.key.bytes()),
                "sample_offset": configuration.sample_offset,
                "dynamic_tags": tags.collect::<Vec<_>>(),
                "crc": crc,
            }),
        );
        for item in &self.items {
            match item {
                Item::Payload(_, payload) => listing.append("payloads", payload.list()?),
                Item::Unknown(tag, data) => {
                    listing.append("unknown", json!({"tag": tag, "data": hex::encode(data)}))
                }
            }
        }
        Ok(listing.fields)
    }
}

/// The key, the value, and what follows.
fn split(bytes: &[u8]) -> Result<(Key, &[u8], &[u8])> {
    let key =
        Key::at_start_of(bytes).ok_or_else(|| error!(Malformed, "not the key of a PMD set"))?;
    let mut rest = &bytes[klv::KEY_BYTES..];
    let length = klv::take_length(&mut rest)?;
    ensure!(length <= MAX_SET as u64, Limit, "the set has {length} bytes, over {MAX_SET}");
    let found = rest.len();
    let (value, fill) = (rest.split_at_checked(length as usize))
        .ok_or_else(|| error!(Truncated, "the set has {found} of its {length} bytes"))?;
    Ok((key, value, fill))
}

type RawItem<'a> = (u64, &'a [u8]);

/// The items before the CRC, and whether there is one. Tags are coded as lengths are.
fn read_items(value: &[u8]) -> Result<(Vec<RawItem<'_>>, bool)> {
    // The CRC is found from the end, so that damage to a length cannot hide it.
    let has_crc = value.last_chunk::<CRC_BYTES>().is_some_and(|item| item.starts_with(&CRC_HEADER));
    let is_intact = has_crc && crc(value) == 0;
    let mut rest = value;
    let mut items = Vec::with_capacity(16);
    let outcome = (|| {
        while !rest.is_empty() {
            let tag = klv::take_length(&mut rest)?;
            let length = klv::take_length(&mut rest)?;
            let data = rest.split_off(..length.try_into().unwrap_or(usize::MAX));
            items.push((
                tag,
                data.ok_or_else(|| {
                    error!(Truncated, "item {tag:#x} of {length} bytes runs past the set")
                })?,
            ));
        }
        Ok(())
    })();
    let ends_in_crc = items.last().is_some_and(|(tag, _)| *tag == CRC_TAG);
    // The CRC also shows itself if its own tag or length is all that is damaged.
    let is_disguised = !has_crc
        && value
            .split_last_chunk::<CRC_BYTES>()
            .is_some_and(|(body, item)| crc(&[body, &CRC_HEADER, &item[2..]].concat()) == 0);
    ensure!(
        is_intact || !(has_crc || ends_in_crc || is_disguised),
        Checksum,
        "the set fails its CRC"
    );
    // A dropout leaves zeros, which would read as items of tag 0.
    ensure!(
        items.iter().all(|(tag, _)| *tag != 0),
        Malformed,
        "the set has zeros where an item should be"
    );
    items.truncate(items.len() - usize::from(ends_in_crc));
    outcome.and(Ok((items, ends_in_crc)))
}

fn crc(bytes: &[u8]) -> u32 {
    crc_fast::checksum(CrcAlgorithm::Crc32Mpeg2, bytes) as u32
}

/// The start of a set, whose length [`end`] fills in.
pub(super) fn begin(key: Key) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(800);
    bytes.extend(key.bytes());
    bytes.extend(BLANK_LENGTH);
    bytes
}

pub(super) fn append_items(
    items: impl IntoIterator<Item = Item>,
    output: &mut Vec<u8>,
) -> Result<()> {
    for item in items {
        match item {
            Item::Payload(tag, payload) => {
                let name = payload.name();
                append_item(tag, &payload.into_bytes().map_err(|error| error.at(name))?, output);
            }
            Item::Unknown(tag, data) => append_item(tag, &data, output),
        }
    }
    Ok(())
}

pub(super) fn append_item(tag: u64, data: &[u8], output: &mut Vec<u8>) {
    klv::put_length(tag, output);
    klv::put_length(data.len() as u64, output);
    output.extend(data);
}

pub(super) fn end(mut bytes: Vec<u8>, with_crc: bool) -> Result<Vec<u8>> {
    if with_crc {
        bytes.extend(CRC_HEADER);
        bytes.extend(crc(&bytes[HEADER_BYTES..]).to_be_bytes());
    }
    let length = bytes.len() - HEADER_BYTES;
    ensure!(length <= MAX_SET, Limit, "the set has {length} bytes, over {MAX_SET}");
    bytes[HEADER_BYTES - 3..HEADER_BYTES].copy_from_slice(&(length as u32).to_be_bytes()[1..]);
    Ok(bytes)
}

/// Ten bytes are two pairs of 20-bit words.
pub(super) fn filled(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.resize(bytes.len().next_multiple_of(10), 0);
    bytes
}
