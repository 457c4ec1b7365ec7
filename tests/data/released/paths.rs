//! Every public path of the release, used as a caller would. The test is that this compiles.
//!
//! Each type has a module, in which it is called `It`.

use gstaudiometa as lib;

mod Error {
    use super::lib;
    use lib::Error as It;
    fn kind(this: &It) { let _: lib::ErrorKind = It::kind(this); }
    fn _traits(it: It) -> impl Clone + Eq + From<std::io::Error> + PartialEq + Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
}

mod ErrorKind {
    use super::lib;
    use lib::ErrorKind as It;
    fn _variants() {
        let _ = It::Malformed;
        let _ = It::Truncated;
        let _ = It::Checksum;
        let _ = It::Unsupported;
        let _ = It::Limit;
        let _ = It::NotFound;
        let _ = It::Io;
    }
    fn _traits(it: It) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::hash::Hash { it }
}

mod Finding {
    use super::lib;
    use lib::Finding as It;
    fn _fields(it: It) {
        let _: &&'static str = &it.standard;
        let _: &&'static str = &it.clause;
        let _: &String = &it.element;
        let _: &String = &it.message;
        let _: &Option<u8> = &it.table;
        let _: &Option<usize> = &it.line;
        let _: &Option<String> = &it.remedy;
        let _: &Option<String> = &it.place;
        let _: &u64 = &it.count;
    }
    fn _traits(it: It) -> impl Clone + Eq + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display { it }
}

fn Result(it: lib::Result<u8>) -> Result<u8, lib::Error> { it }
use lib::carriage as _;
use lib::file as _;
use lib::format as _;
use lib::meta as _;
fn plugin_register_static() { let _: Result<(), glib::BoolError> = lib::plugin_register_static(); }
use lib::render as _;
use lib::time as _;
use lib::carriage::line as _;
use lib::carriage::pcm as _;
use lib::carriage::st2020 as _;
use lib::carriage::st2038 as _;
use lib::carriage::st291 as _;
use lib::carriage::st337 as _;

mod carriage_line_LineCodec {
    use super::lib;
    use lib::carriage::line::LineCodec as It;
    fn new(packing: lib::carriage::line::Packing, width: usize) { let _: It = It::new(packing, width); }
    fn row_bytes(this: &It) { let _: usize = It::row_bytes(this); }
    fn read(this: &mut It, row: &[u8], packets: &mut Vec<lib::carriage::st291::Packet>) { It::read(this, row, packets); }
    fn write(this: &mut It, row: &mut [u8], packets: &[lib::carriage::st291::Packet]) { let _: lib::Result<()> = It::write(this, row, packets); }
    fn _traits(it: It) -> impl Clone + Send + Sync + std::fmt::Debug { it }
}

