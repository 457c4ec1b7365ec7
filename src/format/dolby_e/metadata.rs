//! The fields of the two metadata blocks.

use crate::Result;
use crate::base::bits::{Code, Fields, Syntax, Traced};
use crate::error::{ensure, error};
use crate::format::ac3::{DataRate, Dynrng};
use crate::format::rdd6::{
    self, Ac3Timecode, Bsi, DolbyDigitalComplete, DolbyEComplete, FrameRateCode, Payload,
    PitchShift,
};

/// Frame rate codes from here up are 50, 59.94 and 60 fps, three more than those of half the rate.
const FIRST_HIGH_RATE: u8 = 6;

#[derive(Default)]
pub(super) struct Metadata {
    pub header: DolbyEComplete,
    frame_count: u16,
    pub is_high_rate: bool,
    pub audio_words: usize,
    pub extension_words: usize,
    pub programs: Vec<DolbyDigitalComplete>,
    /// The bits that are left in the block where the texts start, and where the programmes do.
    pub texts_from_end: usize,
    pub programs_from_end: usize,
    /// `ac3_compr2` and `ac3_dynrng5` to 8.
    second_halves: Vec<(u8, [u8; 4])>,
}

impl Metadata {
    pub fn read(trace: &mut Traced<'_>) -> Result<Self> {
        let mut metadata = Self::default();
        let header = &mut metadata.header;
        trace.read::<u8>("metadata_revision_id", 4)?;
        trace.read::<u16>("metadata_segment_size", 10)?;
        trace.field("program_config", 6, &mut header.essential.program_config)?;
        let config = header.essential.program_config;
        let programs = config.programs().count();
        let channels = config.channel_count();
        ensure!(channels > 0, Unsupported, "program_config is {config}");
        let code: u8 = trace.read("frame_rate_code", 4)?;
        let rate = rdd6_rate(code);
        let original = rdd6_rate(trace.read("original_frame_rate_code", 4)?);
        let per_second = |code: FrameRateCode| code.rate().map(|rate| rate.per_second());
        let current = per_second(rate)
            .ok_or_else(|| error!(Unsupported, "frame_rate_code {code} is reserved"))?;
        let ratio = current / per_second(original).unwrap_or(current);
        header.essential.frame_rate = rate;
        header.essential.pitch_shift = PitchShift((1024.0 * ratio.log2()).round() as i16);
        metadata.is_high_rate = code >= FIRST_HIGH_RATE;
        metadata.frame_count = trace.read("frame_count", 16)?;
        trace.field("SMPTE_time_code", 64, &mut header.timecode)?;
        trace.read::<u8>("metadata_reserved_bits", 8)?;

        for _ in 0..channels {
            metadata.audio_words += trace.read_item::<usize>("channel_subsegment_size", 10)?;
        }
        if !metadata.is_high_rate {
            metadata.extension_words = trace.read("metadata_extension_segment_size", 8)?;
        }
        trace.read::<u8>("meter_segment_size", 8)?;
        metadata.texts_from_end = trace.reader.remaining();
        for character in &mut header.description_text[..programs] {
            trace.item("description_text", 8, character)?;
            trace.read_item::<u8>("bandwidth_id", 2)?;
        }
        for [begin, end] in &mut header.reserved_gains[..channels] {
            trace.read_item::<u8>("revision_id", 4)?;
            trace.read_item::<u8>("bitpool_type", 1)?;
            trace.item("begin_gain", 10, begin)?;
            trace.item("end_gain", 10, end)?;
        }
        subsegments(trace, "subsegments", |trace, id| {
            metadata.programs_from_end = trace.reader.remaining();
            metadata.programs = read_programs(trace, id, programs as u8)?;
            Ok(())
        })?;
        Ok(metadata)
    }

