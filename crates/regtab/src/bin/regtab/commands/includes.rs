//! `regtab includes`.

use std::fs;
use std::path::PathBuf;

use clap::ValueHint;
use regtab::messages::Failure;

use crate::files;

/// Write the embedded .td files to a directory, for editors and other tools
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtab includes td
  llvm-tblgen -I td cpu.td   Then any TableGen tool finds regtab/registers.td")]
pub(crate) struct Args {
    /// The directory in which to make `regtab/`
    #[arg(value_hint = ValueHint::DirPath)]
    dir: PathBuf,
    /// Replace files that differ, as after an upgrade
    #[arg(long)]
    force: bool,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let mut wanted: Vec<_> = regtab_lower::embedded_files()
            .map(|(name, text)| (self.dir.join(name), text))
            .collect();
        wanted.retain(|(path, text)| !fs::read(path).is_ok_and(|old| old == text.as_bytes()));
        if !self.force {
            files::refuse_existing(&wanted)
                .map_err(|error| error.with_help("`--force` replaces them"))?;
        }
        files::write_all(&wanted)
    }
}
