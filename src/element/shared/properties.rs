//! Properties as a table, so that each is named, described, read and written in one place.

use std::ops::RangeInclusive;
use std::sync::Mutex;

use glib::{ParamFlags, ParamSpec, Value};
use gst::prelude::*;
use gst::subclass::prelude::*;

use super::audio::MAX_CHANNELS;
use super::checked::{Checked, Parse};
use super::lock;
use super::report::Reporter;

/// An element with a table of properties. Every one also has `stats`.
pub trait Configured: ElementImpl {
    /// The plain values, whose default is that of their properties.
    type Settings: Default + 'static;

    fn settings(&self) -> &Mutex<Self::Settings>;

    fn reporter(&self) -> &Reporter;

    fn table() -> Vec<Property<Self>>;

    /// Posts what the reporter has collected. No lock may be held.
    fn post_reports(&self) {
        self.reporter().post(&*self.obj());
    }
}

/// A field of an element's settings.
type Field<E, T> = fn(&mut <E as Configured>::Settings) -> &mut T;
type Setter<E> = Box<dyn Fn(&E, &Value) + Send + Sync>;

pub struct Property<E> {
    spec: Box<dyn Fn(ParamFlags) -> ParamSpec + Send + Sync>,
    flags: ParamFlags,
    get: Box<dyn Fn(&E) -> Value + Send + Sync>,
    set: Setter<E>,
}

impl<E: Configured> Property<E> {
    /// The element's table, and `stats`.
    pub fn all() -> Vec<Self> {
        let stats = Self {
            spec: Box::new(|flags| {
                let spec = glib::ParamSpecBoxed::builder::<gst::Structure>("stats");
                spec.blurb("Counters since the element started").flags(flags).build()
            }),
            flags: ParamFlags::READABLE,
            get: Box::new(|element| element.reporter().stats().to_value()),
            set: Box::new(|_, _| {}),
        };
        E::table().into_iter().chain([stats]).collect()
    }

    pub fn flag(name: &'static str, blurb: &'static str, field: Field<E, bool>) -> Self {
        Self::setting(field, move |default, flags| {
            glib::ParamSpecBoolean::builder(name)
                .blurb(blurb)
                .default_value(default)
                .flags(flags)
                .build()
        })
    }

    pub fn number(
        name: &'static str,
        blurb: &'static str,
        range: RangeInclusive<u32>,
        field: Field<E, u32>,
    ) -> Self {
        Self::setting(field, move |default, flags| {
            let spec =
                glib::ParamSpecUInt::builder(name).minimum(*range.start()).maximum(*range.end());
            spec.blurb(blurb).default_value(default).flags(flags).build()
        })
    }

    pub fn choice<T>(name: &'static str, blurb: &'static str, field: Field<E, T>) -> Self
    where
        T: Clone + ToValue + StaticType + for<'a> glib::value::FromValue<'a> + 'static,
        T: glib::translate::FromGlib<i32> + glib::translate::IntoGlib<GlibType = i32>,
    {
        Self::setting(field, move |default, flags| {
            glib::ParamSpecEnum::builder_with_default(name, default)
                .blurb(blurb)
                .flags(flags)
                .build()
        })
    }

    pub fn flags<T>(name: &'static str, blurb: &'static str, field: Field<E, T>) -> Self
    where
        T: Clone + ToValue + StaticType + for<'a> glib::value::FromValue<'a> + 'static,
        T: glib::translate::FromGlib<u32> + glib::translate::IntoGlib<GlibType = u32>,
    {
        Self::setting(field, move |default, flags| {
            glib::ParamSpecFlags::builder::<T>(name)
                .default_value(default)
                .blurb(blurb)
                .flags(flags)
                .build()
        })
    }

    pub fn real(name: &'static str, blurb: &'static str, most: f64, field: Field<E, f64>) -> Self {
        Self::setting(field, move |default, flags| {
            let spec = glib::ParamSpecDouble::builder(name).minimum(0.0).maximum(most);
            spec.blurb(blurb).default_value(default).flags(flags).build()
        })
    }

    /// A time in nanoseconds.
    pub fn time(name: &'static str, blurb: &'static str, field: Field<E, u64>) -> Self {
        Self::setting(field, move |default, flags| {
            glib::ParamSpecUInt64::builder(name)
                .blurb(blurb)
                .default_value(default)
                .flags(flags)
                .build()
        })
    }

    pub fn text(name: &'static str, blurb: &'static str, field: Field<E, Option<String>>) -> Self {
        Self::setting(field, move |_, flags| {
            glib::ParamSpecString::builder(name).blurb(blurb).flags(flags).build()
        })
    }

    /// A string that the element works out.
    pub fn reading(name: &'static str, blurb: &'static str, get: fn(&E) -> Option<String>) -> Self {
        Self { flags: ParamFlags::READABLE, ..Self::string(name, blurb, get, |_, _| {}) }
    }

    /// `channel`, which counts from 0 and is -1 for automatic.
    pub fn channel(blurb: &'static str, field: Field<E, i32>) -> Self {
        Self::setting(field, move |default, flags| {
            let spec = glib::ParamSpecInt::builder("channel").minimum(-1).maximum(MAX_CHANNELS - 1);
            spec.blurb(blurb).default_value(default).flags(flags).build()
        })
    }

