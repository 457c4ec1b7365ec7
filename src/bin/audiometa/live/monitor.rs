//! Remembers what each stream last said, and words what is news.

use std::collections::BTreeMap;

use gstaudiometa::carriage::st337::{Lane, Mode};
use gstaudiometa::meta;

use super::differences::{self, Difference};
use super::event::Sighting;
use super::line::{Kind, Line};

/// The differences that a line of text spells out. JSON has the rest too.
const LISTED_DIFFERENCES: usize = 8;

/// The stream's name, the format's title, and the SDID.
type Key = (Option<String>, &'static str, Option<u64>);

#[derive(Default)]
pub struct Monitor {
    present: BTreeMap<Key, Sighting>,
    pub has_found_metadata: bool,
}

impl Monitor {
    pub fn take(&mut self, sighting: Sighting) -> Option<Line> {
        let key = (sighting.stream.name.clone(), sighting.title, number(&sighting, "sdid"));
        if sighting.event == meta::Event::Lost {
            return self.present.remove(&key).map(|known| loss(&known, sighting.running_time));
        }
        self.has_found_metadata = true;
        let line = match self.present.get(&key) {
            Some(known) => change(known, &sighting),
            None => Some(line_about(&sighting, Kind::Acquired, &sighting.summary)),
        };
        self.present.insert(key, sighting);
        line
    }

    /// Loses the metadata that `is_gone` picks.
    pub fn lose(
        &mut self,
        running_time: Option<gst::ClockTime>,
        is_gone: impl Fn(&Sighting) -> bool,
    ) -> Vec<Line> {
        let gone = self.present.extract_if(.., |_, known| is_gone(known));
        gone.map(|(_, known)| loss(&known, running_time)).collect()
    }
}

fn loss(known: &Sighting, running_time: Option<gst::ClockTime>) -> Line {
    let text = format!("it was {}", known.summary);
    Line { running_time, ..line_about(known, Kind::Lost, &text) }
}

fn change(old: &Sighting, new: &Sighting) -> Option<Line> {
    let mut differences = differences::between(&old.state, &new.state);
    let mut put_first = |news| differences.insert(0, Difference { item: String::new(), news });
    if place(old) != place(new) {
        put_first(format!("before, it was{}", place(old)));
    } else if let (Some(before), Some(after)) = (number(old, "word-bits"), number(new, "word-bits"))
        && before != after
    {
        put_first(format!("word size from {before} to {after} bits"));
    }
    if differences.is_empty() {
        return None;
    }
    let listed = differences.len().min(LISTED_DIFFERENCES);
    let mut text = differences::in_one_line(&differences[..listed]);
    if listed < differences.len() {
        text += &format!(", and more; it is now {}", new.summary);
    }
    let phrases: Vec<_> = differences.iter().map(Difference::to_string).collect();
    Some(line_about(new, Kind::Changed, &text).with("changes", phrases))
}

fn line_about(sighting: &Sighting, kind: Kind, news: &str) -> Line {
    let subject = format!("{}{}", sighting.title, place(sighting));
    // The summary of AC-3 starts with the name of its codec.
    let is_named = kind == Kind::Acquired && sighting.format == "ac3";
    let text = if is_named { news.to_owned() } else { format!("{subject}: {news}") };
    let mut line = Line::new(kind, sighting.running_time, sighting.stream.name.clone(), text)
        .with("format", sighting.format.as_str());
    for (name, value) in &sighting.carriage {
        line = line.with(&name.replace('-', "_"), value.clone());
    }
    line.with("summary", sighting.summary.as_str()).with("state", sighting.state.clone())
}

/// Where in its stream the metadata travels, as words to follow its title.
fn place(sighting: &Sighting) -> String {
    let word = |name| sighting.carriage.get(name).and_then(|value| value.as_str());
    if let Some(channel) = number(sighting, "channel") {
        let mode = if word("mode") == Some("pair") { Mode::Pair } else { Mode::Single };
        return format!(" on {}", Lane { channel: channel as usize, mode });
    }
    let (Some(sdid), Some(line)) = (number(sighting, "sdid"), number(sighting, "line")) else {
        return String::new();
    };
    match word("audio-pair") {
        None | Some("none") => format!(" on line {line} with SDID {sdid}"),
        Some(pair) => format!(" on line {line} with SDID {sdid}, for channels {pair} (from 1)"),
    }
}

fn number(sighting: &Sighting, field: &str) -> Option<u64> {
    sighting.carriage.get(field)?.as_u64()
}
