//! ADM for emission: BS.2168 from PMD, and the Dolby E profile, which builds on it, from RDD 6.

mod blocks;
mod bs2168;
mod builder;
mod declare;
mod dolby_e;
mod loudness;
mod parts;
mod wrap;

pub(crate) use self::bs2168::convert as from_pmd;
pub(crate) use self::dolby_e::convert as from_rdd6;
pub(crate) use self::wrap::{as_file, as_frames};
