//! What the entries of all payloads have in common.

use crate::Result;
use crate::base::bits::{Syntax, Writer};

/// One repetition of a payload's loop.
pub(in crate::format::pmd) trait Entry: Default + Clone {
    fn syntax(&mut self, s: &mut impl Syntax) -> Result<()>;

    /// Zero bits that Dolby's reader wants after the last entry.
    const EXTRA_BITS: u32 = 0;

    fn encode(&self) -> Result<Writer> {
        let mut writer = Writer::default();
        self.clone().syntax(&mut writer)?;
        writer.put(Self::EXTRA_BITS, 0);
        Ok(writer)
    }
}

/// A `langcod`, listed with its letters beside it.
pub(super) fn language(s: &mut impl Syntax, language: &mut crate::format::Language) -> Result<()> {
    s.field("langcod", 15, language)?;
    s.remark("language", language.as_str());
    Ok(())
}
