//! The GObject side of a burst parser, which Rust cannot make generic.

/// Makes `$element`, a struct around a `BurstParser`, a GStreamer element. `$describe` are the
/// arguments of `describe!`.
macro_rules! burst_parser_impl {
    ($element:ident, $type_name:literal, $($describe:tt)+) => {
        use gst::prelude::*;
        use gst_base::prelude::*;
        use gst_base::subclass::base_transform::GenerateOutputSuccess;
        use gst_base::subclass::prelude::*;
        use $crate::element::shared::properties::{Configured, Property, object_with_properties};

        #[glib::object_subclass]
        impl ObjectSubclass for $element {
            const NAME: &str = $type_name;
            type Type = super::$element;
            type ParentType = gst_base::BaseTransform;
        }

        impl Configured for $element {
            type Settings = $crate::element::shared::burst_parser::Settings;

            fn settings(&self) -> &std::sync::Mutex<Self::Settings> {
                &self.0.settings
            }

            fn reporter(&self) -> &$crate::element::shared::report::Reporter {
                &self.0.reporter
            }

            fn table() -> Vec<Property<Self>> {
                $crate::element::shared::burst_parser::properties()
            }
        }

        object_with_properties!($element);

        impl ElementImpl for $element {
            $crate::element::shared::boilerplate::describe!($($describe)+);

            fn request_new_pad(&self, template: &gst::PadTemplate, _: Option<&str>, _: Option<&gst::Caps>) -> Option<gst::Pad> {
                self.0.outputs.request(&*self.obj(), template, "meta")
            }

            fn release_pad(&self, pad: &gst::Pad) {
                self.0.outputs.release(pad);
            }
        }

        impl BaseTransformImpl for $element {
            $crate::element::shared::boilerplate::in_place!();

            fn start(&self) -> Result<(), gst::ErrorMessage> {
                self.0.reporter.reset();
                Ok(())
            }

            fn stop(&self) -> Result<(), gst::ErrorMessage> {
                self.0.reset();
                Ok(())
            }

            fn transform_caps(&self, _: gst::PadDirection, caps: &gst::Caps, filter: Option<&gst::Caps>) -> Option<gst::Caps> {
                Some($crate::element::shared::audio::preferring_bursts(caps, filter))
            }

            fn set_caps(&self, caps: &gst::Caps, _: &gst::Caps) -> Result<(), gst::LoggableError> {
                self.0.set_caps(self.obj().upcast_ref(), caps);
                Ok(())
            }

            fn query(&self, direction: gst::PadDirection, query: &mut gst::QueryRef) -> bool {
                let is_answered = BaseTransformImplExt::parent_query(self, direction, query);
                self.0.add_latency(query);
                is_answered
            }

            fn sink_event(&self, event: gst::Event) -> bool {
                self.0.sink_event(self.obj().upcast_ref(), &event);
                self.parent_sink_event(event) || self.0.outputs.are_only_consumers(self.obj().src_pad())
            }

            fn generate_output(&self) -> Result<GenerateOutputSuccess, gst::FlowError> {
                let buffer = self.take_queued_buffer();
                buffer.map(|buffer| self.0.process(self.obj().upcast_ref(), buffer)).transpose()?;
                Ok(GenerateOutputSuccess::NoOutput)
            }
        }
    };
}

pub(crate) use burst_parser_impl;
