//! Frames of type `full`, each with the blocks that apply to it.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::sync::Arc;

use super::timed_block::TimedBlock;
use crate::base::xml::{NodeId, Printer, Tree};
use crate::format::adm::document::CUSTOM;
use crate::format::adm::{Document, Kind, Time};

pub struct Cutter {
    document: Arc<Document>,
    channels: HashMap<NodeId, Schedule>,
}

/// The blocks of a channel by their time within its objects, and when those start.
struct Schedule {
    origins: Vec<Time>,
    blocks: Vec<TimedBlock>,
    others: Vec<NodeId>,
}

impl Cutter {
    pub fn new(document: Arc<Document>) -> Self {
        let mut channels = HashMap::new();
        for channel in
            document.elements(Kind::Channel).filter(|channel| channel.blocks().nth(1).is_some())
        {
            let span = |block| {
                document
                    .block_span(block, Time::ZERO)
                    .ok()
                    .flatten()
                    .unwrap_or(Time::ZERO..Time::NEVER)
            };
            let mut blocks: Vec<_> = channel
                .blocks()
                .map(|block| TimedBlock { node: block.node.id, span: span(block) })
                .collect();
            blocks.sort_by_key(|block| block.span.start);
            let others = channel
                .children()
                .filter(|child| child.tag() != "audioBlockFormat")
                .map(|child| child.node.id)
                .collect();
            channels.insert(channel.node.id, Schedule { origins: Vec::new(), blocks, others });
        }
        for object in document.elements(Kind::Object) {
            for (_, channel) in object
                .references(Kind::Pack)
                .flat_map(|pack| pack.channels())
                .filter(|(_, channel)| !channel.is_common())
            {
                if let Some(schedule) = channels.get_mut(&channel.node.id) {
                    schedule.origins.push(object.span().start);
                }
            }
        }
        Self { document, channels }
    }

    /// The XML of frame `number`, from 1, which covers `span` of the document's time.
    pub fn frame(&self, number: u64, span: Range<Time>) -> String {
        let header = self.header(number, &span);
        let mut printer = Printer::new(false);
        printer.around(header.root(), |printer| {
            for child in header.root().children() {
                printer.node(child);
            }
            let root = self.document.root().node;
            printer.around(root, |printer| {
                for element in root.children() {
                    match self.channels.get(&element.id) {
                        None => printer.node(element),
                        Some(schedule) => printer.around(element, |printer| {
                            for id in schedule.during(&span) {
                                printer.node(self.document.tree.node(id));
                            }
                        }),
                    }
                }
            });
            // It holds the settings of Dolby E. Inside the root it has been printed already.
            if let Some(custom) = self
                .document
                .beside_root(CUSTOM)
                .filter(|_| self.document.around_root().id != root.id)
            {
                printer.node(custom);
            }
        });
        printer.finish()
    }

    fn header(&self, number: u64, span: &Range<Time>) -> Tree {
        let mut tree = Tree::empty();
        let frame = tree.add(Tree::DOCUMENT, "frame", &[("version", &"ITU-R_BS.2125-1")]);
        let prefixes =
            self.document.tree.root().attributes().filter(|(key, _)| key.starts_with("xmlns:"));
        for (key, value) in prefixes {
            tree.set_attribute(frame, key, value);
        }
        let header = tree.add(frame, "frameHeader", &[]);
        let id = format!("FF_{:08X}", number as u32);
        let start = span.start.max(Time::ZERO);
        tree.add(
            header,
            "frameFormat",
            &[
                ("frameFormatID", &id),
                ("type", &"full"),
                ("start", &start),
                ("duration", &(span.end - span.start)),
                ("timeReference", &"total"),
            ],
        );
        let mut tracks = BTreeMap::<_, Vec<_>>::new();
        for entry in self.document.tracks().iter() {
            tracks.entry(entry.track).or_default().push(&entry.uid);
        }
        let transport = tree.add(
            header,
            "transportTrackFormat",
            &[
                ("transportID", &"TP_0001"),
                ("numTracks", &tracks.len()),
                ("numIDs", &self.document.tracks().len()),
            ],
        );
        for (number, uids) in tracks {
            let track = tree.add(transport, "audioTrack", &[("trackID", &number)]);
            for uid in uids {
                tree.add_leaf(track, "audioTrackUIDRef", uid);
            }
        }
        tree
    }
}

impl Schedule {
    /// The blocks that apply during `span`, and the one before them, where their movement starts.
    /// There is always at least one block.
    fn during(&self, span: &Range<Time>) -> impl Iterator<Item = NodeId> {
        let starting_before =
            |time: Time| self.blocks.partition_point(|block| block.span.start < time);
        let range = |&origin: &Time| {
            let current = self
                .blocks
                .partition_point(|block| block.span.start <= span.start - origin)
                .saturating_sub(1);
            current.saturating_sub(1)..starting_before(span.end - origin).max(current + 1)
        };
        let mut indexes: Vec<_> = self
            .origins
            .iter()
            .chain(self.origins.is_empty().then_some(&Time::ZERO))
            .flat_map(range)
            .collect();
        indexes.sort_unstable();
        indexes.dedup();
        indexes.into_iter().map(|index| self.blocks[index].node).chain(self.others.iter().copied())
    }
}

/// Frames that differ only in their number and their time, from a document whose times are local.
pub struct Template {
    before: String,
    after: String,
}

impl Template {
    pub fn new(document: Arc<Document>) -> Self {
        Self::of_frame(&Cutter::new(document).frame(1, Time::ZERO..Time::NEVER))
    }

    /// Frames like this one, whose `frameFormat` is empty and has an attribute.
    pub(crate) fn of_frame(xml: &str) -> Self {
        let (before, rest) = xml.split_once("<frameFormat ").unwrap_or_default();
        let (_, after) = rest.split_once('>').unwrap_or_default();
        Self { before: before.into(), after: after.into() }
    }

    pub fn frame(&self, number: u64, start: Time, duration: Time) -> String {
        let format = format!(
            r#"<frameFormat frameFormatID="FF_{:08X}" type="full" start="{start}" duration="{duration}" timeReference="local"/>"#,
            number as u32
        );
        [&*self.before, &format, &self.after].concat()
    }
}
