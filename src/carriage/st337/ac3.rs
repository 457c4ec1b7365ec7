//! AC-3 and E-AC-3 in bursts, each of which has whole syncframes.

use super::{Burst, Found, FoundFrames, Wanted, data_type};
use crate::Result;
use crate::format::a52::Syncframe;

/// The two words of each sample in the longest period, which is that of consumer E-AC-3.
const MAX_WORDS: u64 = 2 * 6144;

pub(crate) const WANTED: [Wanted; 3] = [
    Wanted { data_type: data_type::AC3, max_words: MAX_WORDS },
    Wanted { data_type: data_type::EAC3, max_words: MAX_WORDS },
    Wanted { data_type: data_type::CONSUMER_EAC3, max_words: MAX_WORDS },
];

pub(crate) fn recognises(burst: &Burst) -> bool {
    burst.payload.as_ref().is_ok_and(|payload| Syncframe::at_start_of(payload).is_ok())
}

/// A frame here is a burst's payload.
pub(crate) fn read(burst: &Burst, found: &mut FoundFrames<Vec<u8>>) -> Result<()> {
    found.push(Ok(Found {
        start: burst.sample as i64,
        samples: None,
        frame: burst.payload.clone()?,
    }));
    Ok(())
}
