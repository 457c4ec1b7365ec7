//! Strict reading of small documents, where anything unexpected is an error that names its line.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::{Node, Tree};
use crate::base::text;
use crate::error::{ensure, error};
use crate::{Error, Result};

/// An element. Names are held without their namespace prefix.
#[derive(Debug, Default)]
pub(crate) struct Element {
    pub name: String,
    pub line: usize,
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
    /// The character data directly inside, untrimmed.
    pub text: String,
    /// The processing instructions directly inside.
    pub instructions: Vec<String>,
    /// The attributes that a reader has looked for, which are thus the ones that it allows.
    pub sought: RefCell<BTreeSet<&'static str>>,
}

impl Element {
    pub fn parse(document: &str) -> Result<Self> {
        Ok(Self::of(Tree::parse(document)?.root()))
    }

    /// As [`Self::parse`], unless the document has more than `limit` bytes.
    pub fn parse_within(document: &str, limit: u64) -> Result<Self> {
        let is_within = document.len() as u64 <= limit;
        ensure!(is_within, Limit, "the document is larger than {} MiB", limit >> 20);
        Self::parse(document)
    }

    fn of(node: Node<'_>) -> Self {
        Self {
            name: node.name().into(),
            line: node.line().unwrap_or(0),
            attributes: node.attributes().map(|(key, value)| (key.into(), value.into())).collect(),
            children: node.children().map(Self::of).collect(),
            text: node.spaced_text().into(),
            instructions: node.instructions().map(str::to_owned).collect(),
            sought: RefCell::default(),
        }
    }

    /// A fault for each attribute here and inside that no reader has looked for. Those that are
    /// `ignorable`, by element and name, and those of XML's own namespaces have none.
    pub fn unread_attributes(&self, ignorable: &[(&str, &str)]) -> Vec<Error> {
        let mut faults = Vec::new();
        let sought = self.sought.borrow();
        for (name, _) in &self.attributes {
            let is_known = |known: &str| known.eq_ignore_ascii_case(name);
            if name.starts_with("xml")
                || name.to_ascii_lowercase().ends_with("schemalocation")
                || name.contains(':')
                || sought.iter().any(|known| is_known(known))
                || ignorable.iter().any(|(element, known)| self.is(element) && is_known(known))
            {
                continue;
            }
            let allowed = listed(&Vec::from_iter(sought.iter().copied()));
            faults.push(self.locate(error!(
                Malformed,
                "the attribute {name} is unknown and has no effect; allowed here: {allowed}"
            )));
        }
        for child in &self.children {
            faults.extend(child.unread_attributes(ignorable));
        }
        faults
    }

    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    /// Places `error` at this element.
    pub fn locate(&self, error: Error) -> Error {
        error.at(format_args!("line {}: <{}>", self.line, self.name))
    }

    /// The error for an element that does not belong inside `parent`, which takes those `allowed`.
    pub fn unexpected_in(&self, parent: &Self, allowed: &[&str]) -> Error {
        let (parent, allowed) = (&parent.name, listed(allowed));
        self.locate(error!(Malformed, "not an element of <{parent}>; allowed here: {allowed}"))
    }

    /// Refuses children with other names, since a misspelt one would be lost silently.
    pub fn allow(&self, names: &[&str]) -> Result<()> {
        match self.children.iter().find(|child| !names.iter().any(|name| child.is(name))) {
            Some(child) => Err(child.unexpected_in(self, names)),
            None => Ok(()),
        }
    }

    /// What `read` makes of each child of this name.
    pub fn each<T>(&self, name: &str, read: impl FnMut(&Self) -> Result<T>) -> Result<Vec<T>> {
        self.children.iter().filter(|child| child.is(name)).map(read).collect()
    }

    /// As [`Self::each`], inside the child `list`, which may be absent and holds nothing else.
    pub fn list<T>(
        &self,
        list: &str,
        name: &str,
        read: impl FnMut(&Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let Some(list) = self.optional(list)? else { return Ok(Vec::new()) };
        list.allow(&[name])?;
        list.each(name, read)
    }

    /// The text with its spaces, unless an editor has put it on a line of its own.
    pub fn spaced_text(&self) -> &str {
        if self.text.trim_start_matches(' ').starts_with('\n') {
            self.text.trim()
        } else {
            &self.text
        }
    }

    /// The child of this name, which may not be repeated.
    pub fn optional(&self, name: &str) -> Result<Option<&Self>> {
        let mut found = self.children.iter().filter(|child| child.is(name));
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => {
                Err(second.locate(error!(Malformed, "already given on line {}", first.line)))
            }
            (first, _) => Ok(first),
        }
    }

    pub fn required(&self, name: &str) -> Result<&Self> {
        self.optional(name)?.ok_or_else(|| self.locate(error!(Malformed, "<{name}> is missing")))
    }

    /// The trimmed text, as `parse` reads it.
    pub fn value<T>(&self, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        self.allow(&[])?;
        parse(self.text.trim()).map_err(|error| self.locate(error))
    }

    /// The value of the child `name`.
    pub fn get<T>(&self, name: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        self.required(name)?.value(parse)
    }

    /// The value of the child `name`, if there is one.
    pub fn find<T>(&self, name: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
        self.optional(name)?.map(|child| child.value(parse)).transpose()
    }

    /// The value of the attribute `name`, if there is one.
    pub fn find_attribute<T>(
        &self,
        name: &'static str,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        self.sought.borrow_mut().insert(name);
        let found = self.attributes.iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
        (found.map(|(_, value)| parse(value.trim())).transpose())
            .map_err(|error| self.locate(error.at(name)))
    }

    pub fn attribute<T>(
        &self,
        name: &'static str,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> Result<T> {
        self.find_attribute(name, parse)?
            .ok_or_else(|| self.locate(error!(Malformed, "the attribute {name} is missing")))
    }
}

fn listed(names: &[&str]) -> String {
    if names.is_empty() { "none".into() } else { text::join(names, ", ") }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(document: &str) -> String {
        Element::parse(document).unwrap_err().to_string()
    }

    #[test]
    fn text_is_unescaped_and_lines_are_known() {
        let root = Element::parse("<p:a xmlns:p='x'>\r\n<p:b>&lt;&#233;<![CDATA[&]]></p:b></p:a>");
        let child = &root.unwrap().children[0];
        assert_eq!((child.name.as_str(), child.line, child.text.as_str()), ("b", 2, "<é&"));
    }

    #[test]
    fn faults_are_refused_with_their_line() {
        assert!(refusal("<a>\n<b>\n</a>").starts_with("line 3: "));
        assert_eq!(refusal("<a>\n<b>"), "line 2: <b> of line 2 is never closed");
        assert_eq!(refusal(&"<a>".repeat(65)), "line 1: elements are nested more than 64 deep");
        assert_eq!(
            refusal("<!DOCTYPE a [<!ENTITY e SYSTEM 'other.txt'>]>\n<a>&e;</a>"),
            "line 2: the entity \"e\" is not expanded"
        );
    }
}
