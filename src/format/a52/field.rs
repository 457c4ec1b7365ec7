//! The fields of a syncframe's header, under the names of A/52.

use std::fmt;

macro_rules! fields {
    ($($variant:ident $name:literal $width:literal,)+) => {
        /// A field of `syncinfo` or `bsi`, or the first gain word after them.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Field {
            $(#[doc = concat!("`", $name, "`.")] $variant,)+
        }

        impl Field {
            pub(super) const ALL: &[Self] = &[$(Self::$variant),+];

            /// Its name in A/52.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }

            /// Its width in bits.
            #[inline]
            pub fn width(self) -> usize {
                match self {
                    $(Self::$variant => $width,)+
                }
            }
        }
    };
}

fields! {
    Crc1 "crc1" 16, Fscod "fscod" 2, Frmsizecod "frmsizecod" 6, Strmtyp "strmtyp" 2,
    Substreamid "substreamid" 3, Frmsiz "frmsiz" 11, Fscod2 "fscod2" 2, Numblkscod "numblkscod" 2,
    Bsid "bsid" 5, Bsmod "bsmod" 3, Acmod "acmod" 3, Cmixlev "cmixlev" 2, Surmixlev "surmixlev" 2,
    Dsurmod "dsurmod" 2, Lfeon "lfeon" 1, Dialnorm "dialnorm" 5, Compre "compre" 1, Compr "compr" 8,
    Langcode "langcode" 1, Langcod "langcod" 8, Audprodie "audprodie" 1, Mixlevel "mixlevel" 5,
    Roomtyp "roomtyp" 2, Adconvtyp "adconvtyp" 1, Dialnorm2 "dialnorm2" 5, Compr2e "compr2e" 1,
    Compr2 "compr2" 8, Langcod2e "langcod2e" 1, Langcod2 "langcod2" 8, Audprodi2e "audprodi2e" 1,
    Mixlevel2 "mixlevel2" 5, Roomtyp2 "roomtyp2" 2, Adconvtyp2 "adconvtyp2" 1,
    Copyrightb "copyrightb" 1, Origbs "origbs" 1, Xbsi1e "xbsi1e" 1, Dmixmod "dmixmod" 2,
    Ltrtcmixlev "ltrtcmixlev" 3, Ltrtsurmixlev "ltrtsurmixlev" 3, Lorocmixlev "lorocmixlev" 3,
    Lorosurmixlev "lorosurmixlev" 3, Xbsi2e "xbsi2e" 1, Dsurexmod "dsurexmod" 2,
    Dheadphonmod "dheadphonmod" 2, Xbsi2 "xbsi2" 8, Encinfo "encinfo" 1, Timecod1e "timecod1e" 1,
    Timecod1 "timecod1" 14, Timecod2e "timecod2e" 1, Timecod2 "timecod2" 14, Chanmape "chanmape" 1,
    Chanmap "chanmap" 16, Mixmdate "mixmdate" 1, Lfemixlevcode "lfemixlevcode" 1,
    Lfemixlevcod "lfemixlevcod" 5, Pgmscle "pgmscle" 1, Pgmscl "pgmscl" 6, Pgmscl2e "pgmscl2e" 1,
    Pgmscl2 "pgmscl2" 6, Extpgmscle "extpgmscle" 1, Extpgmscl "extpgmscl" 6, Mixdef "mixdef" 2,
    Premixcmpsel "premixcmpsel" 1, Drcsrc "drcsrc" 1, Premixcmpscl "premixcmpscl" 3,
    Mixdeflen "mixdeflen" 5, Paninfoe "paninfoe" 1, Panmean "panmean" 8, Paninfo "paninfo" 6,
    Paninfo2e "paninfo2e" 1, Panmean2 "panmean2" 8, Paninfo2 "paninfo2" 6,
    Frmmixcfginfoe "frmmixcfginfoe" 1, Infomdate "infomdate" 1, Sourcefscod "sourcefscod" 1,
    Convsync "convsync" 1, Blkid "blkid" 1, Addbsie "addbsie" 1, Addbsil "addbsil" 6,
    Dynrnge "dynrnge" 1, Dynrng "dynrng" 8,
}

/// A set of fields. It displays as their names.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct FieldSet(u128);

impl FieldSet {
    pub fn insert(&mut self, field: Field) {
        self.0 |= 1 << field as u32;
    }

    pub fn contains(self, field: Field) -> bool {
        self.0 >> field as u32 & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn iter(self) -> impl Iterator<Item = Field> {
        Field::ALL.iter().copied().filter(move |&field| self.contains(field))
    }
}

impl fmt::Display for FieldSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&crate::base::text::join(self.iter().map(Field::name), ", "))
    }
}
