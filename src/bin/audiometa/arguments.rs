//! The command line.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use gstaudiometa::file::{RawPcm, Selection, Target, TargetProfile};
use gstaudiometa::format::adm::{AnyProfile, Profile};
use gstaudiometa::render::Layout;
use gstaudiometa::time::FrameRate;

use crate::help;

/// Inspect, check and convert broadcast audio metadata. Formats are recognised by their content.
#[derive(Parser)]
#[command(name = "audiometa", version = VERSION, after_help = help::COMMAND)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), env!("AUDIOMETA_COMMIT"));

#[derive(Subcommand)]
pub enum Command {
    /// Show what each file holds, where, and when it changes
    #[command(after_help = help::INSPECT)]
    Inspect {
        #[command(flatten)]
        inputs: Inputs,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Print every wire field's raw code, as one line of JSON for each frame
    #[command(after_help = help::DUMP)]
    Dump {
        #[command(flatten)]
        input: Input,
        /// List the ancillary packets of every kind instead
        #[arg(long)]
        packets: bool,
    },
    /// Extract or convert metadata, listing what the output cannot hold
    #[command(after_help = help::CONVERT)]
    Convert {
        #[command(flatten)]
        input: Input,
        /// The file to write
        output: PathBuf,
        /// The output's form [default: from its extension]
        #[arg(long, value_parser = target())]
        to: Option<Target>,
        /// How many frames to make of a document [default: enough to send each description once, at one character a frame]
        #[arg(long)]
        frames: Option<u64>,
        /// The frame rate for a source that has none, such as 25, 29.97 or 30000/1001
        #[arg(long, default_value = "25")]
        rate: FrameRate,
        /// The order of the programmes of a source in RDD 6 on its channels: smpte or dolby-e
        #[arg(long, default_value = "smpte")]
        channel_order: gstaudiometa::format::rdd6::ChannelOrder,
        /// The profile of adm and sadm: tech3392, bs2168 or dolby-e [default: tech3392]
        #[arg(long)]
        profile: Option<TargetProfile>,
        /// The SDID of the packets in st436 [default: that of the source, or else 1]
        #[arg(long, value_name = "SDID", value_parser = clap::value_parser!(u8).range(1..))]
        to_sdid: Option<u8>,
        /// The lines of the two packets of a frame in st436 [default: 9 572]
        #[arg(long, value_name = "LINE", num_args = 2, value_parser = clap::value_parser!(u16).range(1..=1250))]
        lines: Option<Vec<u16>>,
        /// Write nothing, and exit with 1, if the output cannot hold everything
        #[arg(long)]
        strict: bool,
    },
    /// Copy a file with new values in its AC-3, E-AC-3, Dolby E or RDD 6, and no other change
    #[command(after_help = help::EDIT)]
    Edit {
        #[command(flatten)]
        input: Input,
        /// The file to write
        output: PathBuf,
        /// A field and its value, such as dialnorm=-23, or 1:bs_mode=assoc_commentary for one programme
        #[arg(long, value_name = "FIELD=VALUE", required = true)]
        set: Vec<String>,
        /// Edit a stream that has EMDF too, such as Dolby Atmos, although that may break its protection
        #[arg(long)]
        force: bool,
        /// Write nothing, and exit with 1, if anything cannot be set
        #[arg(long)]
        strict: bool,
    },
    /// Render ADM, PMD or serial ADM in a file's PCM to loudspeakers
    #[command(after_help = help::RENDER)]
    Render {
        #[command(flatten)]
        input: Input,
        /// The WAV file to write, with its channels in the order of BS.2051
        output: PathBuf,
        #[arg(long, default_value_t, help = with_layouts("The loudspeakers"))]
        layout: Layout,
        /// The id, name or language of the programme or presentation [default: the first]
        #[arg(long, visible_alias = "presentation")]
        programme: Option<String>,
        /// The id or name of an object to play of a complementary group
        #[arg(long = "object", value_name = "OBJECT")]
        objects: Vec<String>,
        /// Make stereo as a receiver does, by the metadata's own levels: lo-ro, lt-rt or preferred
        #[arg(long)]
        downmix: Option<gstaudiometa::render::Downmix>,
        /// Lower the programme by its dialnorm, so that dialogue is at -31 dB
        #[arg(long)]
        dialnorm: bool,
    },
    Watch(crate::live::Watch),
    Launch(crate::live::Launch),
    /// Print a man page, or completions for a shell
    #[command(hide = true)]
    Generate {
        /// The shell [default: the man page]
        shell: Option<clap_complete::Shell>,
    },
    /// Print the PMT descriptors that follow from MPEG-H audio, one a line, in hex
    #[command(after_help = help::DESCRIPTORS)]
    Descriptors {
        #[command(flatten)]
        input: Input,
        /// Print those of every stream and configuration, each under a heading, and not only the first
        #[arg(long)]
        all: bool,
        /// Print JSON, with the fields of all
        #[arg(long)]
        json: bool,
    },
    /// Repair ADM by section 3 of EBU Tech 3392, listing each change and what is left
    #[command(after_help = help::CONFORM)]
    Conform {
        #[command(flatten)]
        input: Input,
        /// The file to write
        output: PathBuf,
        /// The level and the types to meet
        #[arg(long, value_name = "URN", default_value_t, value_parser = repairable)]
        profile: Profile,
        #[arg(long, help = with_layouts("What to render the types that the profile lacks to. Without this it is up to 4+5+0, as the level allows"))]
        layout: Option<Layout>,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Write a quality-control report as one HTML page, to look at, print and pass on
    Report(crate::report::Report),
    /// Check the metadata of each file against its standard
    #[command(after_help = help::VALIDATE)]
    Validate {
        #[command(flatten)]
        inputs: Inputs,
        /// What ADM must meet: bs2168, atmos, dolby-e, or a URN of EBU Tech 3392 [default: its level 4 with all types]
        #[arg(long)]
        profile: Option<AnyProfile>,
        /// Also find where programmes, languages, layout or loudness differ from those of this file
        #[arg(long, value_name = "OTHER")]
        against: Option<PathBuf>,
        /// Also measure each programme of the PCM against the loudness it declares
        #[arg(long)]
        loudness: bool,
        /// How far measured and declared loudness may differ
        #[arg(long, value_name = "LU", default_value_t = 1.0, requires = "loudness")]
        tolerance: f64,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
}

#[derive(Args)]
pub struct Input {
    /// The file to read, or - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Inputs {
    /// The files to read, or - for standard input. With several, a summary follows
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
}

// How a file is read. A doc comment here would replace the description of each command.
#[derive(Args)]
pub struct Reading {
    /// Take the file as PCM without a header, such as s24le,8 or s16be,2,44100. FORMAT is s16, s24, s24_32 or s32, followed by le or be
    #[arg(long, value_name = "FORMAT,CHANNELS[,RATE]")]
    pub pcm: Option<RawPcm>,
    /// Take the formats of a capture's flows from this session description
    #[arg(long, value_name = "FILE", conflicts_with = "pcm")]
    pub sdp: Option<PathBuf>,
    /// Read only this track, counting from 1 as inspect does
    #[arg(long)]
    track: Option<u32>,
    /// Read only this PID of a transport stream
    #[arg(long, value_parser = pid)]
    pid: Option<u16>,
    /// Read only this SDID of ancillary data
    #[arg(long)]
    sdid: Option<u8>,
    /// Read only the bursts on this audio channel, counting from 0
    #[arg(long)]
    channel: Option<usize>,
}

impl Reading {
    pub fn selection(&self) -> Selection {
        let mut selection = Selection::default();
        selection.track = self.track;
        selection.pid = self.pid;
        selection.sdid = self.sdid;
        selection.channel = self.channel;
        selection
    }
}

fn target() -> impl TypedValueParser<Value = Target> {
    PossibleValuesParser::new(Target::ALL.iter().map(|(_, name)| name)).try_map(|chosen| {
        let found = Target::ALL.iter().find(|(_, name)| *name == chosen);
        found.map(|(target, _)| *target).ok_or("not a target")
    })
}

/// The help of an option that takes a layout of BS.2051, which is written upper+middle+lower.
fn with_layouts(help: &str) -> String {
    let names: Vec<_> = Layout::all().map(|layout| layout.to_string()).collect();
    format!("{help} [possible values, as upper+middle+lower loudspeakers: {}]", names.join(", "))
}

fn repairable(text: &str) -> gstaudiometa::Result<Profile> {
    text.parse::<AnyProfile>()?.for_repair()
}

fn pid(text: &str) -> Result<u16, std::num::ParseIntError> {
    text.strip_prefix("0x").map_or_else(|| text.parse(), |digits| u16::from_str_radix(digits, 16))
}
