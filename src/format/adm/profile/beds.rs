//! The common packs of loudspeakers that BS.2168 allows (2.1.6), and those of the Dolby E profile.

use crate::format::adm::{Kind, common_definitions};

/// The last two digits of each id.
const BEDS: [u8; 15] =
    [0x01, 0x02, 0x03, 0x04, 0x05, 0x09, 0x0a, 0x0c, 0x0f, 0x10, 0x17, 0x1b, 0x1c, 0x1e, 0x1f];
const MATRIX_OUTPUTS: [u8; 8] = [0x01, 0x02, 0x03, 0x04, 0x05, 0x09, 0x0f, 0x17];
const DOLBY_E: [u8; 2] = [0x02, 0x03];

const POLAR: &str = "AP_000100";
const CARTESIAN: &str = "AP_000108";

fn number(id: &str) -> Option<u8> {
    let digits = id.strip_prefix(POLAR).or(id.strip_prefix(CARTESIAN))?;
    let is_hex = digits.len() == 2 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    u8::from_str_radix(digits, 16).ok().filter(|_| is_hex)
}

pub(super) fn is_bed(id: &str) -> bool {
    number(id).is_some_and(|number| BEDS.contains(&number))
}

pub(super) fn is_matrix_output(id: &str) -> bool {
    number(id).is_some_and(|number| MATRIX_OUTPUTS.contains(&number))
}

pub(super) fn is_of_dolby_e(id: &str) -> bool {
    number(id).is_some_and(|number| DOLBY_E.contains(&number))
}

/// How many channels a bed has. A polar one that we lack has as many as its Cartesian form.
pub(super) fn size(id: &str) -> Option<usize> {
    let cartesian = format!("{CARTESIAN}{:02X}", number(id)?);
    let common = common_definitions();
    let pack = common.find(Kind::Pack, id).or(common.find(Kind::Pack, &cartesian))?;
    Some(pack.channels().len())
}
