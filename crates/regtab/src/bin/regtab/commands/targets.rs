//! `regtab targets`.

use regtab::messages::Failure;
use regtab::output;
use regtab_lower::{Item, Reader};

use crate::view::count;

/// List the shipped targets
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regtab targets
  regtab solve avr   Each name is a description

To extend one, start a file with: include \"regtab/targets/avr.td\"")]
pub(crate) struct Args;

impl Args {
    pub(crate) fn run() -> Result<(), Failure> {
        let mut lines = Vec::new();
        for name in regtab_lower::shipped_targets() {
            let target = Reader::new().target(name)?;
            let registers = count(target.table().register_count(), "register");
            let doc =
                target.declaration(Item::Target).doc.trim().lines().next().unwrap_or_default();
            lines.push(format!("{name:<8} {registers:>14}  {doc}"));
        }
        output::print(|out| lines.iter().try_for_each(|line| writeln!(out, "{}", line.trim_end())))
    }
}
