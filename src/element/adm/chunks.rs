//! How a file's other chunks get from `bw64parse` to `bw64mux`.

/// The name of the sticky event that has them.
pub const CHUNKS_EVENT: &str = "audiometa-wave-chunks";
