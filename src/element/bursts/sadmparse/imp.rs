use std::sync::LazyLock;

use gst::prelude::*;
use gst::subclass::ElementMetadata;
use gst_base::subclass::BaseTransformMode;
use gst_base::subclass::prelude::*;

use crate::element::bursts::parser::BurstParser;
use crate::element::kit::{boilerplate, caps};
use crate::stream::BurstFormat;

#[derive(Default)]
pub struct SadmParse;

#[glib::object_subclass]
impl ObjectSubclass for SadmParse {
    const NAME: &str = "GstSadmParse";
    type Type = super::SadmParse;
    type ParentType = BurstParser;
}

impl ObjectImpl for SadmParse {
    fn constructed(&self) {
        self.parent_constructed();
        self.obj().upcast_ref::<BurstParser>().set_format(BurstFormat::SerialAdm);
    }
}

impl GstObjectImpl for SadmParse {}

impl ElementImpl for SadmParse {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "Serial ADM parser",
                "Filter/Metadata/Audio",
                "Reads serial ADM from ST 337 bursts (SMPTE ST 2116)",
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
                boilerplate::request_src("meta", &caps::named(caps::SADM)),
            ]
        });
        &TEMPLATES
    }
}

impl BaseTransformImpl for SadmParse {
    const MODE: BaseTransformMode = BaseTransformMode::AlwaysInPlace;
    const PASSTHROUGH_ON_SAME_CAPS: bool = false;
    const TRANSFORM_IP_ON_PASSTHROUGH: bool = false;
}
