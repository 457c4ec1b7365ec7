//! What a session description (RFC 8866) says of its RTP flows. Other lines are passed over, so that a fragment will do.

use std::net::{IpAddr, SocketAddr};

use super::st2110_30::{Coding, Format, MAX_CHANNELS};
use crate::base::text;
use crate::error::{ensure, error};
use crate::{Error, Result};

const MAX_BYTES: u64 = 1 << 20;

/// The flows of one or more session descriptions, for reading a capture.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Sdp {
    pub(crate) flows: Vec<Described>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Described {
    pub address: Option<IpAddr>,
    pub port: u16,
    pub payload_type: u8,
    pub payload: Payload,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Payload {
    Audio(Format),
    Ancillary,
    FastMetadata { clock_rate: Option<u32> },
    Other,
}

impl Sdp {
    /// Reads a file in any encoding. Fails if it describes no RTP flow.
    pub fn read(source: impl std::io::Read) -> Result<Self> {
        crate::base::xml::read_text(source, MAX_BYTES)?.parse()
    }

    /// The flow to this place. Only a multicast address tells flows apart, since a sender may write any other for a receiver's.
    pub(crate) fn find(&self, destination: SocketAddr, payload_type: u8) -> Option<Described> {
        let is_there = |flow: &Described| {
            flow.address
                .is_none_or(|address| !address.is_multicast() || address == destination.ip())
        };
        self.flows.iter().copied().find(|flow| {
            (flow.port, flow.payload_type) == (destination.port(), payload_type) && is_there(flow)
        })
    }
}

impl std::str::FromStr for Sdp {
    type Err = Error;

    fn from_str(description: &str) -> Result<Self> {
        let mut reader = Reader::default();
        for (number, line) in (1..).zip(description.replace("\r\n", "\n").split(['\n', '\r'])) {
            reader.take(line.trim()).map_err(|error| error.at(format_args!("line {number}")))?;
        }
        reader.end_media();
        ensure!(
            !reader.flows.is_empty(),
            Malformed,
            "the SDP has no m= line with an a=rtpmap after it"
        );
        Ok(Self { flows: reader.flows })
    }
}

#[derive(Default)]
struct Reader {
    flows: Vec<Described>,
    session_address: Option<IpAddr>,
    media: Option<Media>,
}

/// The section that an `m=` line starts.
struct Media {
    port: u16,
    address: Option<IpAddr>,
    first_flow: usize,
}

impl Reader {
    fn end_media(&mut self) {
        let Some(media) = self.media.take() else { return };
        for flow in &mut self.flows[media.first_flow..] {
            flow.address = media.address;
        }
    }
    fn take(&mut self, line: &str) -> Result<()> {
        // A port or an address may have a count or a time to live after it.
        let field = |index| {
            line.split_whitespace()
                .nth(index)
                .and_then(|field| field.split('/').next())
                .unwrap_or_default()
        };
        if line.starts_with("v=") {
            self.end_media();
            self.session_address = None;
        } else if line.starts_with("m=") {
            self.end_media();
            self.media = Some(Media {
                port: number(field(1), "port")?,
                address: self.session_address,
                first_flow: self.flows.len(),
            });
        } else if line.starts_with("c=") {
            let address = field(2).parse().ok();
            match &mut self.media {
                None => self.session_address = address,

                Some(media) => media.address = address,
            }
        } else if let (Some(map), Some(media)) = (line.strip_prefix("a=rtpmap:"), &self.media) {
            let (payload_type, encoding) =
                map.trim().split_once(char::is_whitespace).unwrap_or((map, ""));
            let (payload_type, payload) =
                (number(payload_type, "payload type")?, payload_of(encoding.trim())?);
            self.flows.push(Described { address: None, port: media.port, payload_type, payload });
        }
        Ok(())
    }
}

/// Reads the likes of `AM824/48000/2`.
fn payload_of(encoding: &str) -> Result<Payload> {
    let mut parts = encoding.split('/');
    let name = parts.next().unwrap_or_default().to_ascii_uppercase();
    let rate = number(parts.next().unwrap_or_default(), "clock rate")?;
    ensure!(rate > 0, Malformed, "the clock rate is 0");
    let coding = match name.as_str() {
        "L16" => Coding::L16,
        "L24" => Coding::L24,
        "AM824" => Coding::Am824,
        "SMPTE291" => return Ok(Payload::Ancillary),
        "ST2110-41" => return Ok(Payload::FastMetadata { clock_rate: Some(rate) }),
        _ => return Ok(Payload::Other),
    };
    let channels = number(parts.next().unwrap_or("1"), "number of channels")?;
    ensure!(
        (1..=MAX_CHANNELS).contains(&channels),
        Limit,
        "there are {channels} channels, not 1 to {MAX_CHANNELS}"
    );
    Ok(Payload::Audio(Format { coding, channels, rate }))
}

fn number<T: std::str::FromStr>(written: &str, what: &str) -> Result<T> {
    written.trim().parse().map_err(|_| error!(Malformed, "{} is no {what}", text::quoted(written)))
}
