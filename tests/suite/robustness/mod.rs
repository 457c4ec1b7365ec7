//! Input and handling that would take a lesser product off the air.

mod faults;
mod fuzzing;
mod limits;
mod spellings;
