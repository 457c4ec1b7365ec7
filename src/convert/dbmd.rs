//! The `dbmd` element of the Dolby E profile, which has the raw codes of RDD 6 beside the ADM.

use super::Losses;
use super::to_rdd6::plain_program;
use crate::Result;
use crate::base::bits::Code;
use crate::base::text;
use crate::base::time::Timecode;
use crate::base::xml::{Node, NodeId, Tree};
use crate::error::{ensure, error};
use crate::format::ac3::{Dialnorm, LanguageCode};
use crate::format::adm::CUSTOM;
use crate::format::language::three_letters;
use crate::format::rdd6::{
    Bsi, Document, DolbyDigitalComplete, DolbyEEssential, Filters, Frame, FrameRateCode, MAX_TEXT,
    ProgramConfig,
};
use crate::format::{Language, adm};

const SEGMENT: &str = "metadataSegment";
const TIMECODE: &str = "smpteTimeCode";
const DESCRIPTION: &str = "programDescriptionText";

/// What dolbye2sadm writes where Dolby E has no timecode.
const NO_TIMECODE: &str = "invalid";

/// The id of a segment, and the name of its entries.
type Segment = (u8, &'static str);
const HEADER: Segment = (1, "dolbyE");
const PROGRAMS: Segment = (3, "ac3Program");
const FILTERS: Segment = (11, "encodeParameters");

/// Is given a field's path, width in bits and code, and returns the code that it is to have.
/// `@` in a path marks an attribute.
struct Visitor<'a>(&'a mut dyn FnMut(&str, u32, u64) -> Result<u64>);

impl Visitor<'_> {
    fn field<T: Code>(&mut self, path: &str, width: u32, value: &mut T) -> Result<()> {
        *value = T::from_code(self.0(path, width, value.code())?);
        Ok(())
    }

    fn program(&mut self, program: &mut DolbyDigitalComplete) -> Result<()> {
        let (mut first, mut second) = match program.bsi {
            Bsi::Extended(first, second) => (first, second),
            Bsi::Timecode(_) => Default::default(),
        };
        let essential = &mut program.essential;
        self.field("programInfo/acMod", 3, &mut essential.coding_mode)?;
        self.field("programInfo/bsMod", 3, &mut essential.service)?;
        self.field("programInfo/lfeOn", 1, &mut essential.lfe)?;
        self.field("cMixLev", 2, &mut program.center_mix)?;
        self.field("surMixLev", 2, &mut program.surround_mix)?;
        self.field("dSurMod", 2, &mut program.dolby_surround)?;
        self.field("dialNorm", 5, &mut essential.dialnorm)?;
        self.field("copyRightB", 1, &mut program.copyright)?;
        self.field("origBs", 1, &mut program.original)?;
        self.field("langCode@exists", 1, &mut program.has_language)?;
        self.field("langCode/langCod", 8, &mut program.language)?;
        self.field("audioProdInfo@exists", 1, &mut program.has_production_info)?;
        self.field("audioProdInfo/mixLevel", 5, &mut program.mixing_level)?;
        self.field("audioProdInfo/roomTyp", 2, &mut program.room_type)?;
        self.field("extBsi1e@exists", 1, &mut first.exists)?;
        self.field("extBsi1e/loRoCMixLev", 3, &mut first.lo_ro_center)?;
        self.field("extBsi1e/loRoSurMixLev", 3, &mut first.lo_ro_surround)?;
        self.field("extBsi1e/ltRtCMixLev", 3, &mut first.lt_rt_center)?;
        self.field("extBsi1e/ltRtSurMixLev", 3, &mut first.lt_rt_surround)?;
        self.field("extBsi1e/dMixMod", 2, &mut first.preferred)?;
        self.field("extBsi2e@exists", 1, &mut second.exists)?;
        self.field("extBsi2e/dSurExMod", 2, &mut second.surround_ex)?;
        self.field("extBsi2e/dHeadPhonMod", 2, &mut second.headphone)?;
        self.field("extBsi2e/adConvTyp", 1, &mut second.converter)?;
        self.field("compr1@exists", 1, &mut essential.compr.is_word)?;
        self.field("compr1", 8, &mut essential.compr.code)?;
        self.field("dynRng1@exists", 1, &mut essential.dynrng.are_words)?;
        self.field("dynRng1", 8, &mut essential.dynrng.codes[0])?;
        program.bsi = Bsi::Extended(first, second);
        Ok(())
    }

    fn filters(&mut self, filters: &mut Filters) -> Result<()> {
        self.field("hpFOn", 1, &mut filters.dc_highpass)?;
        self.field("bwLpFOn", 1, &mut filters.bandwidth_lowpass)?;
        self.field("lfeLpFOn", 1, &mut filters.lfe_lowpass)?;
        self.field("sur90On", 1, &mut filters.surround_phase_shift)?;
        self.field("surAttOn", 1, &mut filters.surround_attenuation)?;
        self.field("rfPremphOn", 1, &mut filters.rf_preemphasis)
    }
}

