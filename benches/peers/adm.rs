//! ADM with 16 moving objects, beside the EBU ADM Renderer.

use std::io::Write;

use crate::measure::{Bench, launch};

const OBJECTS: usize = 16;

fn time(milliseconds: usize) -> String {
    let seconds = milliseconds / 1000;
    format!(
        "{:02}:{:02}:{:02}.{:03}00",
        seconds / 3600,
        seconds / 60 % 60,
        seconds % 60,
        milliseconds % 1000
    )
}

/// Writes `in.wav`, with this many blocks for each object. The audio is `seconds` of noise.
fn write_master(
    bench: &Bench,
    blocks: usize,
    block_ms: usize,
    seconds: usize,
) -> std::io::Result<()> {
    let mut xml = std::io::BufWriter::new(std::fs::File::create(bench.path("in.xml"))?);
    let (numbers, length) = (0x1001..0x1001 + OBJECTS, time(blocks * block_ms));
    let references: String =
        numbers.clone().map(|n| format!("<audioObjectIDRef>AO_{n:X}</audioObjectIDRef>")).collect();
    writeln!(
        xml,
        r#"<ebuCoreMain xmlns="urn:ebu:metadata-schema:ebuCore_2017"><coreMetadata><format><audioFormatExtended version="ITU-R_BS.2076-1">
<audioProgramme audioProgrammeID="APR_1001" audioProgrammeName="p" start="00:00:00.00000" end="{length}"><audioContentIDRef>ACO_1001</audioContentIDRef></audioProgramme>
<audioContent audioContentID="ACO_1001" audioContentName="c">{references}</audioContent>"#
    )?;
    for n in numbers {
        writeln!(
            xml,
            r#"<audioObject audioObjectID="AO_{n:X}" audioObjectName="o" start="00:00:00.00000" duration="{length}"><audioPackFormatIDRef>AP_0003{n:X}</audioPackFormatIDRef><audioTrackUIDRef>ATU_0000{n:X}</audioTrackUIDRef></audioObject>
<audioPackFormat audioPackFormatID="AP_0003{n:X}" audioPackFormatName="o" typeLabel="0003"><audioChannelFormatIDRef>AC_0003{n:X}</audioChannelFormatIDRef></audioPackFormat>
<audioStreamFormat audioStreamFormatID="AS_0003{n:X}" audioStreamFormatName="o" formatLabel="0001"><audioChannelFormatIDRef>AC_0003{n:X}</audioChannelFormatIDRef></audioStreamFormat>
<audioTrackFormat audioTrackFormatID="AT_0003{n:X}_01" audioTrackFormatName="o" formatLabel="0001"><audioStreamFormatIDRef>AS_0003{n:X}</audioStreamFormatIDRef></audioTrackFormat>
<audioTrackUID UID="ATU_0000{n:X}"><audioTrackFormatIDRef>AT_0003{n:X}_01</audioTrackFormatIDRef><audioPackFormatIDRef>AP_0003{n:X}</audioPackFormatIDRef></audioTrackUID>
<audioChannelFormat audioChannelFormatID="AC_0003{n:X}" audioChannelFormatName="o" typeLabel="0003">"#
        )?;
        for block in 0..blocks {
            let [azimuth, elevation] =
                [((n * 23 + block * 3) % 360) as f64 - 180.0, ((n * 7 + block) % 60) as f64];
            writeln!(
                xml,
                r#"  <audioBlockFormat audioBlockFormatID="AB_0003{n:X}_{:08X}" rtime="{}" duration="{}">
    <position coordinate="azimuth">{azimuth:.5}</position>
    <position coordinate="elevation">{elevation:.5}</position>
    <position coordinate="distance">1.00000</position>
  </audioBlockFormat>"#,
                block + 1,
                time(block * block_ms),
                time(block_ms)
            )?;
        }
        writeln!(xml, "</audioChannelFormat>")?;
    }
    writeln!(xml, "</audioFormatExtended></format></coreMetadata></ebuCoreMain>")?;
    xml.flush()?;
    let noise = format!(
        "audiotestsrc wave=white-noise volume=0.05 samplesperbuffer=48000 num-buffers={seconds} ! audio/x-raw,format=S24LE,rate=48000,channels={OBJECTS},channel-mask=(bitmask)0"
    );
    bench
        .prepare(&launch(&format!("{noise} ! bw64mux location=in.xml ! filesink location=in.wav")));
    Ok(())
}

pub fn read(bench: &Bench) {
    // The peer's own interpreter is the one beside its command.
    std::fs::write(
        bench.path("parse.py"),
        "from ear.fileio.adm.xml import parse_file\nparse_file('in.xml')\n",
    )
    .unwrap();
    let mut folders =
        std::env::split_paths(&std::env::var_os("PATH").unwrap()).collect::<Vec<_>>().into_iter();
    let python = folders
        .find(|folder| folder.join("ear-render").exists())
        .unwrap_or("missing".into())
        .join("python3");
    for blocks in [4000, 40_000] {
        write_master(bench, blocks, 20, 1).unwrap();
        let mut rows = vec![
            ("`audiometa inspect`", "audiometa inspect in.xml".into()),
            ("`audiometa validate`", "audiometa validate in.xml".into()),
        ];
        rows.extend((blocks == 4000).then(|| {
            ("The EBU ADM Renderer's parser", format!("{} -W ignore parse.py", python.display()))
        }));
        bench.compare(
            &format!(
                "{} MB of XML with {} blocks",
                bench.path("in.xml").metadata().unwrap().len() / 1_000_000,
                OBJECTS * blocks
            ),
            &rows,
        );
    }
}

pub fn render(bench: &Bench) {
    for seconds in [30, 300] {
        write_master(bench, 10 * seconds, 100, seconds).unwrap();
        let mut rows = vec![
            ("`audiometa render`", "audiometa render in.wav out.wav --layout 4+5+0".into()),
            (
                "`bw64parse ! audiometarender`",
                launch(
                    "filesrc location=in.wav ! bw64parse ! audiometarender layout=4+5+0 ! fakesink",
                ),
            ),
        ];
        rows.extend(
            (seconds == 30).then(|| ("`ear-render`", "ear-render -s 4+5+0 in.wav out.wav".into())),
        );
        if let Some(ours) = bench.compare(
            &format!("{OBJECTS} objects, each moving ten times a second, for {seconds} s to 4+5+0"),
            &rows,
        )[1]
        {
            println!(
                "\nOne core renders {:.0} objects live.",
                (OBJECTS * seconds) as f64 / ours.seconds
            );
        }
    }
}
