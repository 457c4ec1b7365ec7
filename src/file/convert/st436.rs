//! Writing RDD 6 as the ST 436 elements of an MXF track.

use std::io::Write;

use super::output::Output;
use super::rdd6::frames_of;
use super::target::Conversion;
use crate::Result;
use crate::carriage::st436;
use crate::carriage::st2020::Mapped;
use crate::file::event::Event;
use crate::file::stream_id::Place;

/// That of metadata for no particular audio.
const DEFAULT_SDID: u8 = 1;
/// At higher rates, a frame of RDD 6 covers two pictures.
const HIGHEST_OWN_RATE: f64 = 30.0;

/// Method B of ST 2020, which is what bmx writes and reads.
pub(super) struct Elements<'a>(pub &'a Conversion);

impl Output for Elements<'_> {
    fn take(&mut self, _: Place, event: Event<'_>, output: &mut dyn Write) -> Result<()> {
        let Conversion { frames, rate, sdid, lines, .. } = *self.0;
        let sdid = sdid.or(event.track().sdid).unwrap_or(DEFAULT_SDID);
        let is_split = rate.per_second() > HIGHEST_OWN_RATE;
        frames_of(event, frames, &mut |frame| {
            let mut packets = Mapped::new(frame)?.method_b(sdid)?;
            packets[0].position.line = lines[0];
            packets[1].position.line = lines[usize::from(!is_split)];
            for picture in packets.chunks(if is_split { 1 } else { 2 }) {
                output.write_all(&st436::write(picture)?)?;
            }
            Ok(())
        })
    }
}
