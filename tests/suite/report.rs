//! `audiometa report`, and its page in a browser.

use std::os::unix::fs::MetadataExt;
use std::process::Command;

use gstaudiometa::format::rdd6::Document;

use crate::support::adm::{DRAMA, drama_file, master};
use crate::support::audio::{MIX, with_dolby_e, with_pmd};
use crate::support::command::audiometa;
use crate::support::rdd6::{PROGRAMME, frames, programme_file};
use crate::support::{Scratch, ac3, mxf, project_file};

/// Tries to leave an element, an attribute in either quotes, and the page's title.
const HOSTILE: &str = "'\"></title></svg><img id=evil src=x><script>alert(1)</script>&amp;";

/// The page for `file`, which must give the exit status `status`.
#[track_caller]
fn report(file: &str, options: &[&str], status: i32) -> String {
    audiometa(&[&["report", file, "-"], options].concat()).expect(status).stdout
}

/// The words of one section, with a space for each run of tags.
fn section(page: &str, id: &str) -> String {
    let (_, rest) = page.split_once(&format!("<section id='{id}'")).unwrap();
    let (html, _) = rest.split_once("</section>").unwrap();
    let texts = html.split('<').map(|part| part.split_once('>').unwrap().1);
    texts.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_says(page: &str, id: &str, phrases: &[&str]) {
    let words = section(page, id);
    for phrase in phrases {
        assert!(words.contains(phrase), "{phrase:?} is not in: {words}");
    }
}

/// The example master, with a declared loudness for its first programme.
fn drama_declaring(lufs: f64) -> String {
    let loudness = format!(
        "<loudnessMetadata><integratedLoudness>{lufs}</integratedLoudness></loudnessMetadata>\
         </audioProgramme>"
    );
    DRAMA.replacen("</audioProgramme>", &loudness, 1)
}

/// The document that Chromium builds from a page.
fn in_chromium(scratch: &Scratch, page: &str) -> String {
    let mut command = Command::new("timeout");
    command.args(["120", "chromium", "--headless", "--disable-gpu", "--disable-quic"]);
    command.args(["--no-first-run", "--disable-background-networking", "--disable-sync"]);
    command.args(["--disable-component-update", "--dump-dom"]);
    // Chromium does not start as root with its sandbox.
    if scratch.folder().metadata().unwrap().uid() == 0 {
        command.arg("--no-sandbox");
    }
    command.arg(format!("--user-data-dir={}", scratch.path("profile")));
    let output = command.arg(format!("file://{}", scratch.write("page.html", page))).output();
    let output = output.unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_good_master_passes_and_the_verdict_comes_first() {
    let scratch = Scratch::new();
    let file = master(&scratch, DRAMA);
    let outcome = audiometa(&["report", &file, &scratch.path("out.html")]).expect(0);
    assert!(outcome.stderr.ends_with("master.wav: Passed\n"), "{}", outcome.stderr);
    let page = String::from_utf8(scratch.read("out.html")).unwrap();
    let sections: Vec<_> =
        page.split("<section id='").skip(1).map(|rest| rest.split('\'').next().unwrap()).collect();
    assert_eq!(sections, ["verdict", "timeline", "loudness", "programmes", "room", "findings"]);
    assert_says(&page, "verdict", &["Passed", "programme APR_1002, since it declares none"]);
    assert_says(&page, "programmes", &["Name The Harbour Der Hafen Language eng deu"]);
    assert_says(&page, "room", &["Narrator 0.00, 1.00 0.00 stays still"]);
    // The gull flies from the left corner over the centre to the right rear.
    assert!(page.contains("d='M-128 -128 0 -128 128 128'"));
    assert!(!page.contains(scratch.folder().to_str().unwrap()));
    for outside in ["<script", "src=", "url(", "@import", "://"] {
        assert!(!page.contains(outside), "{outside}");
    }
}

#[test]
fn loudness_is_judged_as_validate_judges_it() {
    let scratch = Scratch::new();
    let file = master(&scratch, &drama_declaring(-40.0));
    let validation = audiometa(&["validate", &file, "--loudness", "--json"]).expect(1).json();
    let measured = validation["loudness"][0]["measured_lufs"].as_f64().unwrap();
    let page = report(&file, &[], 1);
    assert!((-14.0..-13.5).contains(&measured), "{measured}");
    assert_says(&page, "loudness", &["−13.8 LUFS −40.0 LUFS +26.2 LU ✕ Too loud"]);
    let finding = validation["findings"].as_array().unwrap().last().unwrap();
    let message = finding["message"].as_str().unwrap();
    let place = "From 0:00:00.000 to 0:00:01.000";
    assert_says(&page, "findings", &["BS.1770", place, message, "Remedy Change the level"]);
}

#[test]
fn the_tolerance_decides_whether_a_loud_mix_passes() {
    let scratch = Scratch::new();
    let file = scratch.write("in", with_pmd(15, 12, "channel=10"));
    assert_says(&report(&file, &["--pcm", "s24le,12"], 1), "loudness", &["Too loud"]);
    let tolerant = report(&file, &["--pcm", "s24le,12", "--tolerance", "40"], 0);
    assert_says(&tolerant, "loudness", &["Within tolerance"]);
    let unmeasured = report(&file, &["--pcm", "s24le,12", "--no-loudness"], 0);
    assert_says(&unmeasured, "verdict", &["Loudness, since it was not asked for."]);
}

#[test]
fn a_dropout_of_pmd_is_placed_on_the_timeline() {
    const FRAME_BYTES: usize = 1920 * 12 * 3;
    let scratch = Scratch::new();
    let mut audio = with_pmd(50, 12, "channel=10");
    audio[10 * FRAME_BYTES..15 * FRAME_BYTES].fill(0);
    audio[40 * FRAME_BYTES..].fill(0);
    let file = scratch.write("in", audio);
    let status = audiometa(&["validate", &file, "--pcm", "s24le,12"]).status;
    let page = report(&file, &["--pcm", "s24le,12", "--no-loudness"], status);
    let phrases = [
        "0:00:00.400 10 Dropout No usable metadata comes for 0.200 s.",
        "The metadata stops 0.400 s before the audio ends.",
        "Channels and frames count from 0.",
    ];
    assert_says(&page, "timeline", &phrases);
    assert_says(&page, "verdict", &["2 dropouts"]);
    assert_says(&page, "room", &["Helicopter −0.50, 0.50 1.00 moves"]);
}

#[test]
fn a_change_a_lost_frame_and_damage_in_rdd6_are_each_placed() {
    let quieter = Document::from_xml(&PROGRAMME.replace(">-23<", ">-30<")).unwrap();
    let mut all = frames(50);
    all.extend(quieter.playout().take(75).skip(50));
    let mut bytes: Vec<_> = all.iter().map(|frame| frame.to_bytes().unwrap()).collect();
    bytes[60][20] ^= 0xff;
    let scratch = Scratch::new();
    let page = report(&scratch.write("in", bytes.concat()), &[], 1);
    let phrases = [
        "0:00:02.000 50 Change Programme 0 dialnorm (dB): -23 → -30",
        "0:00:02.400 60 Damage",
        "0:00:02.400 60 Dropout The frame count skips 1 frame",
    ];
    assert_says(&page, "timeline", &phrases);
    assert_says(&page, "programmes", &["Evening News", "Dialnorm −23 dB"]);
    assert_says(&page, "findings", &["RDD 6, clause 5.1.1", "Remedy Look for a cut"]);
}

#[test]
fn a_dropout_in_mxf_is_placed_by_its_frames() {
    const AUDIO_METADATA: [u8; 2] = [0x45, 1];
    const CAPTIONS: [u8; 2] = [0x61, 1];
    let mut file = mxf::with_rdd6(12);
    let pictures: Vec<_> = memchr::memmem::find_iter(&file, &[7; 300]).collect();
    for at in pictures[4]..pictures[9] {
        if file[at..at + 2] == AUDIO_METADATA {
            file[at..at + 2].copy_from_slice(&CAPTIONS);
        }
    }
    let page = report(&Scratch::new().write("in", file), &[], 1);
    let phrases = ["Frame, counted from 0", "4 Dropout No usable metadata comes for 5 frames."];
    assert_says(&page, "timeline", &phrases);
}

#[test]
fn what_cannot_be_measured_passes_and_says_why() {
    let scratch = Scratch::new();
    let dolby_e = scratch.write("dolby-e", with_dolby_e(5, 23));
    let coded = "the audio is coded";
    let cases = [
        (dolby_e, &["--pcm", "s24le,2"][..], coded),
        (ac3::encoded(&scratch, "in.ac3", 5, ""), &[], coded),
        (project_file("examples/scene.mhas"), &[], coded),
        (programme_file(), &[], "the file has no PCM"),
        (drama_file(), &[], "the file has no PCM"),
    ];
    for (file, options, reason) in cases {
        let page = report(&file, options, 0);
        assert_says(&page, "verdict", &["0 dropouts", &format!("Loudness, since {reason}")]);
        assert_says(&page, "loudness", &[reason]);
    }
}

#[test]
fn a_profile_gives_its_findings_with_their_own_remedies() {
    let file = drama_file();
    let validation = audiometa(&["validate", &file, "--profile", "atmos", "--json"]).expect(1);
    let words = section(&report(&file, &["--profile", "atmos"], 1), "findings");
    let words = words.replace("&quot;", "\"").replace("&#39;", "'").to_lowercase();
    for finding in validation.json()["findings"].as_array().unwrap() {
        for key in ["clause", "message", "remedy"] {
            assert!(words.contains(&finding[key].as_str().unwrap().to_lowercase()), "{finding}");
        }
    }
    let page = report(&programme_file(), &["--profile", "atmos"], 1);
    assert_says(&page, "findings", &["no ADM found", "Deliver a master with ADM"]);
}

#[test]
fn a_file_without_metadata_gets_a_page_and_does_not_pass() {
    let scratch = Scratch::new();
    let page = report(&scratch.write("in", [0; 6000]), &["--pcm", "s24le,2", "--channel", "1"], 1);
    assert_says(&page, "verdict", &["No audio metadata found", "channel 1 (counted from 0)"]);
}

#[test]
fn a_failure_leaves_every_file_as_it_was() {
    let scratch = Scratch::new();
    let [unusable, old, first, second] =
        [("in", "nothing"), ("old.html", "old"), ("a.html", DRAMA), ("b.xml", DRAMA)]
            .map(|(name, content)| scratch.write(name, content));
    audiometa(&["report", &unusable, &old]).expect(2);
    audiometa(&["report", &first, &old, "--tolerance", "NaN"]).expect(2);
    audiometa(&["report", &first, &first]).expect(2);
    audiometa(&["report", &first, &second]).expect(2);
    assert_eq!(scratch.read("old.html"), b"old");
    assert!(
        scratch.read("a.html") == DRAMA.as_bytes() && scratch.read("b.xml") == DRAMA.as_bytes()
    );
    assert_eq!(std::fs::read_dir(scratch.folder()).unwrap().count(), 4);
    audiometa(&["report", &first, &old]).expect(0);
    assert!(scratch.read("old.html").starts_with(b"<!DOCTYPE html>"));
}

#[test]
fn hostile_texts_make_no_element_in_chromium() {
    let scratch = Scratch::new();
    let in_xml = HOSTILE.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    let mut xml = drama_declaring(-40.0);
    for text in ["The Harbour", "Gull", "Waves", "APR_1002", "AC_00031001", "ITU-R_BS.2076-1"] {
        xml = xml.replace(text, &format!("{in_xml}{text}"));
    }
    let file = scratch.path("<img id=evil src=x>'.wav");
    std::fs::rename(master(&scratch, &xml), &file).unwrap();
    let page = report(&file, &[], 1);
    let document = in_chromium(&scratch, &page);
    // Chromium writes `<` in a text as `&lt;`, so every `<` left starts a tag.
    for tag in ["<img", "<script"] {
        assert!(!document.contains(tag), "{document}");
    }
    assert_eq!(document.matches("<svg").count(), page.matches("<svg").count());
    assert_eq!(document.matches("<section").count(), 6);
    let as_text = HOSTILE.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    assert!(document.contains(&format!("<td>{as_text}The Harbour</td>")), "{document}");
    assert!(document.contains("<h1>&lt;img id=evil src=x&gt;'.wav</h1>"));
}

#[test]
fn hostile_names_in_pmd_and_rdd6_stay_text() {
    let scratch = Scratch::new();
    for (xml, name) in [(MIX, "Helicopter"), (MIX, ">English"), (PROGRAMME, "Evening News")] {
        let hostile = name.replace(name.trim_start_matches('>'), "&lt;img src=x&gt;");
        let page = report(&scratch.write("in", xml.replace(name, &hostile)), &[], 0);
        assert!(page.contains("&lt;img src=x&gt;") && !page.contains("<img"), "{name}");
    }
}
