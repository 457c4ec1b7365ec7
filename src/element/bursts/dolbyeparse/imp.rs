use std::sync::LazyLock;

use gst::prelude::*;
use gst::subclass::ElementMetadata;
use gst_base::subclass::BaseTransformMode;
use gst_base::subclass::prelude::*;

use crate::element::bursts::parser::BurstParser;
use crate::element::kit::{boilerplate, caps};
use crate::stream::BurstFormat;

#[derive(Default)]
pub struct DolbyEParse;

#[glib::object_subclass]
impl ObjectSubclass for DolbyEParse {
    const NAME: &str = "GstDolbyEParse";
    type Type = super::DolbyEParse;
    type ParentType = BurstParser;
}

impl ObjectImpl for DolbyEParse {
    fn constructed(&self) {
        self.parent_constructed();
        self.obj().upcast_ref::<BurstParser>().set_format(BurstFormat::DolbyE);
    }
}

impl GstObjectImpl for DolbyEParse {}

impl ElementImpl for DolbyEParse {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "Dolby E metadata parser",
                "Filter/Metadata/Audio",
                "Reads the metadata of Dolby E in ST 337 bursts as SMPTE RDD 6",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            let media = caps::named(caps::AUDIO);
            vec![
                boilerplate::sink(&media),
                boilerplate::src(&media),
                boilerplate::request_src("meta", &caps::framed_rdd6()),
            ]
        });
        &TEMPLATES
    }
}

impl BaseTransformImpl for DolbyEParse {
    const MODE: BaseTransformMode = BaseTransformMode::AlwaysInPlace;
    const PASSTHROUGH_ON_SAME_CAPS: bool = false;
    const TRANSFORM_IP_ON_PASSTHROUGH: bool = false;
}
