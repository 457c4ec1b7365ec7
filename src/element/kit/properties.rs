//! Properties as a table, so that each is named, described, read and written in one place.

use std::ops::RangeInclusive;
use std::sync::Mutex;

use glib::prelude::ParamSpecBuilderExt;
use glib::{ParamFlags, ParamSpec, Value};
use gst::prelude::*;
use gst::subclass::prelude::*;

use super::audio::{MAX_CHANNELS, Order};
use super::checked::{Checked, Parse};
use super::lock;
use super::report::{Reporter, log};

/// The words of a property's name that its nick has in capitals.
const ABBREVIATIONS: [&str; 3] = ["af", "pid", "sdid"];

/// An element with a table of properties.
pub trait Configured: ElementImpl {
    /// The plain values, whose default is that of their properties.
    type Settings: Default + 'static;

    fn settings(&self) -> &Mutex<Self::Settings>;

    fn reporter(&self) -> &Reporter;
}

/// An element's properties, with `stats` after its own.
pub struct Properties<E> {
    table: Vec<Property<E>>,
    specs: Vec<ParamSpec>,
}

impl<E: Configured> Properties<E> {
    pub fn new(own: impl IntoIterator<Item = Property<E>>) -> Self {
        Self::of(own.into_iter().chain([Property::stats("stats")]).collect())
    }

    /// For an element whose base class has a `stats` that applications read.
    pub fn beside_base_stats(own: impl IntoIterator<Item = Property<E>>) -> Self {
        Self::of(own.into_iter().chain([Property::stats("counters")]).collect())
    }

    fn of(table: Vec<Property<E>>) -> Self {
        let specs = table.iter().map(|property| (property.spec)(&property.label)).collect();
        Self { table, specs }
    }

    pub fn specs(&self) -> &[ParamSpec] {
        &self.specs
    }

    /// `id` counts from 1, as in GObject.
    pub fn get(&self, element: &E, id: usize) -> Value {
        (self.table[id - 1].get)(element)
    }

    pub fn set(&self, element: &E, id: usize, value: &Value) {
        let property = &self.table[id - 1];
        log!(element.reporter(), Debug, "setting {} to {value:?}", property.label.name);
        (property.set)(element, value);
        element.reporter().post();
    }
}

/// A field of an element's settings.
type Field<E, T> = fn(&mut <E as Configured>::Settings) -> &mut T;
type Setter<E> = Box<dyn Fn(&E, &Value) + Send + Sync>;

pub struct Property<E> {
    label: Label,
    spec: Box<dyn Fn(&Label) -> ParamSpec + Send + Sync>,
    get: Box<dyn Fn(&E) -> Value + Send + Sync>,
    set: Setter<E>,
}

/// What the specs of all types have.
struct Label {
    name: &'static str,
    nick: String,
    blurb: &'static str,
    flags: ParamFlags,
}

impl Label {
    fn new(name: &'static str, blurb: &'static str) -> Self {
        let spelt = |word: &str| {
            if ABBREVIATIONS.contains(&word) { word.to_ascii_uppercase() } else { word.to_owned() }
        };
        let mut nick = crate::base::text::join(name.split('-').map(spelt), " ");
        nick[..1].make_ascii_uppercase();
        Self { name, nick, blurb, flags: ParamFlags::READWRITE | gst::PARAM_FLAG_MUTABLE_PLAYING }
    }

    fn on<'a, B: ParamSpecBuilderExt<'a>>(&'a self, builder: B) -> B {
        builder.nick(&self.nick).blurb(self.blurb).flags(self.flags)
    }
}

impl<E: Configured> Property<E> {
    pub fn flag(name: &'static str, blurb: &'static str, field: Field<E, bool>) -> Self {
        Self::setting(name, blurb, field, |label, default| {
            label.on(glib::ParamSpecBoolean::builder(label.name)).default_value(default).build()
        })
    }

    pub fn number(
        name: &'static str,
        blurb: &'static str,
        range: RangeInclusive<u32>,
        field: Field<E, u32>,
    ) -> Self {
        Self::setting(name, blurb, field, move |label, default| {
            let spec = label.on(glib::ParamSpecUInt::builder(name));
            spec.minimum(*range.start()).maximum(*range.end()).default_value(default).build()
        })
    }

    pub fn choice<T>(name: &'static str, blurb: &'static str, field: Field<E, T>) -> Self
    where
        T: Clone + ToValue + StaticType + for<'a> glib::value::FromValue<'a> + 'static,
        T: glib::translate::FromGlib<i32> + glib::translate::IntoGlib<GlibType = i32>,
    {
        Self::setting(name, blurb, field, |label, default| {
            label.on(glib::ParamSpecEnum::builder_with_default(label.name, default)).build()
        })
    }

    pub fn flags<T>(name: &'static str, blurb: &'static str, field: Field<E, T>) -> Self
    where
        T: Clone + ToValue + StaticType + for<'a> glib::value::FromValue<'a> + 'static,
        T: glib::translate::FromGlib<u32> + glib::translate::IntoGlib<GlibType = u32>,
    {
        Self::setting(name, blurb, field, |label, default| {
            label.on(glib::ParamSpecFlags::builder::<T>(label.name)).default_value(default).build()
        })
    }

    pub fn real(name: &'static str, blurb: &'static str, most: f64, field: Field<E, f64>) -> Self {
        Self::setting(name, blurb, field, move |label, default| {
            let spec = label.on(glib::ParamSpecDouble::builder(name));
            spec.minimum(0.0).maximum(most).default_value(default).build()
        })
    }

