//! Indented UTF-8 documents.

use std::fmt::Display;

use quick_xml::escape::{escape, partial_escape};

/// Attributes as pairs of name and unescaped value.
type Attributes<'a> = &'a [(&'a str, &'a dyn Display)];

/// Builds a document, one element a line.
pub(crate) struct Writer {
    text: String,
    depth: usize,
}

impl Writer {
    pub fn new() -> Self {
        Self { text: "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n".into(), depth: 0 }
    }

    /// An element whose children `body` writes.
    pub fn parent(&mut self, name: &str, attributes: Attributes<'_>, body: impl FnOnce(&mut Self)) {
        self.open(name, attributes);
        self.text += ">\n";
        self.depth += 1;
        body(self);
        self.depth -= 1;
        self.indent();
        self.text.extend(["</", name, ">\n"]);
    }

    /// An element whose children `write` makes of `items`, unless there are none.
    pub fn list<T>(
        &mut self,
        name: &str,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T),
    ) {
        let mut items = items.into_iter().peekable();
        if items.peek().is_some() {
            self.parent(name, &[], |xml| {
                for item in items {
                    write(xml, item);
                }
            });
        }
    }

    /// An element that holds text.
    pub fn leaf(&mut self, name: &str, value: impl Display) {
        self.leaf_with(name, &[], value);
    }

    pub fn leaf_with(&mut self, name: &str, attributes: Attributes<'_>, value: impl Display) {
        self.open(name, attributes);
        match value.to_string().as_str() {
            "" => self.text += "/>\n",
            value => self.text.extend([">", &escape_text(value), "</", name, ">\n"]),
        }
    }

    /// A processing instruction.
    pub fn instruction(&mut self, content: &str) {
        self.indent();
        self.text.extend(["<?", content, "?>\n"]);
    }

    pub fn finish(self) -> String {
        self.text
    }

    fn open(&mut self, name: &str, attributes: Attributes<'_>) {
        self.indent();
        self.text.extend(["<", name]);
        for (key, value) in attributes {
            self.text.extend([" ", key, "=\"", &escape(value.to_string()), "\""]);
        }
    }

    fn indent(&mut self) {
        self.text.extend(std::iter::repeat_n("  ", self.depth));
    }
}

/// Control characters become references, so that a reader does not take them for layout.
fn escape_text(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in partial_escape(text).chars() {
        if character.is_ascii_control() {
            escaped += &format!("&#{};", u32::from(character));
        } else {
            escaped.push(character)
        }
    }
    escaped
}
