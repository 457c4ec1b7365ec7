//! The tags that tell the descriptors apart (table 2-106).

use crate::base::bits::coded_enum;

coded_enum! {
    /// `extension_descriptor_tag`. The external stream's has none, being only for adaptation fields.
    pub enum DescriptorKind {
        0x08 => Audio "audio",
        0x09 => Config "config",
        0x0a => Scene "scene",
        0x0b => TextLabels "text-labels",
        0x0c => MultiStream "multi-stream",
        0x0d => DrcLoudness "drc-loudness",
        0x0e => Command "command",
        0x100 => ExternalStream "external-stream",
    }
}
