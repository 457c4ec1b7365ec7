//! The `meta` sink pad itself.

use gst::prelude::*;
use gst::subclass::prelude::*;

use super::decode::Decode;
use super::meeting::MetaInput;
use crate::element::kit::Flow;
use crate::element::kit::properties::Configured;
use crate::element::kit::report::log;

/// An element with a [`MetaInput`].
pub trait HasMetaInput: Configured {
    type Decoder: Decode;

    fn meta_input(&self) -> &MetaInput<Self::Decoder>;

    /// The pad that takes over the `meta` pad's stream, if it has no main stream to meet.
    fn diversion(&self) -> Option<gst::Pad> {
        None
    }
}

/// Adds the pad, unless the element has it.
pub fn request_pad<E: HasMetaInput>(element: &E, template: &gst::PadTemplate) -> Option<gst::Pad> {
    if element.meta_input().pad().is_some() {
        return None;
    }
    let pad = gst::Pad::builder_from_template(template)
        .flags(gst::PadFlags::ACCEPT_TEMPLATE | gst::PadFlags::ACCEPT_INTERSECT)
        .chain_function(|_, parent, buffer| {
            let on_panic = || Err(gst::FlowError::Error);
            E::catch_panic_pad_function(parent, on_panic, |element| chain(element, buffer))
        })
        .event_function(|_, parent, event| {
            E::catch_panic_pad_function(parent, || false, |element| take_event(element, event))
        })
        .query_function(|pad, parent, query| {
            !query.is_serialized() && gst::Pad::query_default(pad, parent, query)
        })
        .build();
    pad.connect_linked(|pad, _| relinked::<E>(pad));
    pad.connect_unlinked(|pad, _| relinked::<E>(pad));
    element.meta_input().adopt(&pad);
    element.obj().add_pad(&pad).ok()?;
    Some(pad)
}

fn chain(element: &impl HasMetaInput, buffer: gst::Buffer) -> Flow {
    if let Some(pad) = element.diversion() {
        return pad.chain(buffer);
    }
    let flow = element.meta_input().chain(&buffer, element.reporter());
    element.reporter().post();
    flow
}

fn take_event(element: &impl HasMetaInput, event: gst::Event) -> bool {
    log!(element.reporter(), Debug, "on the meta pad: {event:?}");
    if let Some(pad) = element.diversion() {
        element.meta_input().divert();
        return pad.send_event(event);
    }
    element.meta_input().metadata_event(&event, element.reporter());
    element.reporter().post();
    true
}

fn relinked<E: HasMetaInput>(pad: &gst::Pad) {
    if let Some(parent) = pad.parent() {
        E::catch_panic_pad_function(
            Some(&parent),
            || (),
            |element| element.meta_input().forget_pace(),
        );
    }
}
