//! An open file. Each job adds its own methods to [`Source`].

use std::io::BufReader;

use super::container::Container;
use super::raw_pcm::RawPcm;
use super::stream_id::Selection;
use crate::Result;
use crate::base::random_access::Input;
use crate::carriage::sdp::Sdp;
use crate::error::ensure;

pub(super) const BUFFER_BYTES: usize = 1 << 17;

/// A file whose format is known.
pub struct Source<'a> {
    pub(super) reader: BufReader<Box<dyn Input + 'a>>,
    pub(super) container: Container,
    pub(super) selection: Selection,
    /// The format of a file that is [`Container::Pcm`].
    pub(super) pcm: Option<RawPcm>,
    /// What is known of the flows of a capture.
    pub(super) sdp: Sdp,
}

impl<'a> Source<'a> {
    /// Recognises `input`. Fails if it is in no format that this crate reads.
    pub fn new(input: impl Input + 'a) -> Result<Self> {
        let mut reader = BufReader::with_capacity(BUFFER_BYTES, Box::new(input) as Box<dyn Input>);
        let container = Container::recognise(&mut reader)?;
        Ok(Self {
            reader,
            container,
            selection: Selection::default(),
            pcm: None,
            sdp: Sdp::default(),
        })
    }

    /// Takes `input` as audio without a header.
    pub fn of_pcm(input: impl Input + 'a, pcm: RawPcm) -> Self {
        let reader = BufReader::with_capacity(BUFFER_BYTES, Box::new(input) as Box<dyn Input>);
        Self {
            reader,
            container: Container::Pcm,
            selection: Selection::default(),
            pcm: Some(pcm),
            sdp: Sdp::default(),
        }
    }

    /// Reads the flows that `sdp` describes as it says. Fails unless the file is a capture.
    pub fn described_by(self, sdp: Sdp) -> Result<Self> {
        ensure!(
            self.container == Container::Pcap,
            Unsupported,
            "an SDP describes only a capture, and the file's format is {}",
            self.container
        );
        Ok(Self { sdp, ..self })
    }

    /// The file's format.
    pub fn container(&self) -> Container {
        self.container
    }

    /// Leaves out the streams that `selection` does not pick.
    #[must_use]
    pub fn select(self, selection: Selection) -> Self {
        Self { selection, ..self }
    }
}
