//! The listening room: directions, loudspeakers and their layouts, and what is played on them.

mod choice;
pub(crate) mod geometry;
mod layout;

pub use choice::{Choice, Downmix};
pub use layout::Layout;
pub(crate) use layout::{Loudspeaker, MAX_SPEAKERS};
