//! Access to the structures of a custom meta, of which a buffer may have several.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use gst::buffer::BufferMetaForeachAction::{Keep, Remove};
use gst::meta::CustomMeta;

use super::field::Fields;
use super::names;
use super::spares::Kind;

/// A custom meta's name, registered on first use.
pub(super) struct Custom {
    name: &'static str,
    keeps_spares: bool,
    registration: OnceLock<Registration>,
}

struct Registration {
    api: glib::Type,
    /// Present if the structures of freed metas are kept for this copy of the crate.
    spares: Option<Kind>,
}

impl Custom {
    pub const fn new(name: &'static str) -> Self {
        Self { name, keeps_spares: true, registration: OnceLock::new() }
    }

    /// For metas whose values are too large to be held in [spares](super::spares).
    pub const fn without_spares(name: &'static str) -> Self {
        Self { name, keeps_spares: false, registration: OnceLock::new() }
    }

    /// Registers the meta, unless another copy of this crate has.
    pub fn register(&self) -> glib::Type {
        self.registration().api
    }

    fn registration(&self) -> &Registration {
        self.registration.get_or_init(|| {
            let is_ours = !CustomMeta::is_registered(self.name);
            if is_ours {
                // Without tags, a meta survives both audio and video converters.
                CustomMeta::register(self.name, &[]);
            }
            match CustomMeta::add(gst::Buffer::new().make_mut(), self.name) {
                Ok(sample) if is_ours && self.keeps_spares => {
                    Registration { api: sample.api(), spares: Kind::adopt(&sample) }
                }
                Ok(sample) => Registration { api: sample.api(), spares: None },
                Err(_) => Registration { api: glib::Type::INVALID, spares: None },
            }
        })
    }

    pub fn add(&self, buffer: &mut gst::BufferRef, mut fields: Fields<'_>) {
        if fields.has(&names::SAMPLE_OFFSET) {
            names::BUFFER_PTS.set(&mut fields, buffer.pts());
        }
        if let Some(spares) = self.registration().spares {
            let mut structure = spares.take_structure();
            fields.renew(&mut structure);
            spares.attach(buffer, structure);
        } else if let Ok(mut meta) = CustomMeta::add(buffer, self.name) {
            fields.set_on(meta.mut_structure());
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

#[cfg(test)]
mod tests {
    use super::*;

    fn fields_of(meta: &Custom, buffer: &gst::BufferRef) -> Vec<String> {
        meta.all(buffer, |fields| Some(fields.to_string())).collect()
    }

    fn with_line(meta: &Custom, line: i32) -> gst::Buffer {
        let mut buffer = gst::Buffer::new();
        let mut fields = Fields::new();
        names::LINE.set(&mut fields, line);
        meta.add(buffer.make_mut(), fields);
        buffer
    }

    #[test]
    fn a_meta_has_nothing_of_the_freed_ones() {
        static META: Custom = Custom::new("Freed");
        gst::init().unwrap();
        let _keeper = crate::meta::spares::Keeper::new();
        assert!(META.registration().spares.is_some());
        let kept = with_line(&META, 1);
        let mut changed = with_line(&META, 2);
        META.edit(changed.make_mut(), |fields| fields.set("note", "an application's"));
        drop(changed);

        let next = with_line(&META, 3);
        assert_eq!(fields_of(&META, &next), ["Freed, line=(int)3;"]);
        assert_eq!(fields_of(&META, &next.copy()), ["Freed, line=(int)3;"]);
        assert_eq!(fields_of(&META, &kept), ["Freed, line=(int)1;"]);
        drop(next);

        let mut by_name = gst::Buffer::new();
        CustomMeta::add(by_name.make_mut(), "Freed").unwrap();
        assert_eq!(fields_of(&META, &by_name), ["Freed;"]);
    }

    #[test]
    fn the_meta_of_an_application_lets_go_of_its_values_at_once() {
        static META: Custom = Custom::new("Holding");
        gst::init().unwrap();
        let _keeper = crate::meta::spares::Keeper::new();
        META.register();
        let caps = gst::Caps::new_empty_simple("program");
        let mut buffer = gst::Buffer::new();
        CustomMeta::add(buffer.make_mut(), "Holding").unwrap().mut_structure().set("caps", &caps);
        assert!(!caps.is_writable());
        drop(buffer);
        assert!(caps.is_writable());
    }

    #[test]
    fn a_meta_that_another_copy_of_the_crate_registered_is_left_as_it_is() {
        static META: Custom = Custom::new("Foreign");
        gst::init().unwrap();
        CustomMeta::register("Foreign", &[]);
        assert!(META.registration().spares.is_none());
        assert_eq!(fields_of(&META, &with_line(&META, 9)), ["Foreign, line=(int)9;"]);
    }
}
