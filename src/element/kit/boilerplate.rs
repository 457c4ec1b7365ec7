//! The parts of a GObject subclass that are the same in every element.

use gst::prelude::*;
use gst::subclass::ElementMetadata;
use gst::subclass::prelude::*;

use super::{Flow, report};

/// Registers an element, and its debug category of the same name.
pub fn register<E: IsA<gst::Element>>(
    plugin: &gst::Plugin,
    name: &str,
    rank: gst::Rank,
) -> Result<(), glib::BoolError> {
    gst::Element::register(Some(plugin), name, rank, E::static_type())?;
    let class = glib::Class::<gst::Element>::from_type(E::static_type());
    report::debug_category(name, class.as_ref().and_then(|class| class.metadata("long-name")));
    Ok(())
}

pub fn metadata(name: &str, class: &str, description: &str) -> ElementMetadata {
    ElementMetadata::new(name, class, description, "The audiometa developers")
}

pub fn sink(caps: &gst::Caps) -> gst::PadTemplate {
    template("sink", gst::PadDirection::Sink, gst::PadPresence::Always, caps)
}

pub fn src(caps: &gst::Caps) -> gst::PadTemplate {
    template("src", gst::PadDirection::Src, gst::PadPresence::Always, caps)
}

pub fn request_sink(name: &str, caps: &gst::Caps) -> gst::PadTemplate {
    template(name, gst::PadDirection::Sink, gst::PadPresence::Request, caps)
}

pub fn request_src(name: &str, caps: &gst::Caps) -> gst::PadTemplate {
    template(name, gst::PadDirection::Src, gst::PadPresence::Request, caps)
}

/// An aggregator's `src`, or one of its request sinks.
pub fn aggregator_pad(name: &str, caps: &gst::Caps) -> gst::PadTemplate {
    let (direction, presence) = match name {
        "src" => (gst::PadDirection::Src, gst::PadPresence::Always),
        _ => (gst::PadDirection::Sink, gst::PadPresence::Request),
    };
    let template = gst::PadTemplate::with_gtype(
        name,
        direction,
        presence,
        caps,
        gst_base::AggregatorPad::static_type(),
    );
    template.expect("the name and caps are constants")
}

fn template(
    name: &str,
    direction: gst::PadDirection,
    presence: gst::PadPresence,
    caps: &gst::Caps,
) -> gst::PadTemplate {
    gst::PadTemplate::new(name, direction, presence, caps).expect("the name and caps are constants")
}

/// The `sink` and `src` pads of a parser, calling its methods.
pub fn parser_pads<E: ElementImpl>(
    class: &glib::Class<gst::Element>,
    chain: fn(&E, gst::Buffer) -> Flow,
    sink_event: fn(&E, gst::Event) -> bool,
    src_event: fn(&E, gst::Event) -> bool,
    src_query: fn(&E, &mut gst::QueryRef) -> bool,
) -> (gst::Pad, gst::Pad) {
    let (sink, src) = parser_builders(class, chain, sink_event, src_event, src_query);
    (sink.build(), src.build())
}

/// As [`parser_pads`], for a parser that has more to set.
pub fn parser_builders<E: ElementImpl>(
    class: &glib::Class<gst::Element>,
    chain: fn(&E, gst::Buffer) -> Flow,
    sink_event: fn(&E, gst::Event) -> bool,
    src_event: fn(&E, gst::Event) -> bool,
    src_query: fn(&E, &mut gst::QueryRef) -> bool,
) -> (gst::PadBuilder<gst::Pad>, gst::PadBuilder<gst::Pad>) {
    let pad = |name| {
        gst::Pad::builder_from_template(
            &class.pad_template(name).expect("the class has the template"),
        )
    };
    let sink = pad("sink")
        .flags(gst::PadFlags::ACCEPT_TEMPLATE | gst::PadFlags::ACCEPT_INTERSECT)
        .chain_function(move |_, parent, buffer| {
            E::catch_panic_pad_function(
                parent,
                || Err(gst::FlowError::Error),
                |imp| chain(imp, buffer),
            )
        })
        .event_function(move |_, parent, event| {
            E::catch_panic_pad_function(parent, || false, |imp| sink_event(imp, event))
        });
    let src = pad("src")
        .flags(gst::PadFlags::FIXED_CAPS)
        .event_function(move |_, parent, event| {
            E::catch_panic_pad_function(parent, || false, |imp| src_event(imp, event))
        })
        .query_function(move |_, parent, query| {
            E::catch_panic_pad_function(parent, || false, |imp| src_query(imp, query))
        });
    (sink, src)
}

pub fn add_pads(element: &impl IsA<gst::Element>, pads: [&gst::Pad; 2]) {
    for pad in pads {
        element.add_pad(pad).expect("a new element has no pad of this name");
    }
}

/// Registers a typefinder that shows `recognises` as much of a stream's start as it can get.
pub fn typefinder(
    plugin: &gst::Plugin,
    name: &'static str,
    rank: gst::Rank,
    extension: &str,
    most: u32,
    recognises: fn(&[u8]) -> Option<gst::TypeFindProbability>,
) -> Result<(), glib::BoolError> {
    gst::TypeFind::register(
        Some(plugin),
        name,
        rank,
        Some(extension),
        Some(&super::caps::named(name)),
        move |find| {
            let length = find.length().map_or(most, |length| length.min(most.into()) as u32);
            let mut sizes = std::iter::successors(Some(length), |size| {
                Some(size / 2).filter(|&half| half >= 64)
            });
            if let Some(probability) =
                sizes.find_map(|size| find.peek(0, size).map(recognises)).flatten()
            {
                find.suggest(probability, &super::caps::named(name));
            }
        },
    )
}

/// Adds what an element holds back to upstream's answer.
pub fn add_latency(query: &mut gst::query::Latency, held: gst::ClockTime) {
    let (is_live, min, max) = query.result();
    query.set(is_live, min.saturating_add(held), max.opt_saturating_add(held));
}

/// Takes cropping out of downstream's answer to an allocation query, so that upstream gives whole
/// pictures of the size in the caps.
pub fn refuse_crop_meta(query: &mut gst::QueryRef) {
    if let gst::QueryViewMut::Allocation(allocation) = query.view_mut() {
        while let Some(index) = allocation.find_allocation_meta::<gst_video::VideoCropMeta>() {
            allocation.remove_nth_allocation_meta(index);
        }
    }
}

/// Deactivates a request pad and takes it off its element.
pub fn remove_pad(pad: &gst::Pad) {
    let _ = pad.set_active(false);
    if let Some(element) = pad.parent_element() {
        let _ = element.remove_pad(pad);
    }
}
