//! The `dbmd` element, which has the settings of Dolby E and of each programme's AC-3 encoder.

use std::collections::HashSet;

use rows::*;

use crate::base::text;
use crate::base::time::Timecode;
use crate::format::adm::Element;
use crate::format::adm::profile::report::Report;
use crate::format::adm::profile::shared::{NO_CLAUSE, is_on};
use crate::format::adm::profile::table::Table;

/// The code of the last compression profile, which is speech.
const LAST_PROFILE: f64 = 5.0;

/// The `ID` of each segment, and what it holds.
const SEGMENTS: [(&str, &Table); 3] =
    [("1", &DOLBY_E_SEGMENT), ("3", &AC3_SEGMENT), ("11", &ENCODER_SEGMENT)];

#[rustfmt::skip]
mod rows {
    use crate::format::adm::profile::table::Presence::Required;
    use crate::format::adm::profile::table::Value::*;
    use crate::format::adm::profile::table::{Child, Table};

    const fn holding(children: &'static [Child]) -> Table {
        Table { clause: "", attributes: (0, &[]), children: (0, children) }
    }

    /// An element whose attribute says whether the stream has it.
    const fn flagged(children: &'static [Child]) -> Table {
        Table { attributes: (0, &[("exists", Required, CodeUpTo(1))]), ..holding(children) }
    }

    const fn of_programme(children: &'static [Child]) -> Table {
        Table { attributes: (0, &[("ID", Required, CodeUpTo(7))]), ..holding(children) }
    }

    pub const DOLBY_E_SEGMENT: Table = holding(&[("dolbyE", 1..=1, Inner(&DOLBY_E))]);
    pub const AC3_SEGMENT: Table = holding(&[("ac3Program", 1..=8, Inner(&AC3_PROGRAMME))]);
    pub const ENCODER_SEGMENT: Table = holding(&[("encodeParameters", 1..=8, Inner(&ENCODER))]);

    const DOLBY_E: Table = Table {
        clause: "",
        attributes: (0, &[("ID", Required, OneOf(&["0"]))]),
        children: (0, &[
            ("programConfig", 1..=1, OneOf(&["0", "6", "11", "19"])),
            ("frameRateCode", 1..=1, Code(1, 5)),
            ("smpteTimeCode", 1..=1, Any),
        ]),
    };

    const AC3_PROGRAMME: Table = of_programme(&[
        ("programInfo",            1..=1, Inner(&PROGRAMME_INFO)),
        ("cMixLev",                1..=1, CodeUpTo(3)),
        ("surMixLev",              1..=1, CodeUpTo(3)),
        ("dSurMod",                1..=1, CodeUpTo(3)),
        ("dialNorm",               1..=1, CodeUpTo(31)),
        ("copyRightB",             1..=1, CodeUpTo(1)),
        ("origBs",                 1..=1, CodeUpTo(1)),
        ("langCode",               1..=1, Inner(&LANGUAGE)),
        ("audioProdInfo",          1..=1, Inner(&PRODUCTION)),
        ("extBsi1e",               1..=1, Inner(&FIRST_EXTENSION)),
        ("extBsi2e",               1..=1, Inner(&SECOND_EXTENSION)),
        ("compr1",                 1..=1, Valued(&CodeUpTo(255), &COMPRESSION)),
        ("dynRng1",                1..=1, Valued(&CodeUpTo(255), &COMPRESSION)),
        ("programDescriptionText", 0..=1, Characters(0, 32)),
    ]);

    const PROGRAMME_INFO: Table = holding(&[
        ("acMod", 1..=1, Code(2, 7)),
        ("bsMod", 1..=1, CodeUpTo(7)),
        ("lfeOn", 1..=1, CodeUpTo(1)),
    ]);

    const LANGUAGE: Table = flagged(&[("langCod", 1..=1, CodeUpTo(127))]);
    const PRODUCTION: Table = flagged(&[("mixLevel", 1..=1, CodeUpTo(31)), ("roomTyp", 1..=1, CodeUpTo(3))]);
    const COMPRESSION: Table = flagged(&[]);

