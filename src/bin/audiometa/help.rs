//! The examples that end each `--help`. A test runs those that read only the project's own examples.

pub const COMMAND: &str = "\
Examples:
  audiometa inspect examples/programme.xml
  audiometa validate examples/programme.xml examples/mix.xml
  audiometa help convert

Exit status: 0 when all is fine, 1 for findings or no metadata, 2 for unusable input or arguments.";

pub const INSPECT: &str = "\
Examples:
  audiometa inspect examples/mix.xml
  audiometa inspect examples/*.xml --json
  audiometa inspect feed.ts --pid 0x101
  audiometa inspect capture.pcap --sdp flows.sdp";

pub const DUMP: &str = "\
Examples:
  audiometa dump examples/scene.mhas
  audiometa dump master.mxf --packets";

pub const CONVERT: &str = "\
Examples:
  audiometa convert examples/programme.xml stream.rdd6 --frames 100
  audiometa convert examples/programme.xml emission.xml --to adm --profile dolby-e
  audiometa convert master.mxf settings.xml --track 3";

pub const EDIT: &str = "\
Examples:
  audiometa edit master.mp4 corrected.mp4 --set dialnorm=-23
  audiometa edit master.mxf corrected.mxf --set 1:lang_code=French --set 1:bs_mode=assoc_commentary

The fields and their values are those of the RDD 6 XML, which docs/rdd6-xml.md lists.";

pub const RENDER: &str = "\
Examples:
  audiometa render master.wav surround.wav --layout 0+5+0
  audiometa render master.wav stereo.wav --programme de --downmix lo-ro --dialnorm";

pub const DESCRIPTORS: &str = "\
Examples:
  audiometa descriptors examples/scene.mhas
  audiometa descriptors programme.ts --all --json";

/// Ends the help of each command that takes a URN of Tech 3392.
macro_rules! with_urn {
    ($examples:literal) => {
        concat!(
            $examples,
            "

A URN of EBU Tech 3392 is urn:ebu:tech:3392:1.0:LEVEL:TYPES. LEVEL is 1 to 4, and a higher one allows more.
TYPES has a letter for each type of audio that is allowed, in this order:
  d  DirectSpeakers (beds)
  m  Matrix
  o  Objects
  h  HOA (ambisonics)
  b  Binaural"
        )
    };
}

pub const CONFORM: &str = with_urn!(
    "\
Examples:
  audiometa conform examples/drama.xml repaired.xml
  audiometa conform master.wav beds.wav --profile urn:ebu:tech:3392:1.0:1:d --layout 0+5+0"
);

pub const VALIDATE: &str = with_urn!(
    "\
Examples:
  audiometa validate examples/drama.xml --profile urn:ebu:tech:3392:1.0:1:do
  audiometa validate masters/*.wav --profile atmos --loudness
  audiometa validate emission.ts --against master.wav"
);
