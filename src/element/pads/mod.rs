//! How metadata enters and leaves an element: as metas, on `meta` pads, and in messages.

pub mod ac3_stream;
pub mod alarms;
pub mod follower;
pub mod klv_reader;
pub mod meta_input;
pub mod meta_output;
pub mod pmd_stream;
pub mod presence;
pub mod rdd6_framer;
pub mod rdd6_stream;
