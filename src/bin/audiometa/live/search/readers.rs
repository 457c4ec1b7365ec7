//! Picks the elements that read a stream, by its caps.

use std::fs::File;
use std::sync::Arc;

use gst::prelude::*;
use gstaudiometa::file::Source;

use super::site::{Outcome, Site, discard_output, make, pad_of};
use super::tracks::Tracks;
use super::{ac3_bursts, rtp_pcm, sadm_flow, transport};

/// No real input has containers within one another to this depth.
const MAX_DEPTH: usize = 8;

const ANCILLARY_TRACK: &str = "ancillary track";

const PCM: &str = "audio/x-raw";
const CAPTIONS: &str = "closedcaption/x-cea-708";
const ST2038: &str = "meta/x-st-2038";

/// What `qtdemux` calls MPEG-H before GStreamer 1.28.
const OLD_MHM1: &str = "audio/x-gst-fourcc-mhm1";
const OLD_MHA1: &str = "audio/x-gst-fourcc-mha1";

/// Reads the stream of `pad` once its caps are known.
pub fn follow(site: &Site, pad: &gst::Pad) {
    if let Some(caps) = pad.current_caps() {
        return site.report(read(site, pad, &caps));
    }
    let site = site.clone();
    pad.add_probe(gst::PadProbeType::EVENT_DOWNSTREAM, move |pad, info| {
        let Some(gst::EventView::Caps(event)) = info.event().map(|event| event.view()) else {
            return gst::PadProbeReturn::Ok;
        };
        site.report(read(&site, pad, &event.caps_owned()));
        gst::PadProbeReturn::Remove
    });
}

pub fn read(site: &Site, pad: &gst::Pad, caps: &gst::Caps) -> Outcome {
    let fields = caps.structure(0).ok_or("a stream has no format")?;
    if site.depth > MAX_DEPTH {
        return leave_unread(site, pad, "it is within too many containers");
    }
    match fields.name().as_str() {
        PCM => read_pcm(site, pad, fields),
        "audio/x-ac3" | "audio/x-eac3" | "audio/ac3" | "audio/x-private1-ac3" => {
            finish(site, pad, &[make("ac3parse")?, make("ac3metaparse")?]).map(drop)
        }
        "audio/x-mpeg-h" | OLD_MHM1 | OLD_MHA1 => {
            let parser = make("mhasparse")?;
            if fields.name() == OLD_MHA1 && !fields.has_field("codec_data") {
                parser.set_property("config", mha1_config(site));
            }
            finish(site, pad, &[parser, make("mhasdescriptor")?]).map(drop)
        }
        "meta/x-rdd6" => finish(site, pad, &[make("rdd6parse")?]).map(drop),
        "meta/x-klv" => finish(site, pad, &[make("pmdparse")?]).map(drop),
        "meta/x-sadm" => sadm_flow::read(site, pad),
        ST2038 => finish(site, pad, &[make("vancmetaextract")?]).map(drop),
        "video/x-raw" if matches!(fields.get("format"), Ok("v210" | "UYVY")) => {
            finish(site, pad, &[make("vancmetaextract")?]).map(drop)
        }
        "audio/x-smpte-302m" => unpack_in_branch(site, pad, make("st302parse")?),
        // It stays outside a branch, since the ADM may follow the audio and it has to seek there.
        "audio/x-bw64" | "audio/x-wav" | "audio/x-rf64" => {
            let parser = make("bw64parse")?;
            follow(site, &pad_of(&parser, "src")?);
            site.append(pad, &parser)
        }
        "video/mpegts" => transport::read(site, pad, follow),
        "application/mxf" => read_mxf(site, pad),
        "application/x-rtp" => depayload(site, pad, caps, fields),
        other => match best_element(gst::ElementFactoryType::DEMUXER, caps) {
            Some(demuxer) => {
                follow_outputs(site, &demuxer);
                site.append(pad, &demuxer)
            }
            None if site.depth == 0 && !is_media(other) => {
                Err(format!("its format ({other}) has neither audio nor video"))
            }
            None => leave_unread(site, pad, &reason_to_skip(other)),
        },
    }
}

fn is_media(media_type: &str) -> bool {
    media_type.starts_with("audio/") || media_type.starts_with("video/")
}

fn reason_to_skip(media_type: &str) -> String {
    match media_type.split('/').next() {
        Some("video" | "image") => format!("video ({media_type}) is not searched"),
        Some("audio") => format!("audio in this format ({media_type}) is not searched"),
        _ => format!("data in this format ({media_type}) is not searched"),
    }
}

fn leave_unread(site: &Site, pad: &gst::Pad, reason: &str) -> Outcome {
    site.say_unread(reason);
    discard(site, pad)
}

/// The stream still gets a branch, which takes its buffers and notes its end.
fn discard(site: &Site, pad: &gst::Pad) -> Outcome {
    finish(site, pad, &[make("identity")?]).map(drop)
}

/// Adds the last elements that a stream passes through.
fn finish(site: &Site, pad: &gst::Pad, elements: &[gst::Element]) -> Outcome<Site> {
    if let Some(last) = elements.last() {
        discard_output(&pad_of(last, "src")?);
    }
    site.branch(pad, elements)
}

