//! Profiles of ADM. `bs2168`, `atmos` and `dolby_e` each have a folder. For EBU Tech 3392, `tables`
//! has what each element may hold, and the modules beside it what holds for elements together.

mod any;
mod atmos;
mod beds;
mod blocks;
mod bs2168;
mod content;
mod contradictions;
mod declared;
mod dolby_e;
mod editions;
mod format;
mod levels;
mod limit;
mod matrices;
mod report;
mod shared;
mod table;
mod tables;
mod urn;
mod validate;
mod vocabulary;

pub use self::any::AnyProfile;
pub(crate) use self::content::uses_only_speakers;
pub(super) use self::content::{is_short, uses_screen};
pub(super) use self::editions::later_children;
pub(super) use self::limit::Limit;
pub use self::report::{Essence, Verdict};
pub(super) use self::tables::VERSION;
pub use self::urn::Profile;
