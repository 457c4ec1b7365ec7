use super::schedule::SadmSchedule;
use crate::element::shared::burst_inserter::{BurstInserter, burst_inserter_impl};
use crate::element::shared::{boilerplate, caps};

#[derive(Default)]
pub struct SadmInsert(BurstInserter<SadmSchedule>);

burst_inserter_impl!(
    SadmInsert,
    SadmSchedule,
    "GstSadmInsert",
    "Serial ADM inserter",
    "Filter/Metadata/Audio",
    "Writes serial ADM as ST 337 bursts (SMPTE ST 2116)",
    [
        boilerplate::sink(&caps::named(caps::AUDIO)),
        boilerplate::src(&caps::named(caps::AUDIO)),
        boilerplate::request_sink("meta", &caps::named(caps::SADM)),
    ]
);
