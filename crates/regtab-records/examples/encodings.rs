//! A back end that lists the instruction encodings of an LLVM target.
//!
//! ```sh
//! cargo run --release -p regtab-records --example encodings -- \
//!     llvm/lib/Target/AVR/AVR.td llvm/lib/Target/AVR llvm/include
//! ```
//!
//! The arguments after the first are include directories. Each line shows a name, the fixed bits
//! and operands from the top bit down, and the assembly: `ADDRdRr  000011 rr[4] rd[4:0] rr[3:0]`.

use std::error::Error;
use std::io::{self, Write};

use regtab_records::{Bit, Bits, Loader, Records};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args_os().skip(1);
    let file = arguments.next().ok_or("usage: encodings FILE.td [INCLUDE_DIR]...")?;
    let records = arguments.fold(Loader::new(), Loader::include_dir).load_path(file)?;
    list(&records, &mut io::stdout().lock())
}

fn list(records: &Records, out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    for instruction in records.derived_from("Instruction") {
        // Most targets call their encoding `Inst`, and pseudo-instructions have none.
        let Ok(bits) = instruction.bits("Inst") else { continue };
        if !instruction.bit("isPseudo")? {
            let assembly = instruction.string("AsmString")?.replace('\t', " ");
            writeln!(out, "{:20} {:48} {assembly}", instruction.name(), layout(bits))?;
        }
    }
    Ok(())
}

fn layout(bits: Bits<'_>) -> String {
    let bits: Vec<Bit<'_>> = bits.iter().rev().collect();
    let runs = bits.chunk_by(|high, low| match (high, low) {
        (Bit::Reference { field, index }, Bit::Reference { field: next, index: below }) => {
            field == next && *index == below + 1
        }
        (Bit::Reference { .. }, _) | (_, Bit::Reference { .. }) => false,
        _ => true,
    });
    let describe = |run: &[Bit<'_>]| match *run {
        [Bit::Reference { field, index }] => format!("{field}[{index}]"),
        [Bit::Reference { field, index }, ..] => {
            format!("{field}[{index}:{}]", index + 1 - run.len())
        }
        _ => run
            .iter()
            .map(|bit| match bit {
                Bit::Zero => '0',
                Bit::One => '1',
                _ => '?',
            })
            .collect(),
    };
    runs.map(describe).collect::<Vec<_>>().join(" ")
}

#[test]
fn operands_are_shown_as_ranges() {
    let text = r#"class Instruction { bit isPseudo = 0; string AsmString = "add\t$d"; }
                  def Add : Instruction { bits<3> d; bits<6> Inst = {0b10, d{0}, ?, d{2-1}}; }"#;
    let mut out = Vec::new();
    list(&Loader::new().load_text("ops.td", text).unwrap(), &mut out).unwrap();
    let words: Vec<_> = str::from_utf8(&out).unwrap().split_whitespace().collect();
    assert_eq!(words, ["Add", "10", "d[0]", "?", "d[2:1]", "add", "$d"]);
}
