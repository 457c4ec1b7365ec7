//! The `audiometa-pmt` message.

use std::collections::VecDeque;

use crate::carriage::ts::psi::{Pmt, Stream};
use crate::element::kit::report::Reporter;
use crate::format::mpegh::{Descriptor, RECENT_SETUPS};

/// Makes the messages. Listing descriptors costs as much as fifty access units, so the latest
/// listings are kept for when their descriptors return.
#[derive(Default)]
pub struct PmtMessages {
    recent: VecDeque<Listed>,
}

struct Listed {
    in_table: Vec<Descriptor>,
    in_adaptation: Vec<Descriptor>,
    json: String,
}

impl PmtMessages {
    /// Announces a stream of `pmt`, whose adaptation fields have the descriptors `in_adaptation`.
    pub fn announce(
        &mut self,
        pmt: &Pmt,
        stream: &Stream,
        in_adaptation: &[Descriptor],
        reporter: &Reporter,
    ) {
        let in_table = Descriptor::parse_loop(&stream.descriptors)
            .filter_map(|outcome| reporter.unless_damaged(outcome))
            .collect();
        let fields = gst::Structure::builder("audiometa-pmt")
            .field("program-number", i32::from(pmt.program))
            .field("version", i32::from(pmt.version))
            .field("pid", i32::from(stream.pid))
            .field("stream-type", i32::from(stream.kind))
            .field("descriptors", hex::encode(&stream.descriptors))
            .field("json", self.json(in_table, in_adaptation));
        reporter.announce(fields.build());
    }

    fn json(&mut self, in_table: Vec<Descriptor>, in_adaptation: &[Descriptor]) -> &str {
        let is_theirs =
            |known: &Listed| known.in_table == in_table && known.in_adaptation == in_adaptation;
        if let Some(index) = self.recent.iter().position(is_theirs) {
            return &self.recent[index].json;
        }
        let json = serde_json::json!({"descriptors": in_table, "af_descriptors": in_adaptation});
        let listed =
            Listed { in_table, in_adaptation: in_adaptation.to_vec(), json: json.to_string() };
        self.recent.truncate(RECENT_SETUPS - 1);
        self.recent.push_front(listed);
        &self.recent[0].json
    }
}