/// The names of the elements on a path, and the attribute at its end.
fn steps(path: &str) -> (impl Iterator<Item = &str>, Option<&str>) {
    let (elements, attribute) =
        path.split_once('@').map_or((path, None), |(elements, name)| (elements, Some(name)));
    (elements.split('/'), attribute)
}

fn child<'a>(parent: Node<'a>, name: &str) -> Option<Node<'a>> {
    parent.children().find(|child| child.name() == name)
}

/// Adds an `audioFormatCustom` to `parent`, for these programmes and their texts.
pub(super) fn write(
    tree: &mut Tree,
    parent: NodeId,
    header: DolbyEEssential,
    timecode: Timecode,
    programs: &[(DolbyDigitalComplete, &str)],
) -> Result<()> {
    let custom = tree.add(parent, CUSTOM, &[]);
    let set = tree.add(
        custom,
        "audioFormatCustomSet",
        &[
            ("audioFormatCustomSetID", &"AFC_1001"),
            ("audioFormatCustomSetName", &"DolbyE DBMD Chunk"),
            ("audioFormatCustomSetType", &"CUSTOM_SET_TYPE_DOLBYE_DBMD_CHUNK"),
            ("audioFormatCustomSetVersion", &1),
        ],
    );
    let dbmd = tree.add(set, "dbmd", &[]);
    let [of_header, of_programs, of_filters] =
        [HEADER, PROGRAMS, FILTERS].map(|(id, _)| tree.add(dbmd, SEGMENT, &[("ID", &id)]));
    let entry = tree.add(of_header, HEADER.1, &[("ID", &0)]);
    tree.add_leaf(entry, "programConfig", header.program_config.code());
    tree.add_leaf(entry, "frameRateCode", header.frame_rate.code());
    tree.add_leaf(entry, TIMECODE, timecode);
    for (id, &(mut program, description)) in programs.iter().enumerate() {
        let entry = tree.add(of_programs, PROGRAMS.1, &[("ID", &id)]);
        Visitor(&mut |path, _, code| Ok(put(tree, entry, path, code))).program(&mut program)?;
        if !description.is_empty() {
            tree.add_leaf(entry, DESCRIPTION, description);
        }
        let entry = tree.add(of_filters, FILTERS.1, &[("ID", &id)]);
        Visitor(&mut |path, _, code| Ok(put(tree, entry, path, code)))
            .filters(&mut program.filters)?;
    }
    Ok(())
}

fn put(tree: &mut Tree, mut node: NodeId, path: &str, code: u64) -> u64 {
    let (names, attribute) = steps(path);
    for name in names {
        let known = child(tree.node(node), name).map(|child| child.id);
        node = known.unwrap_or_else(|| tree.add(node, name, &[]));
    }
    match attribute {
        Some(name) => tree.set_attribute(node, name, code),
        None => tree.set_text(node, &code.to_string()),
    }
    code
}

/// Changes the timecode in XML that [`write`] had a part in, which saves printing it for each frame.
pub(crate) fn set_timecode(xml: &mut String, timecode: Timecode) {
    if let Some(end) = xml.rfind(&format!("</{TIMECODE}>"))
        && let Some(tag_end) = xml[..end].rfind('>')
    {
        xml.replace_range(tag_end + 1..end, &timecode.to_string());
    }
}

/// Keeps a `dbmd` in step with a change to the dialnorm of programme `index`.
pub(crate) fn set_dialnorm(editor: &mut adm::Editor, index: usize, level: i8) {
    set_field(editor, index, "dialNorm", Dialnorm::nearest(level.into()).code());
}

/// The same for its language. One that RDD 6 has no code for leaves the `dbmd` with none.
pub(crate) fn set_language(editor: &mut adm::Editor, index: usize, language: Language) {
    let code = LanguageCode::named(three_letters(language.as_str()));
    set_field(editor, index, "langCode@exists", code.is_some().code());
    set_field(editor, index, "langCode/langCod", code.unwrap_or_default().code());
}

fn set_field(editor: &mut adm::Editor, index: usize, path: &str, code: u64) {
    let dbmd = find(editor.document()).zip(u8::try_from(index).ok());
    let entry = dbmd.and_then(|(dbmd, id)| entry_of(dbmd, PROGRAMS, id)).map(|entry| entry.id);
    if let Some(entry) = entry {
        put(editor.tree(), entry, path, code);
    }
}

fn entry_of(dbmd: Node<'_>, (segment, name): Segment, id: u8) -> Option<Node<'_>> {
    let id_of = |node: &Node<'_>| node.attribute("ID").and_then(|id| id.parse::<u8>().ok());
    let segments = dbmd.children().filter(|each| id_of(each) == Some(segment));
    segments.flat_map(Node::children).find(|each| each.name() == name && id_of(each) == Some(id))
}

/// The element, if the document has one.
pub(crate) fn find(document: &adm::Document) -> Option<Node<'_>> {
    document.beside_root(CUSTOM)?.find("dbmd")
}

