//! The counters of the `stats` property, and the kind of warning that goes with each.

/// Something that an element counts. The manual says what each means for each element.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Counter {
    Bursts,
    Changes,
    Clipped,
    Corrected,
    CountGaps,
    Damaged,
    Documents,
    #[cfg(feature = "overlay")]
    Drawings,
    Dropped,
    Duplicates,
    Findings,
    Frames,
    Ignored,
    InputStopped,
    Late,
    LeftOut,
    Legacy,
    Losses,
    Lost,
    Measurements,
    Mismatched,
    Mismatches,
    NoMetadata,
    Nonconforming,
    NotInserted,
    OverRate,
    Overwritten,
    Packets,
    PassedOver,
    Refused,
    Repeated,
    Skipped,
    Unsuitable,
}

impl Counter {
    /// How many there are. The last must stay last.
    pub const COUNT: usize = Self::Unsuitable as usize + 1;

    /// Its field in `stats`, and the value of `counter` in a warning's details.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bursts => "bursts",
            Self::Changes => "changes",
            Self::Clipped => "clipped",
            Self::Corrected => "corrected",
            Self::CountGaps => "count-gaps",
            Self::Damaged => "damaged",
            Self::Documents => "documents",
            #[cfg(feature = "overlay")]
            Self::Drawings => "drawings",
            Self::Dropped => "dropped",
            Self::Duplicates => "duplicates",
            Self::Findings => "findings",
            Self::Frames => "frames",
            Self::Ignored => "ignored",
            Self::InputStopped => "input-stopped",
            Self::Late => "late",
            Self::LeftOut => "left-out",
            Self::Legacy => "legacy",
            Self::Losses => "losses",
            Self::Lost => "lost",
            Self::Measurements => "measurements",
            Self::Mismatched => "mismatched",
            Self::Mismatches => "mismatches",
            Self::NoMetadata => "no-metadata",
            Self::Nonconforming => "nonconforming",
            Self::NotInserted => "not-inserted",
            Self::OverRate => "over-rate",
            Self::Overwritten => "overwritten",
            Self::Packets => "packets",
            Self::PassedOver => "passed-over",
            Self::Refused => "refused",
            Self::Repeated => "repeated",
            Self::Skipped => "skipped",
            Self::Unsuitable => "unsuitable",
        }
    }

    /// The error of a warning about this counter, whose domain and code say what happened.
    pub fn error(self, text: &str) -> glib::Error {
        use glib::Error;
        use gst::{CoreError, LibraryError, ResourceError, StreamError};
        match self {
            Self::Damaged | Self::Lost => Error::new(StreamError::Decode, text),
            Self::NoMetadata => Error::new(ResourceError::NotFound, text),
            Self::InputStopped => Error::new(ResourceError::Read, text),
            Self::Refused => Error::new(LibraryError::Settings, text),
            Self::Late => Error::new(CoreError::Clock, text),
            Self::Unsuitable => Error::new(StreamError::WrongType, text),
            Self::Ignored | Self::LeftOut | Self::PassedOver => {
                Error::new(StreamError::NotImplemented, text)
            }
            Self::Clipped
            | Self::Dropped
            | Self::Losses
            | Self::NotInserted
            | Self::OverRate
            | Self::Overwritten => Error::new(StreamError::Encode, text),
            Self::Legacy | Self::Mismatched | Self::Mismatches | Self::Nonconforming => {
                Error::new(StreamError::Format, text)
            }
            // The rest count what is no fault, and draw no warning.
            _ => Error::new(StreamError::Failed, text),
        }
    }
}
