use super::adm::cases;
use super::{beside, read, read_json, vectors};
use crate::support::Scratch;
use crate::support::adm::{chunk, distance, floats, quiet_noise, rendered, samples};
use crate::support::command::audiometa;
use crate::support::pipeline::run;

/// Inputs, layouts, and what the EBU ADM Renderer made of them.
fn references() -> Vec<(String, String, String)> {
    let (index, mut all) = (&vectors("adm/render", "index.json")[0], Vec::new());
    let path = |name: &serde_json::Value| beside(index, "index.json", name.as_str().unwrap());
    for case in read_json(index).as_array().unwrap() {
        all.extend(
            case["outputs"]
                .as_object()
                .unwrap()
                .iter()
                .map(|(layout, output)| (path(&case["input"]), layout.clone(), path(output))),
        );
    }
    all.extend(
        super::other_projects_vectors("adm/real", "_0_5_0.wav")
            .into_iter()
            .map(|output| (beside(&output, "_0_5_0.wav", ".wav"), "0+5+0".into(), output)),
    );
    all
}

#[test]
fn the_element_renders_as_the_command_does() {
    for (input, layout, _) in references().into_iter().filter(|(_, layout, _)| layout == "4+5+0") {
        let run = run(&format!(
            "filesrc location={input} ! bw64parse ! audiometarender layout={layout} ! fakesink name=out"
        ));
        assert!(
            distance(&floats(&run.take_buffers()), &rendered(&input, &layout, &[])) <= 0.51,
            "{input}"
        );
    }
}

#[test]
fn renderings_are_those_of_the_reference() {
    for (input, layout, output) in references() {
        let (found, expected) = (rendered(&input, &layout, &[]), samples(&read(&output)));
        // HOA may be off by -60 dB of the reference's peak.
        let peak = distance(&expected, &vec![0.0; expected.len()]);
        let allowed = if input.contains("hoa") { peak / 1e3 } else { 2.0 };
        assert!(
            distance(&found, &expected) <= allowed,
            "{output}: {}",
            distance(&found, &expected)
        );
    }
}

with_vectors! {
    fn reported_files_give_their_stated_output() {
        for (file, case) in
            cases("adm/reported").into_iter().filter(|(_, case)| case["stereo_out"].is_array())
        {
            let level: Vec<_> = case["stereo_out"]
                .as_array()
                .unwrap()
                .iter()
                .map(|level| level.as_f64().unwrap())
                .collect();
            assert!(distance(&rendered(&file, "0+2+0", &[]), &level.repeat(480)) < 3.2, "{file}");
        }
        let scratch = Scratch::new();
        let refusal = audiometa(&[
            "render",
            &vectors("adm/reported", "axml_without_chna.wav")[0],
            &scratch.path("out.wav"),
        ])
        .expect(2);
        assert!(refusal.stderr.contains("chna chunk is missing"));
    }

    fn masters_sound_the_same_once_conformed_or_made_beds() {
        let scratch = Scratch::new();
        // The Atmos masters are silent, so they get noise.
        let masters =
            ["protools_atmos_cut.wav", "atmos_sample_0.wav", "ear_test_bwf.wav"].map(|name| {
                let mut file = read(&vectors("adm/real", name)[0]);
                let (start, size) = chunk(&file, "data")
                    .map(|data| (data.as_ptr().addr() - file.as_ptr().addr(), data.len()))
                    .unwrap();
                file[start..][..size].copy_from_slice(&quiet_noise(size / 3));
                scratch.write(name, file)
            });
        let inputs = references()
            .into_iter()
            .map(|(input, ..)| input)
            .chain(masters)
            .collect::<std::collections::BTreeSet<_>>();
        for (input, types) in inputs.iter().flat_map(|input| [(input, "dmohb"), (input, "d")]) {
            let outcome = audiometa(&[
                "conform",
                input,
                &scratch.path("out.wav"),
                "--profile",
                &format!("urn:ebu:tech:3392:1.0:4:{types}"),
            ]);
            assert!(
                outcome.status < 2 && !outcome.stdout.contains("3392 1.4"),
                "{input}: {}{}",
                outcome.stdout,
                outcome.stderr
            );
            let [before, after] =
                [input, &scratch.path("out.wav")].map(|file| rendered(file, "4+5+0", &[]));
            assert!(distance(&before, &after) <= 1.0, "{input} as {types}");
        }
    }

    fn matrices_and_binaural_become_beds() {
        let scratch = Scratch::new();
        let (document, master) =
            (&vectors("adm/tech3392", "/base_dmhb.xml")[0], scratch.path("master.wav"));
        let channels = crate::support::audio::caps("S24LE", 32);
        run(&format!(
            "audiotestsrc wave=pink-noise volume=0.05 num-buffers=20 ! {channels} ! bw64mux location={document} ! filesink location={master}"
        ));
        let outcome = audiometa(&[
            "conform",
            &master,
            &scratch.path("out.wav"),
            "--profile",
            "urn:ebu:tech:3392:1.0:4:d",
        ]);
        assert!(
            ["matrix", "binaural", "rendered to 4+5+0"]
                .iter()
                .all(|step| outcome.stderr.contains(step)),
            "{}",
            outcome.stderr
        );
        assert!(
            !outcome.stdout.contains("3392 1.4") && !outcome.stdout.contains("3392 2.1"),
            "{}",
            outcome.stdout
        );
        assert!(
            distance(
                &rendered(&master, "4+5+0", &[]),
                &rendered(&scratch.path("out.wav"), "4+5+0", &[])
            ) < 0.1
        );
        audiometa(&[
            "conform",
            &master,
            &scratch.path("out.wav"),
            "--profile",
            "urn:ebu:tech:3392:1.0:4:o",
        ])
        .expect(2);
    }
}
