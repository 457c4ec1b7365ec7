//! What every format has in common: programmes, each with a language, a layout and a loudness.

use std::sync::Arc;

use super::metadata::{Family, Metadata};
use crate::base::text;
use crate::convert::Losses;
use crate::convert::from_adm::FromAdm;
use crate::format::adm;
use crate::format::language::three_letters;
use crate::format::mpegh::{Scope, Setup};
use crate::format::pmd::{Model, Presentation, Speaker, layout_for};
use crate::room::{Choice, Layout};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Outline {
    pub family: Family,
    pub programmes: Vec<Programme>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Programme {
    /// What its own format calls it.
    pub id: String,
    pub name: String,
    /// In three letters.
    pub language: Option<String>,
    /// Like `5.1.4`.
    pub layout: String,
    /// In LUFS: the integrated loudness, or else that of the dialogue.
    pub loudness: Option<f64>,
    /// Whether that is a dialnorm.
    pub is_dialnorm: bool,
    /// The dialnorm, also where there is an integrated loudness beside it.
    pub dialnorm: Option<f64>,
    /// How to render it, and to which loudspeakers.
    pub choice: Choice,
    pub speakers: Layout,
}

impl Metadata {
    pub fn outline(&self) -> Outline {
        let programmes = match self {
            Self::Adm(document) => of_adm(document),
            Self::Pmd(model) => of_pmd(model),
            Self::Rdd6(document, _) => self.numbered_programmes(&document.descriptions),
            Self::Ac3(_) => self.numbered_programmes(&[]),
            Self::Mpegh(setup) => of_mpegh(setup),
        };
        Outline { family: self.family(), programmes }
    }

    /// Those of a format that counts them from 0.
    fn numbered_programmes(&self, names: &[String]) -> Vec<Programme> {
        let Ok(model) = self.to_pmd(&mut Losses::default()) else { return Vec::new() };
        let mut programmes = of_pmd(&model);
        for (index, programme) in programmes.iter_mut().enumerate() {
            programme.id = index.to_string();
            programme.name = names.get(index).cloned().unwrap_or_default();
        }
        programmes
    }
}

fn of_adm(document: &Arc<adm::Document>) -> Vec<Programme> {
    let FromAdm { model, choices, .. } = FromAdm::new(document, &mut Losses::default());
    let mut programmes = of_pmd(&model);
    for ((programme, presentation), choice) in
        programmes.iter_mut().zip(&model.presentations).zip(choices)
    {
        // Objects alone are meant for no layout.
        if model.main_bed(presentation).is_none() {
            programme.layout.clear();
        }
        programme.id = text::join(choice.programme.iter().chain(&choice.objects), "+");
        programme.choice = choice;
    }
    programmes
}

fn language(code: &str) -> Option<String> {
    Some(three_letters(code).to_owned()).filter(|code| !matches!(&**code, "und" | "zxx" | ""))
}

fn of_pmd(model: &Model) -> Vec<Programme> {
    let programme = |presentation @ &Presentation { id, config, .. }: &Presentation| {
        let integrated =
            model.loudness_of(id).and_then(|entry| entry.integrated).map(|level| level.value());
        Programme {
            id: id.to_string(),
            name: model.presentation_name(presentation).unwrap_or_default().into(),
            language: language(presentation.language.as_str()),
            layout: layout_name(model, presentation),
            loudness: integrated.or(model.dialogue_level(id)),
            is_dialnorm: integrated.is_none()
                && model.parameters_of(id).is_some_and(|entry| entry.bitstream.is_some()),
            dialnorm: model
                .parameters_of(id)
                .and_then(|entry| Some(entry.bitstream?.dialnorm.db().into())),
            choice: Choice::of(Some(id.to_string()), Vec::new()),
            speakers: layout_for(config),
        }
    };
    model.presentations.iter().map(programme).collect()
}

/// A bed that leaves out speakers of its configuration, such as mono, is named by those it has.
fn layout_name(model: &Model, presentation: &Presentation) -> String {
    let Some(bed) = model.main_bed(presentation).filter(|bed| {
        bed.config == presentation.config && bed.speakers().len() < bed.config.speakers().count()
    }) else {
        return presentation.config.to_string();
    };
    let count = |is_counted: fn(&Speaker) -> bool| {
        let routes = bed.routes.iter().filter(|route| is_counted(&route.target));
        routes.map(|route| route.source).collect::<std::collections::BTreeSet<_>>().len()
    };
    let lfe = count(|&each| each == Speaker::Lfe);
    let top = count(|each| (Speaker::LeftTopFront..=Speaker::RightTopRear).contains(each));
    format!(
        "{}.{lfe}{}",
        count(|_| true).saturating_sub(lfe + top),
        if top > 0 { format!(".{top}") } else { String::new() }
    )
}

/// A programme for each preset, in each language that it leaves to the listener.
fn of_mpegh(setup: &Setup) -> Vec<Programme> {
    let whole = Programme {
        id: "scene".into(),
        layout: setup.layout_name().unwrap_or_default().into(),
        loudness: setup.loudness_of(Scope::Scene),
        ..Programme::default()
    };
    let Some(scene) = setup.scene() else { return vec![whole] };
    let presets: Vec<_> =
        scene.presets.iter().map(Some).chain(scene.presets.is_empty().then_some(None)).collect();
    let programmes = presets.into_iter().flat_map(|preset| {
        let setting = |id| {
            preset?
                .conditions
                .iter()
                .find(|each| !each.is_switch_group && each.reference == id)
                .map(|each| each.is_on)
        };
        let is_free = |id| {
            scene
                .switch_groups
                .iter()
                .find(|each| each.members.contains(&id))
                .map(|each| each.members.iter().all(|&member| setting(member) != Some(true)))
        };
        let heard = scene
            .groups
            .iter()
            .filter(|group| setting(group.id).or(is_free(group.id)).unwrap_or(group.is_on));
        let mut languages = Vec::new();
        for code in heard.filter_map(|group| language(&group.language?.to_string())) {
            let code = Some(code);
            if !languages.contains(&code) {
                languages.push(code);
            }
        }
        languages.resize(languages.len().max(1), None);
        let base = preset.map_or(whole.clone(), |preset| Programme {
            id: format!("preset {}", preset.id),
            name: preset
                .labels
                .first()
                .map(|label| String::from_utf8_lossy(&label.text).into())
                .unwrap_or_default(),
            loudness: setup.loudness_of(Scope::Preset(preset.id)).or(whole.loudness),
            ..whole.clone()
        });
        languages.into_iter().map(move |language| Programme { language, ..base.clone() })
    });
    programmes.collect()
}
