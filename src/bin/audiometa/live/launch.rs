//! `audiometa launch`: the user's own pipeline.

use std::path::Path;

use gst::prelude::*;

use super::arguments::Launch;
use super::event::Stream;
use super::line::{Printer, on_one_line};
use super::messages;
use super::session::{self, Session};
use crate::files::Failure;

pub fn launch(arguments: &Launch) -> Result<bool, Failure> {
    match run(arguments) {
        Ok(()) => Ok(true),
        Err(cause) => Err(Failure::unusable(Path::new("launch"), on_one_line(&cause))),
    }
}

fn run(arguments: &Launch) -> Result<(), String> {
    session::init()?;
    let pipeline = parse(&arguments.pipeline)?;
    let mut session = Session::new(&pipeline, Printer { is_json: arguments.json, is_live: false })?;
    session.play(|message| {
        let name = message.src().map(|element| element.name().into());
        messages::to_event(message, Stream { name, serial: 0 })
    });
    let outcome = run_to_end(&mut session);
    session.close();
    outcome
}

fn parse(words: &[String]) -> Result<gst::Pipeline, String> {
    let parsed = match words {
        // `launchv` would take a whole pipeline in quotes for the name of one element.
        [whole] => gst::parse::launch(whole),
        _ => gst::parse::launchv(&words.iter().map(String::as_str).collect::<Vec<_>>()),
    };
    let element = parsed.map_err(|error| format!("the pipeline cannot be built: {error}"))?;
    element.downcast().or_else(|element: gst::Element| {
        let pipeline = gst::Pipeline::new();
        pipeline.add(&element).map_err(|error| error.to_string())?;
        Ok(pipeline)
    })
}

fn run_to_end(session: &mut Session) -> Result<(), String> {
    let mut is_finishing = false;
    while session.step()? {
        if session.should_stop() && !is_finishing {
            is_finishing = true;
            // A muxer writes its sizes and its index only at the end of the stream.
            session.in_background(|pipeline| _ = pipeline.send_event(gst::event::Eos::new()));
        }
    }
    Ok(())
}
