//! Full frames as a mixed flow, or as a divided one where a full frame does not fit.

use std::collections::BTreeMap;

use super::header::{self, frame_format, key_of};
use crate::Result;
use crate::base::xml::{NodeId, Printer, Tree};
use crate::error::error;
use crate::format::adm::{Document, Element, Kind};

/// A receiver that joins a mixed flow waits for at most this many frames.
const FULL_INTERVAL: u32 = 25;
/// How many static chunks are tried. A receiver that joins waits for as many frames.
const STATIC_CHUNKS: [u8; 6] = [2, 4, 8, 16, 32, 64];
const ID_HASH: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

/// What a frame's documents are turned into, if they fit.
type Pack<'a, T> = &'a dyn Fn(&[String]) -> Result<T>;

#[derive(Debug, Clone, Default)]
pub(crate) struct Sender {
    /// The elements of the frame before, as they were sent.
    sent: BTreeMap<String, Sent>,
    frames: u32,
    /// The frames until the next full one.
    count_to_full: u32,
    /// Absent in a mixed flow.
    static_chunks: Option<u8>,
    /// Counts the starts that receivers cannot follow from the frame before.
    flows: u32,
}

#[derive(Debug, Clone, PartialEq)]
struct Sent {
    xml: String,
    kind: Option<Kind>,
}

/// A full frame, and how it differs from the one before.
struct Step<'a> {
    frame: &'a Document,
    elements: BTreeMap<String, Sent>,
    /// The status of each element that has one.
    changes: BTreeMap<String, (&'static str, Option<Kind>)>,
}

impl Sender {
    /// Says that the next frame is of another item, which starts a flow of its own.
    pub fn restart(&mut self) {
        *self = Self { frames: self.frames, flows: self.flows.wrapping_add(1), ..Self::default() };
    }

    /// Gives `pack` the documents for a full `frame`, and smaller ones while it fails. A failure changes nothing.
    pub fn send<T>(&mut self, frame: &Document, pack: Pack<'_, T>) -> Result<T> {
        let step = self.compare(frame);
        let mut next = Self { sent: BTreeMap::new(), frames: self.frames.wrapping_add(1), ..*self };
        let mut outcome = match self.static_chunks {
            Some(count) => pack(&next.divided(&step, count)),
            None if self.count_to_full > 1 => {
                next.count_to_full -= 1;
                pack(&[next.intermediate(&step)])
            }
            None => Err(error!(Limit, "a full frame is due")),
        };
        if outcome.is_err() {
            (next.count_to_full, next.static_chunks) = (FULL_INTERVAL, None);
            outcome = pack(&[next.full(&step)]);
        }
        if outcome.is_err() {
            outcome = next.start_divided(&step, pack);
        }
        if outcome.is_ok() {
            *self = Self { sent: step.elements, ..next };
        }
        outcome
    }

    /// Starts a new flow, with the fewest chunks that leave room for the channels that move.
    fn start_divided<T>(&mut self, step: &Step<'_>, pack: Pack<'_, T>) -> Result<T> {
        self.flows = self.flows.wrapping_add(1);
        let moving =
            step.frame.root().children().filter(|element| element.blocks().nth(1).is_some());
        let changes = moving.map(|channel| (key_of(channel), ("new", channel.kind()))).collect();
        let step = Step { frame: step.frame, elements: BTreeMap::new(), changes };
        let mut outcome = Ok(());
        for count in STATIC_CHUNKS {
            outcome =
                (1..=count).try_for_each(|chunk| pack(&self.chunks(&step, chunk, count)).map(drop));
            if outcome.is_ok() {
                self.static_chunks = Some(count);
                break;
            }
        }
        outcome?;
        pack(&self.divided(&step, self.static_chunks.unwrap_or(1)))
    }

