//! Tables from LLVM's vocabulary: against `llvm-tblgen --gen-register-info`, against Sleigh, and
//! through the Rust compiler.

mod cost;
mod facts;
mod positions;
mod reference;
mod table;

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use self::reference::Reference;
use self::table::Table;
use super::Options;
use crate::corpus::{self, Case};
use crate::tools::{self, Programs};

pub(super) fn run(options: &Options, programs: &Programs) -> Result<()> {
    let (regtab, root) = (programs.path("regtab"), tools::root());
    let (installed, shipped) = (tools::llvm_include_dir()?, root.join("targets"));
    let fixtures = root.join("snapshots/llvm");
    let mut cases = corpus::files(&fixtures, &[&installed, &shipped])?;
    cases.retain(|case| case.file.parent() == Some(&fixtures));
    for case in &cases {
        check_stand_in(case, &fixtures.join("include"), &regtab)?;
    }
    cases
        .extend(corpus::files(&root.join("crates/dev/xtask/src/conformance/llvm"), &[&installed])?);
    if let Some(checkout) = &options.llvm_src {
        cases.extend(corpus::targets(checkout)?);
    }
    account_for_missing(&cases)?;

    let compiler = cost::Compiler::new()?;
    let mut failed = Vec::new();
    for case in &cases {
        match check(case, &regtab, &compiler) {
            Ok(summary) => println!("{}: {summary}", case.name),
            Err(error) => {
                println!("{}: FAILED: {error:#}", case.name);
                failed.push(case.name.as_str());
            }
        }
    }
    ensure!(failed.is_empty(), "these targets failed: {}", failed.join(", "));
    Ok(())
}

/// Facts and Sleigh's languages find their cases by name, and one that finds none checks nothing.
fn account_for_missing(cases: &[Case]) -> Result<()> {
    let wanted: BTreeSet<_> = facts::cases().chain(positions::cases()).collect();
    let missing = wanted.into_iter().filter(|name| cases.iter().all(|case| case.name != *name));
    let (fixtures, targets): (Vec<_>, Vec<_>) =
        missing.partition(|name| Path::new(name).extension().is_some());
    ensure!(fixtures.is_empty(), "there is no fixture {}", fixtures.join(" or "));
    if !targets.is_empty() {
        println!("NOT COMPARED, since no `--llvm-src` has them: {}", targets.join(", "));
    }
    Ok(())
}

fn check(case: &Case, regtab: &Path, compiler: &cost::Compiler) -> Result<String> {
    let (reference, table) = (Reference::generate(case)?, Table::solve(case, regtab, &[])?);
    let mut summary = vec![reference.compare(&table)?];
    for flavour in 1..reference.flavours() {
        let table = Table::solve(case, regtab, &["--dwarf-flavour", &flavour.to_string()])?;
        reference.compare_dwarf(&table, flavour)?;
    }
    summary.extend(positions::compare(&case.name, &table)?);
    summary.extend(facts::check(case, regtab, &table)?);
    summary.push(compiler.check(case, regtab, table.registers.len())?);
    summary.extend(cost::check_solving(case, regtab, table.registers.len())?);
    Ok(summary.join("; "))
}

/// The tests read these targets with a stand-in for `Target.td`, which must make no difference.
fn check_stand_in(case: &Case, stand_in: &Path, regtab: &Path) -> Result<()> {
    let other = Case::new(case.name.clone(), &case.file, &[stand_in]);
    let [real, tested] = [case, &other].map(|case| table::run(case, regtab, &["solve", "--json"]));
    let same = real.context(case.name.clone())? == tested.context(case.name.clone())?;
    ensure!(same, "{} gives another table with the stand-in for Target.td", case.name);
    Ok(())
}
