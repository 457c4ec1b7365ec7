//! Holds today's interface against `interface.txt`.

use std::collections::BTreeSet;

use gstaudiometa::meta::ancillary;

use super::{arguments, data_file, elements, fields, write_todays};

/// Lines that each state one thing a user may rely on.
pub type Facts = BTreeSet<String>;

/// Stands between a pad and one structure of its caps.
pub const CAPS: &str = " caps ";

#[test]
fn every_released_fact_still_holds() {
    crate::support::init();
    let mut today = Facts::new();
    elements::describe(&mut today);
    fields::describe(&mut today);
    arguments::describe(&mut today);
    let text: String = today.iter().map(|fact| format!("{fact}\n")).collect();
    let written = write_todays("interface.txt", &text);

    let released = std::fs::read_to_string(data_file("interface.txt")).unwrap();
    assert!(!released.is_empty() && released.lines().is_sorted(), "sort it with LC_ALL=C");
    let lost: Vec<_> =
        released.lines().filter(|fact| applies_here(fact) && !holds(fact, &today)).collect();
    assert!(
        lost.is_empty(),
        "lost or changed:\n{}\n\nToday's facts are in {}",
        lost.join("\n"),
        written.display()
    );
}

#[test]
fn caps_may_widen_but_not_narrow() {
    crate::support::init();
    let today = Facts::from(["pad a caps meta/x-klv, rate=(int)[ 1, 9 ]".to_owned()]);
    assert!(holds("pad a caps meta/x-klv, rate=(int)[ 2, 8 ]", &today));
    assert!(!holds("pad a caps meta/x-klv, rate=(int)[ 1, 10 ]", &today));
    assert!(!holds("pad a caps meta/x-klv", &today));
    assert!(!holds("pad b caps meta/x-klv, rate=(int)2", &today));
}

/// Two parts of the interface depend on the build's features and on the GStreamer that runs it.
fn applies_here(fact: &str) -> bool {
    if fact.starts_with("element audiometaoverlay ") {
        return cfg!(feature = "overlay");
    }
    if fact.starts_with("meta GstAudiometaAncillaryMeta") {
        return !ancillary::is_native();
    }
    true
}

fn holds(fact: &str, today: &Facts) -> bool {
    if today.contains(fact) {
        return true;
    }
    let Some((pad, released)) = fact.split_once(CAPS) else { return false };
    let mut accepted = gst::Caps::new_empty();
    for other in today {
        if let Some((other_pad, caps)) = other.split_once(CAPS)
            && other_pad == pad
        {
            accepted.merge(caps.parse().unwrap());
        }
    }
    released.parse::<gst::Caps>().unwrap().is_subset(&accepted)
}
