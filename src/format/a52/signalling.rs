//! The copies of a stream's fields that containers keep: PMT descriptors, and `dac3` and `dec3` boxes.

use bitvec::prelude::*;

use super::bsi::{Bsi, Codec};
use super::field::Field;
use super::period::Period;
use crate::base::bits::Reader;
use crate::error::{Findings, ensure};
use crate::{Finding, Result};

// The tags of descriptors.
const ATSC_AC3: u8 = 0x81;
const ATSC_EAC3: u8 = 0xcc;
const DVB_AC3: u8 = 0x6a;
const DVB_EAC3: u8 = 0x7a;

// The codes for the channels in a component type.
const MONO: u16 = 0;
const DUAL_MONO: u16 = 1;
const STEREO: u16 = 2;
const SURROUND_ENCODED: u16 = 3;
const MULTICHANNEL: u16 = 4;
const SEVERAL_PROGRAMMES: u16 = 6;
/// The `dsurmod` for Dolby Surround.
const IS_ENCODED: u16 = 2;

/// One descriptor or box.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Signalling {
    name: &'static str,
    codec: Codec,
    claims: Vec<Claim>,
    is_malformed: bool,
}

/// One field of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Claim {
    subject: Subject,
    /// The independent substream that it is about.
    program: u8,
    code: u16,
    /// Where it lies in the content, in bits.
    start: usize,
    width: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Subject {
    /// The same code as a field of the frames.
    Copy(Field),
    /// `fscod`, or with its top bit set a choice of rates.
    SampleRate,
    /// Half of `frmsizecod`, or with the sixth bit set an upper limit.
    BitRate,
    /// `acmod`, or with the fourth bit set an upper limit of channels.
    ChannelLimit,
    /// The channels of a component type.
    ChannelClass,
    Programs,
    Dependents,
    Joc,
}

struct Walk<'a> {
    reader: Reader<'a>,
    bits: usize,
    program: u8,
    claims: Vec<Claim>,
}

impl Signalling {
    /// What a descriptor says, if it is one for AC-3 or E-AC-3.
    pub fn of_descriptor(tag: u8, content: &[u8]) -> Option<Self> {
        Some(match tag {
            ATSC_AC3 => Self::read("the ATSC AC-3 descriptor", Codec::Ac3, content, Walk::atsc_ac3),
            ATSC_EAC3 => {
                Self::read("the ATSC E-AC-3 descriptor", Codec::Eac3, content, Walk::atsc_eac3)
            }
            DVB_AC3 => Self::read("the DVB AC-3 descriptor", Codec::Ac3, content, Walk::dvb),
            DVB_EAC3 => Self::read("the DVB E-AC-3 descriptor", Codec::Eac3, content, Walk::dvb),
            _ => return None,
        })
    }

    /// What a box says, if it is `dac3` or `dec3`.
    pub fn of_box(kind: &[u8; 4], content: &[u8]) -> Option<Self> {
        match kind {
            b"dac3" => Some(Self::read("the dac3 box", Codec::Ac3, content, Walk::dac3)),
            b"dec3" => Some(Self::read("the dec3 box", Codec::Eac3, content, Walk::dec3)),
            _ => None,
        }
    }

    /// What the `stream_type` of ATSC says.
    pub fn of_stream_type(codec: Codec) -> Self {
        Self { name: "the stream type", codec, claims: Vec::new(), is_malformed: false }
    }

    fn read<'a>(
        name: &'static str,
        codec: Codec,
        content: &'a [u8],
        syntax: fn(&mut Walk<'a>) -> Result<()>,
    ) -> Self {
        let bits = 8 * content.len();
        let mut walk = Walk { reader: Reader::new(content), bits, program: 0, claims: Vec::new() };
        let is_malformed = syntax(&mut walk).is_err();
        Self {
            name,
            codec,
            claims: if is_malformed { Vec::new() } else { walk.claims },
            is_malformed,
        }
    }

    /// Where it contradicts the frames.
    pub fn check(&self, period: &Period) -> Vec<Finding> {
        let mut findings = Findings::of("A/52");
        findings.require(!self.is_malformed, "", self.name, "is malformed");
        let (claimed, actual) = (self.codec, period.codec());
        // E-AC-3 decoders play AC-3, so their signalling covers it.
        findings.require(
            claimed == actual || claimed == Codec::Eac3,
            "",
            self.name,
            format_args!("is for {claimed}, and the frames are {actual}"),
        );
        for claim in &self.claims {
            let mut programs = period.programs();
            let Some(substreams) = programs.find(|each| each[0].substream() == claim.program)
            else {
                continue;
            };
            if let Some((what, actual)) = claim.contradiction(substreams, period) {
                let Claim { code, program, .. } = claim;
                let fault = format_args!(
                    "gives {what} {code} for programme {program}, and the frames have {actual}"
                );
                findings.require(false, "", self.name, fault);
            }
        }
        findings.list
    }

