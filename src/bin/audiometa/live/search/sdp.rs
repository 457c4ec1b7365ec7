//! Receives the RTP flows that a session description lists.
//!
//! `sdpdemux` would send RTCP into the plant, and end with an error when a flow is silent.

use std::net::{IpAddr, UdpSocket};

use gst::prelude::*;
use gst_sdp::{SDPMediaRef, SDPMessage};

use super::feed::Feed;
use super::readers;
use super::site::{Outcome, Site, make, pad_of};

/// How long a packet that is out of order is waited for.
const JITTER_MILLISECONDS: u32 = 50;

/// What the kernel may hold for a socket, if its settings allow that much.
const SOCKET_BYTES: i32 = 4 << 20;

/// Each flow takes a socket and three threads.
const MAX_FLOWS: usize = 32;

pub fn open(text: &[u8], site: &Site) -> Outcome<Vec<Feed>> {
    // The bindings take every text of the session for UTF-8.
    let text = String::from_utf8_lossy(text);
    let session =
        SDPMessage::parse_buffer(text.as_bytes()).map_err(|_| "the SDP cannot be read")?;
    if session.medias().count() > MAX_FLOWS {
        return Err(format!("the SDP has more than {MAX_FLOWS} flows"));
    }
    let mut feeds = Vec::new();
    let mut skipped = Vec::new();
    for media in session.medias() {
        let connection = media.connection(0).or(session.connection());
        let address = connection.and_then(|connection| connection.address());
        let address = address.ok_or("a flow of the SDP has no address (c=)")?;
        let site = site.named(format_args!("{address}:{}", media.port()));
        match caps_of(media) {
            Ok(caps) => feeds.push(receive(&site, address, media.port(), &caps)?),
            Err(reason) => skipped.push((site, reason)),
        }
    }
    if feeds.is_empty() {
        let reason = skipped.first().map(|(_, reason)| format!(": {reason}")).unwrap_or_default();
        return Err(format!("the SDP has no flow that can be searched{reason}"));
    }
    for (site, reason) in skipped {
        site.say_unread(reason);
    }
    Ok(feeds)
}

fn caps_of(media: &SDPMediaRef) -> Outcome<gst::Caps> {
    if !matches!(u16::try_from(media.port()), Ok(1..)) {
        return Err("the flow has no valid port".into());
    }
    let payload_type = media.format(0).and_then(|format| format.parse::<u8>().ok());
    let caps = payload_type.and_then(|number| media.caps_from_media(number.into()));
    let mut caps = caps.ok_or("the flow has no valid format (a=rtpmap)")?;
    let fields = caps.make_mut().structure_mut(0).ok_or("the flow has no format")?;
    fields.set_name("application/x-rtp");
    match (media.media(), fields.get::<&str>("encoding-name").unwrap_or_default()) {
        // These are listed as video, and have no pictures of their own.
        (_, "SMPTE291" | "MP2T" | "") => {}
        // Joining a flow of video would cost gigabits for nothing.
        (Some("video"), encoding) => return Err(format!("video ({encoding}) is not searched")),
        _ => {}
    }
    Ok(caps)
}

fn receive(site: &Site, address: &str, port: u32, caps: &gst::Caps) -> Outcome<Feed> {
    let source = make("udpsrc")?;
    // A sender may have written its own address, which no socket here can have.
    if let Ok(ip) = address.parse::<IpAddr>()
        && (ip.is_multicast() || UdpSocket::bind((ip, 0)).is_ok())
    {
        source.set_property("address", address);
    }
    source.set_property("port", port as i32);
    source.set_property("caps", caps);
    enlarge_socket(&source);
    site.add(&source)?;
    read_rtp(site, &pad_of(&source, "src")?, caps)?;
    Ok(Feed::of(&source, site))
}

pub fn enlarge_socket(udpsrc: &gst::Element) {
    udpsrc.set_property("buffer-size", SOCKET_BYTES);
}

/// Puts the packets at `pad` in order, and reads them.
pub fn read_rtp(site: &Site, pad: &gst::Pad, caps: &gst::Caps) -> Outcome {
    let jitter_buffer = make("rtpjitterbuffer")?;
    jitter_buffer.set_property("latency", JITTER_MILLISECONDS);
    // Without a limit, packets would pile up while the output is blocked.
    let queue = make("queue")?;
    queue.set_property_from_str("leaky", "downstream");
    queue.set_property("max-size-buffers", 0u32);
    site.append(pad, &jitter_buffer)?;
    site.append(&pad_of(&jitter_buffer, "src")?, &queue)?;
    readers::read(site, &pad_of(&queue, "src")?, caps)
}
