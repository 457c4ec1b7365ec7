//! Where each field lies in a syncframe's header.

use std::ops::Range;

use super::field::Field::{self, *};
use crate::Result;
use crate::base::bits::{Code, Reader};
use crate::format::ac3::CodingMode;

pub(super) const SYNC_WORD: [u8; 2] = [0x0b, 0x77];
/// `bsid` is in this byte in both syntaxes.
pub(super) const BSID_AT: usize = 5;
pub(super) const LAST_AC3_BSID: u8 = 10;
/// The `bsid` of AC-3 that has the extended fields in place of timecodes (annex D).
const EXTENDED_BSID: u16 = 6;

// The values of `strmtyp`.
const INDEPENDENT: u16 = 0;
pub(super) const DEPENDENT: u16 = 1;
const CONVERTED: u16 = 2;

const DUAL_MONO: u16 = 0;
const STEREO: u16 = 2;
/// The `fscod` of E-AC-3 that halves the sample rate.
pub(super) const HALF_RATE: u16 = 3;
/// The blocks in a frame, by `numblkscod`.
pub(super) const BLOCKS: [u16; 4] = [1, 2, 3, 6];

/// The runs of bits that are kept without being divided into fields.
pub(super) const RUN_NAMES: [&str; 3] = ["mixdata", "blkmixcfginfo", "addbsi"];
const MIXDATA: usize = 0;
const BLOCK_MIXING: usize = 1;
pub(super) const ADDBSI: usize = 2;

/// Positions in bits from the start of the frame.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Places {
    /// By field. It is 0, where the sync word is, for one that the frame lacks.
    pub fields: [u16; Field::ALL.len()],
    pub runs: [Range<u16>; RUN_NAMES.len()],
    pub end: u16,
}

impl Places {
    /// Walks the header of a frame whose sync word and `bsid` have been checked.
    pub fn of(frame: &[u8]) -> Result<Self> {
        let places = Self { fields: [0; _], runs: Default::default(), end: 0 };
        let mut walk = Walk { reader: Reader::new(frame), places };
        walk.skip("syncword", 16)?;
        if frame[BSID_AT] >> 3 <= LAST_AC3_BSID {
            walk.ac3()?;
        } else {
            walk.eac3()?;
        }
        Ok(walk.places)
    }
}

struct Walk<'a> {
    reader: Reader<'a>,
    places: Places,
}