fn read_pcm(site: &Site, pad: &gst::Pad, fields: &gst::StructureRef) -> Outcome {
    if ac3_bursts::layout_of(fields).is_none() {
        let format = fields.get("format").unwrap_or("this format");
        return leave_unread(site, pad, &format!("samples in {format} cannot carry bursts"));
    }
    let parsers = [make("dolbyeparse")?, make("pmdparse")?, make("sadmparse")?];
    let inner = finish(site, pad, &parsers)?;
    ac3_bursts::search(&inner, &pad_of(&parsers[0], "sink")?);
    Ok(())
}

fn depayload(site: &Site, pad: &gst::Pad, caps: &gst::Caps, fields: &gst::StructureRef) -> Outcome {
    if let Some(samples) = rtp_pcm::caps_of(fields) {
        return rtp_pcm::unpack(site, pad, &samples, read);
    }
    match best_element(gst::ElementFactoryType::DEPAYLOADER, caps) {
        Some(depayloader) => unpack_in_branch(site, pad, depayloader),
        None => {
            let encoding = fields.get("encoding-name").unwrap_or("this payload");
            leave_unread(site, pad, &format!("this GStreamer has no depayloader for {encoding}"))
        }
    }
}

fn unpack_in_branch(site: &Site, pad: &gst::Pad, element: gst::Element) -> Outcome {
    let output = pad_of(&element, "src")?;
    let mut inner = site.branch(pad, &[element])?;
    inner.depth += 1;
    follow(&inner, &output);
    Ok(())
}

/// `mxfdemux` hides the ancillary data that we look for, and misses the sound of many files unless it
/// can seek. So a file is read twice: first by `mxfancdemux`, which is quick since it skips the rest.
pub fn read_mxf_file(site: &Site, [first, second]: [gst::Element; 2]) -> Outcome {
    let (ancillary, demuxer) = (make("mxfancdemux")?, make("mxfdemux")?);
    let output = pad_of(&ancillary, "src")?;
    let (bin, inner) = site.named(ANCILLARY_TRACK).enclose(&[first, ancillary])?;
    follow(&inner, &output);
    site.add(bin.upcast_ref())?;
    second.set_locked_state(true);
    site.add(&second)?;
    follow_outputs(site, &demuxer);
    let site = site.clone();
    output.add_probe(gst::PadProbeType::EVENT_DOWNSTREAM, move |_, info| {
        if info.event().is_none_or(|event| event.type_() != gst::EventType::Eos) {
            return gst::PadProbeReturn::Ok;
        }
        site.report(pad_of(&second, "src").and_then(|pad| site.append(&pad, &demuxer)));
        second.set_locked_state(false);
        site.report(second.sync_state_with_parent().map_err(|error| error.to_string()));
        gst::PadProbeReturn::Remove
    });
    Ok(())
}

/// MXF that can be read only once goes to both demuxers together.
fn read_mxf(site: &Site, pad: &gst::Pad) -> Outcome {
    let (tee, demuxer) = (make("tee")?, make("mxfdemux")?);
    let outputs = [transport::tap(&tee)?, transport::tap(&tee)?];
    let inner = site.branch(pad, &[tee])?;
    follow_outputs(&inner.branch(&outputs[0], std::slice::from_ref(&demuxer))?, &demuxer);
    unpack_in_branch(&inner.named(ANCILLARY_TRACK), &outputs[1], make("mxfancdemux")?)
}

/// Reads each stream that `element` has or comes to have.
pub fn follow_outputs(site: &Site, element: &gst::Element) {
    let mut site = site.clone();
    site.depth += 1;
    for pad in element.src_pads() {
        follow(&site, &pad);
    }
    let tracks = Arc::new(Tracks::new(&site, read));
    element.connect_pad_added(move |element, pad| {
        let caps = pad.current_caps();
        let fields = caps.as_ref().and_then(|caps| caps.structure(0));
        let is_mxf = element.factory().is_some_and(|factory| factory.name() == "mxfdemux");
        match fields {
            // This is the track that `mxfancdemux` reads, or before GStreamer 1.28 its captions.
            Some(fields) if is_mxf && [ST2038, CAPTIONS].contains(&fields.name().as_str()) => {
                site.report(discard(&site, pad));
            }
            Some(fields) if fields.name() == PCM && tracks.take(pad, fields) => {}
            _ => follow(&site.named(pad.name()), pad),
        }
    });
}

fn best_element(kind: gst::ElementFactoryType, caps: &gst::Caps) -> Option<gst::Element> {
    let mut factories: Vec<_> = gst::ElementFactory::factories_with_type(kind, gst::Rank::MARGINAL)
        .into_iter()
        .filter(|factory| factory.can_sink_any_caps(caps))
        // The likes of `hlsdemux2` work only within `playbin3`.
        .filter(|factory| !factory.name().ends_with("demux2"))
        .collect();
    factories.sort_by_key(|factory| (std::cmp::Reverse(factory.rank()), factory.name()));
    factories.first()?.create().build().ok()
}

/// The config that `qtdemux` withholds. It is taken only from a file with one stream of MPEG-H,
/// where it cannot be that of another track.
fn mha1_config(site: &Site) -> Option<String> {
    let file = File::open(site.search.file.get()?).ok()?;
    let inspection = serde_json::json!(Source::new(file).ok()?.inspect().ok()?);
    let mut streams = inspection["streams"].as_array()?.iter().filter(|it| it["format"] == "mpegh");
    match (streams.next(), streams.next()) {
        (Some(only), None) => Some(only["state"]["config"].as_str()?.into()),
        _ => None,
    }
}
