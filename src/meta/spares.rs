//! Keeps the structures of freed metas for the next ones.
//!
//! A meta has the same fields as the one before it, and mostly the same values. Making and freeing
//! those fields costs more than all else in a steady stream. GStreamer has no call to hand a
//! structure to a custom meta or to get it back, so the metas that this crate registers are given
//! functions of ours to start and to end with.

#![allow(unsafe_code)]

use std::collections::VecDeque;
use std::ffi::c_void;
use std::sync::{Mutex, MutexGuard, PoisonError};

use glib::ffi::{GTRUE, gboolean};
use glib::gobject_ffi;
use glib::translate::{IntoGlibPtr, from_glib_full};
use gst::ffi::{self, GstBuffer, GstMeta, GstMetaInfo, GstStructure};
use gst::meta::CustomMeta;

/// Metas are freed about as fast as they are made, so few wait at any time.
const MAX_SPARES: usize = 64;

/// Marks a meta that [`Kind::attach`] has added. Those of anyone else are freed as ever.
const IS_ATTACHED: ffi::GstMetaFlags = ffi::GST_META_FLAG_LAST;

/// The public struct of `gstmeta.h` since GStreamer 1.24, and a private one before.
#[repr(C)]
struct GstCustomMeta {
    meta: GstMeta,
    structure: *mut GstStructure,
}

/// A kind of meta whose structures are kept. It is the address of a registration, which is never freed.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Kind(usize);

struct Spare {
    kind: Kind,
    structure: gst::Structure,
}

struct Spares {
    /// The oldest is used first, so that none holds its values for long.
    waiting: VecDeque<Spare>,
    keepers: usize,
}

/// Spares hold references, so they are kept only for as long as a writer of metas has one of these.
#[derive(Debug)]
pub(super) struct Keeper(());

impl Keeper {
    pub fn new() -> Self {
        spares().keepers += 1;
        Self(())
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        let mut spares = spares();
        spares.keepers -= 1;
        if spares.keepers == 0 {
            let unwanted = std::mem::take(&mut spares.waiting);
            // Freeing a value may free a meta, which takes the lock.
            drop(spares);
            drop(unwanted);
        }
    }
}

impl Kind {
    /// Starts to keep the structures of metas like `sample`, if they are just what we would make.
    pub fn adopt(sample: &CustomMeta) -> Option<Self> {
        let meta = std::ptr::from_ref(sample).cast::<GstCustomMeta>();
        // SAFETY: every meta starts with a `GstMeta`, and is as long as its registration says. That
        // is on the heap, and our functions do to any meta of this layout what GStreamer's would.
        unsafe {
            let info = (*meta.cast::<GstMeta>()).info.cast_mut();
            let kind = Self(info.expose_provenance());
            if (*info).size != size_of::<GstCustomMeta>()
                || (*meta).structure.cast_const() != sample.structure().as_ptr()
                || *kind.new_structure() != *sample.structure()
            {
                return None;
            }
            (*info).init_func = Some(start_meta);
            (*info).free_func = Some(end_meta);
            Some(kind)
        }
    }

    /// A structure for [`Self::attach`]. It may have the fields of an earlier meta.
    pub fn take_structure(self) -> gst::Structure {
        let mut spares = spares();
        let spare = match spares.waiting.iter().position(|spare| spare.kind == self) {
            Some(0) => spares.waiting.pop_front(),
            Some(index) => spares.waiting.remove(index),
            None => None,
        };
        drop(spares);
        spare.map_or_else(|| self.new_structure(), |spare| spare.structure)
    }

    /// Adds a meta with this structure.
    pub fn attach(self, buffer: &mut gst::BufferRef, structure: gst::Structure) {
        let structure: *mut GstStructure = structure.into_glib_ptr();
        // SAFETY: the buffer is writable, and `start_meta` takes over the structure.
        unsafe { ffi::gst_buffer_add_meta(buffer.as_mut_ptr(), self.info(), structure.cast()) };
    }

    fn info(self) -> *const GstMetaInfo {
        std::ptr::with_exposed_provenance(self.0)
    }

    /// GStreamer names the structure after the meta.
    fn new_structure(self) -> gst::Structure {
        // SAFETY: the registration lives on, and the type has a name.
        unsafe {
            from_glib_full(ffi::gst_structure_new_empty(gobject_ffi::g_type_name(
                (*self.info()).type_,
            )))
        }
    }
}

fn spares() -> MutexGuard<'static, Spares> {
    static SPARES: Mutex<Spares> = Mutex::new(Spares { waiting: VecDeque::new(), keepers: 0 });
    SPARES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// `given` is the structure from [`Kind::attach`], or null where anyone else adds the meta.
unsafe extern "C" fn start_meta(
    meta: *mut GstMeta,
    given: *mut c_void,
    buffer: *mut GstBuffer,
) -> gboolean {
    // SAFETY: GStreamer calls this with a new meta of an adopted kind, and the buffer that it is on.
    unsafe {
        let mut structure = given.cast::<GstStructure>();
        if structure.is_null() {
            structure = Kind((*meta).info.expose_provenance()).new_structure().into_glib_ptr();
        } else {
            (*meta).flags |= IS_ATTACHED;
        }
        // The structure can be changed only while the buffer can.
        ffi::gst_structure_set_parent_refcount(structure, &raw mut (*buffer).mini_object.refcount);
        (*meta.cast::<GstCustomMeta>()).structure = structure;
    }
    GTRUE
}

unsafe extern "C" fn end_meta(meta: *mut GstMeta, _: *mut GstBuffer) {
    // SAFETY: GStreamer calls this once, with a meta of an adopted kind that nothing uses any more.
    let (spare, is_attached) = unsafe {
        let structure = (*meta.cast::<GstCustomMeta>()).structure;
        ffi::gst_structure_set_parent_refcount(structure, std::ptr::null_mut());
        let kind = Kind((*meta).info.expose_provenance());
        (Spare { kind, structure: from_glib_full(structure) }, (*meta).flags & IS_ATTACHED != 0)
    };
    if is_attached {
        drop(keep(spare));
    }
}

/// Returns a spare that is not wanted, to be freed once the lock is released.
fn keep(spare: Spare) -> Option<Spare> {
    let mut spares = spares();
    if spares.keepers == 0 {
        return Some(spare);
    }
    spares.waiting.push_back(spare);
    if spares.waiting.len() > MAX_SPARES { spares.waiting.pop_front() } else { None }
}
