//! Reads metas by the names of their fields, which costs less than parsing their data.

use gst::ClockTime;

use crate::media::time_of_sample;

/// Gives `read` the fields of each meta of this name.
pub fn for_each_meta(buffer: &gst::Buffer, name: &str, mut read: impl FnMut(&gst::StructureRef)) {
    for meta in buffer.iter_meta::<gst::Meta>() {
        if let Some(custom) = meta.try_as_custom_meta()
            && custom.has_name(name)
        {
            read(custom.structure());
        }
    }
}

/// When a frame starts, on a buffer that starts at `running_time`.
pub fn frame_time(fields: &gst::StructureRef, running_time: ClockTime) -> ClockTime {
    let offset: i32 = fields.get("sample-offset").unwrap_or(0);
    let distance = time_of_sample(offset.unsigned_abs().into());
    if offset < 0 { running_time - distance } else { running_time + distance }
}

/// The first structure of a list.
pub fn first_of<'a>(fields: &'a gst::StructureRef, list: &str) -> &'a gst::StructureRef {
    let first = fields.get::<&gst::CapsRef>(list).ok().and_then(|list| list.structure(0));
    first.unwrap_or_else(|| panic!("there is no {list} in {fields}"))
}

/// That of the first programme, in RDD 6 or AC-3.
pub fn dialnorm(fields: &gst::StructureRef) -> i32 {
    first_of(fields, "programs").get("dialnorm").unwrap()
}

pub fn frame_count(fields: &gst::StructureRef) -> u16 {
    fields.get::<i32>("frame-count").unwrap().try_into().unwrap()
}