/// Whether two documents have no `dbmd`, or ones that differ in no more than the timecode.
pub(crate) fn has_same_settings(first: &adm::Document, second: &adm::Document) -> bool {
    let settings = |document| read(document, &mut Losses::default()).map(|each| each.state());
    settings(first) == settings(second)
}

/// The settings in a document. A `dbmd` that cannot be read is listed, and gives none.
pub(super) fn read(document: &adm::Document, losses: &mut Losses) -> Option<Document> {
    match read_element(find(document)?, losses) {
        Ok(settings) => Some(settings),
        Err(error) => {
            losses.add(format_args!("the dbmd, which cannot be read: {error}"));
            None
        }
    }
}

fn read_element(dbmd: Node<'_>, losses: &mut Losses) -> Result<Document> {
    let mut used = Vec::new();
    let mut entry = |segment: Segment, id: u8| {
        let found = entry_of(dbmd, segment, id);
        used.extend(found.map(|node| node.id));
        found
    };
    let of_header = entry(HEADER, 0).ok_or_else(|| error!(Malformed, "dolbyE 0 is missing"))?;
    let config = ProgramConfig::from_code(get(of_header, "programConfig", 6)?);
    ensure!(config.name().is_some(), Malformed, "programConfig is {config}");
    let frame_rate = FrameRateCode::from_code(get(of_header, "frameRateCode", 4)?);
    ensure!(frame_rate.name().is_some(), Malformed, "frameRateCode is {frame_rate}");

    let mut programs = Vec::new();
    let mut descriptions = Vec::new();
    for (id, layout) in (0..).zip(config.programs()) {
        let mut program = plain_program(layout);
        program.essential.program_id = id;
        let [own, filters] = [PROGRAMS, FILTERS].map(|segment| entry(segment, id));
        match own {
            Some(own) => {
                Visitor(&mut |path, width, _| get(own, path, width)).program(&mut program)?
            }
            None => losses.add(format_args!(
                "fewer programmes than {config} has, so programme {id} is added"
            )),
        }
        match filters {
            Some(own) => Visitor(&mut |path, width, _| get(own, path, width))
                .filters(&mut program.filters)?,
            None => losses.add_if(
                own.is_some(),
                format_args!("unknown filters, so programme {id} gets the usual ones"),
            ),
        }
        let dynrng = &mut program.essential.dynrng;
        if dynrng.are_words {
            dynrng.codes = [dynrng.codes[0]; 4];
            losses.add(format_args!("one gain word a frame, so programme {id} has it repeated"));
        }
        programs.push(program);
        descriptions.push(description(own, id, losses));
    }
    for other in dbmd.children().flat_map(Node::children).filter(|each| !used.contains(&each.id)) {
        let id = text::quoted(other.attribute("ID").unwrap_or_default());
        losses.add(format_args!("the {} with the ID {id} in the dbmd", other.name()));
    }

    let header = DolbyEEssential { program_config: config, frame_rate, ..Default::default() };
    let mut frame = Frame::new(header.into(), &programs);
    let written = child(of_header, TIMECODE).map(Node::text).filter(|text| *text != NO_TIMECODE);
    match written.map(str::parse) {
        Some(Ok(timecode)) => frame.set_timecode(timecode),
        Some(Err(_)) => losses.add("the timecode of the dbmd, which is not like 10:00:00:00"),
        None => {}
    }
    if descriptions.iter().all(String::is_empty) {
        descriptions.clear();
    }
    Ok(Document { frame, descriptions })
}

fn get(entry: Node<'_>, path: &str, width: u32) -> Result<u64> {
    let (mut names, attribute) = steps(path);
    let node = names.try_fold(entry, child);
    let written =
        node.and_then(|node| attribute.map_or(Some(node.text()), |name| node.attribute(name)));
    let written = written.ok_or_else(|| error!(Malformed, "{path} is missing"))?;
    text::integer(written, 0..=(1u32 << width) - 1).map(u64::from).map_err(|error| error.at(path))
}

fn description(entry: Option<Node<'_>>, id: u8, losses: &mut Losses) -> String {
    let written = entry.and_then(|entry| child(entry, DESCRIPTION)).map_or("", Node::spaced_text);
    let start: String = written.chars().take(MAX_TEXT).collect();
    let printable = deunicode::deunicode(&start).replace(|each: char| each.is_control(), " ");
    let kept: String = printable.chars().take(MAX_TEXT).collect();
    losses.add_if(
        kept != written,
        format_args!("the text of programme {id} other than in ASCII: {kept:?}"),
    );
    kept
}
