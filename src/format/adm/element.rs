//! A typed view of one element.

use std::fmt;

use super::kind::is_common_id;
use super::{Document, Kind, Time, Type};
use crate::base::text;
use crate::base::xml::{Node, NodeId};
use crate::error::{ensure, error};
use crate::{Error, Result};

/// 80 dB.
pub(super) const MAX_GAIN: f64 = 1e4;

/// An element of a document, at any depth.
#[derive(Clone, Copy)]
pub struct Element<'a> {
    pub(super) document: &'a Document,
    pub(crate) node: Node<'a>,
}

impl Document {
    /// `audioFormatExtended`.
    pub fn root(&self) -> Element<'_> {
        self.element(self.root)
    }

    /// The `frameHeader`, if this is a frame of serial ADM.
    pub fn frame_header(&self) -> Option<Element<'_>> {
        self.element(self.tree.root().id).child("frameHeader")
    }

    /// The document's own elements of a kind, in its order.
    pub fn elements(&self, kind: Kind) -> impl Iterator<Item = Element<'_>> + Clone {
        self.elements[kind as usize].iter().map(|&id| self.element(id))
    }

    pub(crate) fn element(&self, id: NodeId) -> Element<'_> {
        Element { document: self, node: self.tree.node(id) }
    }

    pub(super) fn register(&mut self, id: NodeId) {
        let element = self.element(id);
        if let Some(kind) = element.kind() {
            self.index.entry((kind, element.id().to_ascii_uppercase())).or_insert(id);
            self.elements[kind as usize].push(id);
        }
    }
}

impl PartialEq for Element<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Element<'_> {}

impl std::hash::Hash for Element<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

impl fmt::Debug for Element<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{} {}>", self.tag(), self.id())
    }
}

impl<'a> Element<'a> {
    fn key(self) -> (*const Document, NodeId) {
        (self.document, self.node.id)
    }

