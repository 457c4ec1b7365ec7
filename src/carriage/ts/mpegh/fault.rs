//! A rule of the carriage that is broken, or that cannot be checked.

/// The message holds no value that varies, so that a fault that repeats can be counted.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fault {
    /// The clause of H.222.0.
    pub clause: &'static str,
    pub message: String,
}

impl Fault {
    pub fn new(clause: &'static str, message: impl Into<String>) -> Self {
        Self { clause, message: message.into() }
    }
}
