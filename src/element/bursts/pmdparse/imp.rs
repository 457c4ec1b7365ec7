use std::sync::LazyLock;

use gst::prelude::*;
use gst::subclass::ElementMetadata;
use gst_base::subclass::BaseTransformMode;
use gst_base::subclass::prelude::*;

use crate::element::bursts::parser::BurstParser;
use crate::element::kit::{boilerplate, caps};
use crate::stream::BurstFormat;

#[derive(Default)]
pub struct PmdParse;

#[glib::object_subclass]
impl ObjectSubclass for PmdParse {
    const NAME: &str = "GstPmdParse";
    type Type = super::PmdParse;
    type ParentType = BurstParser;
}

impl ObjectImpl for PmdParse {
    fn constructed(&self) {
        self.parent_constructed();
        self.obj().upcast_ref::<BurstParser>().set_format(BurstFormat::Pmd);
    }
}

impl GstObjectImpl for PmdParse {}

impl ElementImpl for PmdParse {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "PMD parser",
                "Filter/Metadata/Audio",
                "Reads Professional Metadata (SMPTE RDD 49) from ST 337 bursts or KLV",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            let media = caps::union([caps::AUDIO, caps::KLV].map(caps::named));
            vec![
                boilerplate::sink(&media),
                boilerplate::src(&media),
                boilerplate::request_src("meta", &caps::parsed_klv()),
            ]
        });
        &TEMPLATES
    }
}

impl BaseTransformImpl for PmdParse {
    const MODE: BaseTransformMode = BaseTransformMode::AlwaysInPlace;
    const PASSTHROUGH_ON_SAME_CAPS: bool = false;
    const TRANSFORM_IP_ON_PASSTHROUGH: bool = false;
}
