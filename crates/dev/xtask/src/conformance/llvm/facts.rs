//! Facts from the manuals that neither `llvm-tblgen` nor Sleigh can confirm.

use std::path::Path;

use anyhow::{Result, ensure};

use self::Fact::{At, Bits, InMode, Placed, Write};
use super::table::Table;
use crate::conformance::shipped::sleigh::shared_bits;
use crate::corpus::Case;

enum Fact {
    /// The first register lies in the second, from this bit up.
    At(&'static str, &'static str, i64),
    Bits(&'static str, Option<u32>),
    Placed(&'static str, &'static str),
    Write(&'static str, &'static str),
    InMode(&'static str, &'static [Fact]),
}

const FACTS: &[(&str, &[Fact])] = &[
    ("traps.td", &[At("F0S", "V0", 96), At("F0D", "F0Q", 64), At("HI", "ACC", 64)]),
    ("modes.td", &[At("X1", "X0_X1", 32), InMode("Wide", &[At("X1", "X0_X1", 64)])]),
    ("SystemZ", &[At("F0S", "V0", 96), At("R0D", "R0Q", 64), Placed("F0S", "exact")]),
    ("VE", &[At("SW0", "SX0", 0), At("SF0", "SX0", 32), At("SX0", "Q0", 64)]),
    (
        "Mips",
        &[At("HI0_64", "AC0_64", 64), At("F_HI1", "W1", 32), Placed("AC0_64", "conventional")],
    ),
    ("ARM", &[At("D2", "D0_D2", 64), Placed("D0_D2", "conventional"), Placed("D1_D2", "exact")]),
    ("Hexagon", &[Bits("W0", Some(1024)), Bits("VF0", None), InMode("Hvx128", HVX128)]),
    ("RISCV", &[InMode("RV32", &[Bits("X1", Some(32))]), InMode("RV64", RV64)]),
    ("LoongArch", &[Bits("R1", Some(32)), InMode("LA64", &[Bits("R1", Some(64))])]),
    (
        "PowerPC",
        &[
            At("CR0LT", "CR0", 3),
            At("R3", "X3", 0),
            At("R3", "S3", 0),
            At("VF0", "V0", 64),
            At("X2", "G8p1", 64),
        ],
    ),
    (
        "X86",
        &[
            Write("EAX", "zero_extend RAX"),
            Write("AX", "keep"),
            Write("XMM0", "keep"),
            Write("XMM16", "zero_extend ZMM16"),
            Write("YMM0", "zero_extend ZMM0"),
            Bits("DF", Some(1)),
            Bits("RFLAGS", None),
        ],
    ),
    (
        "AArch64",
        &[
            Write("W0", "zero_extend X0"),
            Write("WSP", "zero_extend SP"),
            Write("B1", "zero_extend Z1"),
            Write("D31_D0", "zero_extend Z31_Z0"),
            At("Q0", "Z0", 0),
            At("Q0", "Q31_Q0", 128),
            Placed("Q31_Q0", "conventional"),
            Placed("ZAS1", "unknown"),
            Bits("ZAS1", Some(512)),
        ],
    ),
];

const HVX128: &[Fact] = &[Bits("V0", Some(1024)), At("V3", "VQ0", 3072)];
const RV64: &[Fact] = &[Bits("X1", Some(64)), At("X11", "X10_X11", 64), Placed("X10_X11", "exact")];

/// The names of the cases that have facts.
pub(super) fn cases() -> impl Iterator<Item = &'static str> {
    FACTS.iter().map(|(name, _)| *name)
}

pub(super) fn check(case: &Case, regtab: &Path, table: &Table) -> Result<Option<String>> {
    let Some((_, facts)) = FACTS.iter().find(|(name, _)| *name == case.name) else {
        return Ok(None);
    };
    check_all(facts, case, regtab, table)?;
    Ok(Some(format!("{} known facts hold", facts.len())))
}

fn check_all(facts: &[Fact], case: &Case, regtab: &Path, table: &Table) -> Result<()> {
    for fact in facts {
        match *fact {
            At(name, whole, bit) => {
                let part = table.named(name)?;
                let found = shared_bits(&part.origin, &table.named(whole)?.origin);
                let wanted = [(0, bit, part.bits.unwrap_or(0).into())];
                ensure!(found == wanted, "{name} and {whole} share {found:?}, not {wanted:?}");
            }
            Bits(name, wanted) => {
                let found = table.named(name)?.bits;
                ensure!(found == wanted, "{name} has {found:?} bits, not {wanted:?}");
            }
            Placed(name, wanted) => {
                let found = &table.named(name)?.placement;
                ensure!(found == wanted, "the placement of {name} is {found}, not {wanted}");
            }
            Write(name, wanted) => {
                let found = &table.named(name)?.on_write;
                ensure!(found == wanted, "a write to {name} is `{found}`, not `{wanted}`");
            }
            InMode(mode, facts) => {
                check_all(facts, case, regtab, &Table::solve(case, regtab, &["--hw-mode", mode])?)?;
            }
        }
    }
    Ok(())
}
