//! Access to the structures of a custom meta, of which a buffer may have several.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use gst::buffer::BufferMetaForeachAction::{Keep, Remove};
use gst::meta::CustomMeta;

use super::names;

/// A custom meta's name, registered on first use.
pub(super) struct Custom {
    name: &'static str,
    api: OnceLock<glib::Type>,
}

impl Custom {
    pub const fn new(name: &'static str) -> Self {
        Self { name, api: OnceLock::new() }
    }

    /// Registers the meta, unless another copy of this crate has.
    pub fn register(&self) -> glib::Type {
        *self.api.get_or_init(|| {
            if !CustomMeta::is_registered(self.name) {
                // Without tags, a meta survives both audio and video converters.
                CustomMeta::register(self.name, &[]);
            }
            let mut probe = gst::Buffer::new();
            CustomMeta::add(probe.make_mut(), self.name)
                .map_or(glib::Type::INVALID, |meta| meta.api())
        })
    }

    pub fn add(&self, buffer: &mut gst::BufferRef, fill: impl FnOnce(&mut gst::StructureRef)) {
        self.register();
        let pts = buffer.pts();
        if let Ok(mut meta) = CustomMeta::add(buffer, self.name) {
            let fields = meta.mut_structure();
            fill(fields);
            if names::SAMPLE_OFFSET.is_in(fields) {
                names::BUFFER_PTS.set(fields, pts);
            }
        }
    }

    /// What `read` makes of each of these metas on `buffer`, oldest first.
    pub fn all<'a, T>(
        &self,
        buffer: &'a gst::BufferRef,
        read: impl Fn(&gst::StructureRef) -> Option<T> + 'a,
    ) -> impl Iterator<Item = T> + 'a {
        let api = self.register();
        let ours = buffer.iter_meta::<gst::Meta>().filter(move |meta| meta.api() == api);
        ours.filter_map(move |meta| read(meta.try_as_custom_meta()?.structure()))
    }

    pub fn edit(
        &self,
        buffer: &mut gst::BufferRef,
        mut change: impl FnMut(&mut gst::StructureRef),
    ) {
        let api = self.register();
        for mut meta in buffer.iter_meta_mut::<gst::Meta>().filter(|meta| meta.api() == api) {
            if let Some(meta) = meta.try_as_mut_custom_meta() {
                change(meta.mut_structure());
            }
        }
    }

    pub fn remove(
        &self,
        buffer: &mut gst::BufferRef,
        is_removed: impl Fn(&gst::StructureRef) -> bool,
    ) {
        let api = self.register();
        // Most buffers have none, and looking is cheaper than a visit that may remove.
        if buffer.iter_meta::<gst::Meta>().all(|meta| meta.api() != api) {
            return;
        }
        buffer.foreach_meta_mut(|meta| {
            let ours = meta.try_as_custom_meta().filter(|meta| meta.api() == api);
            let is_removed = ours.is_some_and(|meta| is_removed(meta.structure()));
            ControlFlow::Continue(if is_removed { Remove } else { Keep })
        });
    }
}
