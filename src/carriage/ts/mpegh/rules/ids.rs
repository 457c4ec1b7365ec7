//! Whether stream ids are unique, and lead to the streams that they should (2.6.115).

use std::collections::BTreeSet;

use crate::carriage::ts::mpegh::MILLISECOND;
use crate::carriage::ts::mpegh::fault::Fault;
use crate::carriage::ts::mpegh::roster::{Member, Roster};
use crate::format::mpegh::Link;

const CLAUSE: &str = "2.6.115";

#[derive(Default)]
pub struct IdCheck {
    /// The faults that have been reported and still hold, with their PIDs.
    standing: BTreeSet<(u16, Fault)>,
}

impl IdCheck {
    /// The faults that are new. Until `is_final`, a stream that may yet show its id is waited for.
    pub fn judge(&mut self, roster: &Roster, is_final: bool) -> Vec<(u16, Fault)> {
        let members = &roster.members;
        let is_settled = is_final || roster.is_complete && !members.iter().any(Member::is_pending);
        let mut found = BTreeSet::new();
        for member in members {
            let Some(identity) = member.identity() else { continue };
            let mut add = |message: String| found.insert((member.pid, Fault::new(CLAUSE, message)));
            let id = identity.id;
            let is_twin = |other: &Member| {
                other.pid != member.pid && other.id() == Some(id) && other.shares_program(member)
            };
            if members.iter().any(is_twin) {
                add(format!("thisStreamID {id} is not unique in its programme"));
            }
            for &link in &identity.links {
                let Link { group, stream } = link;
                let named: Vec<_> = members
                    .iter()
                    .filter(|other| !other.is_main && other.id() == Some(stream))
                    .collect();
                // isInTS speaks of the transport stream, so the stream may be in another programme.
                if named.is_empty() && is_settled {
                    add(format!(
                        "auxiliaryStreamID {stream} names no auxiliary stream that is there"
                    ));
                } else if !named.is_empty() && named.iter().all(|other| lacks(other, member, link))
                {
                    add(format!("auxiliaryStreamID {stream} names a stream without group {group}"));
                }
            }
        }
        let new = found.difference(&self.standing).cloned().collect();
        self.standing = found;
        new
    }
}

/// Whether the audio shows that `auxiliary` does not carry a group of `main`.
fn lacks(auxiliary: &Member, main: &Member, link: Link) -> bool {
    let (Some((part, since)), Some((whole, main_since))) = (&auxiliary.setup, &main.setup) else {
        return false;
    };
    let (Some(part), Some(whole)) = (part.scene(), whole.scene()) else { return false };
    // One stream is read ahead of the other, so only setups that began together are compared.
    let mut groups = whole.groups.iter().filter(|group| group.id == link.group);
    since.abs_diff(*main_since) < MILLISECOND as u64
        && groups.any(|group| group.members.iter().any(|member| !part.members.contains(member)))
}
