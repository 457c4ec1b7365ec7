//! A playout application: it changes the metadata at a programme boundary, and reads the typed
//! meta where the video leaves.
//!
//! Run it with `cargo run --example playout`.

use std::error::Error;
use std::sync::Mutex;

use gst::prelude::*;
use gstaudiometa::meta::Rdd6Meta;

const PROGRAMME: &str = include_str!("programme.xml");
const ADVERT: &str = include_str!("advert.xml");
const BOUNDARY: gst::ClockTime = gst::ClockTime::from_seconds(2);

fn main() -> Result<(), Box<dyn Error>> {
    gst::init()?;
    gstaudiometa::plugin_register_static()?;
    let pipeline = gst::parse::launch(
        "videotestsrc num-buffers=100 ! video/x-raw,framerate=25/1 \
         ! vancmetainsert name=inserter sdid=2 ! vancmetaextract ! fakesink name=output",
    )?;
    let pipeline = pipeline.downcast::<gst::Pipeline>().map_err(|_| "not a pipeline")?;
    let inserter = pipeline.by_name("inserter").ok_or("no inserter")?;
    inserter.set_property("document", PROGRAMME);

    // A document set from a probe on the inserter's input applies to that very frame.
    inserter.sink_pads()[0].add_probe(gst::PadProbeType::BUFFER, |pad, info| {
        if info.buffer().and_then(|buffer| buffer.pts()) < Some(BOUNDARY) {
            return gst::PadProbeReturn::Ok;
        }
        pad.parent().inspect(|inserter| inserter.set_property("document", ADVERT));
        gst::PadProbeReturn::Remove
    });

    let output = pipeline.by_name("output").ok_or("no output")?;
    let shown = Mutex::default();
    output.sink_pads()[0].add_probe(gst::PadProbeType::BUFFER, move |_, info| {
        if let (Some(buffer), Ok(mut shown)) = (info.buffer(), shown.lock()) {
            print_changes(buffer, &mut shown);
        }
        gst::PadProbeReturn::Ok
    });

    pipeline.set_state(gst::State::Playing)?;
    let ends = [gst::MessageType::Eos, gst::MessageType::Error];
    let end = pipeline.bus().and_then(|bus| bus.timed_pop_filtered(None, &ends));
    pipeline.set_state(gst::State::Null)?;
    match end.as_ref().map(|message| message.view()) {
        Some(gst::MessageView::Error(error)) => Err(error.error().into()),
        _ => Ok(()),
    }
}

fn print_changes(buffer: &gst::Buffer, shown: &mut Vec<(u8, i8)>) {
    let Some(Ok(state)) = Rdd6Meta::all(buffer).next().map(|meta| meta.state()) else { return };
    let levels = state.programs.iter().filter_map(|each| Some((each.id, each.audio?.dialnorm)));
    let levels: Vec<_> = levels.collect();
    if levels != *shown {
        for (id, dialnorm) in &levels {
            println!("{:.2} programme {id}: dialnorm {dialnorm} dB", buffer.pts().display());
        }
        *shown = levels;
    }
}
