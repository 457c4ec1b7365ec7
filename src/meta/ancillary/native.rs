//! `GstAncillaryMeta`, looked up at run time so that one binary serves every GStreamer version.

#![allow(unsafe_code)]

use std::ops::ControlFlow;

use glib::translate::{FromGlib, IntoGlib};
use gst::buffer::BufferMetaForeachAction::{Keep, Remove};
use gst::ffi::{GstMeta, GstMetaInfo};
use std::sync::LazyLock;

use super::parts::{Parts, field_code, field_from_code};
use crate::carriage::st291::{Packet, Position};

/// The public struct of `video-anc.h`.
#[repr(C)]
struct GstAncillaryMeta {
    meta: GstMeta,
    field: libc::c_int,
    c_not_y_channel: glib::ffi::gboolean,
    line: u16,
    offset: u16,
    header: [u16; 3],
    /// As many words as the low byte of the count says, owned by the meta and freed by `g_free`.
    data: *mut u16,
    checksum: u16,
}

/// The meta's registration, whose struct has the size of ours.
pub(super) struct Api {
    /// The address of the `GstMetaInfo`, which is never freed.
    info: usize,
    api: glib::Type,
}

impl Api {
    pub fn get() -> Option<&'static Self> {
        static API: LazyLock<Option<Api>> = LazyLock::new(Api::look_up);
        API.as_ref()
    }

    fn look_up() -> Option<Self> {
        // Asking for the meta by name fails until its first use. The call also keeps
        // libgstvideo, which has the symbol, linked.
        <gst_video::VideoFormat as glib::prelude::StaticType>::static_type();
        // SAFETY: the name is NUL-terminated. Where the symbol exists it is a function with this
        // signature, which returns a registration that lives as long as the process.
        unsafe {
            let symbol = libc::dlsym(libc::RTLD_DEFAULT, c"gst_ancillary_meta_get_info".as_ptr());
            let get_info: Option<unsafe extern "C" fn() -> *const GstMetaInfo> =
                std::mem::transmute(symbol);
            let info =
                get_info?().as_ref().filter(|info| info.size == size_of::<GstAncillaryMeta>())?;
            let api = glib::Type::from_glib(info.api);
            Some(Self { info: std::ptr::from_ref(info).expose_provenance(), api })
        }
    }

    pub fn packets(&self, buffer: &gst::BufferRef) -> Vec<Packet> {
        buffer.iter_meta::<gst::Meta>().filter_map(|meta| self.read(&meta)).collect()
    }

    pub fn remove(&self, buffer: &mut gst::BufferRef, is_removed: impl Fn(&Packet) -> bool) {
        buffer.foreach_meta_mut(|meta| {
            let is_removed =
                self.read(&meta.as_meta_ref()).is_some_and(|packet| is_removed(&packet));
            ControlFlow::Continue(if is_removed { Remove } else { Keep })
        });
    }

    pub fn add(&self, buffer: &mut gst::BufferRef, parts: &Parts<'_>) {
        let info = std::ptr::with_exposed_provenance(self.info);
        // SAFETY: the buffer is writable, and the new meta is a `GstAncillaryMeta` that only we
        // can reach. `Parts::of` makes sure that the data has the length its count says.
        unsafe {
            let meta =
                gst::ffi::gst_buffer_add_meta(buffer.as_mut_ptr(), info, std::ptr::null_mut());
            let Some(meta) = meta.cast::<GstAncillaryMeta>().as_mut() else { return };
            meta.field = field_code(parts.position.field);
            meta.c_not_y_channel = parts.position.chroma.into_glib();
            meta.line = parts.position.line;
            meta.offset = parts.position.offset;
            meta.header = parts.header;
            meta.checksum = parts.checksum;
            meta.data = glib::ffi::g_malloc(size_of_val(parts.data).max(1)).cast();
            meta.data.copy_from_nonoverlapping(parts.data.as_ptr(), parts.data.len());
        }
    }

    fn read(&self, meta: &gst::MetaRef<'_, gst::Meta>) -> Option<Packet> {
        if meta.api() != self.api {
            return None;
        }
        // SAFETY: the API type shows that this is a `GstAncillaryMeta`, borrowed for this call.
        let meta = unsafe { &*meta.as_ptr().cast::<GstAncillaryMeta>() };
        let mut data: &[u16] = &[];
        if !meta.data.is_null() {
            // SAFETY: by the meta's contract, the data has as many words as the count says.
            data = unsafe { std::slice::from_raw_parts(meta.data, (meta.header[2] & 0xff).into()) };
        }
        let position = Position {
            line: meta.line,
            offset: meta.offset,
            chroma: meta.c_not_y_channel != 0,
            field: field_from_code(meta.field),
        };
        Parts { position, header: meta.header, data, checksum: meta.checksum }.join()
    }
}
