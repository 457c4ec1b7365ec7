//! What to do about a finding. Those of ADM bring their own remedy; the others get one by kind.

use super::html::capitalised;
use crate::Finding;
use crate::file::page::gather::ASKED_PROFILE;

/// The element of a finding that is a fault in the carriage, and not a wrong value.
pub const CARRIAGE: &str = "stream";

/// A whole sentence or two.
pub fn remedy(finding: &Finding) -> String {
    match &finding.remedy {
        Some(own) => format!("{}.", capitalised(own)),
        None if finding.element == CARRIAGE => for_carriage(finding).into(),
        None => for_value(finding).into(),
    }
}

fn for_value(finding: &Finding) -> &'static str {
    match (finding.standard, finding.clause, finding.element.as_str()) {
        ("BS.1770", _, "audio") => {
            "Correct what the message names, so that the programme can be rendered and measured."
        }
        ("BS.1770", ..) => {
            "Change the level of the mix to the declared loudness, or declare the measured \
             loudness. Your delivery specification says which."
        }
        ("RDD 6", _, "frame_count") => {
            "Look for a cut, a switch or lost frames at this place. If the cut is meant, insert \
             the metadata again after it, so that the count runs on."
        }
        ("RDD 6", _, "frame_rate_code") => {
            "Set the metadata generator to the frame rate of the video."
        }
        ("RDD 6", _, "SMPTE_time_code") => {
            "Give the metadata generator a valid timecode at its own frame rate, or none."
        }
        ("RDD 6", ..) => {
            "Correct this field in the metadata generator or the Dolby E encoder. For a \
             programme's own setting, audiometa edit can change it in a copy of the file."
        }
        ("ST 2020-2", "5.4.4", _) => {
            "Check that the embedder gets fresh metadata, and that no frame synchroniser or \
             freeze repeats its packets."
        }
        ("ST 2020-2", "6", "frame") => {
            "Find where the ancillary data is interrupted, and embed metadata in every frame."
        }
        ("ST 2020-2", ..) => {
            "Set the embedder to put each frame in the first field, and in one packet if it fits."
        }
        ("RDD 49", ..) => {
            "Correct this bed, object or presentation in the PMD authoring tool, and insert the \
             metadata again."
        }
        ("A/52", ..) => {
            "If the container disagrees with the audio, multiplex the file again. Otherwise \
             correct the field in the encoder, or in a copy of the file with audiometa edit."
        }
        ("H.222.0", _, "config") => "Encode the audio again with a profile and level of MPEG-H.",
        ("H.222.0", ..) => {
            "Multiplex the stream again with signalling that follows from the audio. The command \
             audiometa descriptors prints the descriptors that do."
        }
        ("comparison", ..) => "Decide which of the two files is right, and make the other from it.",
        (ASKED_PROFILE, ..) => {
            "Deliver a master with ADM, or leave out the profile, which applies only to ADM."
        }
        _ => "Correct this in the tool that wrote the metadata, and export the file again.",
    }
}

fn for_carriage(finding: &Finding) -> &'static str {
    match finding.standard {
        "ST 337" | "ST 302" | "ST 2109" | "RDD 49" => {
            "Find what interrupts or alters the data here. Its path must have no gain, fade, \
             dither, resampling or cut within a frame. Then record or export the file again."
        }
        "RDD 6" => "Check the serial link and its source for lost bytes, and record it again.",
        "ST 2020-2" if finding.clause == "5.4.2" => {
            "Update or set the embedder so that it writes the current version of the packets."
        }
        "ST 2020-2" | "ST 2038" | "ST 436-1" | "RFC 8331" => {
            "Check the embedder, and each device after it that handles ancillary data. Then \
             record the file again."
        }
        "RFC 3550" | "ST 2110-30" | "ST 2110-41" | "pcap" => {
            "Check the network and the capturing machine for lost packets, and that the SDP \
             matches the flow. Then capture it again."
        }
        "H.222.0" if !finding.clause.is_empty() => {
            "Multiplex the stream again, with a multiplexer that keeps to this clause for MPEG-H."
        }
        "H.222.0" => {
            "Check the link for lost or damaged packets, and record or multiplex the stream again."
        }
        "A/52" | "ISO/IEC 23008-3" => {
            "Damaged coded audio cannot be repaired. Get a new copy, or encode it again from the \
             master."
        }
        "BS.2125" => {
            "Check that the sender of the serial ADM sends complete frames, and that none is lost \
             on the way."
        }
        "bmx XML" | "pmd_tool XML" => "Correct the spelling in the XML, or remove what is unknown.",
        _ => {
            "Compare the file with its source, in case the copy is incomplete. If they are the \
             same, export it again."
        }
    }
}
