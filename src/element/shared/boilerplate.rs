//! The parts of a GObject subclass that are the same in every element.

use gst::prelude::*;
use gst::subclass::prelude::*;

/// Declares an element's public type `$wrapper` over `imp::$wrapper`, and its `register`.
macro_rules! element {
    ($wrapper:ident $(: $base:ty)?, $factory:literal, $rank:ident) => {
        glib::wrapper! {
            pub struct $wrapper(ObjectSubclass<imp::$wrapper>) @extends $($base,)? gst::Element, gst::Object;
        }

        fn register_element(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
            let type_ = <$wrapper as glib::prelude::StaticType>::static_type();
            gst::Element::register(Some(plugin), $factory, gst::Rank::$rank, type_)
        }
    };
}

/// Implements `ElementImpl::metadata` and `ElementImpl::pad_templates`.
macro_rules! describe {
    ($name:literal, $class:literal, $description:literal, [$($template:expr),+ $(,)?]) => {
        fn metadata() -> Option<&'static gst::subclass::ElementMetadata> {
            static METADATA: once_cell::sync::Lazy<gst::subclass::ElementMetadata> =
                once_cell::sync::Lazy::new(|| {
                    let author = "The audiometa developers";
                    gst::subclass::ElementMetadata::new($name, $class, $description, author)
                });
            Some(&METADATA)
        }

        fn pad_templates() -> &'static [gst::PadTemplate] {
            static TEMPLATES: once_cell::sync::Lazy<Vec<gst::PadTemplate>> =
                once_cell::sync::Lazy::new(|| vec![$($template),+]);
            &TEMPLATES
        }
    };
}

/// The constants of a `BaseTransformImpl` that works on its input buffers, without copying them.
macro_rules! in_place {
    () => {
        const MODE: gst_base::subclass::BaseTransformMode =
            gst_base::subclass::BaseTransformMode::AlwaysInPlace;
        const PASSTHROUGH_ON_SAME_CAPS: bool = false;
        const TRANSFORM_IP_ON_PASSTHROUGH: bool = false;
    };
}

pub(crate) use {describe, element, in_place};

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
    chain: fn(&E, gst::Buffer) -> Result<gst::FlowSuccess, gst::FlowError>,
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
    chain: fn(&E, gst::Buffer) -> Result<gst::FlowSuccess, gst::FlowError>,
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

/// Deactivates a request pad and takes it off its element.
pub fn remove_pad(pad: &gst::Pad) {
    let _ = pad.set_active(false);
    if let Some(element) = pad.parent_element() {
        let _ = element.remove_pad(pad);
    }
}
