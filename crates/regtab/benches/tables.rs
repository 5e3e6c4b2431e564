//! How the cost of `solve --json` and `gen` grows from 10,000 registers to 100,000.

#![expect(clippy::print_stdout, reason = "it is a program")]

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const PRELUDE: &str = r#"
include "regtab/registers.td"
def Large : Target<"large">;
class At<int i> { Register R = !cast<Register>("R" # i); }
"#;

/// Descriptions of about `N` registers.
const SHAPES: &[(&str, &str)] = &[
    ("apart", "foreach i = 1...N in def R#i : Register<32> { let Dwarf = i; }"),
    (
        "a chain of slices",
        "def R0 : Register<32>; foreach i = 1...N in def R#i : Slice<At<!sub(i, 1)>.R, 31, 0>;",
    ),
    (
        "a chain, far end first",
        "foreach i = 1...N in def R#i : Alias<32>; def R0 : Register<32>;
         foreach i = N...1 in def : Equation<At<!sub(i, 1)>.R, [At<i>.R]>;",
    ),
    (
        "bits of one register",
        "def W : Register<N>; foreach i = !range(N) in def R#i : Slice<W, i, i>;",
    ),
    (
        "pairs in one domain",
        "foreach i = 0...!div(N, 2) in def R#i : Register<32>;
         foreach i = 1...!div(N, 2) in def P#i : Concat<[At<!sub(i, 1)>.R, At<i>.R]>;",
    ),
    (
        "one long concatenation",
        "foreach i = !range(N) in def R#i : Register<8>; def W : Concat<!foreach(i, !range(N), At<i>.R)>;",
    ),
];

fn main() {
    let dir = tempfile::tempdir().unwrap();
    println!("{:<24}{:>22}{:>22}", "100,000 registers", "solve --json", "gen");
    for (name, body) in SHAPES {
        let files = [10_000, 100_000].map(|count| {
            let path = dir.path().join(format!("{count}.td"));
            fs::write(&path, format!("{PRELUDE} defvar N = {count}; {body}")).unwrap();
            path
        });
        let [solve, generate] = [&["solve", "--json"][..], &["gen"]].map(|command| {
            // The sizes take turns, and each keeps its best time.
            let rounds = (0..3).map(|_| files.each_ref().map(|file| seconds(command, file)));
            let [small, large] = rounds.fold([f64::MAX; 2], |[a, b], [c, d]| [a.min(c), b.min(d)]);
            format!("{large:.2} s, {:.1} times", large / small)
        });
        println!("{name:<24}{solve:>22}{generate:>22}");
    }
}

fn seconds(command: &[&str], file: &Path) -> f64 {
    let mut regtab = Command::new(env!("CARGO_BIN_EXE_regtab"));
    let start = Instant::now();
    assert!(regtab.args(command).arg(file).stdout(Stdio::null()).status().unwrap().success());
    start.elapsed().as_secs_f64()
}
