//! Following references. Each walk visits an element once, so loops and shared branches cost nothing.

use std::collections::{HashMap, HashSet};

use super::{Document, Element, Kind, Time};
use crate::Result;

/// Deeper nesting is refused.
const MAX_NESTING: usize = 64;

impl<'a> Element<'a> {
    /// This object or pack, and all that are nested in it, in document order.
    pub fn nested(self) -> Vec<Self> {
        self.kind().map_or(Vec::new(), |kind| closure([self], kind))
    }

    /// The objects of a programme or a content, nested ones included.
    pub fn objects(self) -> Vec<Self> {
        let owners = std::iter::once(self).chain(self.references(Kind::Content));
        closure(owners.flat_map(|owner| owner.references(Kind::Object)), Kind::Object)
    }

    /// This object, and the alternatives that it lists.
    pub(crate) fn complementary_group(self) -> impl Iterator<Item = Self> + Clone {
        std::iter::once(self).chain(self.follow("audioComplementaryObjectIDRef"))
    }

    /// The channels of a pack and of those nested in it, each with the pack that lists it.
    pub fn channels(self) -> Vec<(Self, Self)> {
        self.nested()
            .into_iter()
            .flat_map(|pack| pack.references(Kind::Channel).map(move |channel| (pack, channel)))
            .collect()
    }

    /// When an object starts and ends. What is not given or not readable is the whole of time.
    pub fn span(self) -> std::ops::Range<Time> {
        let start = self.time("start").ok().flatten().unwrap_or_default();
        start..self.time("duration").ok().flatten().map_or(Time::NEVER, |duration| start + duration)
    }
}

fn closure<'a>(roots: impl IntoIterator<Item = Element<'a>>, kind: Kind) -> Vec<Element<'a>> {
    let mut pending = Vec::from_iter(roots);
    let mut seen = HashSet::new();
    let mut found = Vec::new();
    pending.reverse();
    while let Some(element) = pending.pop() {
        if seen.insert(element) {
            let end = pending.len();
            pending.extend(element.references(kind));
            pending[end..].reverse();
            found.push(element);
        }
    }
    found
}

impl Document {
    /// The most levels of objects or packs, and the element at their top. Common packs add none.
    ///
    /// Fails with an element that is part of a loop, or is nested too deeply.
    pub(crate) fn nesting(&self, kind: Kind) -> Result<Option<(usize, Element<'_>)>, Element<'_>> {
        fn levels<'a>(
            element: Element<'a>,
            kind: Kind,
            depth: usize,
            known: &mut HashMap<Element<'a>, Option<usize>>,
        ) -> Result<usize, Element<'a>> {
            if let Some(&count) = known.get(&element).or((depth > MAX_NESTING).then_some(&None)) {
                return count.ok_or(element);
            }
            known.insert(element, None);
            let mut children = element.references(kind).filter(|child| !child.is_common());
            let count = 1 + children.try_fold(0, |most, child| {
                levels(child, kind, depth + 1, known).map(|count| count.max(most))
            })?;
            known.insert(element, Some(count));
            if count > MAX_NESTING { Err(element) } else { Ok(count) }
        }
        let mut known = HashMap::new();
        let mut own = self.elements(kind).filter(|element| !element.is_common());
        own.try_fold(None, |deepest: Option<(usize, _)>, element| {
            let count = levels(element, kind, 0, &mut known)?;
            Ok(deepest.filter(|(most, _)| *most >= count).or(Some((count, element))))
        })
    }

    /// Fails if objects or packs are nested in a loop.
    pub(crate) fn refuse_loops(&self) -> Result<()> {
        let check = |kind| {
            self.nesting(kind).map(drop).map_err(|element| {
                element.fault(format_args!("is nested in a loop, or over {MAX_NESTING} deep"))
            })
        };
        check(Kind::Object).and(check(Kind::Pack))
    }

    /// The objects that any programme has, nested ones included.
    pub(crate) fn objects_in_programmes(&self) -> Vec<Element<'_>> {
        let programmes = self.elements(Kind::Programme);
        let contents =
            closure(programmes.flat_map(|each| each.references(Kind::Content)), Kind::Content);
        closure(contents.into_iter().flat_map(|each| each.references(Kind::Object)), Kind::Object)
    }

    /// `objects`, and then the members of each complementary group that one of them is in.
    pub(crate) fn with_alternatives<'a>(
        &'a self,
        mut objects: Vec<Element<'a>>,
    ) -> Vec<Element<'a>> {
        let given: HashSet<_> = objects.iter().copied().collect();
        for first in self.elements(Kind::Object) {
            if first.complementary_group().any(|member| given.contains(&member)) {
                objects
                    .extend(first.complementary_group().filter(|member| !given.contains(member)));
            }
        }
        objects
    }

    /// The objects that no other object holds.
    pub(crate) fn top_objects(&self) -> Vec<Element<'_>> {
        let held: HashSet<_> = self
            .elements(Kind::Object)
            .flat_map(|object| object.references(Kind::Object))
            .collect();
        self.elements(Kind::Object).filter(|object| !held.contains(object)).collect()
    }

    /// For each of the document's channels, how long the longest object that plays it lasts. Its
    /// blocks have to cover that, or the object would fall silent.
    pub(super) fn longest_uses(&self) -> Vec<(Element<'_>, Option<Time>)> {
        let mut by_pack = HashMap::new();
        for object in self.elements(Kind::Object) {
            let duration = object.time("duration").ok().flatten().unwrap_or(Time::NEVER);
            for pack in object.references(Kind::Pack).filter(|pack| !pack.is_common()) {
                let longest = by_pack.entry(pack).or_insert(duration);
                *longest = duration.max(*longest);
            }
        }
        let mut by_channel = HashMap::new();
        for (pack, duration) in by_pack {
            for (_, channel) in pack.channels() {
                let longest = by_channel.entry(channel).or_insert(duration);
                *longest = duration.max(*longest);
            }
        }
        let with_duration = |channel| {
            (channel, by_channel.get(&channel).copied().filter(|&each| each < Time::NEVER))
        };
        self.own(Kind::Channel).map(with_duration).collect()
    }

    /// For each of the document's channels, the first object that plays it.
    pub(crate) fn players(&self) -> HashMap<Element<'_>, Element<'_>> {
        let mut players = HashMap::new();
        let mut seen = HashSet::new();
        for object in self.elements(Kind::Object) {
            for (_, channel) in object
                .references(Kind::Pack)
                .filter(|&pack| !pack.is_common() && seen.insert(pack))
                .flat_map(Element::channels)
            {
                players.entry(channel).or_insert(object);
            }
        }
        players
    }
}