mod carriage_line_Packing {
    use super::lib;
    use lib::carriage::line::Packing as It;
    fn _variants() {
        let _ = It::V210;
        let _ = It::Uyvy;
    }
    fn _traits(it: It) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod carriage_pcm_Encoding {
    use super::lib;
    use lib::carriage::pcm::Encoding as It;
    fn _variants() {
        let _ = It::S16;
        let _ = It::S24;
        let _ = It::S24In32;
        let _ = It::S32;
    }
    fn _traits(it: It) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod carriage_pcm_Layout {
    use super::lib;
    use lib::carriage::pcm::Layout as It;
    fn _fields(it: It) {
        let _: &lib::carriage::pcm::Encoding = &it.encoding;
        let _: &bool = &it.is_big_endian;
        let _: &usize = &it.channels;
    }
    fn sample_bytes(this: It) { let _: usize = It::sample_bytes(this); }
    fn frame_bytes(this: It) { let _: usize = It::frame_bytes(this); }
    fn _traits(it: It) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

fn carriage_st2020_DID() { let _: u8 = lib::carriage::st2020::DID; }

mod carriage_st2020_Event {
    use super::lib;
    use lib::carriage::st2020::Event as It;
    fn _variants(it: &It) {
        if let It::Frame(field0) = it { let _: &lib::carriage::st2020::Received = field0; }
        if let It::Damage(field0) = it { let _: &lib::Error = field0; }
        if let It::Legacy(field0) = it { let _: &u8 = field0; }
    }
    fn _traits(it: It) -> impl Clone + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod carriage_st2020_Mapped {
    use super::lib;
    use lib::carriage::st2020::Mapped as It;
    fn new(frame: &lib::format::rdd6::Frame) { let _: lib::Result<It> = It::new(frame); }
    fn bytes(this: &It) { let _: &[u8] = It::bytes(this); }
    fn method_a(this: &It, sdid: u8, duplicate: bool) { let _: lib::Result<Vec<lib::carriage::st291::Packet>> = It::method_a(this, sdid, duplicate); }
    fn method_b(this: &It, sdid: u8) { let _: lib::Result<[lib::carriage::st291::Packet; 2]> = It::method_b(this, sdid); }
    fn _traits(it: It) -> impl Clone + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod carriage_st2020_Method {
    use super::lib;
    use lib::carriage::st2020::Method as It;
    fn _variants() {
        let _ = It::A;
        let _ = It::B;
    }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash { it }
}

mod carriage_st2020_Received {
    use super::lib;
    use lib::carriage::st2020::Received as It;
    fn _fields(it: It) {
        let _: &std::sync::Arc<lib::format::rdd6::Parsed> = &it.parsed;
        let _: &lib::carriage::st2020::Method = &it.method;
        let _: &u16 = &it.line;
        let _: &bool = &it.duplicate;
        let _: &bool = &it.is_new;
    }
    fn _traits(it: It) -> impl Clone + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod carriage_st2020_Receiver {
    use super::lib;
    use lib::carriage::st2020::Receiver as It;
    fn push(this: &mut It, packet: &lib::carriage::st291::Packet, events: &mut Vec<(u8, lib::carriage::st2020::Event)>) { It::push(this, packet, events); }
    fn end_frame(this: &mut It, events: &mut Vec<(u8, lib::carriage::st2020::Event)>) { It::end_frame(this, events); }
    fn _traits(it: It) -> impl Default + Send + Sync + std::fmt::Debug { it }
}

fn carriage_st2020_audio_pair(sdid: u8) { let _: Option<(u8, u8)> = lib::carriage::st2020::audio_pair(sdid); }

mod carriage_st2038_Parser {
    use super::lib;
    use lib::carriage::st2038::Parser as It;
    fn push(this: &mut It, bytes: &[u8]) { It::push(this, bytes); }
    fn pop(this: &mut It) { let _: Option<lib::Result<lib::carriage::st291::Packet>> = It::pop(this); }
    fn end(this: &mut It) { let _: lib::Result<()> = It::end(this); }
    fn _traits(it: It) -> impl Default + Send + Sync + std::fmt::Debug { it }
}

fn carriage_st2038_write<'a>(packets: impl IntoIterator<Item = &'a lib::carriage::st291::Packet>) { let _: Vec<u8> = lib::carriage::st2038::write(packets); }

mod carriage_st291_Field {
    use super::lib;
    use lib::carriage::st291::Field as It;
    fn _variants() {
        let _ = It::Unspecified;
        let _ = It::First;
        let _ = It::Second;
    }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::hash::Hash { it }
}

mod carriage_st291_Packet {
    use super::lib;
    use lib::carriage::st291::Packet as It;
    fn _fields(it: It) {
        let _: &lib::carriage::st291::Position = &it.position;
    }
    fn new(did: u8, sdid: u8, data: &[u8]) { let _: lib::Result<It> = It::new(did, sdid, data); }
    fn from_words(position: lib::carriage::st291::Position, words: Vec<u16>) { let _: Option<It> = It::from_words(position, words); }
    fn did(this: &It) { let _: u8 = It::did(this); }
    fn sdid(this: &It) { let _: u8 = It::sdid(this); }
    fn words(this: &It) { let _: &[u16] = It::words(this); }
    fn length(this: &It) { let _: usize = It::length(this); }
    fn is_whole(this: &It) { let _: bool = It::is_whole(this); }
    fn data(this: &It) { let _: lib::Result<Vec<u8>> = It::data(this); }
    fn _traits(it: It) -> impl Clone + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod carriage_st291_Position {
    use super::lib;
    use lib::carriage::st291::Position as It;
    fn _fields(it: It) {
        let _: &u16 = &it.line;
        let _: &u16 = &it.offset;
        let _: &bool = &it.chroma;
        let _: &lib::carriage::st291::Field = &it.field;
    }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::hash::Hash { it }
}

mod carriage_st337_Burst {
    use super::lib;
    use lib::carriage::st337::Burst as It;
    fn _fields(it: It) {
        let _: &lib::carriage::st337::Lane = &it.lane;
        let _: &u64 = &it.sample;
        let _: &u32 = &it.word_bits;
        let _: &u16 = &it.info;
        let _: &u32 = &it.length;
        let _: &lib::Result<Vec<u8>> = &it.payload;
    }
    fn data_type(this: &It) { let _: u8 = It::data_type(this); }
    fn end(this: &It) { let _: u64 = It::end(this); }
    fn type_name(this: &It) { let _: &'static str = It::type_name(this); }
    fn _traits(it: It) -> impl Clone + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod carriage_st337_Lane {
    use super::lib;
    use lib::carriage::st337::Lane as It;
    fn _fields(it: It) {
        let _: &usize = &it.channel;
        let _: &lib::carriage::st337::Mode = &it.mode;
    }
    fn channels(this: It) { let _: std::ops::Range<usize> = It::channels(this); }
    fn _traits(it: It) -> impl Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash { it }
}

mod carriage_st337_Mode {
    use super::lib;
    use lib::carriage::st337::Mode as It;
    fn _variants() {
        let _ = It::Pair;
        let _ = It::Single;
    }
    fn _traits(it: It) -> impl Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::hash::Hash { it }
}

mod carriage_st337_Scanner {
    use super::lib;
    use lib::carriage::st337::Scanner as It;
    fn new(layout: lib::carriage::pcm::Layout, wanted: &[lib::carriage::st337::Wanted]) { let _: It = It::new(layout, wanted); }
    fn position(this: &It) { let _: u64 = It::position(this); }
    fn under_way(this: &It) { let _: Option<(u64, lib::carriage::st337::Lane)> = It::under_way(this).into_iter().next(); }
    fn push(this: &mut It, bytes: &[u8], sink: impl FnMut(lib::carriage::st337::Burst) -> bool) { It::push(this, bytes, sink); }
    fn end(this: &mut It, sink: impl FnMut(lib::carriage::st337::Burst) -> bool) { It::end(this, sink); }
    fn _traits(it: It) -> impl Send + Sync + std::fmt::Debug { it }
}

mod carriage_st337_Wanted {
    use super::lib;
    use lib::carriage::st337::Wanted as It;
    fn _fields(it: It) {
        let _: &u8 = &it.data_type;
        let _: &u64 = &it.max_words;
    }
    fn _traits(it: It) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

use lib::carriage::st337::data_type as _;
fn carriage_st337_data_type_DOLBY_E() { let _: u8 = lib::carriage::st337::data_type::DOLBY_E; }
fn carriage_st337_data_type_EXTENDED() { let _: u8 = lib::carriage::st337::data_type::EXTENDED; }
fn carriage_st337_data_type_KLV() { let _: u8 = lib::carriage::st337::data_type::KLV; }
fn carriage_st337_data_type_NULL() { let _: u8 = lib::carriage::st337::data_type::NULL; }

mod file_Aim {
    use super::lib;
    use lib::file::Aim as It;
    fn _fields(it: It) {
        let _: &lib::format::adm::Profile = &it.profile;
        let _: &Option<lib::render::Layout> = &it.layout;
    }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod file_Checks {
    use super::lib;
    use lib::file::Checks as It;
    fn _fields(it: It) {
        let _: &Option<lib::format::adm::Profile> = &it.profile;
        let _: &Option<f64> = &it.loudness_tolerance;
        let _: &Option<lib::file::Outline> = &it.against;
    }
    fn _traits(it: It) -> impl Clone + Default + Send + Sync + std::fmt::Debug { it }
}

mod file_Conformance {
    use super::lib;
    use lib::file::Conformance as It;
    fn _fields(it: It) {
        let _: &Vec<lib::format::adm::Change> = &it.changes;
        let _: &Vec<String> = &it.warnings;
        let _: &Vec<lib::Finding> = &it.findings;
    }
    fn _traits(it: It) -> impl Clone + Send + Sync + serde::Serialize + std::fmt::Debug { it }
}

mod file_Container {
    use super::lib;
    use lib::file::Container as It;
    fn _variants() {
        let _ = It::Rdd6;
        let _ = It::Rdd6Xml;
        let _ = It::TransportStream;
        let _ = It::Mxf;
        let _ = It::Pcap;
        let _ = It::PmdKlv;
        let _ = It::PmdXml;
        let _ = It::Wave;
        let _ = It::Bursts;
        let _ = It::Mhas;
        let _ = It::Mp4;
        let _ = It::Adm;
        let _ = It::Sadm;
    }
    fn _traits(it: It) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display { it }
}

mod file_Conversion {
    use super::lib;
    use lib::file::Conversion as It;
    fn _fields(it: It) {
        let _: &lib::file::Target = &it.target;
        let _: &Option<u64> = &it.frames;
        let _: &lib::time::FrameRate = &it.rate;
    }
    fn to(target: lib::file::Target) { let _: It = It::to(target); }
    fn _traits(it: It) -> impl Clone + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod file_Derived {
    use super::lib;
    use lib::file::Derived as It;
    fn _fields(it: It) {
        let _: &String = &it.place;
        let _: &Vec<lib::format::mpegh::Descriptor> = &it.descriptors;
        let _: &Vec<String> = &it.dropped;
    }
    fn _traits(it: It) -> impl Clone + Send + Sync + serde::Serialize + std::fmt::Debug { it }
}

fn file_Input(it: impl std::io::Read + std::io::Seek) -> impl lib::file::Input { it }

mod file_Inspection {
    use super::lib;
    use lib::file::Inspection as It;
    fn has_metadata(this: &It) { let _: bool = It::has_metadata(this); }
    fn _traits(it: It) -> impl Clone + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display { it }
}

mod file_Measurement {
    use super::lib;
    use lib::file::Measurement as It;
    fn _fields(it: It) {
        let _: &String = &it.programme;
        let _: &String = &it.name;
        let _: &Option<f64> = &it.measured_lufs;
        let _: &Option<f64> = &it.declared_lufs;
        let _: &f64 = &it.seconds;
    }
    fn _traits(it: It) -> impl Clone + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display { it }
}

mod file_Outline {
    use super::lib;
    use lib::file::Outline as It;
    fn _traits(it: It) -> impl Clone + Send + Sync + std::fmt::Debug { it }
}

mod file_Rendering {
    use super::lib;
    use lib::file::Rendering as It;
    fn _fields(it: It) {
        let _: &u64 = &it.clipped;
        let _: &Vec<String> = &it.warnings;
    }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod file_Selection {
    use super::lib;
    use lib::file::Selection as It;
    fn _fields(it: It) {
        let _: &Option<u16> = &it.pid;
        let _: &Option<u8> = &it.sdid;
        let _: &Option<usize> = &it.channel;
    }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod file_Source {
    use super::lib;
    use lib::file::Source as It;
    fn outline(this: &mut lib::file::Source<'_>) { let _: lib::Result<lib::file::Outline> = It::outline(this); }
    fn conform(this: &mut lib::file::Source<'_>, aim: &lib::file::Aim, output: &mut dyn std::io::Write) { let _: lib::Result<lib::file::Conformance> = It::conform(this, aim, output); }
    fn target_for(this: &mut lib::file::Source<'_>, extension: &str) { let _: lib::Result<Option<lib::file::Target>> = It::target_for(this, extension); }
    fn convert(this: &mut lib::file::Source<'_>, conversion: &lib::file::Conversion, output: &mut dyn std::io::Write) { let _: lib::Result<Vec<String>> = It::convert(this, conversion, output); }
    fn descriptors(this: &mut lib::file::Source<'_>, derivation: &lib::format::mpegh::Derivation) { let _: lib::Result<Vec<lib::file::Derived>> = It::descriptors(this, derivation); }
    fn dump(this: &mut lib::file::Source<'_>, output: &mut dyn std::io::Write, warn: &mut dyn FnMut(lib::Error)) { let _: lib::Result<()> = It::dump(this, output, warn); }
    fn dump_packets(this: &mut lib::file::Source<'_>, output: &mut dyn std::io::Write, warn: &mut dyn FnMut(lib::Error)) { let _: lib::Result<()> = It::dump_packets(this, output, warn); }
    fn inspect(this: &mut lib::file::Source<'_>) { let _: lib::Result<lib::file::Inspection> = It::inspect(this); }
    fn render(this: &mut lib::file::Source<'_>, layout: lib::render::Layout, choice: &lib::render::Choice, output: &mut dyn std::io::Write) { let _: lib::Result<lib::file::Rendering> = It::render(this, layout, choice, output); }
    fn validate(this: &mut lib::file::Source<'_>, checks: &lib::file::Checks) { let _: lib::Result<lib::file::Validation> = It::validate(this, checks); }
    fn new<'a>(input: impl lib::file::Input + 'a) { let _: lib::Result<lib::file::Source<'a>> = It::new(input); }
    fn container<'a>(this: &lib::file::Source<'a>) { let _: lib::file::Container = It::container(this); }
    fn select<'a>(this: lib::file::Source<'a>, selection: lib::file::Selection) { let _: lib::file::Source<'a> = It::select(this, selection); }
}

mod file_Target {
    use super::lib;
    use lib::file::Target as It;
    fn _variants() {
        let _ = It::Rdd6;
        let _ = It::Rdd6Xml;
        let _ = It::PmdKlv;
        let _ = It::PmdXml;
        let _ = It::Adm;
        let _ = It::Sadm;
    }
    fn ALL() { let _: &[(It, &str)] = It::ALL; }
    fn _traits(it: It) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod file_Validation {
    use super::lib;
    use lib::file::Validation as It;
    fn _fields(it: It) {
        let _: &u64 = &it.checked;
        let _: &Vec<lib::Finding> = &it.findings;
        let _: &u64 = &it.unlisted;
        let _: &Vec<String> = &it.notes;
        let _: &Option<lib::format::adm::Profile> = &it.tightest;
        let _: &Vec<lib::file::Measurement> = &it.loudness;
    }
    fn is_fine(this: &It) { let _: bool = It::is_fine(this); }
    fn _traits(it: It) -> impl Clone + Default + Send + Sync + serde::Serialize + std::fmt::Debug { it }
}

mod format_Language {
    use super::lib;
    use lib::format::Language as It;
    fn UNDETERMINED() { let _: It = It::UNDETERMINED; }
    fn as_str(this: &It) { let _: &str = It::as_str(this); }
    fn is_well_formed(this: &It) { let _: bool = It::is_well_formed(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

use lib::format::ac3 as _;
use lib::format::adm as _;
use lib::format::dolby_e as _;
use lib::format::mpegh as _;
use lib::format::pmd as _;
use lib::format::rdd6 as _;

mod format_ac3_CenterMixLevel {
    use super::lib;
    use lib::format::ac3::CenterMixLevel as It;
    fn _variants(it: &It) {
        let _ = It::Minus3;
        let _ = It::Minus4_5;
        let _ = It::Minus6;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn level(this: It) { let _: lib::format::ac3::Decibels = It::level(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_ac3_CodingMode {
    use super::lib;
    use lib::format::ac3::CodingMode as It;
    fn _variants(it: &It) {
        let _ = It::Mono;
        let _ = It::Stereo;
        let _ = It::ThreeFront;
        let _ = It::TwoFrontOneSurround;
        let _ = It::ThreeFrontOneSurround;
        let _ = It::TwoFrontTwoSurround;
        let _ = It::ThreeFrontTwoSurround;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn has_center_mix(this: It) { let _: bool = It::has_center_mix(this); }
    fn surrounds(this: It) { let _: u8 = It::surrounds(this); }
    fn channels(this: It) { let _: u8 = It::channels(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_ac3_Compr {
    use super::lib;
    use lib::format::ac3::Compr as It;
    fn _fields(it: It) {
        let _: &bool = &it.is_word;
        let _: &u8 = &it.code;
    }
    fn profile(this: It) { let _: Option<lib::format::ac3::DrcProfile> = It::profile(this); }
    fn gain(this: It) { let _: Option<lib::format::ac3::Decibels> = It::gain(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + From<lib::format::ac3::DrcProfile> + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_ac3_ConverterType {
    use super::lib;
    use lib::format::ac3::ConverterType as It;
    fn _variants(it: &It) {
        let _ = It::Standard;
        let _ = It::Hdcd;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_ac3_DataRate {
    use super::lib;
    use lib::format::ac3::DataRate as It;
    fn NOT_SPECIFIED() { let _: It = It::NOT_SPECIFIED; }
    fn from_kbps(kbps: u16) { let _: Option<It> = It::from_kbps(kbps); }
    fn kbps(this: It) { let _: Option<u16> = It::kbps(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::hash::Hash { it }
}

mod format_ac3_Decibels {
    use super::lib;
    use lib::format::ac3::Decibels as It;
    fn _fields(it: It) {
        let _: &f64 = &it.0;
    }
    fn MUTED() { let _: It = It::MUTED; }
    fn from_linear(factor: f64) { let _: It = It::from_linear(factor); }
    fn linear(this: It) { let _: f64 = It::linear(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display { it }
}

mod format_ac3_Dialnorm {
    use super::lib;
    use lib::format::ac3::Dialnorm as It;
    fn from_db(level: i8) { let _: Option<It> = It::from_db(level); }
    fn db(this: It) { let _: i8 = It::db(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::hash::Hash { it }
}

mod format_ac3_DownmixMode {
    use super::lib;
    use lib::format::ac3::DownmixMode as It;
    fn _variants(it: &It) {
        let _ = It::NotIndicated;
        let _ = It::LtRt;
        let _ = It::LoRo;
        let _ = It::ProLogicII;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_ac3_DrcProfile {
    use super::lib;
    use lib::format::ac3::DrcProfile as It;
    fn _variants(it: &It) {
        let _ = It::None;
        let _ = It::FilmStandard;
        let _ = It::FilmLight;
        let _ = It::MusicStandard;
        let _ = It::MusicLight;
        let _ = It::Speech;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_ac3_Dynrng {
    use super::lib;
    use lib::format::ac3::Dynrng as It;
    fn _fields(it: It) {
        let _: &bool = &it.are_words;
        let _: &[u8; 4] = &it.codes;
    }
    fn profile(this: It) { let _: Option<lib::format::ac3::DrcProfile> = It::profile(this); }
    fn gains(this: It) { let _: Option<[lib::format::ac3::Decibels; 4]> = It::gains(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + From<lib::format::ac3::DrcProfile> + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_ac3_Encoded {
    use super::lib;
    use lib::format::ac3::Encoded as It;
    fn _variants(it: &It) {
        let _ = It::NotIndicated;
        let _ = It::No;
        let _ = It::Yes;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn indicated(this: It) { let _: Option<bool> = It::indicated(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_ac3_LanguageCode {
    use super::lib;
    use lib::format::ac3::LanguageCode as It;
    fn _fields(it: It) {
        let _: &u8 = &it.0;
    }
    fn named(name: &str) { let _: Option<It> = It::named(name); }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn language(this: It) { let _: Option<lib::format::Language> = It::language(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::hash::Hash { it }
}

mod format_ac3_MixLevel {
    use super::lib;
    use lib::format::ac3::MixLevel as It;
    fn _variants(it: &It) {
        let _ = It::Plus3;
        let _ = It::Plus1_5;
        let _ = It::Unity;
        let _ = It::Minus1_5;
        let _ = It::Minus3;
        let _ = It::Minus4_5;
        let _ = It::Minus6;
        let _ = It::Muted;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn level(this: It) { let _: lib::format::ac3::Decibels = It::level(this); }
    fn surround_level(this: It) { let _: lib::format::ac3::Decibels = It::surround_level(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_ac3_RoomType {
    use super::lib;
    use lib::format::ac3::RoomType as It;
    fn _variants(it: &It) {
        let _ = It::NotIndicated;
        let _ = It::Large;
        let _ = It::Small;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_ac3_Service {
    use super::lib;
    use lib::format::ac3::Service as It;
    fn _variants(it: &It) {
        let _ = It::CompleteMain;
        let _ = It::MusicAndEffects;
        let _ = It::VisuallyImpaired;
        let _ = It::HearingImpaired;
        let _ = It::Dialogue;
        let _ = It::Commentary;
        let _ = It::Emergency;
        let _ = It::VoiceOverOrKaraoke;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn name_for(this: It, mode: lib::format::ac3::CodingMode) { let _: &'static str = It::name_for(this, mode); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_ac3_SurroundMixLevel {
    use super::lib;
    use lib::format::ac3::SurroundMixLevel as It;
    fn _variants(it: &It) {
        let _ = It::Minus3;
        let _ = It::Minus6;
        let _ = It::Muted;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn level(this: It) { let _: lib::format::ac3::Decibels = It::level(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_adm_Change {
    use super::lib;
    use lib::format::adm::Change as It;
    fn _fields(it: It) {
        let _: &&'static str = &it.clause;
        let _: &String = &it.element;
        let _: &String = &it.message;
    }
    fn _traits(it: It) -> impl Clone + Eq + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display { it }
}

mod format_adm_Divergence {
    use super::lib;
    use lib::format::adm::Divergence as It;
    fn _fields(it: It) {
        let _: &f64 = &it.value;
        let _: &Option<f64> = &it.azimuth_range;
        let _: &Option<f64> = &it.position_range;
    }
    fn _traits(it: It) -> impl Clone + Copy + Default + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_adm_Document {
    use super::lib;
    use lib::format::adm::Document as It;
    fn conform(this: It, profile: lib::format::adm::Profile, essence: lib::format::adm::Essence) { let _: lib::Result<(It, Vec<lib::format::adm::Change>)> = It::conform(this, profile, essence); }
    fn MAX_BYTES() { let _: u64 = It::MAX_BYTES; }
    fn read(source: impl std::io::Read) { let _: lib::Result<It> = It::read(source); }
    fn empty() { let _: It = It::empty(); }
    fn to_xml(this: &It) { let _: String = It::to_xml(this); }
    fn root(this: &It) { let _: lib::format::adm::Element<'_> = It::root(this); }
    fn frame_header(this: &It) { let _: Option<lib::format::adm::Element<'_>> = It::frame_header(this); }
    fn elements(this: &It, kind: lib::format::adm::Kind) { let _: Option<lib::format::adm::Element<'_>> = It::elements(this, kind).into_iter().next(); }
    fn count(this: &It, kind: lib::format::adm::Kind) { let _: usize = It::count(this, kind); }
    fn find(this: &It, kind: lib::format::adm::Kind, id: &str) { let _: Option<lib::format::adm::Element<'_>> = It::find(this, kind, id); }
    fn validate(this: &It, profile: lib::format::adm::Profile, essence: lib::format::adm::Essence) { let _: lib::format::adm::Verdict = It::validate(this, profile, essence); }
    fn faults(this: &It) { let _: Vec<lib::Finding> = It::faults(this); }
    fn tracks(this: &It) { let _: &[lib::format::adm::TrackEntry] = It::tracks(this); }
    fn set_tracks(this: &mut It, tracks: Vec<lib::format::adm::TrackEntry>) { It::set_tracks(this, tracks); }
    fn track(this: &It, uid: &str) { let _: Option<lib::format::adm::TrackUse<'_>> = It::track(this, uid); }
    fn _traits(it: It) -> impl Clone + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::str::FromStr { it }
}

mod format_adm_Element {
    use super::lib;
    use lib::format::adm::Element as It;
    fn tag<'a>(this: lib::format::adm::Element<'a>) { let _: &'a str = It::tag(this); }
    fn kind<'a>(this: lib::format::adm::Element<'a>) { let _: Option<lib::format::adm::Kind> = It::kind(this); }
    fn id<'a>(this: lib::format::adm::Element<'a>) { let _: &'a str = It::id(this); }
    fn name<'a>(this: lib::format::adm::Element<'a>) { let _: Option<&'a str> = It::name(this); }
    fn language<'a>(this: lib::format::adm::Element<'a>) { let _: Option<&'a str> = It::language(this); }
    fn line<'a>(this: lib::format::adm::Element<'a>) { let _: Option<usize> = It::line(this); }
    fn is_common<'a>(this: lib::format::adm::Element<'a>) { let _: bool = It::is_common(this); }
    fn type_<'a>(this: lib::format::adm::Element<'a>) { let _: Option<lib::format::adm::Type> = It::type_(this); }
    fn text<'a>(this: lib::format::adm::Element<'a>) { let _: &'a str = It::text(this); }
    fn attribute<'a>(this: lib::format::adm::Element<'a>, name: &str) { let _: Option<&'a str> = It::attribute(this, name); }
    fn children<'a>(this: lib::format::adm::Element<'a>) { let _: Option<lib::format::adm::Element<'a>> = It::children(this).into_iter().next(); }
    fn all<'a>(this: lib::format::adm::Element<'a>, tag: &'a str) { let _: Option<lib::format::adm::Element<'a>> = It::all(this, tag).into_iter().next(); }
    fn child<'a>(this: lib::format::adm::Element<'a>, tag: &'a str) { let _: Option<lib::format::adm::Element<'a>> = It::child(this, tag); }
    fn blocks<'a>(this: lib::format::adm::Element<'a>) { let _: Option<lib::format::adm::Element<'a>> = It::blocks(this).into_iter().next(); }
    fn references<'a>(this: lib::format::adm::Element<'a>, kind: lib::format::adm::Kind) { let _: Option<lib::format::adm::Element<'a>> = It::references(this, kind).into_iter().next(); }
    fn follow<'a>(this: lib::format::adm::Element<'a>, tag: &'a str) { let _: Option<lib::format::adm::Element<'a>> = It::follow(this, tag).into_iter().next(); }
    fn target<'a>(this: lib::format::adm::Element<'a>) { let _: Option<lib::format::adm::Element<'a>> = It::target(this); }
    fn time<'a>(this: lib::format::adm::Element<'a>, name: &str) { let _: lib::Result<Option<lib::format::adm::Time>> = It::time(this, name); }
    fn number<'a>(this: lib::format::adm::Element<'a>, name: &str) { let _: lib::Result<Option<f64>> = It::number(this, name); }
    fn value<'a>(this: lib::format::adm::Element<'a>) { let _: lib::Result<f64> = It::value(this); }
    fn value_of<'a>(this: lib::format::adm::Element<'a>, tag: &'a str) { let _: lib::Result<Option<f64>> = It::value_of(this, tag); }
    fn flag<'a>(this: lib::format::adm::Element<'a>, tag: &'a str) { let _: bool = It::flag(this, tag); }
    fn gain<'a>(this: lib::format::adm::Element<'a>) { let _: lib::Result<f64> = It::gain(this); }
    fn loudness<'a>(this: lib::format::adm::Element<'a>) { let _: Option<f64> = It::loudness(this); }
    fn nested<'a>(this: lib::format::adm::Element<'a>) { let _: Vec<lib::format::adm::Element<'a>> = It::nested(this); }
    fn objects<'a>(this: lib::format::adm::Element<'a>) { let _: Vec<lib::format::adm::Element<'a>> = It::objects(this); }
    fn channels<'a>(this: lib::format::adm::Element<'a>) { let _: Vec<(lib::format::adm::Element<'a>, lib::format::adm::Element<'a>)> = It::channels(this); }
    fn span<'a>(this: lib::format::adm::Element<'a>) { let _: std::ops::Range<lib::format::adm::Time> = It::span(this); }
    fn _traits<'a>(it: lib::format::adm::Element<'a>) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::hash::Hash { it }
}

mod format_adm_Essence {
    use super::lib;
    use lib::format::adm::Essence as It;
    fn _fields(it: It) {
        let _: &Option<usize> = &it.tracks;
        let _: &Option<u32> = &it.rate;
        let _: &Option<lib::format::adm::Time> = &it.duration;
    }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_adm_Kind {
    use super::lib;
    use lib::format::adm::Kind as It;
    fn _variants() {
        let _ = It::Programme;
        let _ = It::Content;
        let _ = It::Object;
        let _ = It::Pack;
        let _ = It::Channel;
        let _ = It::Stream;
        let _ = It::TrackFormat;
        let _ = It::TrackUid;
    }
    fn _traits(it: It) -> impl Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + std::fmt::Debug + std::fmt::Display + std::hash::Hash { it }
}

mod format_adm_ObjectBlock {
    use super::lib;
    use lib::format::adm::ObjectBlock as It;
    fn _fields(it: It) {
        let _: &lib::format::adm::Position = &it.position;
        let _: &bool = &it.is_cartesian;
        let _: &[f64; 3] = &it.extent;
        let _: &f64 = &it.gain;
        let _: &f64 = &it.diffuse;
        let _: &Option<f64> = &it.channel_lock;
        let _: &lib::format::adm::Divergence = &it.divergence;
        let _: &Vec<lib::format::adm::Zone> = &it.zones;
        let _: &bool = &it.follows_screen;
        let _: &[Option<bool>; 2] = &it.edge_lock;
        let _: &Option<lib::format::adm::Time> = &it.jump;
    }
    fn at(position: lib::format::adm::Position) { let _: It = It::at(position); }
    fn of(block: lib::format::adm::Element<'_>) { let _: lib::Result<It> = It::of(block); }
    fn _traits(it: It) -> impl Clone + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_adm_Position {
    use super::lib;
    use lib::format::adm::Position as It;
    fn _variants(it: &It) {
        if let It::Polar(field0) = it { let _: &[f64; 3] = field0; }
        if let It::Cartesian(field0) = it { let _: &[f64; 3] = field0; }
    }
    fn of(block: lib::format::adm::Element<'_>) { let _: lib::Result<It> = It::of(block); }
    fn values(this: It) { let _: [f64; 3] = It::values(this); }
    fn _traits(it: It) -> impl Clone + Copy + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_adm_Profile {
    use super::lib;
    use lib::format::adm::Profile as It;
    fn level(this: It) { let _: u8 = It::level(this); }
    fn allows(this: It, type_: lib::format::adm::Type) { let _: bool = It::allows(this, type_); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_adm_Time {
    use super::lib;
    use lib::format::adm::Time as It;
    fn ZERO() { let _: It = It::ZERO; }
    fn NEVER() { let _: It = It::NEVER; }
    fn of_samples(count: i64, rate: u32) { let _: It = It::of_samples(count, rate); }
    fn of_seconds(seconds: f64) { let _: It = It::of_seconds(seconds); }
    fn seconds(this: It) { let _: f64 = It::seconds(this); }
    fn nanoseconds(this: It) { let _: i64 = It::nanoseconds(this); }
    fn next_sample(this: It, rate: u32) { let _: i64 = It::next_sample(this, rate); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::ops::Add + std::ops::Sub + std::str::FromStr { it }
}

mod format_adm_TrackEntry {
    use super::lib;
    use lib::format::adm::TrackEntry as It;
    fn _fields(it: It) {
        let _: &u16 = &it.track;
        let _: &String = &it.uid;
        let _: &String = &it.format;
        let _: &String = &it.pack;
    }
    fn read_chunk(bytes: &[u8]) { let _: lib::Result<Vec<It>> = It::read_chunk(bytes); }
    fn write_chunk(entries: &[It]) { let _: Vec<u8> = It::write_chunk(entries); }
    fn _traits(it: It) -> impl Clone + Eq + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug { it }
}

mod format_adm_TrackUse {
    use super::lib;
    use lib::format::adm::TrackUse as It;
    fn _fields<'a>(it: lib::format::adm::TrackUse<'a>) {
        let _: &Option<u16> = &it.track;
        let _: &Option<lib::format::adm::Element<'a>> = &it.format;
        let _: &Option<lib::format::adm::Element<'a>> = &it.channel;
        let _: &Option<lib::format::adm::Element<'a>> = &it.pack;
    }
    fn _traits<'a>(it: lib::format::adm::TrackUse<'a>) -> impl Clone + Copy + Default + Send + Sync + std::fmt::Debug { it }
}

mod format_adm_Type {
    use super::lib;
    use lib::format::adm::Type as It;
    fn _variants(it: &It) {
        let _ = It::DirectSpeakers;
        let _ = It::Matrix;
        let _ = It::Objects;
        let _ = It::Hoa;
        let _ = It::Binaural;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_adm_Verdict {
    use super::lib;
    use lib::format::adm::Verdict as It;
    fn _fields(it: It) {
        let _: &Vec<lib::Finding> = &it.findings;
        let _: &u64 = &it.unlisted;
        let _: &Option<lib::format::adm::Profile> = &it.tightest;
    }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_adm_Zone {
    use super::lib;
    use lib::format::adm::Zone as It;
    fn _variants(it: &It) {
        if let It::Polar(field0) = it { let _: &[[f64; 2]; 2] = field0; }
        if let It::Cartesian(field0) = it { let _: &[[f64; 2]; 3] = field0; }
    }
    fn _traits(it: It) -> impl Clone + Copy + PartialEq + Send + Sync + std::fmt::Debug { it }
}

fn format_dolby_e_is_frame(payload: &[u8], word_bits: u32) { let _: bool = lib::format::dolby_e::is_frame(payload, word_bits); }
fn format_dolby_e_to_rdd6(payload: &[u8], word_bits: u32) { let _: lib::Result<Option<lib::format::rdd6::Frame>> = lib::format::dolby_e::to_rdd6(payload, word_bits); }

mod format_mpegh_Condition {
    use super::lib;
    use lib::format::mpegh::Condition as It;
    fn _fields(it: It) {
        let _: &u8 = &it.reference;
        let _: &bool = &it.is_switch_group;
        let _: &bool = &it.is_on;
        let _: &bool = &it.fixes_gain;
        let _: &bool = &it.fixes_position;
    }
    fn gain_db(this: &It) { let _: Option<f64> = It::gain_db(this); }
    fn offset(this: &It) { let _: Option<[f64; 2]> = It::offset(this); }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_mpegh_Config {
    use super::lib;
    use lib::format::mpegh::Config as It;
    fn _fields(it: It) {
        let _: &lib::format::mpegh::ProfileLevel = &it.profile;
        let _: &Vec<lib::format::mpegh::ProfileLevel> = &it.compatible;
        let _: &u32 = &it.sample_rate;
        let _: &u32 = &it.frame_length;
        let _: &Option<u8> = &it.layout;
        let _: &Vec<lib::format::mpegh::SignalGroup> = &it.signal_groups;
        let _: &Vec<lib::format::mpegh::Downmix> = &it.downmixes;
        let _: &Vec<lib::format::mpegh::DrcSet> = &it.drc_sets;
    }
    fn signals(this: &It) { let _: usize = It::signals(this); }
    fn _traits(it: It) -> impl Clone + Default + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_mpegh_ContentKind {
    use super::lib;
    use lib::format::mpegh::ContentKind as It;
    fn _variants(it: &It) {
        let _ = It::Undefined;
        let _ = It::CompleteMain;
        let _ = It::Dialogue;
        let _ = It::Music;
        let _ = It::Effects;
        let _ = It::Mixed;
        let _ = It::Lfe;
        let _ = It::VoiceOver;
        let _ = It::SpokenSubtitles;
        let _ = It::AudioDescription;
        let _ = It::Commentary;
        let _ = It::HearingImpaired;
        let _ = It::Emergency;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_mpegh_Derivation {
    use super::lib;
    use lib::format::mpegh::Derivation as It;
    fn _fields(it: It) {
        let _: &Vec<lib::format::mpegh::DescriptorKind> = &it.kinds;
        let _: &Option<bool> = &it.interactivity;
    }
    fn set_command(this: &mut It, bytes: &[u8]) { let _: lib::Result<()> = It::set_command(this, bytes); }
    fn descriptors(this: &It, setup: &lib::format::mpegh::Setup, dropped: &mut Vec<String>) { let _: Vec<lib::format::mpegh::Descriptor> = It::descriptors(this, setup, dropped); }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_mpegh_Descriptor {
    use super::lib;
    use lib::format::mpegh::Descriptor as It;
    fn multi_stream(setup: &lib::format::mpegh::Setup, streams: &[&lib::format::mpegh::Setup]) { let _: Option<It> = It::multi_stream(setup, streams); }
    fn parse_loop(bytes: &[u8]) { let _: Option<lib::Result<It>> = It::parse_loop(bytes).into_iter().next(); }
    fn parse_adaptation_loop(bytes: &[u8]) { let _: Option<lib::Result<It>> = It::parse_adaptation_loop(bytes).into_iter().next(); }
    fn external_stream(id: u8) { let _: It = It::external_stream(id); }
    fn kind(this: &It) { let _: lib::format::mpegh::DescriptorKind = It::kind(this); }
    fn to_bytes(this: &It) { let _: lib::Result<Vec<u8>> = It::to_bytes(this); }
    fn to_adaptation_bytes(this: &It) { let _: lib::Result<Vec<u8>> = It::to_adaptation_bytes(this); }
    fn _traits(it: It) -> impl Clone + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display { it }
}

mod format_mpegh_DescriptorKind {
    use super::lib;
    use lib::format::mpegh::DescriptorKind as It;
    fn _variants(it: &It) {
        let _ = It::Audio;
        let _ = It::Config;
        let _ = It::Scene;
        let _ = It::TextLabels;
        let _ = It::MultiStream;
        let _ = It::DrcLoudness;
        let _ = It::Command;
        let _ = It::ExternalStream;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_mpegh_Downmix {
    use super::lib;
    use lib::format::mpegh::Downmix as It;
    fn _fields(it: It) {
        let _: &u8 = &it.id;
        let _: &u8 = &it.kind;
        let _: &u8 = &it.layout;
    }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_mpegh_DrcSet {
    use super::lib;
    use lib::format::mpegh::DrcSet as It;
    fn _fields(it: It) {
        let _: &lib::format::mpegh::Scope = &it.scope;
        let _: &u8 = &it.id;
        let _: &u8 = &it.downmix;
        let _: &Vec<u8> = &it.more_downmixes;
        let _: &u8 = &it.depends_on;
        let _: &bool = &it.no_independent_use;
    }
    fn effects(this: &It) { let _: Option<&'static str> = It::effects(this).into_iter().next(); }
    fn limiter_peak(this: &It) { let _: Option<f64> = It::limiter_peak(this); }
    fn target_loudness(this: &It) { let _: Option<std::ops::RangeInclusive<i32>> = It::target_loudness(this); }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_mpegh_Group {
    use super::lib;
    use lib::format::mpegh::Group as It;
    fn _fields(it: It) {
        let _: &u8 = &it.id;
        let _: &bool = &it.allows_on_off;
        let _: &bool = &it.is_on;
        let _: &Vec<u8> = &it.members;
        let _: &lib::format::mpegh::ContentKind = &it.kind;
        let _: &Option<lib::format::mpegh::LanguageTag> = &it.language;
        let _: &Vec<lib::format::mpegh::Label> = &it.labels;
    }
    fn gain_range(this: &It) { let _: Option<std::ops::RangeInclusive<f64>> = It::gain_range(this); }
    fn position_range(this: &It) { let _: Option<[std::ops::RangeInclusive<f64>; 2]> = It::position_range(this); }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_mpegh_Label {
    use super::lib;
    use lib::format::mpegh::Label as It;
    fn _fields(it: It) {
        let _: &lib::format::mpegh::LanguageTag = &it.language;
        let _: &Vec<u8> = &it.text;
    }
    fn _traits(it: It) -> impl Clone + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_mpegh_LanguageTag {
    use super::lib;
    use lib::format::mpegh::LanguageTag as It;
    fn _fields(it: It) {
        let _: &[u8; 3] = &it.0;
    }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::fmt::Display + std::hash::Hash { it }
}

mod format_mpegh_Loudness {
    use super::lib;
    use lib::format::mpegh::Loudness as It;
    fn _fields(it: It) {
        let _: &lib::format::mpegh::Scope = &it.scope;
        let _: &u8 = &it.drc_set;
        let _: &u8 = &it.downmix;
        let _: &Option<f64> = &it.sample_peak;
        let _: &Option<f64> = &it.true_peak;
        let _: &Vec<lib::format::mpegh::Measurement> = &it.measurements;
    }
    fn value(this: &It, method: lib::format::mpegh::Method) { let _: Option<f64> = It::value(this, method); }
    fn _traits(it: It) -> impl Clone + Default + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_mpegh_Measurement {
    use super::lib;
    use lib::format::mpegh::Measurement as It;
    fn _fields(it: It) {
        let _: &lib::format::mpegh::Method = &it.method;
        let _: &f64 = &it.value;
        let _: &u8 = &it.system;
        let _: &u8 = &it.reliability;
    }
    fn _traits(it: It) -> impl Clone + Copy + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug { it }
}

mod format_mpegh_Method {
    use super::lib;
    use lib::format::mpegh::Method as It;
    fn _variants(it: &It) {
        let _ = It::Other;
        let _ = It::Program;
        let _ = It::Anchor;
        let _ = It::TopOfRange;
        let _ = It::MaxMomentary;
        let _ = It::MaxShortTerm;
        let _ = It::Range;
        let _ = It::MixingLevel;
        let _ = It::RoomType;
        let _ = It::ShortTerm;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_mpegh_Parser {
    use super::lib;
    use lib::format::mpegh::Parser as It;
    fn push(this: &mut It, bytes: &[u8]) { It::push(this, bytes); }
    fn end(this: &mut It) { It::end(this); }
    fn setups(this: &It) { let _: &[std::sync::Arc<lib::format::mpegh::Setup>] = It::setups(this); }
    fn position(this: &It) { let _: u64 = It::position(this); }
    fn pop(this: &mut It) { let _: Option<lib::Result<lib::format::mpegh::Unit>> = It::pop(this); }
    fn _traits(it: It) -> impl Default + Send + Sync + std::fmt::Debug { it }
}

mod format_mpegh_Preset {
    use super::lib;
    use lib::format::mpegh::Preset as It;
    fn _fields(it: It) {
        let _: &u8 = &it.id;
        let _: &lib::format::mpegh::PresetKind = &it.kind;
        let _: &Vec<lib::format::mpegh::Condition> = &it.conditions;
        let _: &Vec<lib::format::mpegh::Label> = &it.labels;
    }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_mpegh_PresetKind {
    use super::lib;
    use lib::format::mpegh::PresetKind as It;
    fn _variants(it: &It) {
        let _ = It::Undefined;
        let _ = It::TvSpeakers;
        let _ = It::HighQualitySpeakers;
        let _ = It::MobileSpeakers;
        let _ = It::MobileHeadphones;
        let _ = It::HearingImpairedLight;
        let _ = It::HearingImpairedHeavy;
        let _ = It::AudioDescription;
        let _ = It::SpokenSubtitles;
        let _ = It::LoudnessOrDrc;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_mpegh_ProfileLevel {
    use super::lib;
    use lib::format::mpegh::ProfileLevel as It;
    fn _fields(it: It) {
        let _: &u8 = &it.0;
    }
    fn parts(this: It) { let _: Option<(&'static str, u8)> = It::parts(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::fmt::Display + std::hash::Hash { it }
}

mod format_mpegh_Scene {
    use super::lib;
    use lib::format::mpegh::Scene as It;
    fn _fields(it: It) {
        let _: &bool = &it.is_main;
        let _: &Option<u8> = &it.id;
        let _: &Vec<lib::format::mpegh::Group> = &it.groups;
        let _: &Vec<lib::format::mpegh::SwitchGroup> = &it.switch_groups;
        let _: &Vec<lib::format::mpegh::Preset> = &it.presets;
        let _: &std::ops::RangeInclusive<u8> = &it.members;
    }
    fn is_interactive(this: &It) { let _: bool = It::is_interactive(this); }
    fn _traits(it: It) -> impl Clone + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_mpegh_Scope {
    use super::lib;
    use lib::format::mpegh::Scope as It;
    fn _variants(it: &It) {
        let _ = It::Scene;
        if let It::GroupAlone(field0) = it { let _: &u8 = field0; }
        if let It::Group(field0) = it { let _: &u8 = field0; }
        if let It::Preset(field0) = it { let _: &u8 = field0; }
    }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_mpegh_Setup {
    use super::lib;
    use lib::format::mpegh::Setup as It;
    fn parse(bytes: &[u8]) { let _: lib::Result<It> = It::parse(bytes); }
    fn to_bytes(this: &It) { let _: Vec<u8> = It::to_bytes(this); }
    fn label(this: &It) { let _: u64 = It::label(this); }
    fn stream(this: &It) { let _: u64 = It::stream(this); }
    fn config(this: &It) { let _: &lib::format::mpegh::Config = It::config(this); }
    fn config_bytes(this: &It) { let _: &[u8] = It::config_bytes(this); }
    fn scene(this: &It) { let _: Option<&lib::format::mpegh::Scene> = It::scene(this); }
    fn loudness(this: &It) { let _: &[lib::format::mpegh::Loudness] = It::loudness(this); }
    fn album_loudness(this: &It) { let _: &[lib::format::mpegh::Loudness] = It::album_loudness(this); }
    fn loudness_of(this: &It, scope: lib::format::mpegh::Scope) { let _: Option<f64> = It::loudness_of(this, scope); }
    fn faults(this: &It) { let _: &[lib::Error] = It::faults(this); }
    fn layout_name(this: &It) { let _: Option<&'static str> = It::layout_name(this); }
    fn _traits(it: It) -> impl Clone + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display { it }
}

mod format_mpegh_SignalGroup {
    use super::lib;
    use lib::format::mpegh::SignalGroup as It;
    fn _fields(it: It) {
        let _: &lib::format::mpegh::SignalKind = &it.kind;
        let _: &usize = &it.signals;
    }
    fn _traits(it: It) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug { it }
}

mod format_mpegh_SignalKind {
    use super::lib;
    use lib::format::mpegh::SignalKind as It;
    fn _variants(it: &It) {
        let _ = It::Channels;
        let _ = It::Objects;
        let _ = It::Saoc;
        let _ = It::Hoa;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_mpegh_SwitchGroup {
    use super::lib;
    use lib::format::mpegh::SwitchGroup as It;
    fn _fields(it: It) {
        let _: &u8 = &it.id;
        let _: &bool = &it.allows_on_off;
        let _: &bool = &it.is_on;
        let _: &Vec<u8> = &it.members;
        let _: &u8 = &it.default;
        let _: &Vec<lib::format::mpegh::Label> = &it.labels;
    }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_mpegh_Tracker {
    use super::lib;
    use lib::format::mpegh::Tracker as It;
    fn setups(this: &It) { let _: &[std::sync::Arc<lib::format::mpegh::Setup>] = It::setups(this); }
    fn update(this: &mut It, unit: &[u8]) { let _: lib::Result<lib::format::mpegh::Update> = It::update(this, unit); }
    fn _traits(it: It) -> impl Clone + Default + Send + Sync + std::fmt::Debug { it }
}

mod format_mpegh_Unit {
    use super::lib;
    use lib::format::mpegh::Unit as It;
    fn _fields(it: It) {
        let _: &Vec<u8> = &it.bytes;
        let _: &u64 = &it.offset;
        let _: &u64 = &it.frame_offset;
        let _: &bool = &it.is_discont;
        let _: &lib::format::mpegh::Update = &it.update;
    }
    fn _traits(it: It) -> impl Clone + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_mpegh_Update {
    use super::lib;
    use lib::format::mpegh::Update as It;
    fn _fields(it: It) {
        let _: &bool = &it.is_random_access;
        let _: &bool = &it.changed;
        let _: &u32 = &it.samples;
        let _: &u32 = &it.sample_rate;
    }
    fn _traits(it: It) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_Accumulator {
    use super::lib;
    use lib::format::pmd::Accumulator as It;
    fn parse(this: &It, bytes: &[u8]) { let _: lib::Result<lib::format::pmd::Set> = It::parse(this, bytes); }
    fn starts_frame(this: &It, set: &lib::format::pmd::Set) { let _: bool = It::starts_frame(this, set); }
    fn push(this: &mut It, set: lib::format::pmd::Set) { It::push(this, set); }
    fn note_damage(this: &mut It) { It::note_damage(this); }
    fn end_frame(this: &mut It) { let _: Option<&lib::format::pmd::Model> = It::end_frame(this); }
    fn _traits(it: It) -> impl Default + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_Bed {
    use super::lib;
    use lib::format::pmd::Bed as It;
    fn _fields(it: It) {
        let _: &u16 = &it.id;
        let _: &lib::format::pmd::SpeakerConfig = &it.config;
        let _: &Option<u16> = &it.source_bed;
        let _: &Vec<lib::format::pmd::Route> = &it.routes;
    }
    fn speakers(this: &It) { let _: Vec<lib::format::pmd::Speaker> = It::speakers(this); }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_BitstreamParameters {
    use super::lib;
    use lib::format::pmd::BitstreamParameters as It;
    fn _fields(it: It) {
        let _: &lib::format::ac3::Service = &it.service;
        let _: &lib::format::ac3::Encoded = &it.dolby_surround;
        let _: &lib::format::ac3::Dialnorm = &it.dialnorm;
        let _: &lib::format::ac3::DownmixMode = &it.preferred_downmix;
        let _: &lib::format::ac3::MixLevel = &it.lt_rt_center;
        let _: &lib::format::ac3::MixLevel = &it.lt_rt_surround;
        let _: &lib::format::ac3::MixLevel = &it.lo_ro_center;
        let _: &lib::format::ac3::MixLevel = &it.lo_ro_surround;
    }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_Boundary {
    use super::lib;
    use lib::format::pmd::Boundary as It;
    fn _fields(it: It) {
        let _: &u8 = &it.log2_frames;
        let _: &bool = &it.is_ahead;
        let _: &Option<u16> = &it.offset;
    }
    fn frames(this: It) { let _: i64 = It::frames(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_Configuration {
    use super::lib;
    use lib::format::pmd::Configuration as It;
    fn _fields(it: It) {
        let _: &u16 = &it.sample_offset;
        let _: &Vec<(u64, [u8; 16])> = &it.dynamic_tags;
    }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_ContentId {
    use super::lib;
    use lib::format::pmd::ContentId as It;
    fn _fields(it: It) {
        let _: &u8 = &it.kind;
        let _: &Vec<u8> = &it.bytes;
    }
    fn uuid(written: &str) { let _: lib::Result<It> = It::uuid(written); }
    fn eidr(written: &str) { let _: lib::Result<It> = It::eidr(written); }
    fn ad_id(written: &str) { let _: lib::Result<It> = It::ad_id(written); }
    fn scheme(this: &It) { let _: Option<&'static str> = It::scheme(this); }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::fmt::Display { it }
}

mod format_pmd_Coordinate {
    use super::lib;
    use lib::format::pmd::Coordinate as It;
    fn new(value: f64) { let _: It = It::new(value); }
    fn value(this: It) { let _: f64 = It::value(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::hash::Hash { it }
}

fn format_pmd_DeviceProfiles(it: lib::format::pmd::DeviceProfiles) -> [lib::format::ac3::DrcProfile; 5] { it }

mod format_pmd_DialogueGate {
    use super::lib;
    use lib::format::pmd::DialogueGate as It;
    fn _variants(it: &It) {
        let _ = It::NotIndicated;
        let _ = It::Center;
        let _ = It::Front;
        let _ = It::Manual;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_pmd_DistributionId {
    use super::lib;
    use lib::format::pmd::DistributionId as It;
    fn _fields(it: It) {
        let _: &u8 = &it.kind;
        let _: &Vec<u8> = &it.bytes;
    }
    fn from_atsc3(argument0: [u16; 3]) { let _: It = It::from_atsc3(argument0); }
    fn atsc3(this: &It) { let _: Option<[u16; 3]> = It::atsc3(this); }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::fmt::Display { it }
}

mod format_pmd_ElementName {
    use super::lib;
    use lib::format::pmd::ElementName as It;
    fn _fields(it: It) {
        let _: &u16 = &it.element;
        let _: &lib::format::pmd::Text = &it.name;
    }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_Encoder {
    use super::lib;
    use lib::format::pmd::Encoder as It;
    fn _fields(it: It) {
        let _: &lib::format::ac3::DrcProfile = &it.line_profile;
        let _: &lib::format::ac3::DrcProfile = &it.rf_profile;
        let _: &bool = &it.surround_phase_shift;
        let _: &u8 = &it.height_mix;
    }
    fn height_mix_db(this: It) { let _: lib::format::ac3::Decibels = It::height_mix_db(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_EncoderParameters {
    use super::lib;
    use lib::format::pmd::EncoderParameters as It;
    fn _fields(it: It) {
        let _: &u8 = &it.id;
        let _: &Option<lib::format::pmd::Encoder> = &it.encoder;
        let _: &Option<lib::format::pmd::BitstreamParameters> = &it.bitstream;
        let _: &Option<lib::format::pmd::DeviceProfiles> = &it.devices;
        let _: &Vec<u16> = &it.presentations;
    }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_Gain {
    use super::lib;
    use lib::format::pmd::Gain as It;
    fn UNITY() { let _: It = It::UNITY; }
    fn MUTED() { let _: It = It::MUTED; }
    fn from_db(gain: lib::format::ac3::Decibels) { let _: Option<It> = It::from_db(gain); }
    fn db(this: It) { let _: lib::format::ac3::Decibels = It::db(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + std::fmt::Debug + std::hash::Hash { it }
}

mod format_pmd_Headphone {
    use super::lib;
    use lib::format::pmd::Headphone as It;
    fn _fields(it: It) {
        let _: &u16 = &it.element;
        let _: &bool = &it.head_tracking;
        let _: &u8 = &it.render_mode;
        let _: &Option<u16> = &it.channel_mask;
    }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_Identity {
    use super::lib;
    use lib::format::pmd::Identity as It;
    fn _fields(it: It) {
        let _: &u8 = &it.version;
        let _: &Option<lib::format::pmd::ContentId> = &it.content;
        let _: &Option<lib::format::pmd::DistributionId> = &it.distribution;
        let _: &u64 = &it.timestamp;
        let _: &Option<u16> = &it.offset;
        let _: &Option<u16> = &it.validity;
        let _: &Option<Vec<u8>> = &it.user_data;
        let _: &Option<Vec<u8>> = &it.extension;
    }
    fn seconds(this: &It) { let _: f64 = It::seconds(this); }
    fn advance(this: &mut It, ticks: u64) { It::advance(this, ticks); }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_Item {
    use super::lib;
    use lib::format::pmd::Item as It;
    fn _variants(it: &It) {
        if let It::Payload(field0, field1) = it { let _: &u64 = field0; let _: &lib::format::pmd::Payload = field1; }
        if let It::Unknown(field0, field1) = it { let _: &u64 = field0; let _: &Vec<u8> = field1; }
    }
    fn _traits(it: It) -> impl Clone + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_Key {
    use super::lib;
    use lib::format::pmd::Key as It;
    fn _variants() {
        let _ = It::Smpte;
        let _ = It::Dolby;
    }
    fn bytes(this: It) { let _: [u8; 16] = It::bytes(this); }
    fn at_start_of(bytes: &[u8]) { let _: Option<It> = It::at_start_of(bytes); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_Loudness {
    use super::lib;
    use lib::format::pmd::Loudness as It;
    fn _fields(it: It) {
        let _: &u16 = &it.presentation;
        let _: &u8 = &it.version;
        let _: &lib::format::pmd::Practice = &it.practice;
        let _: &Option<lib::format::pmd::DialogueGate> = &it.correction_gate;
        let _: &bool = &it.is_corrected_live;
        let _: &Option<lib::format::pmd::Lufs> = &it.integrated;
        let _: &Option<(lib::format::pmd::Lufs, lib::format::pmd::DialogueGate)> = &it.speech;
        let _: &Option<lib::format::pmd::Lufs> = &it.short_term;
        let _: &Option<lib::format::pmd::Lufs> = &it.max_short_term;
        let _: &Option<lib::format::pmd::Lufs> = &it.true_peak;
        let _: &Option<lib::format::pmd::Lufs> = &it.max_true_peak;
        let _: &Option<lib::format::pmd::Boundary> = &it.boundary;
        let _: &Option<(u16, u8)> = &it.range;
        let _: &Option<lib::format::pmd::Lufs> = &it.momentary;
        let _: &Option<lib::format::pmd::Lufs> = &it.max_momentary;
    }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_Lufs {
    use super::lib;
    use lib::format::pmd::Lufs as It;
    fn new(level: f64) { let _: Option<It> = It::new(level); }
    fn value(this: It) { let _: f64 = It::value(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::hash::Hash { it }
}

mod format_pmd_Model {
    use super::lib;
    use lib::format::pmd::Model as It;
    fn _fields(it: It) {
        let _: &lib::format::pmd::Key = &it.key;
        let _: &lib::format::pmd::Configuration = &it.configuration;
        let _: &(u8, u8) = &it.version;
        let _: &Vec<lib::format::pmd::Bed> = &it.beds;
        let _: &Vec<lib::format::pmd::Object> = &it.objects;
        let _: &Vec<lib::format::pmd::Presentation> = &it.presentations;
        let _: &Vec<lib::format::pmd::Headphone> = &it.headphones;
        let _: &Option<lib::format::pmd::Identity> = &it.identity;
        let _: &Vec<lib::format::pmd::Update> = &it.updates;
        let _: &Vec<lib::format::pmd::EncoderParameters> = &it.encoder_parameters;
        let _: &Vec<lib::format::pmd::Turnaround> = &it.turnarounds;
        let _: &Vec<lib::format::pmd::Loudness> = &it.loudness;
        let _: &Vec<lib::format::pmd::PresentationName> = &it.presentation_names;
        let _: &Vec<lib::format::pmd::ElementName> = &it.element_names;
        let _: &Option<lib::format::pmd::Substream> = &it.substream;
        let _: &Vec<lib::format::pmd::SubstreamName> = &it.substream_names;
        let _: &Vec<(u64, Vec<u8>)> = &it.unknown;
    }
    fn from_set(set: &lib::format::pmd::Set) { let _: It = It::from_set(set); }
    fn to_set(this: &It) { let _: lib::format::pmd::Set = It::to_set(this); }
    fn bed(this: &It, id: u16) { let _: Option<&lib::format::pmd::Bed> = It::bed(this, id); }
    fn object(this: &It, id: u16) { let _: Option<&lib::format::pmd::Object> = It::object(this, id); }
    fn presentation(this: &It, id: u16) { let _: Option<&lib::format::pmd::Presentation> = It::presentation(this, id); }
    fn element_name(this: &It, id: u16) { let _: Option<std::borrow::Cow<'_, str>> = It::element_name(this, id); }
    fn presentation_name(this: &It, presentation: &lib::format::pmd::Presentation) { let _: Option<std::borrow::Cow<'_, str>> = It::presentation_name(this, presentation); }
    fn names_of(this: &It, presentation: u16) { let _: Option<&lib::format::pmd::PresentationName> = It::names_of(this, presentation).into_iter().next(); }
    fn loudness_of(this: &It, presentation: u16) { let _: Option<&lib::format::pmd::Loudness> = It::loudness_of(this, presentation); }
    fn parameters_of(this: &It, presentation: u16) { let _: Option<&lib::format::pmd::EncoderParameters> = It::parameters_of(this, presentation); }
    fn title(this: &It) { let _: Option<String> = It::title(this); }
    fn set_title(this: &mut It, title: Option<&str>) { It::set_title(this, title); }
    fn apply_updates(this: &mut It) { It::apply_updates(this); }
    fn has_settings_of(this: &It, other: &It) { let _: bool = It::has_settings_of(this, other); }
    fn validate(this: &It, channels: Option<usize>) { let _: Vec<lib::Finding> = It::validate(this, channels); }
    fn from_xml(text: &str) { let _: lib::Result<It> = It::from_xml(text); }
    fn read_xml(source: impl std::io::Read) { let _: lib::Result<It> = It::read_xml(source); }
    fn to_xml(this: &It) { let _: String = It::to_xml(this); }
    fn _traits(it: It) -> impl Clone + Default + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display { it }
}

mod format_pmd_Object {
    use super::lib;
    use lib::format::pmd::Object as It;
    fn _fields(it: It) {
        let _: &u16 = &it.id;
        let _: &lib::format::pmd::ObjectClass = &it.class;
        let _: &bool = &it.is_dynamic;
        let _: &lib::format::pmd::Position = &it.position;
        let _: &lib::format::pmd::Size = &it.size;
        let _: &bool = &it.size_3d;
        let _: &bool = &it.diverge;
        let _: &u8 = &it.source;
        let _: &lib::format::pmd::Gain = &it.gain;
    }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_ObjectClass {
    use super::lib;
    use lib::format::pmd::ObjectClass as It;
    fn _variants(it: &It) {
        let _ = It::Dialog;
        let _ = It::Description;
        let _ = It::VoiceOver;
        let _ = It::Generic;
        let _ = It::SpokenSubtitle;
        let _ = It::EmergencyAlert;
        let _ = It::EmergencyInformation;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_pmd_Parser {
    use super::lib;
    use lib::format::pmd::Parser as It;
    fn push(this: &mut It, bytes: &[u8]) { It::push(this, bytes); }
    fn end(this: &mut It) { It::end(this); }
    fn pop(this: &mut It) { let _: Option<lib::Result<Vec<u8>>> = It::pop(this); }
    fn _traits(it: It) -> impl Default + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_Payload {
    use super::lib;
    use lib::format::pmd::Payload as It;
    fn _variants(it: &It) {
        if let It::Version(field0) = it { let _: &Vec<(u8, u8)> = field0; }
        if let It::Beds(field0) = it { let _: &Vec<lib::format::pmd::Bed> = field0; }
        if let It::Objects(field0) = it { let _: &Vec<lib::format::pmd::Object> = field0; }
        if let It::Presentations(field0) = it { let _: &Vec<lib::format::pmd::Presentation> = field0; }
        if let It::PresentationNames(field0) = it { let _: &Vec<lib::format::pmd::PresentationName> = field0; }
        if let It::ElementNames(field0) = it { let _: &Vec<lib::format::pmd::ElementName> = field0; }
        if let It::Substream(field0) = it { let _: &Vec<lib::format::pmd::Substream> = field0; }
        if let It::SubstreamNames(field0) = it { let _: &Vec<lib::format::pmd::SubstreamName> = field0; }
        if let It::EncoderParameters(field0) = it { let _: &Vec<lib::format::pmd::EncoderParameters> = field0; }
        if let It::Updates(field0) = it { let _: &Vec<lib::format::pmd::Update> = field0; }
        if let It::Identity(field0) = it { let _: &Vec<lib::format::pmd::Identity> = field0; }
        if let It::Loudness(field0) = it { let _: &Vec<lib::format::pmd::Loudness> = field0; }
        if let It::Turnarounds(field0) = it { let _: &Vec<lib::format::pmd::Turnaround> = field0; }
        if let It::Headphones(field0) = it { let _: &Vec<lib::format::pmd::Headphone> = field0; }
    }
    fn name(this: &It) { let _: &'static str = It::name(this); }
    fn _traits(it: It) -> impl Clone + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_Position {
    use super::lib;
    use lib::format::pmd::Position as It;
    fn _fields(it: It) {
        let _: &lib::format::pmd::Coordinate = &it.x;
        let _: &lib::format::pmd::Coordinate = &it.y;
        let _: &lib::format::pmd::Coordinate = &it.z;
    }
    fn new(values: [f64; 3]) { let _: It = It::new(values); }
    fn values(this: It) { let _: [f64; 3] = It::values(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::hash::Hash { it }
}

mod format_pmd_Practice {
    use super::lib;
    use lib::format::pmd::Practice as It;
    fn _variants(it: &It) {
        let _ = It::NotIndicated;
        let _ = It::AtscA85;
        let _ = It::EbuR128;
        let _ = It::Arib;
        let _ = It::FreeTv;
        let _ = It::Manual;
        let _ = It::ConsumerLeveller;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_pmd_Presentation {
    use super::lib;
    use lib::format::pmd::Presentation as It;
    fn _fields(it: It) {
        let _: &u16 = &it.id;
        let _: &lib::format::pmd::SpeakerConfig = &it.config;
        let _: &lib::format::Language = &it.language;
        let _: &Vec<u16> = &it.elements;
    }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_PresentationName {
    use super::lib;
    use lib::format::pmd::PresentationName as It;
    fn _fields(it: It) {
        let _: &u16 = &it.presentation;
        let _: &lib::format::Language = &it.language;
        let _: &lib::format::pmd::Text = &it.name;
    }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_Route {
    use super::lib;
    use lib::format::pmd::Route as It;
    fn _fields(it: It) {
        let _: &lib::format::pmd::Speaker = &it.target;
        let _: &u8 = &it.source;
        let _: &lib::format::pmd::Gain = &it.gain;
    }
    fn _traits(it: It) -> impl Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_Set {
    use super::lib;
    use lib::format::pmd::Set as It;
    fn _fields(it: It) {
        let _: &lib::format::pmd::Key = &it.key;
        let _: &Option<lib::format::pmd::Configuration> = &it.configuration;
        let _: &Vec<lib::format::pmd::Item> = &it.items;
        let _: &bool = &it.has_crc;
    }
    fn parse(bytes: &[u8]) { let _: lib::Result<It> = It::parse(bytes); }
    fn payloads(this: &It) { let _: Option<&lib::format::pmd::Payload> = It::payloads(this).into_iter().next(); }
    fn to_bytes(this: &It) { let _: lib::Result<Vec<u8>> = It::to_bytes(this); }
    fn to_filled_bytes(this: &It) { let _: lib::Result<Vec<u8>> = It::to_filled_bytes(this); }
    fn _traits(it: It) -> impl Clone + Default + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_Size {
    use super::lib;
    use lib::format::pmd::Size as It;
    fn new(value: f64) { let _: It = It::new(value); }
    fn value(this: It) { let _: f64 = It::value(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::hash::Hash { it }
}

mod format_pmd_Speaker {
    use super::lib;
    use lib::format::pmd::Speaker as It;
    fn _variants(it: &It) {
        let _ = It::Left;
        let _ = It::Right;
        let _ = It::Center;
        let _ = It::Lfe;
        let _ = It::LeftSurround;
        let _ = It::RightSurround;
        let _ = It::LeftRearSurround;
        let _ = It::RightRearSurround;
        let _ = It::LeftTopFront;
        let _ = It::RightTopFront;
        let _ = It::LeftTopMiddle;
        let _ = It::RightTopMiddle;
        let _ = It::LeftTopRear;
        let _ = It::RightTopRear;
        let _ = It::LeftFrontWide;
        let _ = It::RightFrontWide;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn in_mask(mask: u16) { let _: Option<It> = It::in_mask(mask).into_iter().next(); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_pmd_SpeakerConfig {
    use super::lib;
    use lib::format::pmd::SpeakerConfig as It;
    fn _variants(it: &It) {
        let _ = It::Stereo;
        let _ = It::ThreeFront;
        let _ = It::Surround51;
        let _ = It::Surround512;
        let _ = It::Surround514;
        let _ = It::Surround714;
        let _ = It::Surround916;
        let _ = It::PortableSpeaker;
        let _ = It::PortableHeadphone;
        let _ = It::NotIndicated;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn speakers(this: It) { let _: Option<lib::format::pmd::Speaker> = It::speakers(this).into_iter().next(); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_pmd_Substream {
    use super::lib;
    use lib::format::pmd::Substream as It;
    fn _fields(it: It) {
        let _: &u8 = &it.last_index;
        let _: &u8 = &it.index;
        let _: &lib::format::rdd6::FrameRateCode = &it.frame_rate;
        let _: &lib::format::rdd6::ProgramConfig = &it.config;
        let _: &u8 = &it.reserved;
    }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_SubstreamName {
    use super::lib;
    use lib::format::pmd::SubstreamName as It;
    fn _fields(it: It) {
        let _: &u8 = &it.substream;
        let _: &lib::format::pmd::Text = &it.name;
    }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_Text {
    use super::lib;
    use lib::format::pmd::Text as It;
    fn to_str(this: &It) { let _: std::borrow::Cow<'_, str> = It::to_str(this); }
    fn as_bytes(this: &It) { let _: &[u8] = It::as_bytes(this); }
    fn _traits(it: It) -> impl Clone + Default + Eq + for<'a> From<&'a str> + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_Turnaround {
    use super::lib;
    use lib::format::pmd::Turnaround as It;
    fn _fields(it: It) {
        let _: &u8 = &it.id;
        let _: &Option<lib::format::pmd::TurnaroundOutput> = &it.ed2;
        let _: &Option<(lib::format::pmd::TurnaroundOutput, lib::format::rdd6::ProgramConfig)> = &it.dolby_e;
    }
    fn outputs(this: &It) { let _: Option<&lib::format::pmd::TurnaroundOutput> = It::outputs(this).into_iter().next(); }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_TurnaroundOutput {
    use super::lib;
    use lib::format::pmd::TurnaroundOutput as It;
    fn _fields(it: It) {
        let _: &lib::format::rdd6::FrameRateCode = &it.frame_rate;
        let _: &Vec<(u16, u8)> = &it.presentations;
    }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_pmd_Update {
    use super::lib;
    use lib::format::pmd::Update as It;
    fn _fields(it: It) {
        let _: &u8 = &it.time;
        let _: &u16 = &it.object;
        let _: &lib::format::pmd::Position = &it.position;
    }
    fn STEP() { let _: u32 = It::STEP; }
    fn sample(this: It) { let _: u32 = It::sample(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_rdd6_Ac3Timecode {
    use super::lib;
    use lib::format::rdd6::Ac3Timecode as It;
    fn _fields(it: It) {
        let _: &bool = &it.has_coarse;
        let _: &u16 = &it.coarse;
        let _: &bool = &it.has_fine;
        let _: &u16 = &it.fine;
    }
    fn address(this: It) { let _: Option<lib::time::Timecode> = It::address(this); }
    fn set_address(this: &mut It, address: lib::time::Timecode) { It::set_address(this, address); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::fmt::Display + std::str::FromStr { it }
}

mod format_rdd6_Audio {
    use super::lib;
    use lib::format::rdd6::Audio as It;
    fn _fields(it: It) {
        let _: &i8 = &it.dialnorm;
        let _: &lib::format::ac3::CodingMode = &it.coding_mode;
        let _: &bool = &it.lfe;
        let _: &&'static str = &it.service;
        let _: &Option<u16> = &it.data_rate_kbps;
        let _: &Option<lib::format::ac3::DrcProfile> = &it.rf_profile;
        let _: &Option<lib::format::ac3::DrcProfile> = &it.line_profile;
    }
    fn _traits(it: It) -> impl Clone + Copy + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug { it }
}

mod format_rdd6_Bsi {
    use super::lib;
    use lib::format::rdd6::Bsi as It;
    fn _variants(it: &It) {
        if let It::Extended(field0, field1) = it { let _: &lib::format::rdd6::Xbsi1 = field0; let _: &lib::format::rdd6::Xbsi2 = field1; }
        if let It::Timecode(field0) = it { let _: &lib::format::rdd6::Ac3Timecode = field0; }
    }
    fn is_extended(this: &It) { let _: bool = It::is_extended(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_rdd6_Details {
    use super::lib;
    use lib::format::rdd6::Details as It;
    fn _fields(it: It) {
        let _: &Option<lib::format::Language> = &it.language;
        let _: &Option<&'static str> = &it.language_name;
        let _: &Option<u8> = &it.language_code;
        let _: &lib::format::ac3::Decibels = &it.center_mix_db;
        let _: &lib::format::ac3::Decibels = &it.surround_mix_db;
        let _: &Option<lib::format::rdd6::Downmix> = &it.downmix;
        let _: &Option<bool> = &it.dolby_surround;
        let _: &Option<bool> = &it.surround_ex;
        let _: &Option<bool> = &it.dolby_headphone;
        let _: &Option<lib::format::ac3::ConverterType> = &it.converter;
        let _: &Option<u8> = &it.mixing_level_db_spl;
        let _: &Option<lib::format::ac3::RoomType> = &it.room_type;
        let _: &bool = &it.copyright;
        let _: &bool = &it.original;
        let _: &lib::format::rdd6::Filters = &it.filters;
    }
    fn _traits(it: It) -> impl Clone + Copy + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug { it }
}

mod format_rdd6_Document {
    use super::lib;
    use lib::format::rdd6::Document as It;
    fn _fields(it: It) {
        let _: &lib::format::rdd6::Frame = &it.frame;
        let _: &Vec<String> = &it.descriptions;
    }
    fn new(frame: lib::format::rdd6::Frame, state: &lib::format::rdd6::State) { let _: It = It::new(frame, state); }
    fn state(this: &It) { let _: lib::format::rdd6::State = It::state(this); }
    fn frames_per_text(this: &It) { let _: usize = It::frames_per_text(this); }
    fn playout(this: &It) { let _: lib::format::rdd6::Playout = It::playout(this); }
    fn from_xml(text: &str) { let _: lib::Result<It> = It::from_xml(text); }
    fn read_xml(source: impl std::io::Read) { let _: lib::Result<It> = It::read_xml(source); }
    fn to_xml(this: &It) { let _: lib::Result<String> = It::to_xml(this); }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_rdd6_DolbyDigitalComplete {
    use super::lib;
    use lib::format::rdd6::DolbyDigitalComplete as It;
    fn _fields(it: It) {
        let _: &lib::format::rdd6::DolbyDigitalEssential = &it.essential;
        let _: &lib::format::ac3::CenterMixLevel = &it.center_mix;
        let _: &lib::format::ac3::SurroundMixLevel = &it.surround_mix;
        let _: &lib::format::ac3::Encoded = &it.dolby_surround;
        let _: &bool = &it.has_language;
        let _: &lib::format::ac3::LanguageCode = &it.language;
        let _: &bool = &it.has_production_info;
        let _: &u8 = &it.mixing_level;
        let _: &lib::format::ac3::RoomType = &it.room_type;
        let _: &bool = &it.copyright;
        let _: &bool = &it.original;
        let _: &lib::format::rdd6::Bsi = &it.bsi;
        let _: &lib::format::rdd6::Filters = &it.filters;
    }
    fn second_half(this: &It) { let _: lib::format::rdd6::DolbyDigitalEssential = It::second_half(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + From<lib::format::rdd6::DolbyDigitalEssential> + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_rdd6_DolbyDigitalEssential {
    use super::lib;
    use lib::format::rdd6::DolbyDigitalEssential as It;
    fn _fields(it: It) {
        let _: &u8 = &it.program_id;
        let _: &lib::format::ac3::DataRate = &it.data_rate;
        let _: &lib::format::ac3::Service = &it.service;
        let _: &lib::format::ac3::CodingMode = &it.coding_mode;
        let _: &bool = &it.lfe;
        let _: &lib::format::ac3::Dialnorm = &it.dialnorm;
        let _: &lib::format::ac3::Compr = &it.compr;
        let _: &lib::format::ac3::Dynrng = &it.dynrng;
    }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_rdd6_DolbyEComplete {
    use super::lib;
    use lib::format::rdd6::DolbyEComplete as It;
    fn _fields(it: It) {
        let _: &lib::format::rdd6::DolbyEEssential = &it.essential;
        let _: &lib::format::rdd6::SmpteTimecode = &it.timecode;
        let _: &[u8; 8] = &it.description_text;
    }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + From<lib::format::rdd6::DolbyEEssential> + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_rdd6_DolbyEEssential {
    use super::lib;
    use lib::format::rdd6::DolbyEEssential as It;
    fn _fields(it: It) {
        let _: &lib::format::rdd6::ProgramConfig = &it.program_config;
        let _: &lib::format::rdd6::FrameRateCode = &it.frame_rate;
        let _: &lib::format::rdd6::PitchShift = &it.pitch_shift;
    }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_rdd6_Downmix {
    use super::lib;
    use lib::format::rdd6::Downmix as It;
    fn _fields(it: It) {
        let _: &lib::format::ac3::DownmixMode = &it.preferred_downmix;
        let _: &lib::format::ac3::Decibels = &it.lt_rt_center_db;
        let _: &lib::format::ac3::Decibels = &it.lt_rt_surround_db;
        let _: &lib::format::ac3::Decibels = &it.lo_ro_center_db;
        let _: &lib::format::ac3::Decibels = &it.lo_ro_surround_db;
    }
    fn _traits(it: It) -> impl Clone + Copy + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug { it }
}

mod format_rdd6_Filters {
    use super::lib;
    use lib::format::rdd6::Filters as It;
    fn _fields(it: It) {
        let _: &bool = &it.dc_highpass;
        let _: &bool = &it.bandwidth_lowpass;
        let _: &bool = &it.lfe_lowpass;
        let _: &bool = &it.surround_phase_shift;
        let _: &bool = &it.surround_attenuation;
        let _: &bool = &it.rf_preemphasis;
    }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug { it }
}

mod format_rdd6_Frame {
    use super::lib;
    use lib::format::rdd6::Frame as It;
    fn _fields(it: It) {
        let _: &usize = &it.leading_nulls;
        let _: &[lib::format::rdd6::Subframe; 2] = &it.subframes;
        let _: &usize = &it.null_fill;
    }
    fn new(dolby_e: lib::format::rdd6::DolbyEComplete, programs: &[lib::format::rdd6::DolbyDigitalComplete]) { let _: It = It::new(dolby_e, programs); }
    fn to_bytes(this: &It) { let _: lib::Result<Vec<u8>> = It::to_bytes(this); }
    fn frame_count(this: &It) { let _: u16 = It::frame_count(this); }
    fn set_frame_count(this: &mut It, count: u16) { It::set_frame_count(this, count); }
    fn payloads(this: &It) { let _: Option<&lib::format::rdd6::Payload> = It::payloads(this).into_iter().next(); }
    fn payloads_mut(this: &mut It) { let _: Option<&mut lib::format::rdd6::Payload> = It::payloads_mut(this).into_iter().next(); }
    fn header(this: &It) { let _: Option<&lib::format::rdd6::DolbyEEssential> = It::header(this); }
    fn dolby_e(this: &It) { let _: Option<&lib::format::rdd6::DolbyEComplete> = It::dolby_e(this); }
    fn complete(this: &It, program_id: u8) { let _: Option<&lib::format::rdd6::DolbyDigitalComplete> = It::complete(this, program_id); }
    fn essential(this: &It, program_id: u8) { let _: Option<&lib::format::rdd6::DolbyDigitalEssential> = It::essential(this, program_id); }
    fn rate(this: &It) { let _: Option<lib::time::FrameRate> = It::rate(this); }
    fn set_rate(this: &mut It, code: lib::format::rdd6::FrameRateCode) { It::set_rate(this, code); }
    fn timecode(this: &It) { let _: Option<lib::time::Timecode> = It::timecode(this); }
    fn set_timecode(this: &mut It, address: lib::time::Timecode) { It::set_timecode(this, address); }
    fn parse(bytes: &[u8]) { let _: lib::Result<It> = It::parse(bytes); }
    fn validate(this: &It) { let _: Vec<lib::Finding> = It::validate(this); }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_rdd6_FrameRateCode {
    use super::lib;
    use lib::format::rdd6::FrameRateCode as It;
    fn _variants(it: &It) {
        let _ = It::Fps23_98;
        let _ = It::Fps24;
        let _ = It::Fps25;
        let _ = It::Fps29_97;
        let _ = It::Fps30;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn from_rate(rate: lib::time::FrameRate) { let _: Option<It> = It::from_rate(rate); }
    fn rate(this: It) { let _: Option<lib::time::FrameRate> = It::rate(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_rdd6_Overrides {
    use super::lib;
    use lib::format::rdd6::Overrides as It;
    fn apply(this: &It, frame: &mut lib::format::rdd6::Frame, number: u64) { let _: lib::Result<()> = It::apply(this, frame, number); }
    fn _traits(it: It) -> impl Clone + Default + PartialEq + Send + Sync + std::fmt::Debug + std::fmt::Display + std::str::FromStr { it }
}

mod format_rdd6_Parsed {
    use super::lib;
    use lib::format::rdd6::Parsed as It;
    fn _fields(it: It) {
        let _: &lib::format::rdd6::Frame = &it.frame;
        let _: &Vec<u8> = &it.bytes;
        let _: &u64 = &it.offset;
    }
    fn _traits(it: It) -> impl Clone + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_rdd6_Parser {
    use super::lib;
    use lib::format::rdd6::Parser as It;
    fn push(this: &mut It, bytes: &[u8]) { It::push(this, bytes); }
    fn end(this: &mut It) { It::end(this); }
    fn is_mid_frame(this: &It) { let _: bool = It::is_mid_frame(this); }
    fn pop(this: &mut It) { let _: Option<lib::Result<lib::format::rdd6::Parsed>> = It::pop(this); }
    fn _traits(it: It) -> impl Default + Send + Sync + std::fmt::Debug { it }
}

mod format_rdd6_Payload {
    use super::lib;
    use lib::format::rdd6::Payload as It;
    fn _variants(it: &It) {
        if let It::DolbyEComplete(field0) = it { let _: &lib::format::rdd6::DolbyEComplete = field0; }
        if let It::DolbyEEssential(field0) = it { let _: &lib::format::rdd6::DolbyEEssential = field0; }
        if let It::DolbyDigitalComplete(field0) = it { let _: &lib::format::rdd6::DolbyDigitalComplete = field0; }
        if let It::DolbyDigitalEssential { extended_bsi, program, .. } = it { let _: &bool = extended_bsi; let _: &lib::format::rdd6::DolbyDigitalEssential = program; }
        if let It::Unknown(field0) = it { let _: &u8 = field0; }
    }
    fn id(this: &It) { let _: u8 = It::id(this); }
    fn _traits(it: It) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_rdd6_PitchShift {
    use super::lib;
    use lib::format::rdd6::PitchShift as It;
    fn _fields(it: It) {
        let _: &i16 = &it.0;
    }
    fn ratio(this: It) { let _: f64 = It::ratio(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_rdd6_Playout {
    use super::lib;
    use lib::format::rdd6::Playout as It;
    fn upcoming(this: &mut It) { let _: &mut lib::format::rdd6::Frame = It::upcoming(this); }
    fn _traits(it: It) -> impl Clone + Iterator + Send + Sync + std::fmt::Debug { it }
}

mod format_rdd6_Program {
    use super::lib;
    use lib::format::rdd6::Program as It;
    fn _fields(it: It) {
        let _: &u8 = &it.id;
        let _: &Option<lib::format::rdd6::ProgramLayout> = &it.layout;
        let _: &Option<std::sync::Arc<str>> = &it.description;
        let _: &Option<lib::format::rdd6::Audio> = &it.audio;
        let _: &Option<lib::format::rdd6::Details> = &it.details;
    }
    fn _traits(it: It) -> impl Clone + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display { it }
}

mod format_rdd6_ProgramConfig {
    use super::lib;
    use lib::format::rdd6::ProgramConfig as It;
    fn _variants(it: &It) {
        let _ = It::P51_2;
        let _ = It::P51_1_1;
        let _ = It::P4_4;
        let _ = It::P4_2_2;
        let _ = It::P4_2_1_1;
        let _ = It::P4_1_1_1_1;
        let _ = It::P2_2_2_2;
        let _ = It::P2_2_2_1_1;
        let _ = It::P2_2_1_1_1_1;
        let _ = It::P2_1_1_1_1_1_1;
        let _ = It::P1_1_1_1_1_1_1_1;
        let _ = It::P51;
        let _ = It::P4_2;
        let _ = It::P4_1_1;
        let _ = It::P2_2_2;
        let _ = It::P2_2_1_1;
        let _ = It::P2_1_1_1_1;
        let _ = It::P1_1_1_1_1_1;
        let _ = It::P4;
        let _ = It::P2_2;
        let _ = It::P2_1_1;
        let _ = It::P1_1_1_1;
        let _ = It::P71;
        let _ = It::P71Screen;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn programs(this: It) { let _: Option<lib::format::rdd6::ProgramLayout> = It::programs(this).into_iter().next(); }
    fn channel_count(this: It) { let _: usize = It::channel_count(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_rdd6_ProgramLayout {
    use super::lib;
    use lib::format::rdd6::ProgramLayout as It;
    fn _variants(it: &It) {
        let _ = It::Mono;
        let _ = It::Stereo;
        let _ = It::Lcrs;
        let _ = It::Surround51;
        let _ = It::Surround71;
        let _ = It::Screen71;
        if let It::Reserved(field0) = it { let _: &u8 = field0; }
    }
    fn name(this: It) { let _: Option<&'static str> = It::name(this); }
    fn channel_count(this: It) { let _: usize = It::channel_count(this); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod format_rdd6_Segment {
    use super::lib;
    use lib::format::rdd6::Segment as It;
    fn _fields(it: It) {
        let _: &lib::format::rdd6::Payload = &it.payload;
        let _: &Vec<u8> = &it.surplus;
    }
    fn _traits(it: It) -> impl Clone + Eq + From<lib::format::rdd6::Payload> + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_rdd6_SmpteTimecode {
    use super::lib;
    use lib::format::rdd6::SmpteTimecode as It;
    fn _fields(it: It) {
        let _: &u64 = &it.0;
    }
    fn INVALID() { let _: It = It::INVALID; }
    fn address(this: It) { let _: Option<lib::time::Timecode> = It::address(this); }
    fn is_flagged_invalid(this: It) { let _: bool = It::is_flagged_invalid(this); }
    fn set_address(this: &mut It, address: lib::time::Timecode) { It::set_address(this, address); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_rdd6_State {
    use super::lib;
    use lib::format::rdd6::State as It;
    fn _fields(it: It) {
        let _: &Option<lib::format::rdd6::ProgramConfig> = &it.program_config;
        let _: &Option<lib::format::rdd6::FrameRateCode> = &it.frame_rate;
        let _: &Option<f64> = &it.pitch_shift;
        let _: &u8 = &it.originator_id;
        let _: &u8 = &it.revision_id;
        let _: &Vec<lib::format::rdd6::Program> = &it.programs;
    }
    fn _traits(it: It) -> impl Clone + Default + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display { it }
}

mod format_rdd6_Subframe {
    use super::lib;
    use lib::format::rdd6::Subframe as It;
    fn _fields(it: It) {
        let _: &lib::format::rdd6::SyncSegment = &it.sync;
        let _: &Vec<lib::format::rdd6::Segment> = &it.segments;
        let _: &Option<Vec<u8>> = &it.opaque;
    }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_rdd6_SyncSegment {
    use super::lib;
    use lib::format::rdd6::SyncSegment as It;
    fn _fields(it: It) {
        let _: &u8 = &it.revision_id;
        let _: &u8 = &it.originator_id;
        let _: &u16 = &it.originator_address;
        let _: &u16 = &it.frame_count;
    }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_rdd6_Tracker {
    use super::lib;
    use lib::format::rdd6::Tracker as It;
    fn update(this: &mut It, frame: &lib::format::rdd6::Frame) { let _: lib::format::rdd6::Update = It::update(this, frame); }
    fn state(this: &It) { let _: &std::sync::Arc<lib::format::rdd6::State> = It::state(this); }
    fn _traits(it: It) -> impl Default + Send + Sync + std::fmt::Debug { it }
}

mod format_rdd6_Update {
    use super::lib;
    use lib::format::rdd6::Update as It;
    fn _fields(it: It) {
        let _: &bool = &it.changed;
        let _: &u16 = &it.missing_frames;
    }
    fn _traits(it: It) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_rdd6_Xbsi1 {
    use super::lib;
    use lib::format::rdd6::Xbsi1 as It;
    fn _fields(it: It) {
        let _: &bool = &it.exists;
        let _: &lib::format::ac3::DownmixMode = &it.preferred;
        let _: &lib::format::ac3::MixLevel = &it.lt_rt_center;
        let _: &lib::format::ac3::MixLevel = &it.lt_rt_surround;
        let _: &lib::format::ac3::MixLevel = &it.lo_ro_center;
        let _: &lib::format::ac3::MixLevel = &it.lo_ro_surround;
    }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod format_rdd6_Xbsi2 {
    use super::lib;
    use lib::format::rdd6::Xbsi2 as It;
    fn _fields(it: It) {
        let _: &bool = &it.exists;
        let _: &lib::format::ac3::Encoded = &it.surround_ex;
        let _: &lib::format::ac3::Encoded = &it.headphone;
        let _: &lib::format::ac3::ConverterType = &it.converter;
    }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod meta_AdmMeta {
    use super::lib;
    use lib::meta::AdmMeta as It;
    fn _fields(it: It) {
        let _: &u64 = &it.sequence;
        let _: &Option<gst::ClockTime> = &it.running_time;
        let _: &Option<i32> = &it.sample_offset;
        let _: &Option<lib::carriage::st337::Lane> = &it.lane;
        let _: &gst::ClockTime = &it.position;
        let _: &Option<gst::ClockTime> = &it.duration;
        let _: &glib::Bytes = &it.data;
        let _: &glib::Bytes = &it.chna;
    }
    fn NAME() { let _: &str = It::NAME; }
    fn all(buffer: &gst::BufferRef) { let _: Option<It> = It::all(buffer).into_iter().next(); }
    fn add(buffer: &mut gst::BufferRef, document: &lib::format::adm::Document, position: gst::ClockTime, sequence: u64) { It::add(buffer, document, position, sequence); }
    fn document(this: &It) { let _: lib::Result<lib::format::adm::Document> = It::document(this); }
    fn has_document_of(this: &It, other: &It) { let _: bool = It::has_document_of(this, other); }
    fn _traits(it: It) -> impl Clone + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod meta_Announcement {
    use super::lib;
    use lib::meta::Announcement as It;
    fn _fields(it: It) {
        let _: &String = &it.format;
        let _: &lib::meta::Event = &it.event;
        let _: &Option<gst::ClockTime> = &it.running_time;
        let _: &String = &it.summary;
        let _: &String = &it.json;
    }
    fn parse(message: &gst::MessageRef) { let _: Option<It> = It::parse(message); }
    fn _traits(it: It) -> impl Clone + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod meta_Event {
    use super::lib;
    use lib::meta::Event as It;
    fn _variants() {
        let _ = It::Acquired;
        let _ = It::Changed;
        let _ = It::Lost;
    }
    fn name(this: It) { let _: &'static str = It::name(this); }
    fn _traits(it: It) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::hash::Hash { it }
}

mod meta_MpeghMeta {
    use super::lib;
    use lib::meta::MpeghMeta as It;
    fn _fields(it: It) {
        let _: &u64 = &it.sequence;
        let _: &Option<gst::ClockTime> = &it.running_time;
        let _: &glib::Bytes = &it.data;
        let _: &glib::Bytes = &it.descriptor_loop;
    }
    fn NAME() { let _: &str = It::NAME; }
    fn all(buffer: &gst::BufferRef) { let _: Option<It> = It::all(buffer).into_iter().next(); }
    fn setup(this: &It) { let _: lib::Result<lib::format::mpegh::Setup> = It::setup(this); }
    fn descriptors(this: &It) { let _: lib::Result<Vec<lib::format::mpegh::Descriptor>> = It::descriptors(this); }
    fn _traits(it: It) -> impl Clone + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod meta_PmdMeta {
    use super::lib;
    use lib::meta::PmdMeta as It;
    fn _fields(it: It) {
        let _: &u64 = &it.sequence;
        let _: &Option<gst::ClockTime> = &it.running_time;
        let _: &Option<i32> = &it.sample_offset;
        let _: &Option<lib::carriage::st337::Lane> = &it.lane;
        let _: &glib::Bytes = &it.data;
    }
    fn NAME() { let _: &str = It::NAME; }
    fn all(buffer: &gst::BufferRef) { let _: Option<It> = It::all(buffer).into_iter().next(); }
    fn add(buffer: &mut gst::BufferRef, model: &lib::format::pmd::Model, sequence: u64) { let _: lib::Result<()> = It::add(buffer, model, sequence); }
    fn model(this: &It) { let _: lib::Result<lib::format::pmd::Model> = It::model(this); }
    fn _traits(it: It) -> impl Clone + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod meta_Rdd6Meta {
    use super::lib;
    use lib::meta::Rdd6Meta as It;
    fn _fields(it: It) {
        let _: &u64 = &it.sequence;
        let _: &Option<gst::ClockTime> = &it.running_time;
        let _: &Option<u8> = &it.sdid;
        let _: &bool = &it.duplicate;
        let _: &glib::Bytes = &it.data;
        let _: &Option<i32> = &it.sample_offset;
        let _: &Option<lib::carriage::st337::Lane> = &it.lane;
    }
    fn NAME() { let _: &str = It::NAME; }
    fn all(buffer: &gst::BufferRef) { let _: Option<It> = It::all(buffer).into_iter().next(); }
    fn add(buffer: &mut gst::BufferRef, frame: &lib::format::rdd6::Frame, sequence: u64) { let _: lib::Result<()> = It::add(buffer, frame, sequence); }
    fn frame(this: &It) { let _: lib::Result<lib::format::rdd6::Frame> = It::frame(this); }
    fn state(this: &It) { let _: lib::Result<lib::format::rdd6::State> = It::state(this); }
    fn audio_pair(this: &It) { let _: Option<(u8, u8)> = It::audio_pair(this); }
    fn _traits(it: It) -> impl Clone + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

use lib::meta::ancillary as _;
fn meta_ancillary_add(buffer: &mut gst::BufferRef, packet: &lib::carriage::st291::Packet) { lib::meta::ancillary::add(buffer, packet); }
fn meta_ancillary_is_native() { let _: bool = lib::meta::ancillary::is_native(); }
fn meta_ancillary_packets(buffer: &gst::BufferRef) { let _: Vec<lib::carriage::st291::Packet> = lib::meta::ancillary::packets(buffer); }
fn meta_ancillary_remove(buffer: &mut gst::BufferRef, is_removed: impl Fn(&lib::carriage::st291::Packet) -> bool) { lib::meta::ancillary::remove(buffer, is_removed); }

mod render_Choice {
    use super::lib;
    use lib::render::Choice as It;
    fn _fields(it: It) {
        let _: &Option<String> = &it.programme;
        let _: &Vec<String> = &it.objects;
    }
    fn _traits(it: It) -> impl Clone + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug { it }
}

mod render_Layout {
    use super::lib;
    use lib::render::Layout as It;
    fn all() { let _: Option<It> = It::all().into_iter().next(); }
    fn labels(this: It) { let _: Option<&'static str> = It::labels(this).into_iter().next(); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod time_FrameRate {
    use super::lib;
    use lib::time::FrameRate as It;
    fn new(numerator: u32, denominator: u32) { let _: Option<It> = It::new(numerator, denominator); }
    fn fraction(this: It) { let _: (u32, u32) = It::fraction(this); }
    fn per_second(this: It) { let _: f64 = It::per_second(this); }
    fn nominal(this: It) { let _: u32 = It::nominal(this); }
    fn time_of(this: It, frame: u64) { let _: std::time::Duration = It::time_of(this, frame); }
    fn first_sample(this: It, frame: u64) { let _: u64 = It::first_sample(this, frame); }
    fn period(this: It) { let _: std::time::Duration = It::period(this); }
    fn frame_at(this: It, time: std::time::Duration) { let _: u64 = It::frame_at(this, time); }
    fn _traits(it: It) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + serde::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}

mod time_Timecode {
    use super::lib;
    use lib::time::Timecode as It;
    fn _fields(it: It) {
        let _: &u8 = &it.hours;
        let _: &u8 = &it.minutes;
        let _: &u8 = &it.seconds;
        let _: &u8 = &it.frames;
        let _: &bool = &it.drop_frame;
    }
    fn next(this: It, nominal_rate: u32) { let _: It = It::next(this, nominal_rate); }
    fn is_valid(this: It, nominal_rate: u32) { let _: bool = It::is_valid(this, nominal_rate); }
    fn _traits(it: It) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::str::FromStr { it }
}
