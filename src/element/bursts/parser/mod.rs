//! The base class of the elements that read bursts from audio.
//!
//! A buffer is held until the frames that start in it are whole, so that each meta rides on the
//! audio it describes and `mute` catches the first burst.

mod imp;
mod muting;
mod queue;
mod reported;
mod search;
mod settings;
mod state;

use gst_base::subclass::prelude::*;

use crate::stream::BurstFormat;

glib::wrapper! {
    pub struct BurstParser(ObjectSubclass<imp::BurstParser>)
        @extends gst_base::BaseTransform, gst::Element, gst::Object;
}

impl BurstParser {
    /// Says which format is read. A subclass calls this as it is constructed.
    pub(super) fn set_format(&self, format: BurstFormat) {
        self.imp().set_format(format);
    }
}

// SAFETY: the class adds no virtual methods, so a subclass has nothing of ours to set up.
#[allow(unsafe_code)]
unsafe impl<T: BaseTransformImpl> IsSubclassable<T> for BurstParser {}
