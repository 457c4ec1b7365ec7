use crate::support::audio::with_dolby_e;
use crate::support::command::ffmpeg;
use crate::support::pipeline::{Bench, run};
use crate::support::{Scratch, bytes_of, timed};

#[test]
fn dolby_e_comes_out_bit_for_bit() {
    let (scratch, audio) = (Scratch::new(), with_dolby_e(10, 23));
    for bits in [20, 24] {
        let (raw, file) = (scratch.write("in.raw", &audio), scratch.path("in.ts"));
        ffmpeg(&format!(
            "-f s24le -ar 48000 -ac 2 -i {raw} -af asetnsamples=1920 -c:a s302m -bits_per_raw_sample {bits} -strict -2 {file}"
        ));
        let run = run(&format!(
            "filesrc location={file} ! tsdemux ! st302parse ! dolbyeparse name=e ! fakesink name=out"
        ));
        assert!(bytes_of(&run.take_buffers()) == audio);
        assert_eq!(run.counter("e", "frames"), 10);
    }
}

#[test]
fn a_broken_packet_is_counted_and_the_format_may_change() {
    let mut bench = Bench::new("st302parse", "audio/x-smpte-302m");
    let stereo_16 = [&[0, 10, 0, 0][..], &[0; 10]].concat();
    let quad_24 = [&[0, 14, 0x40, 0x20][..], &[0; 14]].concat();
    let output = bench.pass([
        timed(stereo_16.clone(), 0, 1),
        timed(&stereo_16[..9], 1, 1),
        timed(quad_24, 2, 1),
    ]);
    assert_eq!(output.iter().map(|buffer| buffer.size()).collect::<Vec<_>>(), [8, 12]);
    assert!(output[1].flags().contains(gst::BufferFlags::DISCONT));
    assert_eq!(bench.counter("damaged"), 1);
}