    pub fn read_extension(&mut self, trace: &mut Traced<'_>) -> Result<()> {
        let read_program = |trace: &mut Traced<'_>| {
            let compr = trace.read("ac3_compr2", 8)?;
            let mut dynrng = [0; 4];
            let names = ["ac3_dynrng5", "ac3_dynrng6", "ac3_dynrng7", "ac3_dynrng8"];
            for (name, word) in names.into_iter().zip(&mut dynrng) {
                trace.field(name, 8, word)?;
            }
            Ok((compr, dynrng))
        };
        subsegments(trace, "extension_subsegments", |trace, _| {
            let halves = self.programs.iter().map(|_| trace.entry("programs", read_program));
            self.second_halves = halves.collect::<Result<_>>()?;
            Ok(())
        })
    }

    pub fn into_rdd6(mut self) -> Option<rdd6::Frame> {
        // The frames that are left out have every other character, and half a text is worse than none.
        if self.is_high_rate {
            self.header.description_text = Default::default();
        }
        let mut frame = rdd6::Frame::new(self.header, &self.programs);
        frame.set_frame_count(self.frame_count >> u16::from(self.is_high_rate));
        for payload in frame.payloads_mut() {
            match payload {
                Payload::DolbyDigitalComplete(program) if !program.bsi.is_extended() => {
                    program.essential.data_rate = DataRate::from_code(0);
                }
                Payload::DolbyDigitalEssential { program, .. } => {
                    let index = usize::from(program.program_id);
                    program.data_rate = self.programs[index].essential.data_rate;
                    // With a profile the extension holds filler, where RDD 6 repeats the profile.
                    if let Some(&(compr, codes)) = self.second_halves.get(index) {
                        if program.compr.is_word {
                            program.compr.code = compr;
                        }
                        if program.dynrng.are_words {
                            program.dynrng = Dynrng { are_words: true, codes };
                        }
                    }
                }
                _ => {}
            }
        }
        (!self.is_high_rate || self.frame_count.is_multiple_of(2)).then_some(frame)
    }
}

fn rdd6_rate(code: u8) -> FrameRateCode {
    FrameRateCode::from_code(
        if (FIRST_HIGH_RATE..=8).contains(&code) { code - 3 } else { code }.into(),
    )
}

/// Passes a list of subsegments, giving `body` those of AC-3 parameters: ids 1 and 2.
fn subsegments(
    trace: &mut Traced<'_>,
    name: &str,
    mut body: impl FnMut(&mut Traced<'_>, u8) -> Result<()>,
) -> Result<()> {
    while let Ok(id @ 1..) = trace.reader.read::<u8>("subsegment id", 4) {
        trace.entry(name, |trace| {
            trace.note("id", id);
            let length = trace.read("length", 12)?;
            let mut end = trace.reader.clone();
            end.skip("a subsegment", length)?;
            if id <= 2 {
                body(trace, id)?;
            }
            ensure!(
                trace.reader.remaining() >= end.remaining(),
                Malformed,
                "subsegment {id} is too short"
            );
            trace.reader = end;
            Ok(())
        })?;
    }
    Ok(())
}

fn read_programs(
    trace: &mut Traced<'_>,
    subsegment: u8,
    count: u8,
) -> Result<Vec<DolbyDigitalComplete>> {
    let read_program = |program_id| {
        let mut program = DolbyDigitalComplete::default();
        program.essential.program_id = program_id;
        if subsegment == 2 {
            program.bsi = Bsi::Timecode(Ac3Timecode::default());
        }
        trace.entry("programs", |trace| {
            trace.field("ac3_datarate", 5, &mut program.essential.data_rate)?;
            program.parameter_syntax(trace)?;
            if let Some(fields) = trace.fields() {
                name_reserved_fields(fields);
            }
            Ok(program)
        })
    };
    let programs = (0..count).map(read_program).collect::<Result<_>>()?;
    for index in 0..usize::from(count) {
        let is_present: bool = trace.reader.read("ac3_addbsie", 1)?;
        if is_present {
            let length: usize = trace.reader.read("ac3_addbsil", 6)?;
            trace.reader.skip("ac3_addbsi", 8 * (length + 1))?;
        }
        if let Some(fields) = trace.fields() {
            fields["programs"][index]["ac3_addbsie"] = is_present.listed();
        }
    }
    Ok(programs)
}

/// Two fields that RDD 6 reserves have names in Dolby E.
fn name_reserved_fields(fields: &mut Fields) {
    let renamed = std::mem::take(fields).into_iter().map(|(name, code)| match name.as_str() {
        "reserved_8" => ("ac3_xbsi2".into(), code),
        "reserved_1" => ("ac3_encinfo".into(), code),
        _ => (name, code),
    });
    *fields = renamed.collect();
}
