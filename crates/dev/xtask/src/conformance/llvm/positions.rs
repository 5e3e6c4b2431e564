//! Where registers lie in each other, against Sleigh.

use anyhow::{Context, Result, ensure};

use super::table::Table;
use crate::conformance::shipped::sleigh;

struct Language {
    case: &'static str,
    id: &'static str,
    /// Turns Sleigh's name, in upper case, into LLVM's. A register that LLVM lacks is left out.
    rename: fn(&str) -> String,
    /// The stems of names that are left out, since they have another width or place in Sleigh.
    differing: &'static [&'static str],
    /// How many pairs overlap, so that a name that stops matching cannot shrink the check.
    overlaps: usize,
}

const fn language(
    case: &'static str,
    id: &'static str,
    rename: fn(&str) -> String,
    differing: &'static [&'static str],
    overlaps: usize,
) -> Language {
    Language { case, id, rename, differing, overlaps }
}

const LANGUAGES: &[Language] = &[
    language("nested.td", "x86:LE:64:default", str::to_owned, &[], 18),
    language("mirrored.td", "sparc:BE:32:default", sparc, &[], 12),
    // Sleigh fixes MMn inside STn. LLVM's debug registers are those of 32-bit mode.
    language("X86", "x86:LE:64:default", str::to_owned, &["MM", "DR"], 207),
    // Sleigh doubles the least length of scalable vectors, and widens NZCV.
    language("AArch64", "AARCH64:LE:64:v8A", aarch64, &["Z", "P", "NZCV"], 353),
    // ZR is the zero flag in Sleigh, and a zero register in LLVM.
    language("ARM", "ARM:LE:32:v8", str::to_owned, &["ZR"], 96),
    language("AVR", "avr8:LE:16:default", avr, &[], 34),
    language("M68k", "68000:BE:32:default", m68k, &[], 31),
    language("Mips", "MIPS:BE:32:default", mips32, &[], 40),
    language("Mips", "MIPS:BE:64:default", mips64, &[], 33),
    language("PowerPC", "PowerPC:BE:64:A2ALT", powerpc, &["XER"], 32),
    language("Sparc", "sparc:BE:32:default", sparc, &[], 128),
];

/// The names of the cases that Sleigh has a language for.
pub(super) fn cases() -> impl Iterator<Item = &'static str> {
    LANGUAGES.iter().map(|language| language.case)
}

pub(super) fn compare(case: &str, table: &Table) -> Result<Vec<String>> {
    let languages = LANGUAGES.iter().filter(|language| language.case == case);
    languages.map(|language| compare_in(language, table).context(language.id)).collect()
}

fn compare_in(language: &Language, table: &Table) -> Result<String> {
    let mut known = Vec::new();
    for theirs in sleigh::registers(language.id)? {
        let name = (language.rename)(&theirs.name.to_ascii_uppercase());
        let Ok(ours) = table.named(&name) else { continue };
        // Sleigh has only whole bytes, and keeps each flag in one of its own.
        let bits = ours.bits.filter(|bits| bits.is_multiple_of(8));
        if let Some(bits) = bits.filter(|_| !language.differing.contains(&split(&name).0)) {
            let wanted = theirs.bits();
            ensure!(i64::from(bits) == wanted, "{name} has {bits} bits, and {wanted} in Sleigh");
            known.push((ours, theirs));
        }
    }
    let mut overlaps = 0;
    for (index, (a, their_a)) in known.iter().enumerate() {
        for (b, their_b) in &known[..index] {
            let ours = sleigh::shared_bits(&a.origin, &b.origin);
            let theirs = their_a.shared_bits(their_b);
            ensure!(
                ours == theirs.as_slice(),
                "shared as (bit of {}, bit of {}, width): {ours:?}, and {theirs:?} in Sleigh",
                a.name,
                b.name
            );
            overlaps += usize::from(theirs.is_some());
        }
    }
    ensure!(overlaps == language.overlaps, "{overlaps} pairs overlap, not {}", language.overlaps);
    Ok(format!("{overlaps} positions agree with Sleigh"))
}

/// The letters, the number after them, and the rest.
fn split(name: &str) -> (&str, Option<u32>, &str) {
    let (stem, tail) = name.split_at(name.find(|c: char| c.is_ascii_digit()).unwrap_or(name.len()));
    let rest = tail.trim_start_matches(|c: char| c.is_ascii_digit());
    (stem, tail[..tail.len() - rest.len()].parse().ok(), rest)
}

fn aarch64(name: &str) -> String {
    name.replace("X29", "FP").replace("X30", "LR")
}

fn avr(name: &str) -> String {
    let pointer = ["X", "Y", "Z"].into_iter().zip([26, 28, 30]);
    match pointer.filter_map(|(stem, low)| Some((name.strip_prefix(stem)?, low))).next_back() {
        Some(("", low)) => format!("R{}R{low}", low + 1),
        Some(("LO", low)) => format!("R{low}"),
        Some(("HI", low)) => format!("R{}", low + 1),
        _ => name.to_owned(),
    }
}

fn m68k(name: &str) -> String {
    match split(name) {
        (stem @ ("A" | "D"), Some(n), size @ ("W" | "B")) => format!("{size}{stem}{n}"),
        _ => name.to_owned(),
    }
}

fn mips32(name: &str) -> String {
    match split(name) {
        ("F", Some(even), odd) if !odd.is_empty() => format!("D{}", even / 2),
        ("HI" | "LO", None, _) => format!("{name}0"),
        _ => name.to_owned(),
    }
}

fn mips64(name: &str) -> String {
    match (name.strip_suffix("_LO"), split(name)) {
        (Some(whole), _) => whole.to_owned(),
        (_, ("F", Some(n), "")) => format!("D{n}_64"),
        _ => format!("{}_64", mips32(name)),
    }
}

fn powerpc(name: &str) -> String {
    match split(name) {
        ("R", Some(n), "") => format!("X{n}"),
        ("VS", Some(n @ 0..32), "") => format!("VSL{n}"),
        ("VS", Some(n), "") => format!("V{}", n - 32),
        ("LR" | "CTR", None, _) => format!("{name}8"),
        _ => name.to_owned(),
    }
}

fn sparc(name: &str) -> String {
    let name = name.replace("SP", "O6").replace("FP", "I6");
    match split(&name) {
        ("FS", Some(n), "") => format!("F{n}"),
        ("FD", Some(n), "") => format!("D{}", n / 2),
        ("FQ", Some(n), "") => format!("Q{}", n / 4),
        ("G" | "O" | "L" | "I", Some(_), "") => name.clone(),
        (stem @ ("G" | "O" | "L" | "I"), Some(n), odd) if odd.starts_with('_') => {
            format!("{stem}{n}_{stem}{}", n + 1)
        }
        // Sleigh's 32-bit language has the 64-bit control registers at half their width.
        _ => String::new(),
    }
}
