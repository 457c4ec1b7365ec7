//! Documents in gzip.

use std::io::{Read, Write};

use crate::Result;
use crate::error::{ensure, error};

/// The most that data may grow when unpacked. Real ADM grows up to about 50 times; a bomb needs 1000.
const MAX_RATIO: u64 = 250;

/// Unpacks one member of at most `limit` bytes.
pub(crate) fn unpack(bytes: &[u8], limit: u64) -> Result<Vec<u8>> {
    let limit = limit.min((1 << 20) + MAX_RATIO * bytes.len() as u64);
    let mut plain = Vec::new();
    let outcome = flate2::bufread::GzDecoder::new(bytes).take(limit + 1).read_to_end(&mut plain);
    let length = outcome.map_err(|cause| error!(Checksum, "the gzip data is damaged: {cause}"))?;
    ensure!(length as u64 <= limit, Limit, "{} bytes of gzip unpack to over {limit}", bytes.len());
    Ok(plain)
}

pub(crate) fn pack(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes)?;
    Ok(encoder.finish()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bomb_is_refused() {
        let error = unpack(&pack(&vec![b' '; 8 << 20]).unwrap(), u64::MAX / 2).unwrap_err();
        assert_eq!(error.kind(), crate::ErrorKind::Limit);
    }
}
