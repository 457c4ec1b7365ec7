use super::schedule::PmdSchedule;
use crate::element::shared::burst_inserter::{BurstInserter, burst_inserter_impl};
use crate::element::shared::{boilerplate, caps};

#[derive(Default)]
pub struct PmdInsert(BurstInserter<PmdSchedule>);

burst_inserter_impl!(
    PmdInsert,
    PmdSchedule,
    "GstPmdInsert",
    "PMD inserter",
    "Filter/Metadata/Audio",
    "Writes Professional Metadata (SMPTE RDD 49) as ST 337 bursts",
    [
        boilerplate::sink(&caps::named(caps::AUDIO)),
        boilerplate::src(&caps::named(caps::AUDIO)),
        boilerplate::request_sink("meta", &caps::named(caps::KLV)),
    ]
);
