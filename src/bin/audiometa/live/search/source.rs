//! Opens what the user named, and finds out what it is.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;

use gst::prelude::*;
use gstaudiometa::file::{Container, Source};

use super::feed::Feed;
use super::site::{Outcome, Site, make, pad_of};
use super::{readers, sdp};

const MAX_SDP_BYTES: u64 = 64 << 10;

// The first two bytes of an RTP packet (RFC 3550).
const RTP_VERSION_MASK: u8 = 0xc0;
const RTP_VERSION_2: u8 = 0x80;
const PAYLOAD_TYPE_MASK: u8 = 0x7f;
/// The payload type of a transport stream (RFC 3551).
const MP2T: u8 = 33;

const TS_SYNC_BYTE: u8 = 0x47;
const SWAPPED_AC3_SYNC: [u8; 2] = [0x77, 0x0b];

/// Returns the feeds of a live input, and none for a file.
pub fn open(input: &OsStr, site: &Site) -> Outcome<Vec<Feed>> {
    let text = input.to_string_lossy();
    match text.split_once("://") {
        _ if text == "-" => {
            start(make("fdsrc")?, None, site)?;
            Ok(Vec::new())
        }
        Some(("file", _)) => {
            let (path, _) = glib::filename_from_uri(&text).map_err(|error| error.to_string())?;
            open_file(&path, site)
        }
        Some(("udp" | "rtp", address)) => open_udp(&format!("udp://{address}"), site),
        Some((scheme, _)) if !Path::new(input).exists() => open_uri(scheme, &text, site),
        _ => open_file(Path::new(input), site),
    }
}

fn open_file(path: &Path, site: &Site) -> Outcome<Vec<Feed>> {
    let mut container = None;
    let metadata = std::fs::metadata(path).map_err(|error| error.to_string())?;
    if metadata.is_dir() {
        return Err("it is a folder".into());
    }
    // A pipe or a device can be read only once, so that is left to GStreamer.
    if metadata.is_file() {
        let mut file = File::open(path).map_err(|error| error.to_string())?;
        let mut head = Vec::new();
        let read = file.by_ref().take(MAX_SDP_BYTES).read_to_end(&mut head);
        read.and(file.rewind()).map_err(|error| error.to_string())?;
        if head.is_empty() {
            return Err("the file is empty".into());
        }
        let text = head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&head).trim_ascii_start();
        if text.starts_with(b"v=0") {
            return sdp::open(text, site);
        }
        container = Source::new(file).ok().map(|source| source.container());
        if container == Some(Container::Ac3) && head.starts_with(&SWAPPED_AC3_SYNC) {
            return Err(
                "GStreamer cannot play AC-3 with swapped bytes: use audiometa inspect".into()
            );
        }
        let _ = site.search.file.set(path.into());
    }
    let absolute = std::path::absolute(path).map_err(|error| error.to_string())?;
    let uri = glib::filename_to_uri(absolute, None).map_err(|error| error.to_string())?;
    match container {
        Some(Container::Mxf) => {
            readers::read_mxf_file(site, [source_for(&uri)?, source_for(&uri)?])?
        }
        Some(container) => start(source_for(&uri)?, caps_of(container)?, site)?,
        None => start(source_for(&uri)?, None, site)?,
    }
    Ok(Vec::new())
}

/// GStreamer's typefinders miss some of the formats that the other commands recognise.
fn caps_of(container: Container) -> Outcome<Option<gst::Caps>> {
    let caps = match container {
        Container::Rdd6 => "meta/x-rdd6",
        Container::PmdKlv => "meta/x-klv",
        Container::St2038 => "meta/x-st-2038",
        Container::Mhas => "audio/x-mpeg-h",
        Container::Wave => "audio/x-bw64",
        Container::TransportStream => "video/mpegts, systemstream=true",
        Container::Mp4 | Container::Matroska | Container::Ac3 => return Ok(None),
        _ => {
            return Err(format!("GStreamer cannot play this ({container}): use audiometa inspect"));
        }
    };
    Ok(caps.parse().ok())
}

