//! A frame with its bytes.

use std::sync::Arc;

use crate::Result;
use crate::base::gzip;
use crate::error::ensure;
use crate::format::adm::Document;

/// The bytes of the largest frame.
pub const MAX_FRAME: u64 = 4 << 20;

#[derive(Debug)]
pub(crate) struct Frame {
    pub xml: Vec<u8>,
    pub document: Arc<Document>,
    /// The intermediate frame or the chunks that were sent, unless the frame came whole.
    pub parts: Vec<Arc<Document>>,
}

impl Frame {
    pub fn parse(bytes: &[u8], is_packed: bool) -> Result<Arc<Self>> {
        let xml = Self::unpack(bytes, is_packed)?;
        Ok(Arc::new(Self { document: Arc::new(Document::read(&xml[..])?), xml, parts: Vec::new() }))
    }

    /// The XML, which is not looked at.
    pub fn unpack(bytes: &[u8], is_packed: bool) -> Result<Vec<u8>> {
        let xml = if is_packed { gzip::unpack(bytes, MAX_FRAME)? } else { bytes.to_vec() };
        Self::check_size(&xml)?;
        Ok(xml)
    }

    /// Fails if the bytes are too many for a frame.
    pub fn check_size(bytes: &[u8]) -> Result<()> {
        ensure!(bytes.len() as u64 <= MAX_FRAME, Limit, "a frame has over {} MiB", MAX_FRAME >> 20);
        Ok(())
    }
}
