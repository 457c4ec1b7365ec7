//! Reserved codes, and substreams that contradict each other.

use super::bsi::{Bsi, Codec};
use super::field::Field;
use super::period::Period;
use crate::Finding;
use crate::error::Findings;

/// The codes above -1.5 dB are reserved for the surround levels.
const FIRST_SURROUND_LEVEL: u16 = 3;
/// The last code of a field of two bits.
const RESERVED: u16 = 3;

/// Whether RDD 6 reserves `code` for `field`, as it does in AC-3.
pub(super) fn is_reserved(field: Field, code: u16) -> bool {
    match field {
        Field::Dialnorm | Field::Dialnorm2 => code == 0,
        Field::Ltrtsurmixlev | Field::Lorosurmixlev => code < FIRST_SURROUND_LEVEL,
        Field::Cmixlev
        | Field::Surmixlev
        | Field::Dsurmod
        | Field::Roomtyp
        | Field::Roomtyp2
        | Field::Dmixmod
        | Field::Dsurexmod
        | Field::Dheadphonmod => code == RESERVED,
        _ => false,
    }
}

/// Whether a decoder uses `field` in a frame, and has no later meaning for its last code.
fn is_judged(field: Field, bsi: &Bsi) -> bool {
    let mode = bsi.coding_mode();
    match field {
        Field::Ltrtsurmixlev | Field::Lorosurmixlev => mode.surrounds() > 0,
        // E-AC-3 uses the last codes for Pro Logic II and IIz.
        Field::Dmixmod | Field::Dsurexmod => mode.channels() > 2 && bsi.codec() == Codec::Ac3,
        Field::Dheadphonmod => mode.channels() == 2,
        _ => true,
    }
}

impl Period {
    /// Reserved codes in use, and substreams that contradict each other.
    pub fn validate(&self) -> Vec<Finding> {
        let mut findings = Findings::of("A/52");
        let first = &self.headers()[0];
        for substreams in self.programs() {
            let main = &substreams[0];
            let programme = main.substream();
            for bsi in substreams {
                for &field in Field::ALL {
                    let is_fault = bsi.get(field).is_some_and(|code| is_reserved(field, code));
                    let at = format_args!("programme {programme} {}", field.name());
                    findings.require(!is_fault || !is_judged(field, bsi), "", at, "is reserved");
                }
                findings.require(
                    bsi.get(Field::Dialnorm) == main.get(Field::Dialnorm),
                    "",
                    format_args!("programme {programme} dialnorm"),
                    "differs in a dependent substream",
                );
                findings.require(
                    (bsi.sample_rate(), bsi.samples()) == (first.sample_rate(), first.samples()),
                    "",
                    format_args!("programme {programme}"),
                    "has a substream with another sample rate or length than the first",
                );
            }
        }
        findings.list
    }
}
