//! What an operator can see of an element: its log, its nicks and the kinds of its warnings.

use gst::prelude::*;

use crate::support::Scratch;
use crate::support::audio::{mix_file, tone};
use crate::support::pipeline::{PATIENCE, Run};

#[test]
fn every_element_logs_in_its_own_category_under_its_own_name() {
    let scratch = Scratch::new();
    let mut log = String::new();
    for line in super::lifecycle::pipelines(&scratch, 5) {
        let line = line.replace("(bitmask)", "'(bitmask)'");
        log += &crate::docs::shell(
            &scratch,
            &format!("GST_DEBUG_NO_COLOR=1 GST_DEBUG='4,GST_*:0' gst-launch-1.0 -q {line} 2>&1"),
        );
    }
    for factory in factories() {
        let category = format!(" {} ", factory.name());
        assert!(
            log.lines().any(|line| line.contains(&category) && line.contains(":<")),
            "{category}"
        );
    }
}

#[test]
fn every_property_has_a_nick() {
    for factory in factories() {
        let element = factory.create().build().unwrap();
        // The nicks of a base class are not ours to choose.
        for spec in
            element.list_properties().iter().filter(|spec| spec.owner_type() == element.type_())
        {
            assert!(spec.nick().starts_with(char::is_uppercase), "{}", spec.name());
        }
    }
}

#[test]
fn a_warning_has_the_code_of_its_kind_and_names_its_counter() {
    let run = Run::new(&format!(
        "{} ! pmdinsert location={} ! pmdparse ! audiometaloudness ! audiometaconvert to=rdd6 ! fakesink",
        tone(25, 12),
        mix_file()
    ));
    run.pipeline.set_state(gst::State::Playing).unwrap();
    let mut kinds = Vec::new();
    let bus = run.pipeline.bus().unwrap();
    let wanted = [gst::MessageType::Warning, gst::MessageType::Eos];
    while let gst::MessageView::Warning(warning) =
        bus.timed_pop_filtered(PATIENCE, &wanted).unwrap().view()
    {
        let counter: String = warning.details().unwrap().get("counter").unwrap();
        kinds.push((counter, warning.error().kind::<gst::StreamError>().unwrap()));
    }
    kinds.dedup();
    assert_eq!(
        kinds,
        [
            ("losses".into(), gst::StreamError::Encode),
            ("mismatches".into(), gst::StreamError::Format)
        ]
    );
}

fn factories() -> Vec<gst::ElementFactory> {
    crate::support::init();
    let features = gst::Registry::get().features_by_plugin("audiometa");
    features.into_iter().filter_map(|feature| feature.downcast().ok()).collect()
}
