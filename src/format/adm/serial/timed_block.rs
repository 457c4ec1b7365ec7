//! A block with its time worked out.

use std::ops::Range;

use crate::base::xml::NodeId;
use crate::format::adm::Time;

/// An `audioBlockFormat`, and when it applies.
pub(super) struct TimedBlock {
    pub node: NodeId,
    pub span: Range<Time>,
}
