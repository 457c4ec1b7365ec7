//! A request sink pad whose metadata meets an element's main stream by running time.
//!
//! The main stream stays on its own thread, which costs no thread switch. If neither stream is
//! live, it waits for the metadata. Live, it waits only as long as the metadata's source says that
//! it takes, and declares that as latency.

mod decode;
mod inbox;
mod laps;
mod meeting;
mod pad;

pub use decode::{Decode, Due, Timing};
pub use meeting::{MetaInput, live_latency};
pub use pad::{HasMetaInput, request_pad};
