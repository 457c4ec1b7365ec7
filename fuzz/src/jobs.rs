//! The jobs of the command. A run does only one, since each reads the whole file.

use std::collections::BTreeSet;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use gstaudiometa::file::{Aim, Checks, Conversion, Edit, RawPcm, Sdp, Selection, Source, Target};
use gstaudiometa::format::rdd6::ChannelOrder;
use gstaudiometa::render::{Choice, Downmix};

use super::dice::Dice;

/// The size of the pieces that input is cut into. It is prime, so that cuts fall everywhere.
pub const PIECE_BYTES: usize = 61;
/// A document may ask for a day of frames.
const FRAMES: u64 = 3;
/// A small file may rightly give a long one, so writing fails here, as on a full disk.
const MAX_OUTPUT_BYTES: usize = 1 << 20;

pub const TECH_3392_PROFILES: &[&str] =
    &["urn:ebu:tech:3392:1.0:4:dmohb", "urn:ebu:tech:3392:1.0:2:d", "urn:ebu:tech:3392:1.0:1:do"];
pub const LAYOUTS: &[&str] = &["0+2+0", "0+5+0", "4+5+0", "9+10+3"];
pub const OVERRIDES: &[&str] = &[
    "dialnorm=-11, bsmod=2",
    "dialnorm=-23, 1:lang_code=French",
    "loudness=-24, language=de",
    "7:dialnorm=-1",
    "cmixlev=1, surmixlev=2, dmixmod=1",
];

#[derive(Debug, Clone, Copy)]
pub enum Job {
    Inspect,
    /// A dump, which must be the same however the file is cut.
    Dump,
    DumpPackets,
    Validate,
    /// A validation against the file's own outline.
    Compare,
    Convert,
    Edit,
    Descriptors,
    /// A validation that measures loudness.
    Measure,
    /// A rendering, which must be the same however the file is cut.
    Render,
    Conform,
}

/// A file, and what the user says about it.
#[derive(Default)]
pub struct File<'a> {
    pub bytes: &'a [u8],
    pub pcm: Option<RawPcm>,
    pub sdp: Option<Sdp>,
    pub selection: Selection,
}

