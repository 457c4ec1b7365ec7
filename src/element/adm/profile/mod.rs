//! `admprofile` checks the ADM on buffers against a profile, or conforms it to EBU Tech 3392.

mod imp;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct AdmProfile(ObjectSubclass<imp::AdmProfile>)
        @extends gst_base::BaseTransform, gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<AdmProfile>(plugin, "admprofile", gst::Rank::NONE)
}
