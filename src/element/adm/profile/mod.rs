//! `admprofile` checks the ADM on buffers against EBU Tech 3392, or conforms it.

mod imp;

use crate::element::kit::boilerplate;

glib::wrapper! {
    pub struct AdmProfile(ObjectSubclass<imp::AdmProfile>)
        @extends gst_base::BaseTransform, gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    boilerplate::register::<AdmProfile>(plugin, "admprofile", gst::Rank::NONE)
}
