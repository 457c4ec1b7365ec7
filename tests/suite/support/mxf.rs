//! MXF files with just enough of a header, for what FFmpeg cannot write.

use super::command::audiometa;
use super::rdd6::programme_file;

fn klv(key_end: &[u8], value: &[u8]) -> Vec<u8> {
    [b"\x06\x0e\x2b\x34", key_end, &(0x8300_0000 | value.len() as u32).to_be_bytes(), value]
        .concat()
}

pub fn essence(number: [u8; 4], value: &[u8]) -> Vec<u8> {
    klv(&[&b"\x01\x02\x01\x01\x0d\x01\x03\x01"[..], &number].concat(), value)
}

fn partition(kind: u8) -> Vec<u8> {
    klv(&[&b"\x02\x05\x01\x01\x0d\x01\x02\x01\x01"[..], &[kind, 4, 0]].concat(), &[0; 88])
}

/// A set whose `InstanceUID` is sixteen bytes of `uid`.
fn set(kind: u16, uid: u8, items: &[(u16, &[u8])]) -> Vec<u8> {
    let item = |(tag, value): &(u16, &[u8])| {
        [&tag.to_be_bytes()[..], &(value.len() as u16).to_be_bytes(), value].concat()
    };
    let value: Vec<_> =
        item(&(0x3c0a, &[uid; 16])).into_iter().chain(items.iter().flat_map(item)).collect();
    klv(&[&b"\x02\x53\x01\x01\x0d\x01\x01\x01\x01\x01"[..], &kind.to_be_bytes()].concat(), &value)
}

fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_be_bytes()).collect()
}

fn batch(uids: impl ExactSizeIterator<Item = u8>) -> Vec<u8> {
    words(&[uids.len() as u32, 16]).into_iter().chain(uids.flat_map(|uid| [uid; 16])).collect()
}

/// Tracks at 25 fps with the ids 1 and on. Their descriptors have the UIDs 21 and on.
fn header(numbers: &[[u8; 4]], origin: u64) -> Vec<u8> {
    let count = numbers.len() as u8;
    let mut bytes = partition(2);
    bytes.extend(set(0x3700, 100, &[(0x4403, &batch(1..count + 1)), (0x4701, &[101; 16])]));
    bytes.extend(set(0x4400, 101, &[(0x3f01, &batch(21..21 + count))]));
    for (id, number) in (1..).zip(numbers) {
        bytes.extend(set(
            0x3b00,
            id,
            &[
                (0x4801, &words(&[id.into()])),
                (0x4804, number),
                (0x4b01, &words(&[25, 1])),
                (0x4b02, &origin.to_be_bytes()),
            ],
        ));
    }
    bytes
}

/// A header whose package lists its one track this many times, and an element of that track.
pub fn with_one_track_listed(times: usize) -> Vec<u8> {
    let number = [0x17, 1, 2, 1];
    let package = set(0x3700, 100, &[(0x4403, &batch(std::iter::repeat_n(1, times)))]);
    [partition(2), package, set(0x3b00, 1, &[(0x4804, &number)]), essence(number, &[0; 2])].concat()
}

/// Frames of the example programme in track 2, each after some video.
pub fn with_rdd6(frames: usize) -> Vec<u8> {
    with_precharge(frames, 0)
}

/// As [`with_rdd6`], where the first `origin` frames come before the start.
pub fn with_precharge(frames: usize, origin: u64) -> Vec<u8> {
    let scratch = super::Scratch::new();
    audiometa(&[
        "convert",
        &programme_file(),
        &scratch.path("in.st436"),
        "--frames",
        &frames.to_string(),
    ])
    .expect(0);
    let (elements, video) = (scratch.read("in.st436"), [0x15, 1, 5, 1]);
    let packages = elements
        .chunks(elements.len() / frames)
        .map(|element| [&essence(video, &[7; 300]), element].concat());
    header(&[video, [0x17, 1, 2, 1]], origin).into_iter().chain(packages.flatten()).collect()
}

/// Five channels of S24LE in two tracks, with the ADM of the example drama as ST 2131 keeps it.
pub fn with_adm(audio: &[u8], xml: &str) -> Vec<u8> {
    let tracks = [([0x16, 2, 1, 1], 0..2), ([0x16, 2, 1, 2], 2..5)];
    let mut bytes = header(&tracks.clone().map(|(number, _)| number), 0);
    let label = |item: u8| {
        [&[0x80, item][..], &[6, 0x0e, 0x2b, 0x34, 1, 1, 1, 0x0e, 4, 2, 3, 9, item, 0, 0, 0]]
            .concat()
    };
    bytes.extend(klv(
        b"\x02\x05\x01\x01\x0d\x01\x02\x01\x01\x05\x01\0",
        &words(&[4, 18]).into_iter().chain((4..8).flat_map(label)).collect::<Vec<_>>(),
    ));
    let document: gstaudiometa::format::adm::Document = xml.parse().unwrap();
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>();
    for (id, (_, channels)) in (1..).zip(tracks.clone()) {
        let [link, count, rate, bits] =
            [&[id.into()][..], &[channels.len() as u32], &[48_000, 1], &[24]].map(words);
        bytes.extend(set(
            0x4800,
            20 + id,
            &[
                (0x3006, &link),
                (0x3d07, &count),
                (0x3d03, &rate),
                (0x3d01, &bits),
                (0x8100, &batch([30 + id].into_iter())),
            ],
        ));
        bytes.extend(set(
            0x810e,
            30 + id,
            &[(0x8101, &batch(40 + channels.start..40 + channels.end))],
        ));
        for (local, channel) in (1..).zip(channels) {
            let uid = document
                .elements(gstaudiometa::format::adm::Kind::TrackUid)
                .nth(channel.into())
                .unwrap();
            let reference = |tag| utf16(uid.child(tag).unwrap().text());
            let items = [
                words(&[local]),
                utf16(uid.id()),
                reference("audioTrackFormatIDRef"),
                reference("audioPackFormatIDRef"),
            ];
            bytes.extend(set(
                0x810f,
                40 + channel,
                &(0x8004..).zip(items.iter().map(Vec::as_slice)).collect::<Vec<_>>(),
            ));
        }
    }
    for frame in audio.chunks(1920 * 15) {
        for (number, channels) in &tracks {
            let own = frame.chunks(15).flat_map(|samples| {
                &samples[3 * usize::from(channels.start)..3 * usize::from(channels.end)]
            });
            bytes.extend(essence(*number, &own.copied().collect::<Vec<_>>()));
        }
    }
    [bytes, partition(3), klv(b"\x01\x01\x01\x0c\x0d\x01\x05\x09\x01\0\0\0", xml.as_bytes())]
        .concat()
}
