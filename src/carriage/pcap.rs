//! The UDP datagrams in a capture, which is classic pcap or pcapng.

use std::io::Read;
use std::net::{IpAddr, SocketAddr};

use etherparse::{EtherType, LaxNetSlice, LaxSlicedPacket, TransportSlice};

use crate::Result;
use crate::error::{ensure, error};

/// With timestamps in microseconds and in nanoseconds.
const MAGICS: [u32; 2] = [0xa1b2_c3d4, 0xa1b2_3c4d];
const FILE_HEADER_BYTES: u32 = 24;
const LINK_TYPE_AT: usize = 20;
const RECORD_HEADER_BYTES: u32 = 16;
const CAPTURED_LENGTH_AT: usize = 8;
const MAX_RECORD: u32 = 1 << 18;

// The blocks of pcapng. Each has its type and its length, and at its end the length again.
const SECTION: u32 = 0x0a0d_0d0a;
const INTERFACE: u32 = 1;
const SIMPLE_PACKET: u32 = 3;
const ENHANCED_PACKET: u32 = 6;
const BYTE_ORDER_MARK: u32 = 0x1a2b_3c4d;
const SHORTEST_BLOCK: u32 = 12;
const MAX_INTERFACES: usize = 1024;

// The types of link.
const BSD_LOOPBACK: u16 = 0;
const ETHERNET: u16 = 1;
const RAW_IP: [u16; 3] = [101, 228, 229];
const LINUX_COOKED: u16 = 113;
const LINUX_COOKED_2: u16 = 276;
const UDP_HEADER_BYTES: usize = 8;

pub(crate) fn recognises(head: &[u8]) -> bool {
    head.starts_with(&SECTION.to_be_bytes())
        && is_big_endian(head.get(8..), &[BYTE_ORDER_MARK]).is_some()
        || is_big_endian(Some(head), &MAGICS).is_some()
}

/// The byte order in which `bytes` start with one of the `marks`, if they do.
fn is_big_endian(bytes: Option<&[u8]>, marks: &[u32]) -> Option<bool> {
    let word = u32::from_be_bytes(*bytes?.first_chunk()?);
    (marks.contains(&word) || marks.contains(&word.swap_bytes())).then(|| marks.contains(&word))
}

/// Walks the packets of a capture.
pub(crate) struct Reader<R> {
    file: R,
    /// Of the next byte.
    offset: u64,
    is_big_endian: bool,
    has_blocks: bool,
    /// The type of each interface's link. Classic pcap has one.
    links: Vec<u16>,
    bytes: Vec<u8>,
}

/// A packet as far as it was captured.
pub(crate) struct Frame<'a> {
    pub link: u16,
    bytes: &'a [u8],
}

pub(crate) enum Content<'a> {
    Udp {
        destination: SocketAddr,
        payload: &'a [u8],
    },
    /// A datagram of which the capture has only the start.
    CutShort,
    /// A part of a datagram that IP has divided.
    Fragment,
    UnknownLink,
    Other,
}

impl<R: Read> Reader<R> {
    /// `head` is the start of `file`.
    pub fn new(file: R, head: &[u8]) -> Result<Self> {
        let order = is_big_endian(Some(head), &MAGICS);
        let mut reader = Self {
            file,
            offset: 0,
            is_big_endian: order == Some(true),
            has_blocks: order.is_none(),
            links: Vec::new(),
            bytes: Vec::new(),
        };
        if !reader.has_blocks {
            reader.read_more(FILE_HEADER_BYTES)?;
            reader.links.push(reader.word_at(LINK_TYPE_AT) as u16);
        }
        Ok(reader)
    }

