//! The local sets of a header, and the references between them.

use std::collections::BTreeMap;

type Label = [u8; 16];

const INSTANCE_UID: u16 = 0x3c0a;
/// A batch starts with the number of its entries and their size.
const BATCH_HEADER_BYTES: usize = 8;

#[derive(Default)]
pub(super) struct Sets {
    all: Vec<Set>,
    by_uid: BTreeMap<Label, usize>,
    labels: BTreeMap<u16, Label>,
}

pub(super) struct Set {
    pub kind: u16,
    bytes: Vec<u8>,
}

impl Sets {
    pub fn add_primer(&mut self, value: &[u8]) {
        for &[high, low, label @ ..] in
            value.get(BATCH_HEADER_BYTES..).unwrap_or_default().as_chunks::<18>().0
        {
            self.labels.insert(u16::from_be_bytes([high, low]), label);
        }
    }

    pub fn add(&mut self, kind: u16, value: &[u8]) {
        let set = Set { kind, bytes: value.to_vec() };
        if let Some(uid) = set.fixed(INSTANCE_UID) {
            self.by_uid.insert(uid, self.all.len());
        }
        self.all.push(set);
    }

    pub fn of_kind(&self, kind: u16) -> impl Iterator<Item = &Set> {
        self.all.iter().filter(move |set| set.kind == kind)
    }

    /// The sets that an item refers to, by itself or as a batch.
    pub fn targets<'a>(&'a self, item: &'a [u8]) -> impl Iterator<Item = &'a Set> {
        let uids = item[item.len() % size_of::<Label>()..].as_chunks().0;
        uids.iter().filter_map(|uid| Some(&self.all[*self.by_uid.get(uid)?]))
    }

    /// The sets of a `kind` that any item of `set` refers to.
    pub fn children<'a>(&'a self, set: &'a Set, kind: u16) -> impl Iterator<Item = &'a Set> {
        set.items().flat_map(|(_, item)| self.targets(item)).filter(move |child| child.kind == kind)
    }

    /// An item with a dynamic tag, by the bytes of its label from the ninth on.
    pub fn labelled<'a>(&self, set: &'a Set, label: &[u8]) -> Option<&'a [u8]> {
        let is_it = |tag: &u16| self.labels.get(tag).is_some_and(|own| own[8..].starts_with(label));
        set.items().find(|(tag, _)| is_it(tag)).map(|(_, item)| item)
    }
}

impl Set {
    fn items(&self) -> impl Iterator<Item = (u16, &[u8])> {
        let mut rest = &self.bytes[..];
        std::iter::from_fn(move || {
            let &[a, b, c, d] = rest.split_off(..4)? else { return None };
            Some((
                u16::from_be_bytes([a, b]),
                rest.split_off(..usize::from(u16::from_be_bytes([c, d])))?,
            ))
        })
    }

    pub fn item(&self, tag: u16) -> Option<&[u8]> {
        self.items().find(|(own, _)| *own == tag).map(|(_, item)| item)
    }

    pub fn fixed<const N: usize>(&self, tag: u16) -> Option<[u8; N]> {
        self.item(tag)?.try_into().ok()
    }

    pub fn number(&self, tag: u16) -> Option<u32> {
        self.fixed(tag).map(u32::from_be_bytes)
    }

    pub fn fraction(&self, tag: u16) -> Option<(u32, u32)> {
        let both = u64::from_be_bytes(self.fixed(tag)?);
        Some(((both >> 32) as u32, both as u32))
    }
}
