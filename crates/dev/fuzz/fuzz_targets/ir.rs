//! Parses the text IR, prints it, puts it in SSA form and allocates its registers.

#![no_main]

use libfuzzer_sys::fuzz_target;
use regtab_diagnostics::{Report, Sources};
use regtab_fuzz::{show, show_failure};
use regtab_ir::{AllocOptions, Program, SsaOptions};
use regtab_targets::{avr, x86_64, z80};

fuzz_target!(|input: &[u8]| {
    let mut sources = Sources::new();
    let file = sources.add("fuzzed.ir", input);
    let program = match Program::parse(&sources, file) {
        Ok(program) => program,
        Err(report) => return show_failure(&report),
    };
    check_layout(&program);

    // As in the fixtures, the first line may name the target.
    let first_line = sources.file(file).text().lines().next().unwrap_or_default();
    let named = [("avr", avr::TABLE), ("z80", z80::TABLE)];
    let named = named.into_iter().find(|(name, _)| first_line.contains(name));
    let table = named.map_or(x86_64::TABLE, |(_, table)| table);

    match program.to_ssa(table, SsaOptions::new().max_entries(100_000)) {
        Ok(listing) => show(&Report::new(&sources, listing.warnings().to_vec())),
        Err(report) => show_failure(&report),
    }
    for spill in [false, true] {
        match program.allocate(table, AllocOptions::new().spill(spill).max_steps(100_000)) {
            Ok(listing) => show(&Report::new(&sources, listing.warnings().to_vec())),
            Err(report) => show_failure(&report),
        }
    }
});

/// What is printed must parse, and print the same again.
fn check_layout(program: &Program) {
    let (printed, mut sources) = (program.to_string(), Sources::new());
    let file = sources.add("printed.ir", printed.as_str());
    let again = Program::parse(&sources, file).expect("what is printed parses");
    assert_eq!(again.to_string(), printed);
}