impl<'a> File<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, ..Self::default() }
    }

    fn open(&self, piece_bytes: usize) -> Option<Source<'a>> {
        let input = Trickle { file: Cursor::new(self.bytes), piece_bytes };
        let mut source = match self.pcm {
            Some(pcm) => Source::of_pcm(input, pcm),
            None => Source::new(input).ok()?,
        };
        if let Some(sdp) = &self.sdp {
            source = source.described_by(sdp.clone()).ok()?;
        }
        Some(source.select(self.selection))
    }

    /// Does one of `jobs`. A job may fail, but not panic.
    pub fn run_one_of(&self, jobs: &[Job], dice: &mut Dice<'_>) {
        let Some(mut source) = self.open(usize::MAX) else { return };
        match dice.pick(jobs) {
            Job::Inspect => {
                if let Ok(inspection) = source.inspect() {
                    let _ = (inspection.to_string(), inspection.has_metadata());
                    serde_json::to_writer(io::sink(), &inspection).unwrap();
                }
            }
            Job::Dump => assert_eq!(Some(dump(source)), self.open(PIECE_BYTES).map(dump)),
            Job::DumpPackets => _ = source.dump_packets(&mut io::sink(), &mut drop),
            Job::Validate => {
                let others = ["bs2168", "atmos", "dolby-e"];
                let profile = dice.pick(&[TECH_3392_PROFILES, &others].concat());
                let mut checks = Checks::default();
                checks.any_profile = Some(profile.parse().unwrap());
                let _ = source.validate(&checks);
            }
            Job::Compare => {
                let mut checks = Checks::default();
                checks.against = source.outline().ok();
                let _ = source.validate(&checks);
            }
            Job::Convert => _ = source.convert(&conversion(dice), &mut Disk::default()),
            Job::Edit => self.edit(source, dice),
            Job::Descriptors => {
                for derived in source.descriptors(&Default::default()).unwrap_or_default() {
                    for descriptor in derived.descriptors {
                        let _ = descriptor.to_bytes();
                    }
                }
            }
            Job::Measure => {
                let mut checks = Checks::default();
                checks.loudness_tolerance = Some(1.0);
                let _ = source.validate(&checks);
            }
            Job::Render => self.render(source, dice),
            Job::Conform => {
                let (mut aim, mut conformed) = (Aim::default(), Disk::default());
                aim.profile = dice.pick(TECH_3392_PROFILES).parse().unwrap();
                if source.conform(&aim, &mut conformed).is_ok() {
                    assert!(File::new(&conformed.0).open(usize::MAX).is_some());
                }
            }
        }
    }

    fn edit(&self, mut source: Source<'_>, dice: &mut Dice<'_>) {
        let (mut edit, mut edited) = (Edit::default(), Cursor::new(Vec::new()));
        let Ok(overrides) = dice.pick(OVERRIDES).parse() else { return };
        edit.overrides = overrides;
        edit.force = dice.one_in(2);
        if source.edit(&edit, &mut edited).is_ok() {
            assert_eq!(edited.into_inner().len(), self.bytes.len());
        }
    }

    fn render(&self, source: Source<'_>, dice: &mut Dice<'_>) {
        let layout = dice.pick(LAYOUTS).parse().unwrap();
        let mut choice = Choice::default();
        choice.programme = dice.pick(&[None, None, Some("APR_1002"), Some("2")]).map(String::from);
        choice.downmix =
            dice.pick(&[None, None, None, Some(Downmix::LtRt), Some(Downmix::Preferred)]);
        choice.applies_dialnorm = dice.one_in(2);
        let render = |mut source: Source<'_>| {
            let mut rendered = Disk::default();
            source.render(layout, &choice, &mut rendered).ok().map(|_| rendered.0)
        };
        let (whole, cut) = (render(source), self.open(PIECE_BYTES).and_then(render));
        assert_eq!(whole.as_ref().map(Vec::len), cut.as_ref().map(Vec::len));
        let mut pairs = whole.iter().flatten().zip(cut.iter().flatten());
        assert_eq!(
            pairs.position(|(one, other)| one != other),
            None,
            "the first byte that differs"
        );
    }
}

/// Whether the dump succeeds, and its lines as a set: a file's streams may take turns differently.
fn dump(mut source: Source<'_>) -> (bool, BTreeSet<String>) {
    let mut text = Vec::new();
    let is_done = source.dump(&mut text, &mut drop).is_ok();
    (is_done, String::from_utf8(text).unwrap().lines().map(String::from).collect())
}

fn conversion(dice: &mut Dice<'_>) -> Conversion {
    let (target, _name) = dice.pick(Target::ALL);
    let mut conversion = Conversion::to(target);
    conversion.frames = Some(FRAMES);
    conversion.profile = dice.pick(&["tech3392", "bs2168", "dolby-e"]).parse().unwrap();
    conversion.rate = dice.pick(&["25", "30000/1001", "60"]).parse().unwrap();
    conversion.channel_order = dice.pick(&[ChannelOrder::Smpte, ChannelOrder::DolbyE]);
    conversion
}

/// A file that gives only so many bytes at a time.
struct Trickle<'a> {
    file: Cursor<&'a [u8]>,
    piece_bytes: usize,
}

impl Read for Trickle<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let length = bytes.len().min(self.piece_bytes);
        self.file.read(&mut bytes[..length])
    }
}

impl Seek for Trickle<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.file.seek(target)
    }
}

/// An output with room for [`MAX_OUTPUT_BYTES`].
#[derive(Default)]
struct Disk(Vec<u8>);

impl Write for Disk {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > MAX_OUTPUT_BYTES {
            return Err(io::ErrorKind::StorageFull.into());
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
