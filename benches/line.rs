//! Reading a 1920-wide v210 line, beside GStreamer's `GstVideoVBIParser`.

use std::hint::black_box;

use criterion::Criterion;
use gstaudiometa::carriage::line::{LineCodec, Packing};
use gstaudiometa::carriage::st291::Packet;

const WIDTH: usize = 1920;

fn read_line(criterion: &mut Criterion) {
    gst::init().unwrap();
    let mut ours = LineCodec::new(Packing::V210, WIDTH);
    let mut peer =
        gst_video::VideoVBIParser::try_new(gst_video::VideoFormat::V210, WIDTH as u32).unwrap();
    for (name, sizes) in
        [("empty", &[][..]), ("5.1+2 in one packet", &[133]), ("8 mono in two packets", &[255, 66])]
    {
        let mut packets: Vec<_> =
            sizes.iter().map(|&size| Packet::new(0x45, 2, &vec![0x5a; size]).unwrap()).collect();
        let mut row = vec![0; ours.row_bytes()];
        ours.write(&mut row, &packets).unwrap();

        // Both sides end with each packet's bytes, checked against its checksum.
        let mut group = criterion.benchmark_group(format!("v210 line, {name}"));
        group.bench_function("audiometa", |bencher| {
            bencher.iter(|| {
                packets.clear();
                ours.read(black_box(&row), &mut packets);
                packets.iter().map(|packet| black_box(packet.data().unwrap()).len()).sum::<usize>()
            });
        });
        group.bench_function("GstVideoVBIParser", |bencher| {
            bencher.iter(|| {
                peer.add_line(black_box(&row)).unwrap();
                peer.iter().map(|packet| packet.unwrap().data().len()).sum::<usize>()
            });
        });
    }
}

fn main() {
    read_line(&mut Criterion::default().configure_from_args());
}