    /// Changes the `content` that this was read from. `new_code` gives what a field of a programme
    /// has been set to, if it has.
    pub fn update(&self, content: &mut [u8], new_code: impl Fn(u8, Field) -> Option<u16>) {
        for &Claim { subject, program, code, start, width } in &self.claims {
            let new = match subject {
                Subject::Copy(field) => new_code(program, field),
                Subject::ChannelClass if matches!(code, STEREO | SURROUND_ENCODED) => {
                    let class = |mode| if mode == IS_ENCODED { SURROUND_ENCODED } else { STEREO };
                    new_code(program, Field::Dsurmod).map(class)
                }
                _ => None,
            };
            if let Some(new) = new {
                content.view_bits_mut::<Msb0>()[start..start + width].store_be(new);
            }
        }
    }
}

impl Claim {
    /// What the claim is called and what the frames have, if those differ.
    fn contradiction(self, substreams: &[Bsi], period: &Period) -> Option<(&'static str, u16)> {
        let (bsi, code) = (&substreams[0], self.code);
        let acmod = bsi.get(Field::Acmod)?;
        let (what, actual, agrees) = match self.subject {
            // Decoders take a `dsurmod` of 0 as not indicated.
            Subject::Copy(Field::Dsurmod) if code == 0 => return None,
            Subject::Copy(field) => (field.name(), bsi.get(field)?, false),
            Subject::SampleRate => {
                ("the sample rate code", bsi.get(Field::Fscod)?, code & 0b100 != 0)
            }
            Subject::BitRate => {
                let actual = bsi.get(Field::Frmsizecod)? / 2;
                ("the bit rate code", actual, code & 0x20 != 0 && actual <= code & 0x1f)
            }
            Subject::ChannelLimit => {
                let channels = u16::from(bsi.coding_mode().channels());
                ("acmod", acmod, code & 0b1000 != 0 && channels <= (code & 0b111) + 1)
            }
            Subject::ChannelClass => {
                let actual = match acmod {
                    0 => DUAL_MONO,
                    1 => MONO,
                    2 => STEREO,
                    _ => MULTICHANNEL,
                };
                let is_finer = (code, actual) == (SURROUND_ENCODED, STEREO)
                    || code > MULTICHANNEL && actual == MULTICHANNEL;
                ("the channel code", actual, is_finer || code == SEVERAL_PROGRAMMES)
            }
            Subject::Programs => ("num_ind_sub", period.programs().count() as u16 - 1, false),
            Subject::Dependents => ("num_dep_sub", substreams.len() as u16 - 1, false),
            Subject::Joc => ("the JOC flag", period.joc_complexity().is_some().into(), false),
        };
        (!agrees && code != actual).then_some((what, actual))
    }
}

impl Walk<'_> {
    fn claim(&mut self, subject: Subject, width: usize) -> Result<u16> {
        let start = self.bits - self.reader.remaining();
        let code = self.reader.read("a field", width as u32)?;
        self.claims.push(Claim { subject, program: self.program, code, start, width });
        Ok(code)
    }

    fn copy(&mut self, field: Field) -> Result<u16> {
        self.claim(Subject::Copy(field), field.width())
    }

    fn skip(&mut self, width: usize) -> Result<()> {
        self.reader.skip("a field", width)
    }

    fn atsc_ac3(&mut self) -> Result<()> {
        /// No encoder has written a lower `bsid`, but a descriptor with a second header has one.
        const FIRST_BSID: u16 = 4;

        self.claim(Subject::SampleRate, 3)?;
        ensure!(self.copy(Field::Bsid)? >= FIRST_BSID, Malformed, "no bsid");
        self.claim(Subject::BitRate, 6)?;
        self.copy(Field::Dsurmod)?;
        self.copy(Field::Bsmod)?;
        self.claim(Subject::ChannelLimit, 4).map(drop)
    }

    fn atsc_eac3(&mut self) -> Result<()> {
        self.skip(8)?;
        self.component_type()
    }

    fn dvb(&mut self) -> Result<()> {
        let has_component_type: bool = self.reader.read("component_type_flag", 1)?;
        let has_bsid: bool = self.reader.read("bsid_flag", 1)?;
        self.skip(6)?;
        if has_component_type {
            self.component_type()?;
        }
        if has_bsid {
            self.claim(Subject::Copy(Field::Bsid), 8)?;
        }
        Ok(())
    }

    fn component_type(&mut self) -> Result<()> {
        self.skip(2)?;
        self.copy(Field::Bsmod)?;
        self.claim(Subject::ChannelClass, 3).map(drop)
    }

    fn dac3(&mut self) -> Result<()> {
        for field in [Field::Fscod, Field::Bsid, Field::Bsmod, Field::Acmod, Field::Lfeon] {
            self.copy(field)?;
        }
        self.claim(Subject::BitRate, 5).map(drop)
    }

    fn dec3(&mut self) -> Result<()> {
        self.skip(13)?;
        for program in 0..=self.claim(Subject::Programs, 3)? {
            self.program = program as u8;
            self.copy(Field::Fscod)?;
            self.copy(Field::Bsid)?;
            self.skip(2)?;
            for field in [Field::Bsmod, Field::Acmod, Field::Lfeon] {
                self.copy(field)?;
            }
            self.skip(3)?;
            let has_dependents = self.claim(Subject::Dependents, 4)? > 0;
            self.skip(if has_dependents { 9 } else { 1 })?;
        }
        self.program = 0;
        if self.reader.remaining() >= 16 {
            self.skip(7)?;
            self.claim(Subject::Joc, 1)?;
        }
        Ok(())
    }
}
