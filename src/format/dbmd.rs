//! The `dbmd` chunk of a WAV file: Dolby's settings for the audio (EBU Tech 3285, supplement 6).

use serde::Serialize;

use super::ac3::DataRate;
use super::rdd6::{
    Bsi, Document, DolbyDigitalComplete, DolbyEComplete, Frame, ProgramConfig, SmpteTimecode,
    Xbsi1, Xbsi2,
};
use crate::base::bits::{Code, Reader};
use crate::base::text;
use crate::error::{ensure, error};
use crate::{Error, Result};

// The ids of segments.
const END: u8 = 0;
const DOLBY_E: u8 = 1;
const DOLBY_DIGITAL: u8 = 3;
const DOLBY_DIGITAL_PLUS: u8 = 7;
const ATMOS: u8 = 9;
const ATMOS_SUPPLEMENT: u8 = 10;

const MAX_SEGMENTS: usize = 256;
const MAX_PROGRAMS: u8 = 8;
const TRIM_LAYOUTS: [&str; 9] =
    ["2.0", "5.1", "7.1", "2.1.2", "5.1.2", "7.1.2", "2.1.4", "5.1.4", "7.1.4"];
const WARP_MODES: [&str; 5] = ["normal", "warping", "pro_logic_iix", "lo_ro", "not_indicated"];
const BINAURAL_MODES: [&str; 5] = ["bypass", "near", "far", "mid", "not_indicated"];

