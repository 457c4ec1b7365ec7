//! A sink pad in pull mode, as a file.

use std::io::{self, Read, Seek, SeekFrom};

use gst::prelude::*;

/// The most bytes that are asked for at once.
const MAX_PULL: usize = 1 << 20;

pub struct Upstream<'a> {
    pad: &'a gst::Pad,
    position: u64,
    /// Why a read failed.
    pub refusal: Option<gst::FlowError>,
}

impl<'a> Upstream<'a> {
    pub fn new(pad: &'a gst::Pad) -> Self {
        Self { pad, position: 0, refusal: None }
    }
}

impl Read for Upstream<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let length = match self.pad.pull_range(self.position, bytes.len().min(MAX_PULL) as u32) {
            Ok(buffer) => {
                let length = buffer.size().min(bytes.len());
                buffer
                    .copy_to_slice(0, &mut bytes[..length])
                    .map_or_else(|copied| copied, |()| length)
            }
            Err(gst::FlowError::Eos) => 0,
            Err(error) => return Err(io::Error::other(*self.refusal.insert(error))),
        };
        self.position += length as u64;
        Ok(length)
    }
}

impl Seek for Upstream<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
            SeekFrom::End(distance) => self
                .pad
                .peer_query_duration::<gst::format::Bytes>()
                .and_then(|size| size.checked_add_signed(distance)),
        };
        self.position =
            position.ok_or_else(|| io::Error::other("the source does not know its size"))?;
        Ok(self.position)
    }
}
