//! The GObject side of a burst inserter, which Rust cannot make generic.

/// Makes `$element`, a struct around a `BurstInserter<$schedule>`, a GStreamer element. `$describe`
/// are the arguments of `describe!`.
macro_rules! burst_inserter_impl {
    ($element:ident, $schedule:ty, $type_name:literal, $($describe:tt)+) => {
        use gst::prelude::*;
        use gst_base::subclass::prelude::*;
        use $crate::element::shared::meta_input::{HasMetaInput, MetaInput};
        use $crate::element::shared::properties::{Configured, Property, object_with_properties};
        use $crate::element::shared::{audio, burst_inserter, report};

        #[glib::object_subclass]
        impl ObjectSubclass for $element {
            const NAME: &str = $type_name;
            type Type = super::$element;
            type ParentType = gst_base::BaseTransform;
        }

        impl Configured for $element {
            type Settings = burst_inserter::Settings;

            fn settings(&self) -> &std::sync::Mutex<Self::Settings> {
                &self.0.settings
            }

            fn reporter(&self) -> &report::Reporter {
                &self.0.reporter
            }

            fn table() -> Vec<Property<Self>> {
                burst_inserter::properties::<Self, $schedule>(|element| &element.0.document)
            }
        }

        object_with_properties!($element);

        impl HasMetaInput for $element {
            type Decoder = <$schedule as burst_inserter::Schedule>::Decoder;

            fn meta_input(&self) -> &MetaInput<Self::Decoder> {
                &self.0.meta_input
            }

            fn open_sources(&self) -> $crate::Result<()> {
                self.0.reporter.reset();
                self.0.document.start()
            }
        }

        impl ElementImpl for $element {
            $crate::element::shared::boilerplate::describe!($($describe)+);

            $crate::element::shared::meta_input::meta_pad_methods!();
        }

        impl BaseTransformImpl for $element {
            $crate::element::shared::boilerplate::in_place!();

            fn stop(&self) -> Result<(), gst::ErrorMessage> {
                self.0.document.stop();
                self.0.reset();
                Ok(())
            }

            fn transform_caps(&self, _: gst::PadDirection, caps: &gst::Caps, filter: Option<&gst::Caps>) -> Option<gst::Caps> {
                Some(audio::preferring_bursts(caps, filter))
            }

            fn set_caps(&self, caps: &gst::Caps, _: &gst::Caps) -> Result<(), gst::LoggableError> {
                self.0.set_caps(caps).map_err(|error| {
                    self.post_error_message(report::fatal(&error));
                    gst::loggable_error!($crate::element::shared::CAT, "{error}")
                })
            }

            fn sink_event(&self, event: gst::Event) -> bool {
                self.0.sink_event(&event);
                self.parent_sink_event(event)
            }

            fn src_event(&self, event: gst::Event) -> bool {
                self.0.meta_input.upstream_event(event, |event| self.parent_src_event(event))
            }

            fn transform_ip(&self, buffer: &mut gst::BufferRef) -> Result<gst::FlowSuccess, gst::FlowError> {
                self.0.process(self.obj().upcast_ref(), buffer)
            }
        }
    };
}

pub(crate) use burst_inserter_impl;
