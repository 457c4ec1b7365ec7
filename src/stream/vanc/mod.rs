//! RDD 6 in the pictures of a video stream.

mod corrector;
mod sender;
mod slot;
#[cfg(test)]
mod tests;

pub(crate) use corrector::Corrector;
pub(crate) use sender::{Notice, Options, Sender};
pub(crate) use slot::Slot;