    const FIRST_EXTENSION: Table = flagged(&[
        ("loRoCMixLev",   1..=1, CodeUpTo(7)),
        ("loRoSurMixLev", 1..=1, CodeUpTo(7)),
        ("ltRtCMixLev",   1..=1, CodeUpTo(7)),
        ("ltRtSurMixLev", 1..=1, CodeUpTo(7)),
        ("dMixMod",       1..=1, CodeUpTo(3)),
    ]);

    const SECOND_EXTENSION: Table = flagged(&[
        ("dSurExMod",    1..=1, CodeUpTo(3)),
        ("dHeadPhonMod", 1..=1, CodeUpTo(3)),
        ("adConvTyp",    1..=1, CodeUpTo(1)),
    ]);

    const ENCODER: Table = of_programme(&[
        ("hpFOn",      1..=1, CodeUpTo(1)),
        ("bwLpFOn",    1..=1, CodeUpTo(1)),
        ("lfeLpFOn",   1..=1, CodeUpTo(1)),
        ("sur90On",    1..=1, CodeUpTo(1)),
        ("surAttOn",   1..=1, CodeUpTo(1)),
        ("rfPremphOn", 1..=1, CodeUpTo(1)),
    ]);
}

pub(super) fn check(report: &mut Report<'_>) {
    let document = report.document;
    let custom =
        document.tree.root().find("audioFormatCustom").map(|node| document.element(node.id));
    let sets = custom.into_iter().flat_map(|custom| custom.all("audioFormatCustomSet"));
    let all = sets.flat_map(|set| set.all("dbmd"));
    let Some(first) = all.clone().next() else {
        let remedy = "add it, in audioFormatCustom and audioFormatCustomSet";
        return report.require(false, NO_CLAUSE, document.root(), "has no dbmd beside it", remedy);
    };
    for (id, table) in SEGMENTS {
        let segments = all.clone().flat_map(|dbmd| dbmd.all("metadataSegment"));
        let mut count = 0;
        for segment in segments.filter(|segment| segment.attribute("ID") == Some(id)) {
            count += 1;
            table.check(report, segment.into());
            check_ids(report, segment);
            for programme in segment.all("ac3Program") {
                check_compression(report, programme);
            }
            for dolby_e in segment.all("dolbyE") {
                check_timecode(report, dolby_e);
            }
        }
        report.require(
            count == 1,
            NO_CLAUSE,
            first,
            format_args!("has {count} metadataSegment with ID {id}"),
            "give it one",
        );
    }
}

fn check_ids<'a>(report: &mut Report<'a>, segment: Element<'a>) {
    let mut seen = HashSet::new();
    for child in segment.children() {
        let Some(id) = child.attribute("ID") else { continue };
        report.require(
            seen.insert((child.tag(), id)),
            NO_CLAUSE,
            segment,
            format_args!("has {} {} twice", child.tag(), text::quoted(id)),
            "give each its own ID",
        );
    }
}

/// As in RDD 6, the value is a gain word if `exists` is 1, and otherwise the number of a profile.
fn check_compression<'a>(report: &mut Report<'a>, programme: Element<'a>) {
    for setting in programme.all("compr1").chain(programme.all("dynRng1")) {
        report.require(
            is_on(setting, "exists") || !setting.value().is_ok_and(|code| code > LAST_PROFILE),
            NO_CLAUSE,
            setting,
            "is the number of no compression profile",
            format_args!("make it a whole number from 0 to {LAST_PROFILE}"),
        );
    }
}

fn check_timecode<'a>(report: &mut Report<'a>, dolby_e: Element<'a>) {
    let Some(address) = dolby_e.child("smpteTimeCode").map(Element::text) else { return };
    let nominal_rate = match dolby_e.child("frameRateCode").map(Element::text) {
        Some("1" | "2") => 24,
        Some("3") => 25,
        _ => 30,
    };
    report.require(
        address.parse::<Timecode>().is_ok_and(|timecode| timecode.is_valid(nominal_rate)),
        NO_CLAUSE,
        dolby_e,
        "its smpteTimeCode is no timecode at its frame rate",
        "write it like 10:00:00:00",
    );
}