    /// The name of the XML element, without a prefix.
    #[inline]
    pub fn tag(self) -> &'a str {
        self.node.name()
    }

    /// Which of the main elements it is.
    pub fn kind(self) -> Option<Kind> {
        Kind::of_element(self.tag())
    }

    /// The id of a main element or of a block. It is empty if there is none.
    pub fn id(self) -> &'a str {
        self.attribute(self.kind().map_or("audioBlockFormatID", |kind| kind.names().id))
            .unwrap_or_default()
    }

    /// The name of a main element.
    pub fn name(self) -> Option<&'a str> {
        self.attribute(self.kind()?.names().name)
    }

    /// The language of a programme or a content.
    pub fn language(self) -> Option<&'a str> {
        self.attribute("audioProgrammeLanguage").or(self.attribute("audioContentLanguage"))
    }

    /// The line of the document that it starts on.
    pub fn line(self) -> Option<usize> {
        self.node.line()
    }

    /// Whether its id is one of those reserved for the common definitions.
    pub fn is_common(self) -> bool {
        is_common_id(self.id())
    }

    /// The type of a pack or a channel: by label, by definition, or else by its id.
    pub fn type_(self) -> Option<Type> {
        (self.attribute("typeLabel").and_then(Type::of_label))
            .or_else(|| self.attribute("typeDefinition")?.parse().ok())
            .or_else(|| Type::of_label(self.id().get(3..7)?))
    }

    /// The text inside, trimmed.
    #[inline]
    pub fn text(self) -> &'a str {
        self.node.text()
    }

    /// An attribute's value, trimmed.
    #[inline]
    pub fn attribute(self, name: &str) -> Option<&'a str> {
        self.node.attribute(name)
    }

    /// The elements directly inside.
    #[inline]
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        self.node.children().map(move |node| Self { node, ..self })
    }

    /// The children with the name `tag`.
    #[inline]
    pub fn all(self, tag: &'a str) -> impl Iterator<Item = Self> + Clone {
        self.children().filter(move |child| child.node.has_name(tag))
    }

    /// The first child with the name `tag`.
    pub fn child(self, tag: &'a str) -> Option<Self> {
        self.all(tag).next()
    }

    /// The blocks of a channel.
    pub fn blocks(self) -> impl Iterator<Item = Self> + Clone {
        self.all("audioBlockFormat")
    }

    /// The number in a block's id, if the rest of the id is that of its `channel`.
    pub(super) fn number_in(self, channel: Self) -> Option<u64> {
        let (digits, number) = self.id().strip_prefix("AB_")?.rsplit_once('_')?;
        let is_own = digits.eq_ignore_ascii_case(channel.id().get(3..).unwrap_or_default());
        u64::from_str_radix(number, 16).ok().filter(|_| is_own)
    }

    /// An attribute that is a time.
    pub fn time(self, name: &str) -> Result<Option<Time>> {
        self.parsed(name, str::parse)
    }

    /// A time that may be negative, as `lstart` is in a block that began in an earlier frame.
    pub(super) fn signed_time(self, name: &str) -> Result<Option<Time>> {
        self.parsed(name, |text| match text.strip_prefix('-') {
            Some(length) => Ok(Time::ZERO - length.parse()?),
            None => text.parse(),
        })
    }

    /// An attribute that is a finite number.
    pub fn number(self, name: &str) -> Result<Option<f64>> {
        self.parsed(name, finite)
    }

    /// The text as a finite number.
    pub fn value(self) -> Result<f64> {
        finite(self.text()).map_err(|error| self.locate(error))
    }

    /// The number in the child `tag`.
    pub fn value_of(self, tag: &'a str) -> Result<Option<f64>> {
        self.child(tag).map(Self::value).transpose()
    }

    /// Whether the child `tag` is there and set.
    pub fn flag(self, tag: &'a str) -> bool {
        self.child(tag).is_some_and(Self::is_set)
    }

    pub(crate) fn is_set(self) -> bool {
        matches!(self.text(), "1" | "true")
    }

    /// The linear gain that this element gives in `text`, by its `gainUnit`.
    pub(crate) fn gain_in(self, text: &str) -> Result<f64> {
        let is_db = self.attribute("gainUnit").is_some_and(|unit| unit.eq_ignore_ascii_case("dB"));
        let gain = if is_db {
            text::decibels(text).map(|db| 10f64.powf(db / 20.0))
        } else {
            text::number(text)
        };
        let usable = |gain: f64| {
            ensure!(gain.abs() <= MAX_GAIN, Limit, "the gain is over {MAX_GAIN}");
            Ok(gain)
        };
        gain.and_then(usable).map_err(|error| self.locate(error))
    }

    /// The linear gain of a block or an object, which is 0 if that is muted.
    pub fn gain(self) -> Result<f64> {
        let gain = self.child("gain").map_or(Ok(1.0), |gain| gain.gain_in(gain.text()))?;
        Ok(if self.flag("mute") { 0.0 } else { gain })
    }

    /// The integrated loudness of a programme or a content, in LUFS.
    pub fn loudness(self) -> Option<f64> {
        self.all("loudnessMetadata")
            .find_map(|loudness| loudness.value_of("integratedLoudness").ok()?)
    }

    /// Places `error` at this element.
    pub(crate) fn locate(self, error: Error) -> Error {
        let error = error.at(Some(self.id()).filter(|id| !id.is_empty()).unwrap_or(self.tag()));
        match self.line() {
            Some(line) => error.at(format_args!("line {line}")),
            None => error,
        }
    }

    pub(crate) fn fault(self, cause: impl fmt::Display) -> Error {
        self.locate(error!(Malformed, "{cause}"))
    }

    fn parsed<T>(self, name: &str, parse: impl Fn(&str) -> Result<T>) -> Result<Option<T>> {
        self.attribute(name).map(parse).transpose().map_err(|error| self.locate(error.at(name)))
    }
}

fn finite(written: &str) -> Result<f64> {
    let number = text::number(written)?;
    ensure!(number.is_finite(), Malformed, "{} is not finite", text::quoted(written));
    Ok(number)
}
