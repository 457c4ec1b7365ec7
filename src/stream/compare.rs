//! Where two sources disagree.

use std::collections::BTreeSet;

use super::outline::{Outline, Programme};
use crate::Finding;
use crate::base::text;
use crate::error::Findings;

/// In LU. A dialnorm is rounded by up to a half.
const TOLERANCE: f64 = 0.55;

impl Outline {
    /// Programmes are paired by language, and the rest in order. What either leaves open agrees.
    pub fn compare(&self, other: &Self) -> Vec<Finding> {
        let mut findings = Findings::of("comparison");
        let theirs = if other.family == self.family { "other file" } else { other.family.title() };
        let count = self.programmes.len();
        let other_count = other.programmes.len();
        findings.require(
            count == other_count,
            "programmes",
            "source",
            format_args!(
                "has {}, and the {theirs} has {other_count}",
                text::counted(count, "programme")
            ),
        );
        let [spoken, other_spoken] = [self, other].map(|each| {
            each.programmes
                .iter()
                .filter_map(|each| each.language.as_deref())
                .collect::<BTreeSet<_>>()
        });
        let agrees = spoken == other_spoken || spoken.is_empty() || other_spoken.is_empty();
        findings.require(
            agrees,
            "languages",
            "source",
            format_args!(
                "has {}, and the {theirs} has {}",
                text::join(&spoken, ", "),
                text::join(&other_spoken, ", ")
            ),
        );

        let mut left: Vec<_> = other.programmes.iter().collect();
        let mut take = |is_partner: &dyn Fn(&Programme) -> bool| {
            left.iter().position(|each| is_partner(each)).map(|index| left.remove(index))
        };
        let by_language: Vec<_> =
            self.programmes.iter().map(|own| take(&|each| each.language == own.language)).collect();
        for (index, (own, partner)) in self.programmes.iter().zip(by_language).enumerate() {
            let Some(partner) = partner.or_else(|| take(&|_| true)) else { continue };
            let at = format_args!("programme {}", own.id);
            let there = format_args!("programme {} of the {theirs}", partner.id);
            let agrees =
                own.layout == partner.layout || own.layout.is_empty() || partner.layout.is_empty();
            findings.require(
                agrees,
                "layout",
                at,
                format_args!("is {}, and {there} is {}", own.layout, partner.layout),
            );
            if let Some((level, other)) =
                own.dialnorm.zip(partner.dialnorm).or(own.loudness.zip(partner.loudness))
            {
                findings.require(
                    (level - other).abs() <= TOLERANCE,
                    "loudness",
                    at,
                    format_args!("declares {level} LUFS, and {there} declares {other}"),
                );
            }
            // The first is what a viewer gets without asking.
            if let (0, Some(first), Some(other)) =
                (index, &own.language, &other.programmes[0].language)
            {
                findings.require(
                    first == other || spoken != other_spoken,
                    "languages",
                    at,
                    format_args!(
                        "comes first in {first}, and the first of the {theirs} is in {other}"
                    ),
                );
            }
        }
        findings.list
    }
}
