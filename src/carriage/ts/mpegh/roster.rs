//! Which auxiliary streams belong to which main stream (2.6.115).

use std::collections::BTreeMap;
use std::sync::Arc;

use super::event::Event;
use super::{AUXILIARY_STREAM, MAIN_STREAM};
use crate::carriage::ts::psi::Pmt;
use crate::format::mpegh::{Descriptor, Identity, Setup};

/// The streams that the demuxer reads, with their ids.
#[derive(Default)]
pub struct Roster {
    /// In the order of the tables.
    pub(super) members: Vec<Member>,
    /// Whether every programme's table has come.
    pub(super) is_complete: bool,
}

pub(super) struct Member {
    pub pid: u16,
    pub is_main: bool,
    /// The programmes that list it.
    pub programs: Vec<u16>,
    in_table: Option<Identity>,
    in_adaptation: Option<Identity>,
    /// The latest setup, and the time that it came into force.
    pub setup: Option<(Arc<Setup>, i64)>,
}

impl Member {
    /// An adaptation field updates what the table says (U.3.10).
    pub fn identity(&self) -> Option<&Identity> {
        self.in_adaptation.as_ref().or(self.in_table.as_ref())
    }

    pub fn id(&self) -> Option<u8> {
        Some(self.identity()?.id)
    }

    /// Whether its id may yet come, in the adaptation field of its first random access point.
    pub fn is_pending(&self) -> bool {
        self.identity().is_none() && self.setup.is_none()
    }

    pub fn shares_program(&self, other: &Self) -> bool {
        self.programs.iter().any(|program| other.programs.contains(program))
    }
}

/// The auxiliary streams of a main stream.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Auxiliaries {
    /// Those that are its own, or may yet prove to be.
    pub own: Vec<u16>,
    /// Those that are left out because the ids do not show whose they are.
    pub doubtful: Vec<u16>,
}

impl Roster {
    /// Returns whether the event brings anything new.
    pub fn follow(&mut self, event: &Event) -> bool {
        match event {
            Event::Tables { tables, pids, is_complete } => {
                self.take_tables(tables, pids);
                self.is_complete = *is_complete;
                true
            }
            Event::Adaptation { pid, descriptors } => {
                let identity = descriptors.iter().find_map(Descriptor::identity);
                let Some(member) = self.member(*pid) else { return false };
                let is_new = identity.is_some() && identity != member.in_adaptation;
                if is_new {
                    member.in_adaptation = identity;
                }
                is_new
            }
            Event::Unit { pid, timed } => {
                let Some(member) = self.member(*pid) else { return false };
                let is_new = member.setup.is_none() || timed.unit.update.changed;
                if is_new {
                    member.setup = Some((timed.setup.clone(), timed.span.start));
                }
                is_new
            }
            _ => false,
        }
    }

    /// The streams of `program` that go with the main stream on `pid`.
    pub fn auxiliaries(&self, program: u16, pid: u16) -> Auxiliaries {
        let mut found = Auxiliaries::default();
        let mut members: Vec<_> =
            self.members.iter().filter(|member| member.programs.contains(&program)).collect();
        let Some(at) = members.iter().position(|member| member.pid == pid) else { return found };
        // Of two streams with one id, the main stream's own is likelier to follow it in the table.
        members.rotate_left(at);
        let main = members[0];
        let is_only_main = members.iter().filter(|member| member.is_main).count() == 1;
        let mut taken = Vec::new();
        for other in members.into_iter().filter(|member| !member.is_main) {
            let links = main.identity().map(|identity| &identity.links);
            let list = match (links, other.id()) {
                (Some(links), Some(id)) if links.iter().all(|link| link.stream != id) => continue,
                (Some(links), None) if links.is_empty() => continue,
                (Some(_), Some(id)) if taken.contains(&id) => &mut found.doubtful,
                (Some(_), Some(id)) => {
                    taken.push(id);
                    &mut found.own
                }
                _ if is_only_main || main.is_pending() || other.is_pending() => &mut found.own,
                _ => &mut found.doubtful,
            };
            list.push(other.pid);
        }
        found
    }

    fn member(&mut self, pid: u16) -> Option<&mut Member> {
        self.members.iter_mut().find(|member| member.pid == pid)
    }

    fn take_tables(&mut self, tables: &[Arc<Pmt>], pids: &[u16]) {
        let mut old: BTreeMap<_, _> =
            self.members.drain(..).map(|member| (member.pid, member)).collect();
        for pmt in tables {
            for stream in &pmt.streams {
                let pid = stream.pid;
                if !matches!(stream.kind, MAIN_STREAM | AUXILIARY_STREAM) || !pids.contains(&pid) {
                    continue;
                }
                if let Some(member) = self.member(pid) {
                    if member.programs.last() != Some(&pmt.program) {
                        member.programs.push(pmt.program);
                    }
                    continue;
                }
                let mut member = Member {
                    pid,
                    is_main: stream.kind == MAIN_STREAM,
                    programs: vec![pmt.program],
                    in_table: Descriptor::parse_loop(&stream.descriptors)
                        .find_map(|outcome| outcome.ok()?.identity()),
                    in_adaptation: None,
                    setup: None,
                };
                if let Some(before) = old.remove(&pid) {
                    member.setup = before.setup;
                    if before.in_table == member.in_table {
                        member.in_adaptation = before.in_adaptation;
                    }
                }
                self.members.push(member);
            }
        }
    }
}
