//! The names that A/52 and RDD 6 give the fields, which take raw codes in overrides.

use crate::base::bits::Code;
use crate::format::ac3::{
    CenterMixLevel, CodingMode, ConverterType, DownmixMode, Encoded, MixLevel, RoomType, Service,
    SurroundMixLevel,
};

/// A field's own name, its name in bmx's XML, and how that spells a code.
type RawName = (&'static str, &'static str, fn(u8) -> String);

const RAW_NAMES: [RawName; 20] = [
    ("acmod", "ac_mode", spelt::<CodingMode>),
    ("bsmod", "bs_mode", spelt::<Service>),
    ("cmixlev", "center_mix_level", spelt::<CenterMixLevel>),
    ("surmixlev", "sur_mix_level", spelt::<SurroundMixLevel>),
    ("dsurmod", "sur_encoded", spelt::<Encoded>),
    ("lfeon", "lfe_on", spelt::<u8>),
    ("langcod", "lang_code", spelt::<u8>),
    ("mixlevel", "mix_level", spelt::<u8>),
    ("roomtyp", "room_type", spelt::<RoomType>),
    ("copyrightb", "copyright", spelt::<u8>),
    ("origbs", "orig_bs", spelt::<u8>),
    ("dmixmod", "downmix_mode", spelt::<DownmixMode>),
    ("ltrtcmixlev", "lt_rt_center_mix", spelt::<MixLevel>),
    ("ltrtsurmixlev", "lt_rt_sur_mix", spelt::<MixLevel>),
    ("lorocmixlev", "lo_ro_center_mix", spelt::<MixLevel>),
    ("lorosurmixlev", "lo_ro_sur_mix", spelt::<MixLevel>),
    ("dsurexmod", "sur_ex_encoded", spelt::<Encoded>),
    ("dheadphonmod", "headphone_encoded", spelt::<Encoded>),
    ("adconvtyp", "ad_conv_type", spelt::<ConverterType>),
    ("compr", "compr_wd", spelt::<u8>),
];

fn spelt<T: Code + ToString>(code: u8) -> String {
    T::from_code(code.into()).to_string()
}

/// The name and the value as the XML has them. A value that is no code is taken to be that already.
pub(super) fn in_xml_words<'a>(name: &'a str, value: &str) -> (&'a str, String) {
    let name = name.strip_prefix("ac3_").unwrap_or(name);
    match RAW_NAMES.iter().find(|(raw, ..)| *raw == name) {
        Some((_, xml_name, spell)) => (xml_name, value.parse().map_or(value.into(), spell)),
        None => (name, value.into()),
    }
}
