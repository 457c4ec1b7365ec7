//! How the multi-stream descriptor ties a main stream to its auxiliary streams (2.6.115).

use super::Descriptor;
use super::body::Body;

/// What a stream says of itself.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Identity {
    /// `thisStreamID`.
    pub id: u8,
    /// The groups that other streams of the same transport stream carry.
    pub links: Vec<Link>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Link {
    pub group: u8,
    /// `auxiliaryStreamID`.
    pub stream: u8,
}

impl Descriptor {
    /// The stream's identity, if this is a multi-stream descriptor.
    pub(crate) fn identity(&self) -> Option<Identity> {
        let Body::MultiStream(body) = &self.body else { return None };
        let mut links = Vec::new();
        for location in &body.groups {
            if let Some(stream) = location.elsewhere
                && stream.is_in_ts
            {
                links.push(Link { group: location.group, stream: stream.id });
            }
        }
        Some(Identity { id: body.id, links })
    }
}
