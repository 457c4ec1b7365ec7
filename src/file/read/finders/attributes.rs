//! The attributes of a document that its dialect does not have.

use crate::file::event::{Event, Rule, Sink};
use crate::file::stream_id::{Place, StreamId};
use crate::{Error, Result};

/// Each is a broken rule, and a conversion loses them all.
pub(super) fn report_unknown(
    track: StreamId,
    rule: Rule,
    unknown: &[Error],
    sink: &mut Sink<'_>,
) -> Result<()> {
    for error in unknown {
        sink(Place::default(), Event::Breach { track, rule, error })?;
    }
    if let Some(first) = unknown.first() {
        let what = format!("the unknown attributes, first at {first}");
        sink(Place::default(), Event::Unread(&what))?;
    }
    Ok(())
}
