//! `mhasparse` makes timed access units of raw MHAS, and of the `mhm1` and `mha1` tracks of MP4.

mod framer;
mod imp;

use crate::element::kit::{boilerplate, caps};
use crate::format::mpegh::Parser;

glib::wrapper! {
    pub struct MhasParse(ObjectSubclass<imp::MhasParse>)
        @extends gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    // Containers of MHAS are known for certain by their own typefinders, and so win.
    let recognises =
        |head: &[u8]| Parser::recognises(head).then_some(gst::TypeFindProbability::Likely);
    boilerplate::typefinder(
        plugin,
        caps::MPEGH,
        gst::Rank::SECONDARY,
        "mhas",
        32 << 10,
        recognises,
    )?;
    boilerplate::register::<MhasParse>(plugin, "mhasparse", gst::Rank::PRIMARY)
}
