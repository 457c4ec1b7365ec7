//! One line of output, as text or as JSON.

use std::io::{self, Write};

use serde_json::{Map, Value, json};

/// The column of the time, for a stream without timestamps.
const NO_TIME: &str = "--:--:--.---";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Acquired,
    Changed,
    Lost,
    Alarm,
    Unread,
    Note,
    Finding,
    Repair,
    Loudness,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Acquired => "acquired",
            Self::Changed => "changed",
            Self::Lost => "lost",
            Self::Alarm => "alarm",
            Self::Unread => "unread",
            Self::Note => "note",
            Self::Finding => "finding",
            Self::Repair => "repair",
            Self::Loudness => "loudness",
        }
    }
}

pub struct Line {
    pub kind: Kind,
    pub running_time: Option<gst::ClockTime>,
    pub stream: Option<String>,
    pub text: String,
    /// What only JSON has.
    pub details: Map<String, Value>,
}

impl Line {
    pub fn new(
        kind: Kind,
        running_time: Option<gst::ClockTime>,
        stream: Option<String>,
        text: impl Into<String>,
    ) -> Self {
        Self { kind, running_time, stream, text: text.into(), details: Map::new() }
    }

    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.details.insert(name.into(), value.into());
        self
    }
}

pub struct Printer {
    pub is_json: bool,
    /// A live feed has no start to count from, so its lines have the time of day.
    pub is_live: bool,
}

impl Printer {
    pub fn print(&self, line: Line) -> io::Result<()> {
        let text = if self.is_json { self.json(line) } else { self.text(line) };
        let mut output = io::stdout().lock();
        writeln!(output, "{}", on_one_line(&text))?;
        output.flush()
    }

    fn text(&self, line: Line) -> String {
        let time = if self.is_live { now("") } else { line.running_time.map(position) };
        let stream = line.stream.map(|name| format!("{name}: ")).unwrap_or_default();
        let time = time.as_deref().unwrap_or(NO_TIME);
        format!("{time}  {:<8}  {stream}{}", line.kind.name(), line.text)
    }

    fn json(&self, line: Line) -> String {
        let mut fields = Map::new();
        if self.is_live {
            fields.insert("time".into(), json!(now("%:z").map(|time| time.replace(' ', "T"))));
        }
        fields
            .insert("running_time".into(), json!(line.running_time.map(|time| time.seconds_f64())));
        fields.insert("event".into(), line.kind.name().into());
        fields.insert("stream".into(), json!(line.stream));
        fields.insert("text".into(), on_one_line(&line.text).into());
        for (name, value) in line.details {
            fields.entry(name).or_insert(value);
        }
        Value::Object(fields).to_string()
    }
}

fn position(time: gst::ClockTime) -> String {
    let (minutes, seconds) = (time.minutes() % 60, time.seconds() % 60);
    format!("{:02}:{minutes:02}:{seconds:02}.{:03}", time.hours(), time.mseconds() % 1000)
}

/// The local date and time to the millisecond, followed by `zone` in the notation of strftime.
fn now(zone: &str) -> Option<String> {
    let now = glib::DateTime::now_local().ok()?;
    let milliseconds = now.microsecond() / 1000;
    Some(now.format(&format!("%F %T.{milliseconds:03}{zone}")).ok()?.into())
}

/// Takes out what would let a stream's texts forge a line or steer the terminal.
pub fn on_one_line(text: &str) -> String {
    let mut clean = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\n' | '\r' | '\t' | '\u{2028}' | '\u{2029}' => clean.push(' '),
            // These reverse the direction of the text after them.
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {}
            _ if character.is_control() => {}
            _ => clean.push(character),
        }
    }
    clean
}