    fn compare<'a>(&self, frame: &'a Document) -> Step<'a> {
        let mut step = Step { frame, elements: BTreeMap::new(), changes: BTreeMap::new() };
        for element in frame.root().children() {
            let mut printer = Printer::new(false);
            printer.node(element.node);
            let (key, now) =
                (key_of(element), Sent { xml: printer.finish(), kind: element.kind() });
            // The same blocks in local time are another movement.
            let moves_again =
                element.blocks().skip(1).any(|block| block.attribute("lstart").is_some());
            match self.sent.get(&key) {
                None => _ = step.changes.insert(key.clone(), ("new", now.kind)),
                Some(before) if *before != now || moves_again => {
                    _ = step.changes.insert(key.clone(), ("changed", now.kind))
                }
                Some(_) => {}
            }
            step.elements.insert(key, now);
        }
        for (key, before) in self.sent.iter().filter(|(key, _)| !step.elements.contains_key(*key)) {
            step.changes.insert(key.clone(), ("expired", before.kind));
        }
        step
    }

    fn full(&self, step: &Step<'_>) -> String {
        self.print(
            step,
            |_| true,
            |tree, format| tree.set_attribute(format, "countToFull", self.count_to_full),
        )
    }

    fn intermediate(&self, step: &Step<'_>) -> String {
        self.print(
            step,
            |key| step.changes.contains_key(key),
            |tree, format| {
                tree.set_attribute(format, "type", "intermediate");
                tree.set_attribute(format, "countToFull", self.count_to_full);
                list_changes(tree, format, step);
            },
        )
    }

    fn divided(&self, step: &Step<'_>, count: u8) -> [String; 2] {
        self.chunks(step, (self.frames % u32::from(count)) as u8 + 1, count)
    }

    /// One of `count` static chunks, and the last chunk, which has what has changed.
    fn chunks(&self, step: &Step<'_>, chunk: u8, count: u8) -> [String; 2] {
        let mark = |tree: &mut Tree, format, number: u8| {
            tree.set_attribute(format, "type", "divided");
            tree.set_attribute(
                format,
                "frameFormatID",
                format!("FF_{:08X}_{number:02X}", self.frames),
            );
            tree.set_attribute(format, "numMetadataChunks", count + 1);
        };
        // An element keeps its chunk whatever comes and goes beside it, so that one round of them misses none.
        let is_in_chunk =
            |key: &str| ID_HASH.checksum(key.as_bytes()) % u32::from(count) + 1 == u32::from(chunk);
        let has_changed = |key: &str| step.changes.contains_key(key);
        [
            self.print(
                step,
                |key| is_in_chunk(key) && !has_changed(key),
                |tree, format| mark(tree, format, chunk),
            ),
            self.print(step, has_changed, |tree, format| {
                mark(tree, format, count + 1);
                list_changes(tree, format, step);
            }),
        ]
    }

    /// The frame with only the `wanted` elements, and with its `frameFormat` as `mark` leaves it.
    fn print(
        &self,
        step: &Step<'_>,
        wanted: impl Fn(&str) -> bool,
        mark: impl FnOnce(&mut Tree, NodeId),
    ) -> String {
        let mut tree = step.frame.tree.clone();
        let is_kept =
            |element: &Element<'_>| element.tag() == "frameHeader" || wanted(&key_of(*element));
        tree.set_contents(
            step.frame.root,
            step.frame.root().children().filter(is_kept).map(|element| element.node.id).collect(),
        );
        if let Some(format) = frame_format(step.frame).map(|format| format.node.id) {
            header::mark_as_full(&mut tree, format);
            tree.set_attribute(format, "frameFormatID", format!("FF_{:08X}", self.frames));
            tree.set_attribute(
                format,
                "flowID",
                format!("00000000-0000-4000-8000-{:012x}", self.flows),
            );
            mark(&mut tree, format);
        }
        Printer::new(false).document(&tree)
    }
}

fn list_changes(tree: &mut Tree, format: NodeId, step: &Step<'_>) {
    let mut list = None;
    for (id, &(status, kind)) in &step.changes {
        let Some(kind) = kind else { continue };
        let list = *list.get_or_insert_with(|| tree.add(format, "changedIDs", &[]));
        let reference = tree.add_leaf(list, kind.names().reference, id);
        tree.set_attribute(reference, "status", status);
    }
}
