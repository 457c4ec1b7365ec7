use gstaudiometa::format::ac3::DrcProfile;
use gstaudiometa::format::rdd6::Frame;
use serde_json::json;

use super::{assert_holds, beside, read, read_json, vectors};
use crate::support::command::audiometa;
use crate::support::pipeline::run;
use crate::support::{Scratch, bytes_of};

with_vectors! {
    fn every_frame_dumps_to_its_expected_codes() {
        for file in vectors("rdd6/dolby-e", ".wav") {
            let dump = audiometa(&["dump", &file]).expect(0).lines();
            assert_holds(
                &json!({"frames": dump}),
                &read_json(&beside(&file, ".wav", ".expected.json")),
                &file,
            );
        }
        for file in vectors("rdd6/dolby-e", ".dde") {
            let mut expected = read_json(&beside(&file, ".dde", ".expected.json"));
            // A bare file has no gaps, so its bursts lie elsewhere.
            expected["frames"]
                .as_array_mut()
                .unwrap()
                .iter_mut()
                .for_each(|frame| _ = frame.as_object_mut().unwrap().remove("sample"));
            assert_holds(
                &json!({"frames": audiometa(&["dump", &file]).expect(0).lines()}),
                &expected,
                &file,
            );
        }
    }

    fn the_recipe_feeds_vanc() {
        let scratch = Scratch::new();
        let recording = &vectors("rdd6/dolby-e", "timecode_25fps.wav")[0];
        scratch.write("e.wav", read(recording));
        crate::docs::shell(&scratch, &crate::docs::recipes_for_recordings().concat());
        let video = scratch.path("e.v210");
        let extract = "rawvideoparse format=v210 width=1920 height=1080 ! vancmetaextract name=x x.meta ! fakesink name=out";
        let frames =
            bytes_of(&run(&format!("filesrc location={video} ! {extract}")).take_buffers());
        audiometa(&["convert", recording, &scratch.path("e.rdd6")]).expect(0);
        assert!(frames.starts_with(&scratch.read("e.rdd6")));
    }

    fn the_element_and_the_command_give_the_same_valid_rdd_6() {
        let scratch = Scratch::new();
        for file in vectors("rdd6/dolby-e", ".wav") {
            let frames = run(&format!(
                "filesrc location={file} ! wavparse ! dolbyeparse name=e e.meta ! fakesink name=out"
            ))
            .take_buffers();
            audiometa(&["convert", &file, &scratch.path("out.rdd6")]).expect(0);
            assert_eq!(bytes_of(&frames), read(&scratch.path("out.rdd6")), "{file}");
            audiometa(&["validate", &scratch.path("out.rdd6")]).expect(0);

            let expected = read_json(&beside(&file, ".wav", ".expected.json"));
            assert_eq!(frames.len(), expected["frames"].as_array().unwrap().len());
            let frame = Frame::parse(&frames[0].map_readable().unwrap()).unwrap();
            for (id, program) in
                (0..).zip(expected["frames"][0]["subsegments"][0]["programs"].as_array().unwrap())
            {
                let (first, second) =
                    (frame.complete(id).unwrap().essential, *frame.essential(id).unwrap());
                assert_eq!(
                    (json!(-second.dialnorm.db()), json!(second.compr.code)),
                    (program["ac3_dialnorm"].clone(), program["ac3_compr1"].clone())
                );
                assert!(
                    second.dynrng == first.dynrng
                        && !matches!(second.dynrng.profile(), None | Some(DrcProfile::Reserved(_)))
                );
            }
        }
    }
}
