//! Runs every `sh` block of the manual. Blocks marked `sh setup` or `sh hardware` cannot run here.
//! Each line of a `text printed` block must be in the output of the commands before it.

use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;

use crate::support::{Scratch, command, example, files_in, project_file};

/// Runs a script in `scratch`, as someone would who has the plugin and the command installed.
pub fn shell(scratch: &Scratch, script: &str) -> String {
    let built = std::env::current_exe().unwrap().with_file_name("libgstaudiometa.so");
    let plugins = Path::new(env!("CARGO_TARGET_TMPDIR")).join("plugins");
    std::fs::create_dir_all(&plugins).unwrap();
    let _ = symlink(built, plugins.join("libgstaudiometa.so"));
    let _ = symlink(project_file("examples"), scratch.path("examples"));
    let commands = Path::new(command::PATH).parent().unwrap().display();
    // A recipe that sends over UDP must reach no port but one of ours.
    let receiver = std::net::UdpSocket::bind("127.0.0.1:0").unwrap();
    let output = Command::new("timeout")
        .args(["300", "bash", "-euo", "pipefail", "-c", script])
        .current_dir(scratch.folder())
        .env("PATH", format!("{commands}:/usr/bin:{}", std::env::var("PATH").unwrap()))
        .env("PORT", receiver.local_addr().unwrap().port().to_string())
        .env("GST_PLUGIN_PATH", &plugins)
        .env(
            "GST_REGISTRY",
            plugins.with_file_name(format!("registry-{}.bin", gst::version_string())),
        )
        .output()
        .unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|text| String::from_utf8_lossy(&text).into_owned());
    // A conversion is meant to warn of what it loses.
    let is_unexpected = |line: &str| line.contains("WARNING") && !line.contains("does not hold");
    assert!(output.status.success(), "{script}\n{stdout}{stderr}");
    assert!(
        !stderr.contains("CRITICAL") && !stdout.lines().chain(stderr.lines()).any(is_unexpected),
        "{script}\n{stdout}{stderr}"
    );
    stdout
}

/// The blocks marked `sh recording`, which need a file from real equipment.
pub fn recipes_for_recordings() -> Vec<String> {
    let text = std::fs::read_to_string(project_file("docs/recipes.md")).unwrap();
    let blocks = text.split("```").filter_map(|block| block.strip_prefix("sh recording\n"));
    blocks.map(str::to_owned).collect()
}

#[test]
fn every_command_in_the_manual_runs() {
    let mut blocks = 0;
    for page in files_in(project_file("docs"), ".md").into_iter().chain([project_file("README.md")])
    {
        // A page's blocks run in order, since later ones use the files of earlier ones.
        let (text, scratch) = (std::fs::read_to_string(page).unwrap(), Scratch::new());
        let mut printed = String::new();
        for block in text.split("```") {
            if let Some(script) = block.strip_prefix("sh\n") {
                printed = shell(&scratch, script);
                blocks += 1;
            }
            for shown in block.strip_prefix("text printed\n").unwrap_or_default().lines() {
                let is_shown = |line: &str| line.split_whitespace().eq(shown.split_whitespace());
                assert!(printed.lines().any(is_shown), "{shown}\nis not in\n{printed}");
            }
        }
    }
    assert!(blocks > 0);
}

#[test]
fn the_demonstration_shows_the_metadata_that_went_in() {
    let printed = shell(&Scratch::new(), &project_file("examples/round-trip.sh"));
    assert!(printed.contains("'Evening News' English 3/2+LFE dialnorm -23 dB"), "{printed}");
}

#[test]
fn the_examples_see_the_change_of_programme() {
    for example in [example::built("playout"), "python3 examples/read_meta.py".into()] {
        let printed = shell(&Scratch::new(), &example);
        let levels: Vec<_> =
            printed.lines().filter_map(|line| line.split("dialnorm ").nth(1)).collect();
        assert_eq!(levels, ["-23 dB", "-24 dB", "-20 dB", "-20 dB"], "{printed}");
    }
}

#[test]
fn a_program_in_c_supplies_metadata() {
    let printed = shell(
        &Scratch::new(),
        "cc -Wall -Werror examples/write_meta.c $(pkg-config --cflags --libs gstreamer-check-1.0) -o write_meta
         audiometa convert examples/programme.xml frame.rdd6 --frames 1
         ./write_meta frame.rdd6",
    );
    assert_eq!(printed.matches("dialnorm -23 dB").count(), 5, "{printed}");
}

#[test]
fn the_reference_has_every_element_pad_property_and_counter() {
    use gst::prelude::*;
    crate::support::init();
    let [readme, reference] = ["README.md", "docs/elements.md"]
        .map(|page| std::fs::read_to_string(project_file(page)).unwrap());
    for factory in gst::Registry::get()
        .features_by_plugin("audiometa")
        .into_iter()
        .filter_map(|feature| feature.downcast::<gst::ElementFactory>().ok())
    {
        let (name, element) = (factory.name(), factory.create().build().unwrap());
        let section = reference
            .split("\n## ")
            .find(|section| {
                section.lines().next().unwrap().split([' ', ',']).any(|word| word == name)
            })
            .expect(&name);
        let specs = element.list_properties();
        let own = specs
            .iter()
            .filter(|spec| spec.owner_type() == element.type_() && spec.name() != "stats")
            .map(|spec| spec.name().to_owned());
        let counters: Vec<_> =
            crate::support::counters(&element).fields().map(ToString::to_string).collect();
        let pads = element
            .pad_template_list()
            .into_iter()
            .filter(|pad| pad.presence() == gst::PadPresence::Request)
            .map(|pad| pad.name_template().to_owned());
        let missing: Vec<_> = own
            .chain(counters)
            .chain(pads)
            .filter(|word| !section.contains(&format!("`{word}`")))
            .collect();
        assert!(missing.is_empty() && readme.contains(&format!("`{name}`")), "{name}: {missing:?}");
    }
}

