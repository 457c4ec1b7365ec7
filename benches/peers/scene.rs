//! ADM documents of moving objects.

use std::io::{Result, Write};
use std::path::Path;

/// The channels of the common definitions' 7.1.2 pack.
const BED: [usize; 10] = [0x01, 0x02, 0x03, 0x04, 0x0a, 0x0b, 0x1c, 0x1d, 0x13, 0x14];
const BED_OBJECT: usize = 0x1001;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Polar positions, each reached at the end of its block.
    Polar,
    /// As a Dolby Atmos master: a 7.1.2 bed, and Cartesian positions reached in 250 samples.
    Atmos,
}

#[derive(Clone, Copy)]
pub struct Scene {
    pub style: Style,
    pub objects: usize,
    /// Of each object.
    pub blocks: usize,
    pub block_ms: usize,
}

impl Scene {
    pub fn tracks(self) -> usize {
        self.objects + if self.style == Style::Atmos { BED.len() } else { 0 }
    }

    pub fn write(self, path: &Path) -> Result<()> {
        let mut xml = std::io::BufWriter::new(std::fs::File::create(path)?);
        let has_bed = self.style == Style::Atmos;
        let first = BED_OBJECT + usize::from(has_bed);
        let numbers = first..first + self.objects;
        let length = time(self.blocks * self.block_ms);
        let references: String = (BED_OBJECT..numbers.end)
            .map(|n| format!("<audioObjectIDRef>AO_{n:X}</audioObjectIDRef>"))
            .collect();
        writeln!(
            xml,
            r#"<ebuCoreMain xmlns="urn:ebu:metadata-schema:ebuCore_2017"><coreMetadata><format><audioFormatExtended version="ITU-R_BS.2076-1">
<audioProgramme audioProgrammeID="APR_1001" audioProgrammeName="p" start="00:00:00.00000" end="{length}"><audioContentIDRef>ACO_1001</audioContentIDRef></audioProgramme>
<audioContent audioContentID="ACO_1001" audioContentName="c">{references}</audioContent>"#
        )?;
        if has_bed {
            write_bed(&mut xml)?;
        }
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
            for block in 0..self.blocks {
                self.write_block(&mut xml, n, block)?;
            }
            writeln!(xml, "</audioChannelFormat>")?;
        }
        writeln!(xml, "</audioFormatExtended></format></coreMetadata></ebuCoreMain>")?;
        xml.flush()
    }

    fn write_block(self, xml: &mut impl Write, n: usize, block: usize) -> Result<()> {
        writeln!(
            xml,
            r#"  <audioBlockFormat audioBlockFormatID="AB_0003{n:X}_{:08X}" rtime="{}" duration="{}">"#,
            block + 1,
            time(block * self.block_ms),
            time(self.block_ms)
        )?;
        let azimuth = ((n * 23 + block * 3) % 360) as f64 - 180.0;
        let elevation = ((n * 7 + block) % 60) as f64;
        let coordinates = match self.style {
            Style::Polar => [("azimuth", azimuth), ("elevation", elevation), ("distance", 1.0)],
            Style::Atmos => {
                let ahead = ((n * 11 + block * 2) % 200) as f64 / 100.0 - 1.0;
                [("X", azimuth / 180.0), ("Y", ahead), ("Z", elevation / 60.0)]
            }
        };
        for (name, value) in coordinates {
            writeln!(xml, r#"    <position coordinate="{name}">{value:.5}</position>"#)?;
        }
        if self.style == Style::Atmos {
            let jump = if block == 0 { 0.0 } else { 0.005208 };
            writeln!(xml, "    <cartesian>1</cartesian>")?;
            writeln!(xml, r#"    <jumpPosition interpolationLength="{jump}">1</jumpPosition>"#)?;
        }
        writeln!(xml, "  </audioBlockFormat>")
    }
}

fn write_bed(xml: &mut impl Write) -> Result<()> {
    let pack = "<audioPackFormatIDRef>AP_00010016</audioPackFormatIDRef>";
    let tracks: String = BED
        .iter()
        .map(|channel| format!("<audioTrackUIDRef>ATU_{channel:08X}</audioTrackUIDRef>"))
        .collect();
    writeln!(
        xml,
        r#"<audioObject audioObjectID="AO_{BED_OBJECT:X}" audioObjectName="bed">{pack}{tracks}</audioObject>"#
    )?;
    for channel in BED {
        writeln!(
            xml,
            r#"<audioTrackUID UID="ATU_{channel:08X}"><audioTrackFormatIDRef>AT_0001{channel:04X}_01</audioTrackFormatIDRef>{pack}</audioTrackUID>"#
        )?;
    }
    Ok(())
}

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
