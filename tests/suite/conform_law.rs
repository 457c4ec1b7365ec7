//! Conforming keeps the sound of every programme and choice, or lists the change as a finding.

use gstaudiometa::Finding;

use crate::support::Scratch;
use crate::support::adm::{DRAMA, distance, master, rendered};
use crate::support::command::audiometa;
use crate::support::masters::{Master, conform, render, seeds};

const QUICK_RUN: u64 = 40;

/// A tenth of a step of 16 bits. Beds are rounded to 24.
const TOLERANCE: f64 = 0.1 / 32_768.0;

fn is_sound_change(finding: &Finding) -> bool {
    finding.message.starts_with("the sound changes")
}

/// Returns whether a change in sound was listed.
fn check(master: &Master, types: &str) -> Result<bool, String> {
    let before = master.quiet_file();
    let (after, outcome) = conform(&before, types).map_err(|error| error.to_string())?;
    if let Some(finding) = outcome.findings.iter().find(|finding| finding.clause == "2.2") {
        return Err(finding.to_string());
    }
    let (again, second) = conform(&after, types).map_err(|error| error.to_string())?;
    if again != after {
        return Err(format!("it changes again: {:?}", second.changes));
    }
    if outcome.findings.iter().any(is_sound_change) {
        return Ok(true);
    }
    // A bed stands for its objects on its own layout only.
    let layouts: &[_] = if types == "dmohb" { &["0+5+0", "4+5+0"] } else { &["0+5+0"] };
    for choice in master.choices() {
        for layout in layouts {
            let old =
                render(&before, layout, &choice).map_err(|error| format!("before: {error}"))?;
            let new = render(&after, layout, &choice).map_err(|error| format!("after: {error}"))?;
            assert_eq!(old.samples.len(), new.samples.len());
            let differences =
                old.samples.iter().zip(new.samples).map(|(old, new)| (old - new).abs());
            let difference = differences.fold(0.0, f64::max);
            if difference > TOLERANCE {
                return Err(format!("{choice:?} on {layout} differs by {difference}"));
            }
        }
    }
    Ok(false)
}

#[test]
fn random_masters_sound_the_same_once_conformed() {
    let (mut same, mut listed) = (0, 0);
    let mut broken = Vec::new();
    for seed in seeds(QUICK_RUN) {
        let master = Master::new(seed);
        for types in ["dmohb", ["d", "d", "do", "dmh"][seed as usize % 4]] {
            match check(&master, types) {
                Ok(false) => same += 1,
                Ok(true) => listed += 1,
                Err(error) => {
                    broken.push(format!("seed {seed} as {types}: {error}\n{}", master.xml))
                }
            }
        }
    }
    println!("{same} files sound the same, and {listed} list a change");
    assert!(broken.is_empty(), "{}", broken.join("\n"));
    assert!(same > listed);
}

#[test]
fn a_change_in_sound_is_listed_and_fails_the_command() {
    let scratch = Scratch::new();
    let loud = DRAMA.replace("</audioBlockFormat>", "<gain>100</gain></audioBlockFormat>");
    let movable = DRAMA.replace("<audioObject ", "<audioObject interact='1' ").replace(
        "</audioObject>",
        "<audioObjectInteraction onOffInteract='0' positionInteract='1'/></audioObject>",
    );
    for (xml, cause) in [(loud, "are clipped"), (movable, "can no longer move it")] {
        let (input, output) = (master(&scratch, &xml), scratch.path("out.wav"));
        let outcome =
            audiometa(&["conform", &input, &output, "--profile", "urn:ebu:tech:3392:1.0:4:d"]);
        let listed = outcome.expect(1).stdout;
        let is_it = |line: &str| line.contains("the sound changes") && line.contains(cause);
        assert!(listed.lines().any(is_it), "{listed}");
    }
}

#[test]
fn each_reference_screen_gets_its_own_bed() {
    let scratch = Scratch::new();
    let narrow = "<audioProgrammeReferenceScreen aspectRatio='1.78'>\
        <screenCentrePosition azimuth='0' elevation='0'/><screenWidth azimuth='20'/>\
        </audioProgrammeReferenceScreen></audioProgramme>";
    let xml = DRAMA
        .replace("</audioBlockFormat>", "<screenRef>1</screenRef></audioBlockFormat>")
        .replacen("</audioProgramme>", narrow, 1);
    let (before, after) = (master(&scratch, &xml), scratch.path("after.wav"));
    let profile = "urn:ebu:tech:3392:1.0:4:d";
    let outcome =
        audiometa(&["conform", &before, &after, "--profile", profile, "--layout", "0+5+0"]);
    assert!(outcome.expect(0).stdout.contains("added as a copy of"));
    for programme in ["APR_1001", "APR_1002"] {
        let [old, new] =
            [&before, &after].map(|file| rendered(file, "0+5+0", &["--programme", programme]));
        assert!(distance(&old, &new) < 0.1, "{programme}");
    }
}
