//! The names that the editions after BS.2076-1 added.

/// The children that editions after BS.2076-1 added, on which Tech 3392 rests (its clause 2).
pub(crate) fn later_children(tag: &str) -> &'static [&'static str] {
    match tag {
        "audioFormatExtended" => &["profileList", "tagList"],
        "audioProgramme" => {
            &["audioProgrammeLabel", "authoringInformation", "alternativeValueSetIDRef"]
        }
        "audioContent" => &["audioContentLabel", "alternativeValueSetIDRef"],
        "audioObject" => &[
            "audioObjectLabel",
            "audioComplementaryObjectGroupLabel",
            "headLocked",
            "gain",
            "mute",
            "positionOffset",
            "alternativeValueSet",
        ],
        "audioTrackUID" => &["audioChannelFormatIDRef"],
        "audioBlockFormat" => &["headLocked", "headphoneVirtualise"],
        _ => &[],
    }
}

/// The other children that a profile of a later edition knows. Tech 3392 finds these unknown, or
/// does not look inside their parents.
pub(super) fn further_children(tag: &str) -> &'static [&'static str] {
    match tag {
        "audioFormatExtended" => &["audioFormatCustom"],
        "profileList" => &["profile"],
        "loudnessMetadata" => &["renderer"],
        "alternativeValueSet" => &[
            "audioObjectLabel",
            "audioObjectInteraction",
            "gain",
            "headLocked",
            "mute",
            "positionOffset",
        ],
        "audioBlockFormat" => &["outputChannelIDRef", "jumpPosition"],
        _ => &[],
    }
}

pub(super) fn later_attributes(tag: &str) -> &'static [&'static str] {
    match tag {
        "profile" => &["profileName", "profileVersion", "profileLevel"],
        "audioProgrammeLabel"
        | "audioContentLabel"
        | "audioObjectLabel"
        | "audioComplementaryObjectGroupLabel" => &["language"],
        "alternativeValueSet" => &["alternativeValueSetID"],
        "positionOffset" => &["coordinate"],
        "headphoneVirtualise" => &["bypass", "DRR"],
        _ => &[],
    }
}

/// Whether the names inside an element are left to others: no profile here has a list of them.
pub(super) fn is_open(tag: &str) -> bool {
    matches!(tag, "audioFormatCustom" | "tagList" | "authoringInformation" | "renderer")
}
