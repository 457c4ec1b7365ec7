//! The `dbmd` chunk for people.

use std::fmt::{self, Write};

use crate::base::text;
use crate::format::dbmd::{Dbmd, Description};

pub(super) fn describe(dbmd: &Dbmd, f: &mut impl Write) -> fmt::Result {
    writeln!(f, "\nDolby metadata chunk (dbmd)")?;
    writeln!(f, "  version {}, segments {}", dbmd.version, text::join(&dbmd.segments, " "))?;
    for Description { program, text } in &dbmd.descriptions {
        writeln!(f, "  programme {program}: {}", text::quoted(text))?;
    }
    if let Some((tool, warp_mode)) = dbmd.tool.as_ref().zip(dbmd.warp_mode) {
        writeln!(f, "  made with {tool}, warp mode {}", warp_mode.replace('_', " "))?;
    }
    for (kind, is_automatic) in [("automatic", true), ("manual", false)] {
        let trims = dbmd.trims.iter().filter(|trim| trim.automatic == is_automatic);
        let layouts = text::join(trims.map(|trim| trim.layout), ", ");
        if !layouts.is_empty() {
            writeln!(f, "  {kind} trims for {layouts}")?;
        }
    }
    if !dbmd.binaural_modes.is_empty() {
        let runs = dbmd.binaural_modes.chunk_by(|a, b| a == b);
        let runs = runs.map(|run| {
            format!("{} {}", text::counted(run.len(), "object"), run[0].replace('_', " "))
        });
        writeln!(f, "  binaural modes, in order: {}", text::join(runs, ", "))?;
    }
    Ok(())
}
