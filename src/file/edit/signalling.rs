//! Brings a container's copies of the changed fields up to date.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::Seek;

use super::copy::PatchedCopy;
use super::job::{self, Flip};
use super::tally::Tally;
use crate::Result;
use crate::base::extents::Extents;
use crate::base::random_access::RandomAccess;
use crate::carriage::mp4::{self, Coding, Movie};
use crate::carriage::ts::psi::{self, MAX_SECTION, Tables};
use crate::carriage::ts::{Piece, Splitter};
use crate::file::read::pieces::for_each_piece;
use crate::file::{Container, Source};
use crate::format::a52::Signalling;

pub(super) fn update(
    source: &mut Source<'_>,
    tally: &Tally,
    copy: &RefCell<PatchedCopy<'_>>,
) -> Result<()> {
    let apply = |flips: &mut Vec<Flip>| -> Result<()> {
        for Flip { position, mask } in flips.drain(..) {
            copy.borrow_mut().flip(position, mask)?;
        }
        Ok(())
    };
    source.reader.rewind()?;
    match source.container {
        Container::Mp4 => {
            apply(&mut in_boxes(&mut RandomAccess::new(source.reader.get_mut())?, tally)?)
        }
        Container::TransportStream => {
            let (mut splitter, mut tables) = (Splitter::default(), PmtEditor::default());
            for_each_piece(&mut source.reader, |bytes| {
                let take = |piece: Piece<'_>| tables.take(piece, tally);
                if bytes.is_empty() {
                    splitter.end(take)
                } else {
                    splitter.push(bytes, take)
                }
                apply(&mut tables.flips)
            })
        }
        _ => Ok(()),
    }
}

fn in_boxes(file: &mut RandomAccess<'_>, tally: &Tally) -> Result<Vec<Flip>> {
    let mut flips = Vec::new();
    let Some(index) = mp4::next_index(file, b"moov", &mut 0)? else { return Ok(flips) };
    for (number, track) in (1..).zip(Movie::read(&index.content)?.tracks) {
        for entry in track.entries {
            let Coding::Ac3(Some((kind, old))) = entry.coding else { continue };
            let Some(signalling) = Signalling::of_box(&kind, old) else { continue };
            let mut new = old.to_vec();
            signalling.update(&mut new, |program, field| {
                tally.new_code(|id| id.track == Some(number), program, field)
            });
            job::differences(index.offset_of(old), old, &new, &mut flips);
        }
    }
    Ok(flips)
}

#[derive(Default)]
struct PmtEditor {
    tables: Tables,
    recent: BTreeMap<u16, Recent>,
    flips: Vec<Flip>,
}

/// The latest payloads of one PID, without their pointer fields.
#[derive(Default)]
struct Recent {
    bytes: Vec<u8>,
    extents: Extents,
}

impl PmtEditor {
    fn take(&mut self, piece: Piece<'_>, tally: &Tally) {
        let Piece::Packet(packet, offset) = piece else { return };
        let pid = u16::from(packet.pid());
        let Some(payload) = packet.payload().filter(|_| self.tables.carries_table(pid)) else {
            return;
        };
        let payload =
            &payload[usize::from(packet.payload_unit_start_indicator()).min(payload.len())..];
        let recent = self.recent.entry(pid).or_default();
        recent.bytes.drain(..recent.bytes.len().saturating_sub(MAX_SECTION));
        recent.bytes.extend_from_slice(payload);
        recent.extents.push(
            Some(offset + (packet.buffer().len() - payload.len()) as u64),
            payload.len() as u64,
        );
        recent.extents.keep_last(recent.bytes.len() as u64);
        self.tables.push(&packet, |section, _| {
            let new = psi::with_descriptors_changed(section, |pid, tag, content| {
                if let Some(signalling) = Signalling::of_descriptor(tag, content) {
                    signalling.update(content, |program, field| {
                        tally.new_code(|id| id.pid == Some(pid), program, field)
                    });
                }
            });
            let Some((new, start)) = new.zip(memchr::memmem::rfind(&recent.bytes, section)) else {
                return;
            };
            let mut flips = Vec::new();
            job::differences(
                recent.extents.end() - (recent.bytes.len() - start) as u64,
                section,
                &new,
                &mut flips,
            );
            for Flip { position, mask } in flips {
                self.flips.extend(
                    recent.extents.offset_of(position).map(|position| Flip { position, mask }),
                );
            }
        });
    }
}
