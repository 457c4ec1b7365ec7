//! Which output goes with which input.
//!
//! Video passes with metas or changed rows, or only paces an ST 2038 stream. ST 2038 and RDD 6
//! always give ST 2038.

use crate::element::kit::caps::{self, RDD6, ST2038};
use crate::element::vanc::picture::{self, Carriage};

pub fn sink_caps() -> gst::Caps {
    caps::union([caps::any_video(), caps::named(ST2038), caps::named(RDD6)])
}

pub fn src_caps() -> gst::Caps {
    caps::union([caps::any_video(), caps::named(ST2038)])
}

/// The caps that the other pad can have, when the pad of `direction` has `given`.
pub fn transform(direction: gst::PadDirection, given: &gst::Caps, carriage: Carriage) -> gst::Caps {
    let within =
        |allowed: gst::Caps| given.intersect_with_mode(&allowed, gst::CapsIntersectMode::First);
    let passing = match carriage {
        Carriage::Auto | Carriage::Meta => within(caps::any_video()),
        Carriage::Raster => within(picture::raster_caps()),
        Carriage::St2038 => gst::Caps::new_empty(),
    };
    if matches!(carriage, Carriage::Meta | Carriage::Raster) {
        return passing;
    }
    let records = within(caps::named(ST2038));
    let converted = match direction {
        gst::PadDirection::Sink => within(sink_caps()).iter().map(records_for).collect(),
        _ if records.is_empty() => Vec::new(),
        _ => vec![sink_caps()],
    };
    caps::union([passing, records].into_iter().chain(converted))
}

/// ST 2038 in any alignment. RDD 6 does not fix the rate, since 25 fps also serves 50.
fn records_for(input: &gst::StructureRef) -> gst::Caps {
    let rate = input.value("framerate").ok().filter(|_| input.name() != RDD6);
    let mut fields = gst::Structure::new_empty(ST2038);
    fields.set("alignment", gst::List::new(["frame", "line", "packet"]));
    fields.set_value_if_some("framerate", rate.cloned());
    fields.into()
}