impl Walk<'_> {
    #[inline(always)]
    fn read(&mut self, field: Field) -> Result<u16> {
        self.places.fields[field as usize] = self.places.end;
        self.places.end += field.width() as u16;
        self.reader.read("the bsi", field.width() as u32)
    }

    #[inline(always)]
    fn read_all(&mut self, fields: &[Field]) -> Result<()> {
        for &field in fields {
            self.read(field)?;
        }
        Ok(())
    }

    /// A flag, and if it is set the `fields`.
    #[inline(always)]
    fn optional(&mut self, flag: Field, fields: &[Field]) -> Result<()> {
        if self.read(flag)? == 1 { self.read_all(fields) } else { Ok(()) }
    }

    fn skip(&mut self, name: &'static str, bits: u16) -> Result<()> {
        self.places.end += bits;
        self.reader.skip(name, bits.into())
    }

    fn run(&mut self, index: usize, bits: u16) -> Result<()> {
        self.places.runs[index] = self.places.end..self.places.end + bits;
        self.skip(RUN_NAMES[index], bits)
    }

    fn additional(&mut self) -> Result<()> {
        if self.read(Addbsie)? == 1 {
            let bytes = self.read(Addbsil)? + 1;
            self.run(ADDBSI, 8 * bytes)?;
        }
        Ok(())
    }

    fn ac3(&mut self) -> Result<()> {
        self.read_all(&[Crc1, Fscod, Frmsizecod])?;
        let bsid = self.read(Bsid)?;
        self.read(Bsmod)?;
        let acmod = self.read(Acmod)?;
        let mode = CodingMode::from_code(acmod.into());
        if mode.has_center_mix() {
            self.read(Cmixlev)?;
        }
        if mode.surrounds() > 0 {
            self.read(Surmixlev)?;
        }
        if acmod == STEREO {
            self.read(Dsurmod)?;
        }
        self.read_all(&[Lfeon, Dialnorm])?;
        self.optional(Compre, &[Compr])?;
        self.optional(Langcode, &[Langcod])?;
        self.optional(Audprodie, &[Mixlevel, Roomtyp])?;
        if acmod == DUAL_MONO {
            self.read(Dialnorm2)?;
            self.optional(Compr2e, &[Compr2])?;
            self.optional(Langcod2e, &[Langcod2])?;
            self.optional(Audprodi2e, &[Mixlevel2, Roomtyp2])?;
        }
        self.read_all(&[Copyrightb, Origbs])?;
        if bsid == EXTENDED_BSID {
            self.optional(
                Xbsi1e,
                &[Dmixmod, Ltrtcmixlev, Ltrtsurmixlev, Lorocmixlev, Lorosurmixlev],
            )?;
            self.optional(Xbsi2e, &[Dsurexmod, Dheadphonmod, Adconvtyp, Xbsi2, Encinfo])?;
        } else {
            self.optional(Timecod1e, &[Timecod1])?;
            self.optional(Timecod2e, &[Timecod2])?;
        }
        self.additional()?;
        // The first audio block has two flags for each channel, and then its gain word.
        self.skip("blksw and dithflag", 2 * u16::from(mode.channels()))?;
        self.optional(Dynrnge, &[Dynrng])
    }

    fn eac3(&mut self) -> Result<()> {
        let strmtyp = self.read(Strmtyp)?;
        self.read_all(&[Substreamid, Frmsiz])?;
        let is_half_rate = self.read(Fscod)? == HALF_RATE;
        let blocks = if is_half_rate {
            self.read(Fscod2).and(Ok(6))?
        } else {
            BLOCKS[usize::from(self.read(Numblkscod)?)]
        };
        let acmod = self.read(Acmod)?;
        let has_lfe = self.read(Lfeon)? == 1;
        self.read_all(&[Bsid, Dialnorm])?;
        self.optional(Compre, &[Compr])?;
        if acmod == DUAL_MONO {
            self.read(Dialnorm2)?;
            self.optional(Compr2e, &[Compr2])?;
        }
        if strmtyp == DEPENDENT {
            self.optional(Chanmape, &[Chanmap])?;
        }
        if self.read(Mixmdate)? == 1 {
            self.downmix_levels(acmod, has_lfe)?;
            if strmtyp == INDEPENDENT {
                self.mixing(acmod, blocks)?;
            }
        }
        if self.read(Infomdate)? == 1 {
            self.information(acmod, is_half_rate)?;
        }
        match strmtyp {
            INDEPENDENT if blocks < 6 => self.read_all(&[Convsync])?,
            CONVERTED if blocks < 6 => self.optional(Blkid, &[Frmsizecod])?,
            CONVERTED => self.read_all(&[Frmsizecod])?,
            _ => {}
        }
        self.additional()
    }

    /// The four levels come in another order than in AC-3.
    fn downmix_levels(&mut self, acmod: u16, has_lfe: bool) -> Result<()> {
        let mode = CodingMode::from_code(acmod.into());
        if acmod > STEREO {
            self.read(Dmixmod)?;
        }
        if mode.has_center_mix() {
            self.read_all(&[Ltrtcmixlev, Lorocmixlev])?;
        }
        if mode.surrounds() > 0 {
            self.read_all(&[Ltrtsurmixlev, Lorosurmixlev])?;
        }
        if has_lfe {
            self.optional(Lfemixlevcode, &[Lfemixlevcod])?;
        }
        Ok(())
    }

    /// How a receiver is to mix this programme with another.
    fn mixing(&mut self, acmod: u16, blocks: u16) -> Result<()> {
        self.optional(Pgmscle, &[Pgmscl])?;
        if acmod == DUAL_MONO {
            self.optional(Pgmscl2e, &[Pgmscl2])?;
        }
        self.optional(Extpgmscle, &[Extpgmscl])?;
        match self.read(Mixdef)? {
            0 => {}
            1 => self.read_all(&[Premixcmpsel, Drcsrc, Premixcmpscl])?,
            2 => self.run(MIXDATA, 12)?,
            _ => {
                let bytes = self.read(Mixdeflen)? + 2;
                self.run(MIXDATA, 8 * bytes)?;
            }
        }
        if acmod < STEREO {
            self.optional(Paninfoe, &[Panmean, Paninfo])?;
        }
        if acmod == DUAL_MONO {
            self.optional(Paninfo2e, &[Panmean2, Paninfo2])?;
        }
        if self.read(Frmmixcfginfoe)? == 1 {
            self.block_mixing(blocks)?;
        }
        Ok(())
    }

    /// Five bits for each block, behind a flag unless there is only one block.
    fn block_mixing(&mut self, blocks: u16) -> Result<()> {
        let start = self.places.end;
        for _ in 0..blocks {
            let is_present = blocks == 1 || self.reader.read("blkmixcfginfoe", 1)?;
            self.places.end += u16::from(blocks > 1);
            if is_present {
                self.skip("blkmixcfginfo", 5)?;
            }
        }
        self.places.runs[BLOCK_MIXING] = start..self.places.end;
        Ok(())
    }

    fn information(&mut self, acmod: u16, is_half_rate: bool) -> Result<()> {
        self.read_all(&[Bsmod, Copyrightb, Origbs])?;
        if acmod == STEREO {
            self.read_all(&[Dsurmod, Dheadphonmod])?;
        }
        if CodingMode::from_code(acmod.into()).surrounds() == 2 {
            self.read(Dsurexmod)?;
        }
        self.optional(Audprodie, &[Mixlevel, Roomtyp, Adconvtyp])?;
        if acmod == DUAL_MONO {
            self.optional(Audprodi2e, &[Mixlevel2, Roomtyp2, Adconvtyp2])?;
        }
        if !is_half_rate {
            self.read(Sourcefscod)?;
        }
        Ok(())
    }
}