fn source_for(uri: &str) -> Outcome<gst::Element> {
    gst::Element::make_from_uri(gst::URIType::Src, uri, None).map_err(|error| {
        if error.matches(gst::URIError::UnsupportedProtocol) {
            "this GStreamer has no source for such an address".into()
        } else {
            "the address is not valid".into()
        }
    })
}

fn open_uri(scheme: &str, uri: &str, site: &Site) -> Outcome<Vec<Feed>> {
    let source = source_for(uri)?;
    if source.static_pad("src").is_none() {
        // The likes of `rtspsrc` make a pad for each stream once they have connected.
        readers::follow_outputs(site, &source);
        site.add(&source)?;
        return Ok(vec![Feed::of(&source, site)]);
    }
    if scheme != "srt" {
        start(source, None, site)?;
        return Ok(Vec::new());
    }
    // A sender that goes away is a fault to report, and not the end of the watch.
    if source.has_property("keep-listening") {
        source.set_property("keep-listening", true);
    }
    read_datagrams(&source, site)?;
    Ok(vec![Feed::of(&source, site)])
}

fn open_udp(uri: &str, site: &Site) -> Outcome<Vec<Feed>> {
    let source = source_for(uri)?;
    sdp::enlarge_socket(&source);
    read_datagrams(&source, site)?;
    Ok(vec![Feed::of(&source, site)])
}

fn start(source: gst::Element, caps: Option<gst::Caps>, site: &Site) -> Outcome {
    site.add(&source)?;
    find_type(&pad_of(&source, "src")?, caps, site)
}

fn find_type(pad: &gst::Pad, known: Option<gst::Caps>, site: &Site) -> Outcome {
    let finder = make("typefind")?;
    finder.set_property("force-caps", known);
    readers::follow(site, &pad_of(&finder, "src")?);
    site.append(pad, &finder)
}

/// The first datagram shows whether the feed is in RTP, which no typefinder recognises.
fn read_datagrams(source: &gst::Element, site: &Site) -> Outcome {
    site.add(source)?;
    // The queue keeps the socket drained while the streams are read.
    let queue = make("queue")?;
    queue.set_property("max-size-buffers", 0u32);
    site.append(&pad_of(source, "src")?, &queue)?;
    let site = site.clone();
    let first_buffer = gst::PadProbeType::BLOCK | gst::PadProbeType::BUFFER;
    pad_of(&queue, "src")?.add_probe(first_buffer, move |pad, info| {
        if let Some(Ok(datagram)) = info.buffer().map(|buffer| buffer.map_readable()) {
            site.report(read_by_first(&datagram, pad, &site));
        }
        gst::PadProbeReturn::Remove
    });
    Ok(())
}

fn read_by_first(datagram: &[u8], pad: &gst::Pad, site: &Site) -> Outcome {
    match *datagram {
        [first, second, ..] if first & RTP_VERSION_MASK == RTP_VERSION_2 => {
            let payload_type = second & PAYLOAD_TYPE_MASK;
            if payload_type != MP2T {
                return Err(format!(
                    "the feed is RTP of payload type {payload_type}, whose format only its SDP \
                     gives: watch the SDP file instead"
                ));
            }
            let caps = gst::Caps::builder("application/x-rtp")
                .field("media", "video")
                .field("payload", i32::from(MP2T))
                .field("clock-rate", 90_000)
                .field("encoding-name", "MP2T")
                .build();
            sdp::read_rtp(site, &label(pad, &caps, site)?, &caps)
        }
        [TS_SYNC_BYTE, ..] => {
            let caps = gst::Caps::builder("video/mpegts").field("systemstream", true).build();
            readers::read(site, &label(pad, &caps, site)?, &caps)
        }
        _ => find_type(pad, None, site),
    }
}

/// A pad that gives the buffers of `pad` with `caps`.
fn label(pad: &gst::Pad, caps: &gst::Caps, site: &Site) -> Outcome<gst::Pad> {
    let filter = make("capsfilter")?;
    filter.set_property("caps", caps);
    site.append(pad, &filter)?;
    pad_of(&filter, "src")
}