    /// `channel`, for an element that must know where the programmes of RDD 6 are in the audio.
    pub fn programme_channel(field: Field<E, i32>) -> Self {
        Self::channel(
            "The channel, from 0, at which the programmes of RDD 6 start, or -1 for what the SDID says",
            field,
        )
    }

    pub fn frame_rate(blurb: &'static str, field: Field<E, gst::Fraction>) -> Self {
        Self::setting(field, move |default, flags| {
            let spec =
                gst::ParamSpecFraction::builder("framerate").minimum(1.into()).maximum(120.into());
            spec.blurb(blurb).default_value(default).flags(flags).build()
        })
    }

    /// `timeout`, for an element that announces lost metadata.
    pub fn timeout(field: Field<E, u64>) -> Self {
        Self::time(
            "timeout",
            "Nanoseconds without good metadata after which it is announced as lost",
            field,
        )
    }

    /// The name of the file that a checked value is read from.
    pub fn location<T: Parse + 'static>(blurb: &'static str, value: fn(&E) -> &Checked<T>) -> Self {
        Self::string(
            "location",
            blurb,
            move |element| value(element).location(),
            move |element, path| {
                value(element).set_location(path, element.reporter());
            },
        )
    }

    /// A checked value's text.
    pub fn checked<T: Parse + 'static>(blurb: &'static str, value: fn(&E) -> &Checked<T>) -> Self {
        Self::string(
            T::PROPERTY,
            blurb,
            move |element| value(element).text(),
            move |element, text| {
                value(element).set_text(text, element.reporter());
            },
        )
    }

    /// For a property that cannot be changed while data flows.
    pub fn only_when_stopped(self) -> Self {
        Self { flags: ParamFlags::READWRITE | gst::PARAM_FLAG_MUTABLE_READY, ..self }
    }

    pub fn spec(&self) -> ParamSpec {
        (self.spec)(self.flags)
    }

    pub fn get(&self, element: &E) -> Value {
        (self.get)(element)
    }

    pub fn set(&self, element: &E, value: &Value) {
        (self.set)(element, value);
        element.post_reports();
    }

    fn string(
        name: &'static str,
        blurb: &'static str,
        get: impl Fn(&E) -> Option<String> + Send + Sync + 'static,
        set: impl Fn(&E, Option<String>) + Send + Sync + 'static,
    ) -> Self {
        Self {
            spec: Box::new(move |flags| {
                glib::ParamSpecString::builder(name).blurb(blurb).flags(flags).build()
            }),
            flags: ParamFlags::READWRITE | gst::PARAM_FLAG_MUTABLE_PLAYING,
            get: Box::new(move |element| get(element).to_value()),
            set: Box::new(move |element, value| set(element, value.get().unwrap_or_default())),
        }
    }

    fn setting<T>(
        field: Field<E, T>,
        spec: impl Fn(T, ParamFlags) -> ParamSpec + Send + Sync + 'static,
    ) -> Self
    where
        T: Clone + ToValue + for<'a> glib::value::FromValue<'a> + 'static,
    {
        Self {
            spec: Box::new(move |flags| spec(field(&mut E::Settings::default()).clone(), flags)),
            flags: ParamFlags::READWRITE | gst::PARAM_FLAG_MUTABLE_PLAYING,
            get: Box::new(move |element| field(&mut lock(element.settings())).to_value()),
            set: Box::new(move |element, value| {
                if let Ok(value) = value.get() {
                    *field(&mut lock(element.settings())) = value;
                }
            }),
        }
    }
}

/// Implements `ObjectImpl` from the element's table, with any further methods in braces.
macro_rules! object_with_properties {
    ($element:ty $({ $($more:tt)* })?) => {
        static TABLE: once_cell::sync::Lazy<Vec<Property<$element>>> =
            once_cell::sync::Lazy::new(Property::all);

        impl ObjectImpl for $element {
            fn properties() -> &'static [glib::ParamSpec] {
                static SPECS: once_cell::sync::Lazy<Vec<glib::ParamSpec>> =
                    once_cell::sync::Lazy::new(|| TABLE.iter().map(Property::spec).collect());
                &SPECS
            }

            fn property(&self, id: usize, _: &glib::ParamSpec) -> glib::Value {
                TABLE[id - 1].get(self)
            }

            fn set_property(&self, id: usize, value: &glib::Value, _: &glib::ParamSpec) {
                TABLE[id - 1].set(self, value);
            }

            $($($more)*)?
        }

        impl GstObjectImpl for $element {}
    };
}

pub(crate) use object_with_properties;

/// Implements the accessors of [`Configured`] for the fields `settings` and `reporter`.
macro_rules! accessors {
    ($settings:ty) => {
        type Settings = $settings;

        fn settings(&self) -> &std::sync::Mutex<$settings> {
            &self.settings
        }

        fn reporter(&self) -> &Reporter {
            &self.reporter
        }
    };
}

pub(crate) use accessors;
