//! The one error type, and the findings that validation reports.

use std::fmt;

use serde::Serialize;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The class of an [`Error`], for callers that react differently to each.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input breaks its format's rules.
    Malformed,
    /// The input ends before its structure does.
    Truncated,
    /// A checksum, CRC or parity bit is wrong.
    Checksum,
    /// The input may be valid, but cannot be used for this.
    Unsupported,
    /// Something is larger than its container or a stated limit.
    Limit,
    /// The input holds no metadata of the kind asked for.
    NotFound,
    /// Reading or writing failed.
    Io,
}

/// What went wrong and where, outermost place first: `line 9: dialnorm: …`.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    byte_offset: Option<u64>,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        let message = message.to_string();
        Self { kind, message, byte_offset: None }
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The same error, said to lie within `place`.
    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        Self::new(self.kind, format_args!("{place}: {}", self.message))
    }

    /// The same error, said to lie at `offset` in the input: `byte 132: …`.
    pub(crate) fn at_byte(self, offset: u64) -> Self {
        Self { byte_offset: Some(offset), ..self.at(format_args!("byte {offset}")) }
    }

    /// The offset given to [`Self::at_byte`], if that is the error's outermost place.
    pub(crate) fn byte_offset(&self) -> Option<u64> {
        self.byte_offset
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(ErrorKind::Io, error)
    }
}

/// Builds an [`Error`] from a kind and a format string.
macro_rules! error {
    ($kind:ident, $($message:tt)+) => {
        $crate::Error::new($crate::ErrorKind::$kind, format_args!($($message)+))
    };
}

/// Returns an [`Error`] unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($error:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::error!($($error)+));
        }
    };
}

pub(crate) use {ensure, error};

/// One broken rule of a standard.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The standard that has the rule, such as `RDD 6`.
    pub standard: &'static str,
    /// Its clause, such as `7.1.2`. It is empty for a fault in a container that is tied to no one clause.
    pub clause: &'static str,
    /// The field, segment or element that breaks it.
    pub element: String,
    /// What is wrong.
    pub message: String,
    /// The table that has the rule.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub table: Option<u8>,
    /// The line of the document.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    /// What would put it right.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub remedy: Option<String>,
    /// Where in the file it is first seen.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub place: Option<String>,
    /// Whether the rule is known only from the source code of a validator that was not run.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub unconfirmed: bool,
    /// How often it is seen.
    pub count: u64,
}

impl Finding {
    pub(crate) fn new(
        standard: &'static str,
        clause: &'static str,
        element: impl fmt::Display,
        message: impl fmt::Display,
    ) -> Self {
        Self {
            standard,
            clause,
            element: element.to_string(),
            message: message.to_string(),
            table: None,
            line: None,
            remedy: None,
            place: None,
            unconfirmed: false,
            count: 1,
        }
    }
}

/// Collects the findings of one standard, each once.
pub(crate) struct Findings {
    standard: &'static str,
    pub list: Vec<Finding>,
}

impl Findings {
    /// More than this many say nothing new about a file.
    const MAX: usize = 1000;

    pub fn of(standard: &'static str) -> Self {
        Self { standard, list: Vec::new() }
    }

    pub fn require(
        &mut self,
        holds: bool,
        clause: &'static str,
        element: impl fmt::Display,
        fault: impl fmt::Display,
    ) {
        if !holds && self.list.len() < Self::MAX {
            let finding = Finding::new(self.standard, clause, element, fault);
            if !self.list.contains(&finding) {
                self.list.push(finding);
            }
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        write!(f, "{}: {}", self.element, self.message)?;
        if let Some(remedy) = &self.remedy {
            write!(f, "; {remedy}")?;
        }
        let table = self.table.map(|table| format!(", table {table}")).unwrap_or_default();
        let doubt = if self.unconfirmed { ", unconfirmed" } else { "" };
        write!(f, " [{}{table}{doubt}]", format!("{} {}", self.standard, self.clause).trim_end())?;
        if self.count > 1 {
            write!(f, " ({} times)", self.count)?;
        }
        Ok(())
    }
}
