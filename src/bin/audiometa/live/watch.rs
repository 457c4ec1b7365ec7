//! `audiometa watch`: searches an input, and says when it falls silent or holds nothing.

use std::path::Path;
use std::time::Instant;

use gst::prelude::*;

use super::arguments::Watch;
use super::line::{Kind, Line, Printer, on_one_line};
use super::search::{self, Feed, Search};
use super::session::{self, Session, TICK};
use crate::files::Failure;

// Waits are counted in ticks, so that time spent on a blocked output is no silence of the input.
const TICKS_PER_SECOND: u32 = (1000 / TICK.as_millis()) as u32;

/// The same as the elements wait before they announce their metadata as lost.
const SILENCE_SECONDS: u32 = 2;

/// How long a feed delivers data before its lack of metadata is worth a line.
const SEARCH_SECONDS: u32 = 5;

pub fn watch(arguments: &Watch) -> Result<bool, Failure> {
    run(arguments).map_err(|cause| {
        let given = arguments.uri.to_string_lossy();
        // The options of an address may hold a passphrase.
        let name = match given.split_once('?') {
            Some((address, _)) if address.contains("://") => address,
            _ => &given,
        };
        Failure::unusable(Path::new(name), on_one_line(&cause))
    })
}

fn run(arguments: &Watch) -> Result<bool, String> {
    session::init()?;
    let pipeline = gst::Pipeline::new();
    let mut session = Session::new(&pipeline, Printer { is_json: arguments.json, is_live: false })?;
    let search = Search::new(session.sender());
    let feeds = search::open(&arguments.uri, &search.start_in(&pipeline))?;
    session.printer.is_live = !feeds.is_empty();
    if feeds.is_empty() {
        // With a clock, the elements would take a slow disk or a paused reader for a dead input.
        pipeline.use_clock(gst::Clock::NONE);
    }
    session.play(move |message| search.to_event(message));
    let mut watcher = Watcher {
        pipeline,
        feeds: feeds.into_iter().map(|feed| Followed { feed, silent_ticks: 0 }).collect(),
        ticks_with_data: 0,
    };
    let outcome = watcher.run(&mut session);
    session.close();
    outcome
}

struct Watcher {
    pipeline: gst::Pipeline,
    feeds: Vec<Followed>,
    ticks_with_data: u32,
}

struct Followed {
    feed: Feed,
    silent_ticks: u32,
}

impl Watcher {
    /// Returns whether all is fine.
    fn run(&mut self, session: &mut Session) -> Result<bool, String> {
        let mut last_tick = Instant::now();
        while !session.should_stop() && session.step()? {
            if last_tick.elapsed() >= TICK {
                last_tick = Instant::now();
                self.tick(session)?;
            }
        }
        self.say_if_nothing_is_found(session)?;
        Ok(session.monitor.has_found_metadata || session.is_output_closed)
    }

    fn tick(&mut self, session: &mut Session) -> Result<(), String> {
        const SILENCE_TICKS: u32 = SILENCE_SECONDS * TICKS_PER_SECOND;
        let now = self.pipeline.current_running_time();
        let mut has_data = false;
        for Followed { feed, silent_ticks } in &mut self.feeds {
            if feed.take_arrival() {
                has_data = true;
                *silent_ticks = 0;
                continue;
            }
            *silent_ticks = silent_ticks.saturating_add(1);
            if *silent_ticks == SILENCE_TICKS {
                let text = format!("no data has arrived for {SILENCE_SECONDS} s");
                feed.mark_as_silent();
                let line = Line::new(Kind::Alarm, now, feed.name.clone(), text);
                session.say(line.with("counter", "input-stopped"))?;
                session.lose(now, |known| known.is_repeated && known.stream.name == feed.name)?;
            }
        }
        self.ticks_with_data = self.ticks_with_data.saturating_add(has_data.into());
        if self.ticks_with_data == SEARCH_SECONDS * TICKS_PER_SECOND {
            self.say_if_nothing_is_found(session)?;
        }
        Ok(())
    }

    fn say_if_nothing_is_found(&self, session: &mut Session) -> Result<(), String> {
        if session.monitor.has_found_metadata {
            return Ok(());
        }
        let now = self.pipeline.current_running_time();
        session.say_once(Line::new(Kind::Note, now, None, "no audio metadata has been found"))
    }
}
