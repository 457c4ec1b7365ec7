//! The fields that are written or read with every buffer. docs/metas.md gives their meanings.

use super::field::Field;

pub static SEQUENCE: Field = Field::new("sequence");
pub static RUNNING_TIME: Field = Field::new("running-time");
pub static DATA: Field = Field::new("data");
pub static SAMPLE_OFFSET: Field = Field::new("sample-offset");
pub static BUFFER_PTS: Field = Field::new("buffer-pts");

// Where the metadata travelled.
pub static SDID: Field = Field::new("sdid");
pub static AUDIO_PAIR: Field = Field::new("audio-pair");
pub static METHOD: Field = Field::new("method");
pub static LINE: Field = Field::new("line");
pub static DUPLICATE: Field = Field::new("duplicate");
pub static CHANNEL: Field = Field::new("channel");
pub static MODE: Field = Field::new("mode");
pub static WORD_BITS: Field = Field::new("word-bits");

// RDD 6.
pub static FRAME_COUNT: Field = Field::new("frame-count");
pub static TIMECODE: Field = Field::new("timecode");
pub static PROGRAMS: Field = Field::new("programs");
pub static PER_FRAME: Field = Field::new("per-frame");

// PMD.
pub static FRAME_RATE: Field = Field::new("frame-rate");
pub static TIMESTAMP_SECONDS: Field = Field::new("timestamp-seconds");
pub static PRESENTATIONS: Field = Field::new("presentations");
pub static OBJECTS: Field = Field::new("objects");
pub static UPDATES: Field = Field::new("updates");

// AC-3.
pub static SAMPLES: Field = Field::new("samples");
pub static EMDF: Field = Field::new("emdf");

// ADM.
pub static POSITION: Field = Field::new("position");
pub static DURATION: Field = Field::new("duration");
pub static CHNA: Field = Field::new("chna");

// Ancillary packets, besides their `line` and `data`.
pub static FIELD: Field = Field::new("field");
pub static IS_CHROMA: Field = Field::new("c-not-y-channel");
pub static OFFSET: Field = Field::new("offset");
pub static DID: Field = Field::new("did");
pub static SDID_WORD: Field = Field::new("sdid-block-number");
pub static DATA_COUNT: Field = Field::new("data-count");
pub static CHECKSUM: Field = Field::new("checksum");
