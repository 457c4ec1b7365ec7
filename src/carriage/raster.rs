//! Ancillary packets in the rows of a picture.

use super::line::{self, LineCodec};
use super::st291::{Field, Packet, Position};
use crate::Result;
use crate::base::time::FrameRate;
use crate::error::error;

/// Rows that are searched from end to end. That covers the blanking of both fields; later rows are
/// read only if they start with a packet, as ST 291 requires.
const SEARCHED_ROWS: usize = 128;

/// Which lines the rows of a buffer are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scan {
    Progressive,
    /// Both fields, row by row in turn.
    Interleaved {
        bottom_first: bool,
    },
    /// One field.
    Single(Field),
}

/// How much higher the line numbers of field 2 are than those of field 1.
pub(crate) fn field_offset(width: usize, rate: FrameRate) -> u16 {
    match rate.nominal() {
        _ if line::is_hd(width) => 563,
        25 | 50 => 313,
        _ => 263,
    }
}

/// The geometry of a picture whose rows are VANC lines.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Raster {
    pub rows: usize,
    pub stride: usize,
    pub scan: Scan,
    /// The number of the first line in the buffer.
    pub first_line: u16,
    pub field_offset: u16,
}

impl Raster {
    /// Appends every packet in the picture.
    pub fn read(&self, codec: &mut LineCodec, picture: &[u8], packets: &mut Vec<Packet>) {
        for (index, row) in picture.chunks(self.stride.max(1)).take(self.rows).enumerate() {
            if index < SEARCHED_ROWS || codec.starts_with_flag(row) {
                let first = packets.len();
                codec.read(row, packets);
                for Packet { position, .. } in &mut packets[first..] {
                    let (line, field) = self.line_of(index);
                    position.line = line;
                    position.field = field;
                }
            }
        }
    }

    /// The rows that change when `added` go into the picture and the packets that `is_removed`
    /// picks come out. Every other packet stays on its line. All of it fits, or nothing is done.
    pub fn rewritten_rows(
        &self,
        codec: &mut LineCodec,
        found: &[Packet],
        is_removed: impl Fn(&Packet) -> bool,
        added: &[Packet],
    ) -> Result<Vec<(usize, Vec<u8>)>> {
        let touched = found.iter().filter(|packet| is_removed(packet)).chain(added);
        let mut lines: Vec<_> = touched.map(|packet| packet.position).collect();
        lines.sort_by_key(|position| position.line);
        lines.dedup_by_key(|position| position.line);

        let rewrite = |position: Position| {
            let line = position.line;
            let row = self.row_of(position).ok_or_else(|| {
                error!(
                    Limit,
                    "line {line} is not in a picture of {} rows from line {}",
                    self.rows,
                    self.first_line
                )
            })?;
            // What is left of a cut packet would swallow the ones written after it.
            let kept = found.iter().filter(|packet| packet.is_whole() && !is_removed(packet));
            let on_line = kept.chain(added).filter(|packet| packet.position.line == line);
            let mut bytes = vec![0; codec.row_bytes()];
            (codec.write(&mut bytes, &on_line.cloned().collect::<Vec<_>>()))
                .map_err(|error| error.at(format_args!("line {line}")))?;
            Ok((row * self.stride, bytes))
        };
        lines.into_iter().map(rewrite).collect()
    }

    fn line_of(&self, row: usize) -> (u16, Field) {
        let (index, field) = match self.scan {
            Scan::Progressive => (row, Field::Unspecified),
            Scan::Single(field) => (row, field),
            Scan::Interleaved { bottom_first } if (row % 2 == 1) == bottom_first => {
                (row / 2, Field::First)
            }
            Scan::Interleaved { .. } => (row / 2, Field::Second),
        };
        (self.first_line_of(field).saturating_add(index as u16), field)
    }

    fn row_of(&self, Position { line, field, .. }: Position) -> Option<usize> {
        let index = usize::from(line.checked_sub(self.first_line_of(field))?);
        let row = match self.scan {
            Scan::Interleaved { bottom_first } => {
                2 * index + usize::from(bottom_first != (field == Field::Second))
            }
            _ => index,
        };
        (row < self.rows).then_some(row)
    }

    fn first_line_of(&self, field: Field) -> u16 {
        self.first_line + if field == Field::Second { self.field_offset } else { 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_and_lines_map_both_ways() {
        for (scan, first_line, row, line, field) in [
            (Scan::Progressive, 1, 8, 9, Field::Unspecified),
            (Scan::Progressive, 9, 0, 9, Field::Unspecified),
            (Scan::Interleaved { bottom_first: false }, 1, 16, 9, Field::First),
            (Scan::Interleaved { bottom_first: false }, 1, 17, 572, Field::Second),
            (Scan::Interleaved { bottom_first: true }, 1, 17, 9, Field::First),
            (Scan::Single(Field::Second), 1, 8, 572, Field::Second),
        ] {
            let raster = Raster { rows: 20, stride: 5120, scan, first_line, field_offset: 563 };
            assert_eq!(raster.line_of(row), (line, field));
            assert_eq!(raster.row_of(Position { line, field, ..Position::default() }), Some(row));
            assert_eq!(raster.row_of(Position { line: 40, ..Position::default() }), None);
        }
    }
}
