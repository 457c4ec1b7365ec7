//! Lists the streams of a transport stream, including those that `tsdemux` does not know.

use std::collections::BTreeMap;

use mpeg2ts_reader::demultiplex::{
    Demultiplex, DemuxContext, FilterChangeset, FilterRequest, NullPacketFilter, PatPacketFilter,
    PmtPacketFilter,
};
use mpeg2ts_reader::descriptor::{Descriptor, DescriptorError};
use mpeg2ts_reader::packet::{Packet, Pid};
use mpeg2ts_reader::psi::pat::PAT_PID;
use mpeg2ts_reader::psi::pmt::StreamInfo;

/// The reader skips a table whose version it has seen, even in a damaged copy or from another
/// sender. So it starts afresh after this many PATs.
const PATS_PER_READER: u32 = 8;

const REGISTRATION_TAG: u8 = 5;

/// One stream, as a PMT lists it.
pub struct Listed {
    pub programme: u16,
    pub pid: u16,
    pub stream_type: u8,
    pub is_st2038: bool,
}

pub struct Programmes {
    reader: Demultiplex<Tables>,
    tables: Tables,
    pats: u32,
    /// The start of a packet that the next bytes complete.
    rest: Vec<u8>,
}

impl Programmes {
    pub fn new() -> Self {
        let mut tables = Tables::default();
        Self { reader: Demultiplex::new(&mut tables), tables, pats: 0, rest: Vec::new() }
    }

    /// The streams of the PMTs that `bytes` complete. A stream is listed again from time to time.
    pub fn push(&mut self, bytes: &[u8]) -> Vec<Listed> {
        self.rest.extend_from_slice(bytes);
        let mut start = 0;
        while let Some(bytes) = self.rest.get(start..start + Packet::SIZE) {
            let Some(packet) = Packet::try_new(bytes) else {
                start += 1;
                continue;
            };
            start += Packet::SIZE;
            if packet.pid() == PAT_PID && packet.payload_unit_start_indicator() {
                self.pats += 1;
                if self.pats > PATS_PER_READER {
                    self.pats = 0;
                    self.reader = Demultiplex::new(&mut self.tables);
                }
            }
            self.reader.push(&mut self.tables, bytes);
        }
        self.rest.drain(..start);
        std::mem::take(&mut self.tables.listed)
    }
}

/// A descriptor as it is, from its tag on.
struct Bytes<'a>(&'a [u8]);

impl<'a> Descriptor<'a> for Bytes<'a> {
    fn from_bytes(bytes: &'a [u8]) -> Result<Self, DescriptorError> {
        Ok(Self(bytes))
    }
}

mpeg2ts_reader::packet_filter_switch! {
    Filter<Tables> {
        Pat: PatPacketFilter<Tables>,
        Pmt: PmtPacketFilter<Tables>,
        Other: NullPacketFilter<Tables>,
    }
}

#[derive(Default)]
pub struct Tables {
    changes: FilterChangeset<Filter>,
    programme_of_pmt: BTreeMap<u16, u16>,
    listed: Vec<Listed>,
}

impl Tables {
    fn list(&mut self, pmt: Pid, stream: &StreamInfo<'_>) {
        let Some(&programme) = self.programme_of_pmt.get(&pmt.into()) else { return };
        let mut descriptors = stream.descriptors::<Bytes<'_>>().map_while(Result::ok);
        self.listed.push(Listed {
            programme,
            pid: stream.elementary_pid().into(),
            stream_type: stream.stream_type().0,
            is_st2038: descriptors
                .any(|each| matches!(each.0, [REGISTRATION_TAG, _, b'V', b'A', b'N', b'C', ..])),
        });
    }
}

impl DemuxContext for Tables {
    type F = Filter;

    fn filter_changeset(&mut self) -> &mut FilterChangeset<Filter> {
        &mut self.changes
    }

    fn construct(&mut self, request: FilterRequest<'_, '_>) -> Filter {
        match request {
            FilterRequest::ByPid(PAT_PID) => return Filter::Pat(PatPacketFilter::default()),
            FilterRequest::Pmt { pid, program_number } => {
                self.programme_of_pmt.insert(pid.into(), program_number);
                return Filter::Pmt(PmtPacketFilter::new(pid, program_number));
            }
            FilterRequest::ByStream { program_pid, stream_info, .. } => {
                self.list(program_pid, stream_info);
            }
            FilterRequest::ByPid(_) | FilterRequest::Nit { .. } => {}
        }
        Filter::Other(NullPacketFilter::default())
    }
}