    /// Nothing can be read after an error.
    pub fn next_frame(&mut self) -> Result<Option<Frame<'_>>> {
        loop {
            let start = self.offset;
            self.bytes.clear();
            let outcome = if self.has_blocks { self.read_block() } else { self.read_record() };
            match outcome {
                Ok(Some((interface, place))) => {
                    let link = self.links.get(interface).copied().unwrap_or(u16::MAX);
                    return Ok(Some(Frame {
                        link,
                        bytes: self.bytes.get(place).unwrap_or_default(),
                    }));
                }
                Ok(None) => {}
                Err(error)
                    if self.bytes.is_empty() && error.kind() == crate::ErrorKind::Truncated =>
                {
                    return Ok(None);
                }
                Err(error) => return Err(error.at_byte(start)),
            }
        }
    }

    fn read_record(&mut self) -> Result<Option<(usize, std::ops::Range<usize>)>> {
        self.read_more(RECORD_HEADER_BYTES)?;
        let length = self.word_at(CAPTURED_LENGTH_AT);
        ensure!(length <= MAX_RECORD, Limit, "a record has {length} bytes, over {MAX_RECORD}");
        self.read_more(length)?;
        Ok(Some((0, RECORD_HEADER_BYTES as usize..self.bytes.len())))
    }

    /// Returns the interface of a packet, and where it is in the block.
    fn read_block(&mut self) -> Result<Option<(usize, std::ops::Range<usize>)>> {
        const BODY: usize = 8;
        const ENHANCED_LENGTH_AT: usize = 20;
        const ENHANCED_DATA_AT: usize = 28;
        self.read_more(SHORTEST_BLOCK)?;
        let kind = self.word_at(0);
        if kind == SECTION {
            self.is_big_endian =
                is_big_endian(self.bytes.get(BODY..), &[BYTE_ORDER_MARK]) == Some(true);
            self.links.clear();
        }
        let length = self.word_at(4);
        let rest = length
            .checked_sub(SHORTEST_BLOCK)
            .ok_or_else(|| error!(Malformed, "a block has {length} bytes"))?;
        if !matches!(kind, INTERFACE | SIMPLE_PACKET | ENHANCED_PACKET) {
            self.offset +=
                std::io::copy(&mut self.file.by_ref().take(rest.into()), &mut std::io::sink())?;
            return Ok(None);
        }
        ensure!(rest <= MAX_RECORD, Limit, "a block has {length} bytes, over {MAX_RECORD}");
        self.read_more(rest)?;
        let end = self.bytes.len() - 4;
        let from = |start: usize, length: u32| start..end.min(start + length as usize);
        Ok(match kind {
            ENHANCED_PACKET => Some((
                self.word_at(BODY) as usize,
                from(ENHANCED_DATA_AT, self.word_at(ENHANCED_LENGTH_AT)),
            )),
            SIMPLE_PACKET => Some((0, from(BODY + 4, self.word_at(BODY)))),
            _ => {
                ensure!(
                    self.links.len() < MAX_INTERFACES,
                    Limit,
                    "there are over {MAX_INTERFACES} interfaces"
                );
                let first = self.word_at(BODY);
                self.links.push(if self.is_big_endian { first >> 16 } else { first } as u16);
                None
            }
        })
    }

    fn word_at(&self, offset: usize) -> u32 {
        let word = self
            .bytes
            .get(offset..)
            .and_then(|rest| rest.first_chunk())
            .copied()
            .unwrap_or_default();
        if self.is_big_endian { u32::from_be_bytes(word) } else { u32::from_le_bytes(word) }
    }

    fn read_more(&mut self, length: u32) -> Result<()> {
        let count = self.file.by_ref().take(length.into()).read_to_end(&mut self.bytes)?;
        self.offset += count as u64;
        ensure!(count == length as usize, Truncated, "the file ends within a packet");
        Ok(())
    }
}

impl<'a> Frame<'a> {
    pub fn content(&self) -> Content<'a> {
        let typed = |type_at: usize, start: usize| {
            let kind = u16::from_be_bytes(*self.bytes.get(type_at..)?.first_chunk()?);
            Some(LaxSlicedPacket::from_ether_type(EtherType(kind), self.bytes.get(start..)?))
        };
        let packet = match self.link {
            ETHERNET => LaxSlicedPacket::from_ethernet(self.bytes).ok(),
            LINUX_COOKED => typed(14, 16),
            LINUX_COOKED_2 => typed(0, 20),
            BSD_LOOPBACK => self.bytes.get(4..).and_then(|ip| LaxSlicedPacket::from_ip(ip).ok()),
            link if RAW_IP.contains(&link) => LaxSlicedPacket::from_ip(self.bytes).ok(),
            _ => return Content::UnknownLink,
        };
        let Some(LaxSlicedPacket { net: Some(net), transport, .. }) = packet else {
            return Content::Other;
        };
        let address: IpAddr = match &net {
            LaxNetSlice::Ipv4(ip) => ip.header().destination_addr().into(),
            LaxNetSlice::Ipv6(ip) => ip.header().destination_addr().into(),
            _ => return Content::Other,
        };
        match transport {
            Some(TransportSlice::Udp(udp))
                if usize::from(udp.length()) > UDP_HEADER_BYTES + udp.payload().len() =>
            {
                Content::CutShort
            }
            Some(TransportSlice::Udp(udp)) => Content::Udp {
                destination: SocketAddr::new(address, udp.destination_port()),
                payload: udp.payload(),
            },
            _ if net.ip_payload_ref().is_some_and(|payload| payload.fragmented) => {
                Content::Fragment
            }
            _ => Content::Other,
        }
    }
}