    /// A time in nanoseconds.
    pub fn time(name: &'static str, blurb: &'static str, field: Field<E, u64>) -> Self {
        Self::setting(name, blurb, field, |label, default| {
            label.on(glib::ParamSpecUInt64::builder(label.name)).default_value(default).build()
        })
    }

    pub fn text(name: &'static str, blurb: &'static str, field: Field<E, Option<String>>) -> Self {
        Self::setting(name, blurb, field, |label, _| string_spec(label))
    }

    /// A string that the element works out.
    pub fn reading(name: &'static str, blurb: &'static str, get: fn(&E) -> Option<String>) -> Self {
        Self::string(name, blurb, get, |_, _| {}).with_flags(ParamFlags::READABLE)
    }

    /// `channel`, which counts from 0 and is -1 for automatic.
    pub fn channel(blurb: &'static str, field: Field<E, i32>) -> Self {
        Self::setting("channel", blurb, field, |label, default| {
            let spec = label.on(glib::ParamSpecInt::builder(label.name));
            spec.minimum(-1).maximum(MAX_CHANNELS - 1).default_value(default).build()
        })
    }

    /// `channel`, for an element that must know where the programmes of RDD 6 are in the audio.
    pub fn programme_channel(field: Field<E, i32>) -> Self {
        let blurb = "The channel, from 0, at which the programmes of RDD 6 start, or -1 for what the SDID says";
        Self::channel(blurb, field)
    }

    /// `channel-order`, which goes with [`Self::programme_channel`].
    pub fn channel_order(field: Field<E, Order>) -> Self {
        Self::choice(
            "channel-order",
            "The order of the programmes of RDD 6 on their channels",
            field,
        )
    }

    pub fn frame_rate(blurb: &'static str, field: Field<E, gst::Fraction>) -> Self {
        Self::setting("framerate", blurb, field, |label, default| {
            let spec = label.on(gst::ParamSpecFraction::builder(label.name));
            spec.minimum(1.into()).maximum(120.into()).default_value(default).build()
        })
    }

    /// `timeout`, for an element that announces lost metadata.
    pub fn timeout(field: Field<E, u64>) -> Self {
        let blurb = "Nanoseconds without good metadata after which it is announced as lost";
        Self::time("timeout", blurb, field)
    }

    /// `hold`, for an inserter.
    pub fn hold(field: Field<E, u64>) -> Self {
        let blurb =
            "Nanoseconds for which the last input is repeated before the document takes over";
        Self::time("hold", blurb, field)
    }

    /// The name of the file that a checked value is read from.
    pub fn location<T: Parse + 'static>(
        blurb: &'static str,
        value: impl Fn(&E) -> &Checked<T> + Copy + Send + Sync + 'static,
    ) -> Self {
        Self::string(
            "location",
            blurb,
            move |element| value(element).location(),
            move |element, path| value(element).set_location(path, element.reporter()),
        )
    }

    /// A checked value's text.
    pub fn checked<T: Parse + 'static>(
        blurb: &'static str,
        value: impl Fn(&E) -> &Checked<T> + Copy + Send + Sync + 'static,
    ) -> Self {
        Self::string(
            T::PROPERTY,
            blurb,
            move |element| value(element).text(),
            move |element, text| value(element).set_text(text, element.reporter()),
        )
    }

    /// For a property that cannot be changed while data flows.
    pub fn only_when_stopped(self) -> Self {
        self.with_flags(ParamFlags::READWRITE | gst::PARAM_FLAG_MUTABLE_READY)
    }

    fn with_flags(mut self, flags: ParamFlags) -> Self {
        self.label.flags = flags;
        self
    }

    fn stats(name: &'static str) -> Self {
        let stats = Self {
            label: Label::new(name, "Counters since the element started"),
            spec: Box::new(|label| {
                label.on(glib::ParamSpecBoxed::builder::<gst::Structure>(label.name)).build()
            }),
            get: Box::new(|element| element.reporter().stats().to_value()),
            set: Box::new(|_, _| {}),
        };
        stats.with_flags(ParamFlags::READABLE)
    }

    fn string(
        name: &'static str,
        blurb: &'static str,
        get: impl Fn(&E) -> Option<String> + Send + Sync + 'static,
        set: impl Fn(&E, Option<String>) + Send + Sync + 'static,
    ) -> Self {
        Self {
            label: Label::new(name, blurb),
            spec: Box::new(string_spec),
            get: Box::new(move |element| get(element).to_value()),
            set: Box::new(move |element, value| set(element, value.get().unwrap_or_default())),
        }
    }

    fn setting<T>(
        name: &'static str,
        blurb: &'static str,
        field: Field<E, T>,
        spec: impl Fn(&Label, T) -> ParamSpec + Send + Sync + 'static,
    ) -> Self
    where
        T: Clone + ToValue + for<'a> glib::value::FromValue<'a> + 'static,
    {
        Self {
            label: Label::new(name, blurb),
            spec: Box::new(move |label| spec(label, field(&mut E::Settings::default()).clone())),
            get: Box::new(move |element| field(&mut lock(element.settings())).to_value()),
            set: Box::new(move |element, value| {
                if let Ok(value) = value.get() {
                    *field(&mut lock(element.settings())) = value;
                }
            }),
        }
    }
}

fn string_spec(label: &Label) -> ParamSpec {
    label.on(glib::ParamSpecString::builder(label.name)).build()
}
