//! Stores tags and texts in a tree. A document repeats itself, and what came lately is neither
//! parsed nor stored again.

use quick_xml::events::BytesStart;

use super::recent::Recent;
use super::tree::{Attribute, Tag, TagId, TextId, Tree};
use crate::base::simd::{are_equal, find_near};
use crate::error::{ensure, error};
use crate::{Error, Result};

const MAX_ATTRIBUTES: u16 = 256;
const SPACES: [u8; 4] = *b" \t\r\n";

/// The content of a tag is its name and its attributes, as they are written.
pub(super) struct Interner {
    recent_texts: Recent<TextId>,
    /// By their content.
    recent_tags: Recent<TagId>,
    /// By name, a tag whose keys the next of that name is likely to have.
    models: Recent<TagId>,
}

impl Interner {
    pub fn new() -> Self {
        Self { recent_texts: Recent::new(), recent_tags: Recent::new(), models: Recent::new() }
    }

    #[inline]
    pub fn text(&mut self, tree: &mut Tree, text: &str) -> TextId {
        if let Some(id) = self.recent_texts.get(text.as_bytes()) {
            return id;
        }
        let id = tree.store(text);
        self.recent_texts.insert(text.as_bytes(), id);
        id
    }

    /// Reads a tag that is the same as a recent one, or differs from it only in plain values.
    #[inline]
    pub fn familiar_tag(&mut self, tree: &mut Tree, content: &str) -> Option<TagId> {
        if let Some(id) = self.recent_tags.get(content.as_bytes()) {
            return Some(id);
        }
        let name = name_of(content);
        let model = tree.tags[self.models.get(name.as_bytes())?.index()];
        let first_attribute = tree.attributes.len();
        if read_attributes_like(tree, model, &content[name.len()..]).is_none() {
            tree.attributes.truncate(first_attribute);
            return None;
        }
        let id = tree.store_tag(Tag { first_attribute: first_attribute as u32, ..model });
        self.recent_tags.insert(content.as_bytes(), id);
        self.models.insert(name.as_bytes(), id);
        Some(id)
    }

    /// Reads any tag.
    pub fn new_tag(&mut self, tree: &mut Tree, content: &str) -> Result<TagId> {
        let name = name_of(content);
        let colon = name.bytes().take(u8::MAX.into()).position(|byte| byte == b':');
        let prefix = colon.map_or(0, |colon| colon + 1);
        ensure!(prefix < name.len(), Malformed, "an element has no name");
        let first_attribute = tree.attributes.len();
        let mut tag = Tag {
            name: self.text(tree, name),
            prefix: prefix as u8,
            first_attribute: first_attribute as u32,
            attributes: 0,
            is_shared: true,
        };
        let start = BytesStart::from_content(content, name.len());
        // The reader's own check for repeats allocates.
        for attribute in start.attributes().with_checks(false) {
            ensure!(
                tag.attributes < MAX_ATTRIBUTES,
                Limit,
                "more than {MAX_ATTRIBUTES} attributes"
            );
            let attribute = attribute.map_err(malformed)?;
            let key = attribute.key.into_inner();
            let is_repeat =
                tree.attributes[first_attribute..].iter().any(|known| tree.bytes(known.key) == key);
            ensure!(!is_repeat, Malformed, "the attribute {} is given twice", key.escape_ascii());
            let value = String::from_utf8_lossy(&attribute.value);
            let value = if value.contains('&') {
                let unescaped = attribute.decode_and_unescape_value(start.decoder());
                self.text(tree, &unescaped.map_err(malformed)?)
            } else {
                self.text(tree, &value)
            };
            let key = self.text(tree, &String::from_utf8_lossy(key));
            tree.attributes.push(Attribute { key, value });
            tag.attributes += 1;
        }
        let id = tree.store_tag(tag);
        self.recent_tags.insert(content.as_bytes(), id);
        // A quote anywhere but around a value would change where a tag like this one ends.
        let quotes = content.bytes().filter(|&byte| byte == b'"').count();
        if quotes == 2 * usize::from(tag.attributes) && !content.contains('\'') {
            self.models.insert(name.as_bytes(), id);
        }
        Ok(id)
    }
}

#[inline]
fn name_of(content: &str) -> &str {
    &content[..find_near(content.as_bytes(), SPACES).unwrap_or(content.len())]
}

/// Appends the attributes that `written` has, if each is ` key="value"` with the key of `model`.
fn read_attributes_like(tree: &mut Tree, model: Tag, written: &str) -> Option<()> {
    let bytes = written.as_bytes();
    let spaces_at = |at: usize| bytes[at..].iter().take_while(|byte| SPACES.contains(byte)).count();
    let mut at = 0;
    for index in model.attribute_range() {
        let Attribute { key, mut value } = tree.attributes[index];
        let name = tree.bytes(key);
        at += spaces_at(at);
        let (found, after) = bytes[at..].split_at_checked(name.len())?;
        let after = after.strip_prefix(b"=\"")?;
        let length = find_near(after, [b'"', b'&'])?;
        if !are_equal(found, name) || after[length] != b'"' {
            return None;
        }
        let start = bytes.len() - after.len();
        if !are_equal(tree.bytes(value), &after[..length]) {
            value = tree.store(&written[start..start + length]);
        }
        tree.attributes.push(Attribute { key, value });
        at = start + length + 1;
    }
    (at + spaces_at(at) == bytes.len()).then_some(())
}

pub(super) fn malformed(cause: impl std::fmt::Display) -> Error {
    error!(Malformed, "{cause}")
}
