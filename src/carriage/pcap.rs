//! The UDP datagrams in a classic pcap capture of Ethernet and IPv4.

use std::io::Read;
use std::net::SocketAddrV4;

use crate::Result;
use crate::error::ensure;

/// With timestamps in microseconds and in nanoseconds.
const MAGICS: [u32; 2] = [0xa1b2_c3d4, 0xa1b2_3c4d];
const FILE_HEADER_BYTES: u64 = 24;
const LINK_TYPE_AT: usize = 20;
const LINK_TYPE_ETHERNET: u32 = 1;
const RECORD_HEADER_BYTES: u64 = 16;
const CAPTURED_LENGTH_AT: usize = 8;
const MAX_RECORD: u32 = 1 << 18;

const MAC_ADDRESSES_BYTES: usize = 12;
const ETHER_TYPE_IPV4: [u8; 2] = [0x08, 0x00];
/// The tags of IEEE 802.1Q and 802.1ad.
const ETHER_TYPES_VLAN: [[u8; 2]; 2] = [[0x81, 0x00], [0x88, 0xa8]];
const VLAN_TAG_BYTES: usize = 4;

/// In the first byte of an IPv4 header: its length in 32-bit words.
const IP_HEADER_WORDS_MASK: u8 = 0x0f;
const IP_PROTOCOL_AT: usize = 9;
const IP_PROTOCOL_UDP: u8 = 17;
const IP_DESTINATION_AT: usize = 16;
const UDP_HEADER_BYTES: usize = 8;

/// Reads a 32-bit field in the byte order of the machine that made the capture.
type WordOrder = fn([u8; 4]) -> u32;

pub(crate) fn recognises(head: &[u8]) -> bool {
    word_order(head).is_some()
}

fn word_order(head: &[u8]) -> Option<WordOrder> {
    let magic = *head.first_chunk()?;
    [u32::from_le_bytes as WordOrder, u32::from_be_bytes]
        .into_iter()
        .find(|word| MAGICS.contains(&word(magic)))
}

/// Walks the records of a capture.
pub(crate) struct Reader<R> {
    file: R,
    order: WordOrder,
    bytes: Vec<u8>,
}

impl<R: Read> Reader<R> {
    pub fn new(file: R) -> Result<Self> {
        let mut reader = Self { file, order: u32::from_le_bytes, bytes: Vec::new() };
        reader.read_up_to(FILE_HEADER_BYTES)?;
        if let Some(order) = word_order(&reader.bytes) {
            reader.order = order;
        }
        let link_type = reader.word_at(LINK_TYPE_AT);
        ensure!(
            link_type == Some(LINK_TYPE_ETHERNET),
            Unsupported,
            "the capture is not of Ethernet"
        );
        Ok(reader)
    }

    /// The next Ethernet frame, as far as the file has it.
    pub fn next_frame(&mut self) -> Result<Option<&[u8]>> {
        self.read_up_to(RECORD_HEADER_BYTES)?;
        let Some(length) = self.word_at(CAPTURED_LENGTH_AT) else { return Ok(None) };
        ensure!(length <= MAX_RECORD, Limit, "a record has {length} bytes, over {MAX_RECORD}");
        self.read_up_to(length.into())?;
        Ok(Some(&self.bytes))
    }

    fn word_at(&self, offset: usize) -> Option<u32> {
        Some((self.order)(*self.bytes.get(offset..)?.first_chunk()?))
    }

    fn read_up_to(&mut self, length: u64) -> Result<()> {
        self.bytes.clear();
        self.file.by_ref().take(length).read_to_end(&mut self.bytes)?;
        Ok(())
    }
}

pub(crate) struct Udp<'a> {
    pub destination: SocketAddrV4,
    pub payload: &'a [u8],
}

impl<'a> Udp<'a> {
    /// The datagram in an Ethernet frame, if the frame holds a whole one.
    pub fn in_frame(frame: &'a [u8]) -> Option<Self> {
        let mut rest = frame.get(MAC_ADDRESSES_BYTES..)?;
        while ETHER_TYPES_VLAN.contains(rest.first_chunk()?) {
            rest = rest.get(VLAN_TAG_BYTES..)?;
        }
        let ip = rest.strip_prefix(&ETHER_TYPE_IPV4)?;
        if *ip.get(IP_PROTOCOL_AT)? != IP_PROTOCOL_UDP {
            return None;
        }
        let address: [u8; 4] = *ip.get(IP_DESTINATION_AT..)?.first_chunk()?;
        let udp = ip.get(usize::from(ip[0] & IP_HEADER_WORDS_MASK) * 4..)?;
        let &[_source_port, port, length, ..] = udp.as_chunks().0 else { return None };
        Some(Self {
            destination: SocketAddrV4::new(address.into(), u16::from_be_bytes(port)),
            payload: udp.get(UDP_HEADER_BYTES..u16::from_be_bytes(length).into())?,
        })
    }
}