/// The text of `docs/metas.md` that applies to one meta or message, and to no other.
fn passage_on(reference: &str, name: &str) -> String {
    let section = |heading: &str| {
        let found = reference.split("\n## ").find(|text| text.lines().next() == Some(heading));
        found.unwrap_or_else(|| panic!("no section is headed {heading}"))
    };
    if name.ends_with("Meta") {
        return [section("Fields that the metas share"), section(name)].concat();
    }
    if name == "audiometa" {
        return section("The `audiometa` message").to_owned();
    }
    let others = section("Other messages");
    let (common, _table) = others.split_once('|').unwrap();
    let row = others.lines().find(|row| row.starts_with(&format!("| `{name}` |")));
    [common, row.unwrap_or_else(|| panic!("no row describes {name}"))].concat()
}

#[test]
fn the_reference_has_every_field_of_the_metas_and_messages() {
    let (scratch, reference) =
        (Scratch::new(), std::fs::read_to_string(project_file("docs/metas.md")).unwrap());
    let master = crate::support::adm::master(
        &scratch,
        &crate::support::adm::DRAMA.replace("typeLabel", "typeDefinition"),
    );
    let (scene, mix) = (crate::support::mpegh::scene_file(), crate::support::audio::mix_file());
    for line in [
        format!(
            "filesrc location={master} ! bw64parse ! admprofile conform=true ! audiometaconvert ! audiometaloudness"
        ),
        format!("{} ! pmdinsert location={mix} ! pmdparse", crate::support::audio::tone(2, 12)),
        format!("filesrc location={scene} ! mhasparse ! mhasdescriptor"),
        "audiotestsrc num-buffers=5 ! avenc_ac3 ! ac3metaparse".into(),
    ] {
        let run = crate::support::pipeline::run(&format!("{line} ! fakesink name=out"));
        let buffer = run.take_buffers().remove(0);
        let metas = buffer
            .iter_meta::<gst::Meta>()
            .filter_map(|meta| Some(meta.try_as_custom_meta()?.structure().to_owned()));
        for fields in metas.chain(run.messages.structures.clone()) {
            let passage = passage_on(&reference, fields.name());
            let missing: Vec<_> =
                fields.fields().filter(|field| !passage.contains(&format!("`{field}`"))).collect();
            assert!(missing.is_empty(), "{}: {missing:?}", fields.name());
        }
    }
}

/// The lines of a page that are outside its code blocks.
fn prose(page: &Path) -> String {
    let text = std::fs::read_to_string(page).unwrap();
    text.split("```").step_by(2).collect()
}

/// The anchors that GitHub gives to the headings of a page.
fn anchors(page: &Path) -> Vec<String> {
    let mut anchors = Vec::new();
    for heading in prose(page).lines().filter(|line| line.starts_with('#')) {
        let mut anchor = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        anchor.retain(|letter| letter.is_alphanumeric() || matches!(letter, '-' | '_'));
        anchors.push(anchor);
    }
    anchors
}

#[test]
fn every_link_within_the_repository_leads_somewhere() {
    let mut pages = files_in(project_file("docs"), ".md");
    pages.extend(files_in(project_file(""), ".md"));
    let mut broken = Vec::new();
    for page in pages.iter().map(Path::new) {
        for rest in prose(page).split("](").skip(1) {
            let (link, _) = rest.split_once(')').unwrap();
            if link.contains("://") {
                continue;
            }
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.into() } else { page.with_file_name(file) };
            let resolves = target.exists()
                && (anchor.is_empty() || anchors(&target).iter().any(|known| known == anchor));
            if !resolves {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_first_page_of_the_manual_leads_to_every_other() {
    let contents = prose(Path::new(&project_file("docs/README.md")));
    for page in files_in(project_file("docs"), ".md") {
        let name = page.rsplit('/').next().unwrap();
        assert!(name == "README.md" || contents.contains(&format!("]({name})")), "{name}");
    }
}

#[test]
fn troubleshooting_explains_every_counter_that_warns() {
    let reference = std::fs::read_to_string(project_file("docs/metas.md")).unwrap();
    let (_, warnings) = reference.split_once("\n## Warnings").unwrap();
    let rows = warnings.split("\n## ").next().unwrap().lines().filter(|row| row.starts_with("| `"));
    let counters: Vec<_> =
        rows.flat_map(|row| row.split('|').nth(2).unwrap().trim().split(", ")).collect();
    assert!(counters.contains(&"`damaged`"), "{counters:?}");
    let advice = std::fs::read_to_string(project_file("docs/troubleshooting.md")).unwrap();
    for counter in counters {
        assert!(advice.contains(&format!("| {counter} |")), "{counter}");
    }
}