/// What a chunk says. It serialises without the settings that [`Self::to_rdd6`] gives.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct Dbmd {
    pub version: String,
    /// The id of each segment.
    pub segments: Vec<u8>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub descriptions: Vec<Description>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tool: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub warp_mode: Option<&'static str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub trims: Vec<Trim>,
    /// One for each object.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub binaural_modes: Vec<&'static str>,
    #[serde(skip)]
    header: Option<DolbyEComplete>,
    #[serde(skip)]
    programs: Vec<DolbyDigitalComplete>,
    #[serde(skip)]
    pub faults: Vec<Error>,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Description {
    pub program: u8,
    pub text: String,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Trim {
    pub layout: &'static str,
    pub automatic: bool,
}

impl Dbmd {
    /// A segment that is damaged is left out, and named in `faults`.
    pub fn read(mut bytes: &[u8]) -> Self {
        let version = bytes.split_off(..4).unwrap_or_default();
        let mut dbmd = Self { version: text::join(version.iter().rev(), "."), ..Self::default() };
        while let Some(&id) = bytes.split_off_first().filter(|&&id| id != END) {
            let outcome = take_payload(&mut bytes).and_then(|payload| dbmd.take(id, payload));
            dbmd.faults
                .extend(outcome.err().map(|error| error.at(format_args!("dbmd segment {id}"))));
            dbmd.segments.push(id);
            if dbmd.segments.len() == MAX_SEGMENTS {
                dbmd.faults
                    .push(error!(Limit, "only the first {MAX_SEGMENTS} segments of dbmd are read"));
                break;
            }
        }
        dbmd.programs.sort_by_key(|program| program.essential.program_id);
        dbmd.descriptions.sort_by_key(|description| description.program);
        dbmd
    }

    /// The Dolby E and Dolby Digital segments, if there are any.
    pub fn to_rdd6(&self) -> Option<Document> {
        if self.header.is_none() && self.programs.is_empty() {
            return None;
        }
        let header = self.header.unwrap_or_else(|| self.implied_header());
        let mut descriptions = Vec::new();
        for Description { program, text } in &self.descriptions {
            descriptions.resize(header.essential.program_config.programs().count(), String::new());
            if let Some(place) = descriptions.get_mut(usize::from(*program)) {
                *place = deunicode::deunicode(text);
            }
        }
        Some(Document { frame: Frame::new(header, &self.programs), descriptions })
    }

    /// With the smallest configuration that has room for the programmes.
    fn implied_header(&self) -> DolbyEComplete {
        let fits = |config: &ProgramConfig| {
            self.programs.iter().all(|DolbyDigitalComplete { essential, .. }| {
                let channels =
                    usize::from(essential.coding_mode.channels()) + usize::from(essential.lfe);
                config
                    .programs()
                    .nth(essential.program_id.into())
                    .is_some_and(|layout| layout.channel_count() >= channels)
            })
        };
        let configs = ProgramConfig::NAMES.iter().map(|(config, _)| *config).filter(fits);
        let mut header = DolbyEComplete::default();
        header.essential.program_config = configs
            .min_by_key(|config| (config.programs().count(), config.channel_count()))
            .unwrap_or_default();
        header
    }

    fn take(&mut self, id: u8, payload: &[u8]) -> Result<()> {
        match id {
            DOLBY_E => self.take_dolby_e(payload),
            DOLBY_DIGITAL | DOLBY_DIGITAL_PLUS => self.take_program(id, payload),
            ATMOS => self.take_atmos(payload),
            ATMOS_SUPPLEMENT => self.take_supplement(payload),
            _ => Ok(()),
        }
    }

    fn take_dolby_e(&mut self, payload: &[u8]) -> Result<()> {
        let [config, rate, _, _, timecode @ ..] = part::<12>(payload, 0)?;
        let header = self.header.insert(DolbyEComplete::default());
        header.essential.program_config = Code::from_code((config & 0x3f).into());
        header.essential.frame_rate = Code::from_code((rate & 0x0f).into());
        header.timecode = SmpteTimecode(u64::from_be_bytes(timecode));
        Ok(())
    }

    fn take_program(&mut self, id: u8, payload: &[u8]) -> Result<()> {
        const DATA_RATE_AT: usize = 2;
        const KBPS_AT: usize = 25;
        const DESCRIPTION_AT: usize = 37;
        let mut program = read_parameters(payload)?;
        let program_id = program.essential.program_id;
        ensure!(program_id < MAX_PROGRAMS, Malformed, "there is no programme {program_id}");
        if id == DOLBY_DIGITAL {
            program.essential.data_rate = Code::from_code((payload[DATA_RATE_AT] & 0x1f).into());
            let text = text_of(&part::<32>(payload, DESCRIPTION_AT)?);
            self.descriptions
                .extend((!text.is_empty()).then_some(Description { program: program_id, text }));
        } else if program.essential.dialnorm.code() == 0 {
            // Atmos masters have this segment with no dialnorm, and their ADM says what they are.
            return Ok(());
        } else {
            let kbps = u16::from_le_bytes(part(payload, KBPS_AT)?);
            program.essential.data_rate = DataRate::from_kbps(kbps).unwrap_or_default();
        }
        if self.programs.iter().all(|known| known.essential.program_id != program_id) {
            self.programs.push(program);
        }
        Ok(())
    }

    fn take_atmos(&mut self, payload: &[u8]) -> Result<()> {
        const TOOL_AT: usize = 32;
        const TOOL_VERSION_AT: usize = 96;
        const WARP_MODE_AT: usize = 152;
        let version = text::join(part::<3>(payload, TOOL_VERSION_AT)?, ".");
        self.tool = Some(format!("{} {version}", text_of(&part::<64>(payload, TOOL_AT)?)));
        self.warp_mode = Some(name_of(&WARP_MODES, part::<1>(payload, WARP_MODE_AT)?[0]));
        Ok(())
    }

    fn take_supplement(&mut self, payload: &[u8]) -> Result<()> {
        const SYNC: u32 = 0xf872_6fbd;
        const OBJECT_COUNT_AT: usize = 4;
        const TRIMS_AT: usize = 7;
        const TRIM_BYTES: usize = 15;
        const OBJECTS_AT: usize = TRIMS_AT + TRIM_LAYOUTS.len() * TRIM_BYTES;
        ensure!(u32::from_le_bytes(part(payload, 0)?) == SYNC, Malformed, "no sync word");
        let objects = usize::from(u16::from_le_bytes(part(payload, OBJECT_COUNT_AT)?));
        let modes = payload
            .get(OBJECTS_AT + objects..OBJECTS_AT + 2 * objects)
            .ok_or_else(|| error!(Truncated, "too short"))?;
        self.binaural_modes = modes.iter().map(|&code| name_of(&BINAURAL_MODES, code)).collect();
        let trims = TRIM_LAYOUTS.into_iter().zip(payload[TRIMS_AT..].chunks(TRIM_BYTES));
        self.trims =
            trims.map(|(layout, trim)| Trim { layout, automatic: trim[0] & 1 == 1 }).collect();
        Ok(())
    }
}

/// Takes a size, a payload and a checksum. Dolby's tools sum only the low byte of the size.
fn take_payload<'a>(bytes: &mut &'a [u8]) -> Result<&'a [u8]> {
    let whole = std::mem::take(bytes);
    let [low, high] = part(whole, 0)?;
    let (payload, rest) = whole[2..]
        .split_at_checked(usize::from(u16::from_le_bytes([low, high])) + 1)
        .ok_or_else(|| error!(Truncated, "cut off"))?;
    *bytes = rest;
    let sum = payload.iter().fold(low, |sum, &byte| sum.wrapping_add(byte));
    ensure!(sum == 0 || sum.wrapping_add(high) == 0, Checksum, "the checksum is wrong");
    Ok(&payload[..payload.len() - 1])
}

