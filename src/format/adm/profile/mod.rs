//! EBU Tech 3392. `tables` has what each element may hold, and the other modules what the prose and
//! the tables say about elements together.

mod blocks;
mod content;
mod contradictions;
mod format;
mod levels;
mod limit;
mod matrices;
mod report;
mod tables;
mod urn;
mod validate;
mod vocabulary;

pub(crate) use self::content::uses_only_speakers;
pub(super) use self::content::{is_short, uses_screen};
pub(super) use self::limit::Limit;
pub use self::report::{Essence, Verdict};
pub(super) use self::tables::{VERSION, later_children};
pub use self::urn::Profile;
