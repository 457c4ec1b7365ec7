//! The header of a serial frame (4.1).

use crate::format::adm::profile::report::{Report, Rule};
use crate::format::adm::profile::table::Presence::Required;
use crate::format::adm::profile::table::Value::*;
use crate::format::adm::profile::table::{MANY, Table};

const HEADER: Table = Table {
    clause: "4.1",
    attributes: (0, &[]),
    children: (
        0,
        &[
            ("frameFormat", 1..=1, Inner(&FORMAT)),
            ("transportTrackFormat", 1..=MANY, Inner(&TRANSPORT)),
        ],
    ),
};

const FORMAT: Table = Table {
    clause: "4.1.4",
    attributes: (
        0,
        &[
            ("type", Required, OneOf(&["header", "full"])),
            ("timeReference", Required, OneOf(&["local"])),
            ("duration", Required, AnyTime),
        ],
    ),
    children: (0, &[("changedIDs", 0..=0, Any), ("chunkAdmElement", 0..=0, Any)]),
};

const TRANSPORT: Table = Table {
    clause: "4.1.5",
    attributes: (
        0,
        &[
            ("transportName", Required, Any),
            ("numTracks", Required, Number),
            ("numIDs", Required, Number),
        ],
    ),
    children: (0, &[("audioTrack", 0..=MANY, Inner(&TRACK))]),
};

const TRACK: Table = Table {
    clause: "4.1.6",
    attributes: (0, &[("formatLabel", Required, Any), ("formatDefinition", Required, Any)]),
    children: (0, &[]),
};

pub(super) fn check(report: &mut Report<'_>) {
    const RULE: Rule = (TRANSPORT.clause, 0);
    let Some(header) = report.document.frame_header() else { return };
    HEADER.check(report, header.into());
    for transport in header.all("transportTrackFormat") {
        if let (Ok(Some(tracks)), Ok(Some(ids))) =
            (transport.number("numTracks"), transport.number("numIDs"))
        {
            report.require(
                tracks == ids,
                RULE,
                transport,
                format_args!("numTracks is {tracks}, and numIDs is {ids}"),
                "put one UID on each track",
            );
        }
    }
}
