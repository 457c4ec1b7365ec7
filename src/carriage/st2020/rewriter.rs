//! Changes frames inside their packets, which keep their method, their places and their lengths.

use super::DID;
use super::descriptor::{Descriptor, Part};
use crate::Result;
use crate::carriage::st291::Packet;
use crate::error::{ensure, error};
use crate::format::rdd6::Frame;

/// Whether a frame is met for the first time, or again as a duplicate or by its second half.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Meeting {
    First,
    Again,
}

type Change<'a> = &'a mut dyn FnMut(&mut Frame, Meeting);

/// Rewrites the packets of one SDID, picture by picture.
#[derive(Debug, Default)]
pub(crate) struct Rewriter {
    /// The first half of a Method B frame as it came, for a second half in a later picture.
    first_half: Option<Vec<u8>>,
}

impl Rewriter {
    /// Fails, having rewritten all others, if a frame cannot be read. That frame stays as it is.
    pub fn rewrite(&mut self, packets: &mut [&mut Packet], change: Change<'_>) -> Result<()> {
        let mut contents = Vec::new();
        for packet in packets.iter() {
            let mut packet = Packet::clone(packet);
            packet.forgive_checksum_top_bits();
            contents.push(packet.data()?);
        }
        let mut outcome = Ok(());
        let mut rest = &mut contents[..];
        while !rest.is_empty() {
            let used = self.rewrite_next(rest, change).unwrap_or_else(|error| {
                outcome = Err(error);
                1
            });
            rest = &mut rest[used..];
        }
        for (packet, content) in packets.iter_mut().zip(contents) {
            let position = packet.position;
            **packet = Packet::new(DID, packet.sdid(), &content)?;
            packet.position = position;
        }
        outcome
    }

    /// Rewrites the frame that starts in the first of `contents`, and returns how many it takes.
    fn rewrite_next(&mut self, contents: &mut [Vec<u8>], change: Change<'_>) -> Result<usize> {
        match descriptor_of(&contents[0]) {
            Some(descriptor) => rewrite_method_a(descriptor, contents, change),
            None => self.rewrite_method_b(contents, change),
        }
    }

    fn rewrite_method_b(&mut self, contents: &mut [Vec<u8>], change: Change<'_>) -> Result<usize> {
        if !Frame::starts_in(&contents[0]) {
            // A stream that is joined at a second half has no frame there to rewrite.
            let Some(mut first) = self.first_half.clone() else { return Ok(1) };
            rewrite_frame(&mut [&mut first, &mut contents[0]], Meeting::Again, change)?;
            return Ok(1);
        }
        self.first_half = None;
        for count in 1..=contents.len().min(2) {
            let mut pieces: Vec<_> = contents[..count].iter_mut().map(Vec::as_mut_slice).collect();
            if rewrite_frame(&mut pieces, Meeting::First, change).is_ok() {
                return Ok(count);
            }
        }
        let half = &mut contents[0];
        let mut frame = Frame::from_first_subframe(half)?;
        self.first_half = Some(half.clone());
        change(&mut frame, Meeting::First);
        let (bytes, second_subframe) = frame.to_halves()?;
        ensure!(second_subframe == half.len(), Limit, "the changed subframe has another length");
        half.copy_from_slice(&bytes[..second_subframe]);
        Ok(1)
    }
}

/// A null is a legacy descriptor only before a whole frame, and is otherwise Method B's lead-in.
fn descriptor_of(content: &[u8]) -> Option<Descriptor> {
    let (&first, rest) = content.split_first()?;
    Descriptor::parse(first).filter(|_| first != 0 || Frame::parse(rest).is_ok())
}

fn rewrite_method_a(
    descriptor: Descriptor,
    contents: &mut [Vec<u8>],
    change: Change<'_>,
) -> Result<usize> {
    let meeting = if descriptor.duplicate { Meeting::Again } else { Meeting::First };
    match (descriptor.part, contents) {
        (Part::Whole, [whole, ..]) => {
            rewrite_frame(&mut [&mut whole[1..]], meeting, change)?;
            Ok(1)
        }
        (Part::First, [first, second, ..]) | (Part::Second, [second, first, ..])
            if !first.is_empty() && !second.is_empty() =>
        {
            rewrite_frame(&mut [&mut first[1..], &mut second[1..]], meeting, change)?;
            Ok(2)
        }
        _ => Err(error!(Truncated, "one packet of a pair is missing")),
    }
}

/// Changes the frame whose bytes are divided among `pieces`.
fn rewrite_frame(pieces: &mut [&mut [u8]], meeting: Meeting, change: Change<'_>) -> Result<()> {
    let old = pieces.concat();
    let mut frame = Frame::parse(&old)?;
    change(&mut frame, meeting);
    let mut new = frame.to_bytes()?;
    ensure!(new.len() <= old.len(), Limit, "the changed frame is longer than its packets");
    new.resize(old.len(), 0);
    let mut rest = &new[..];
    for piece in pieces {
        let (own, later) = rest.split_at(piece.len());
        piece.copy_from_slice(own);
        rest = later;
    }
    Ok(())
}