/// The first sixteen bytes of either kind of programme.
fn read_parameters(payload: &[u8]) -> Result<DolbyDigitalComplete> {
    let mut r = Reader::new(payload);
    let mut program = DolbyDigitalComplete::default();
    let (mut downmix, mut preparation) = (Xbsi1::default(), Xbsi2::default());
    program.essential.program_id = r.read("program_id", 8)?;
    r.skip("reserved", 1)?;
    program.essential.lfe = r.read("lfeon", 1)?;
    program.essential.service = r.read("bsmod", 3)?;
    program.essential.coding_mode = r.read("acmod", 3)?;
    r.skip("the data rate", 18)?;
    program.center_mix = r.read("cmixlev", 2)?;
    program.surround_mix = r.read("surmixlev", 2)?;
    program.dolby_surround = r.read("dsurmod", 2)?;
    program.has_language = r.read("langcode", 1)?;
    program.copyright = r.read("copyrightb", 1)?;
    program.original = r.read("origbs", 1)?;
    program.essential.dialnorm = r.read("dialnorm", 5)?;
    program.language = r.read("langcod", 8)?;
    program.has_production_info = r.read("audprodie", 1)?;
    program.mixing_level = r.read("mixlevel", 5)?;
    program.room_type = r.read("roomtyp", 2)?;
    r.skip("reserved", 1)?;
    downmix.exists = r.read("xbsi1e", 1)?;
    downmix.lo_ro_center = r.read("lorocmixlev", 3)?;
    downmix.lo_ro_surround = r.read("lorosurmixlev", 3)?;
    downmix.preferred = r.read("dmixmod", 2)?;
    downmix.lt_rt_center = r.read("ltrtcmixlev", 3)?;
    downmix.lt_rt_surround = r.read("ltrtsurmixlev", 3)?;
    preparation.exists = r.read("xbsi2e", 1)?;
    preparation.surround_ex = r.read("dsurexmod", 2)?;
    preparation.headphone = r.read("dheadphonmod", 2)?;
    preparation.converter = r.read("adconvtyp", 1)?;
    r.skip("reserved", 26)?;
    program.essential.compr.code = r.read("compr1", 8)?;
    program.essential.dynrng.codes = [r.read("dynrng1", 8)?; 4];
    program.bsi = Bsi::Extended(downmix, preparation);
    Ok(program)
}

fn part<const N: usize>(payload: &[u8], start: usize) -> Result<[u8; N]> {
    payload
        .get(start..)
        .and_then(|rest| rest.first_chunk())
        .copied()
        .ok_or_else(|| error!(Truncated, "too short"))
}

fn text_of(padded: &[u8]) -> String {
    let bytes = padded.split(|&byte| byte == 0).next().unwrap_or_default();
    text::one_line(String::from_utf8_lossy(bytes).trim())
}

/// The name for the low three bits of `code`.
fn name_of(names: &[&'static str], code: u8) -> &'static str {
    names.get(usize::from(code & 0b111)).copied().unwrap_or("reserved")
}
