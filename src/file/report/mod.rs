//! An inspection as text for people.

pub(super) mod ac3;
pub(super) mod adm;
mod dbmd;
mod inspection;
pub(super) mod mpegh;
pub(super) mod pmd;
pub(super) mod rdd6;
pub(super) mod table;
