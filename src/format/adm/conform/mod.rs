//! Tech 3392, 3.1 to 3.9, and the further repairs that leave the sound as it is.

mod common;
mod content;
mod format;
mod timing;
mod wording;
mod work;

pub use self::work::Change;
use self::work::Work;
use super::{Document, Editor, Essence, Profile};
use crate::Result;

impl Document {
    /// Repairs what can be repaired without touching the audio. Doing it again changes nothing.
    pub fn conform(self, profile: Profile, essence: Essence) -> Result<(Self, Vec<Change>)> {
        self.refuse_loops()?;
        let mut work = Work { editor: Editor::new(self), profile, essence, changes: Vec::new() };
        work.label_types();
        work.link_streams();
        work.complete_uids();
        work.make_objects();
        work.split_packs();
        work.split_objects();
        work.separate_shared_channels();
        work.point_uids_at_inner_packs();
        work.make_content_and_programme();
        work.repair_times();
        work.use_common_channels();
        work.repair_wording();
        Ok((work.editor.finish(), work.changes))
    }
}
