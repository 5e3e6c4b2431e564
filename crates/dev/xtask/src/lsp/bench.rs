//! Runs `regtab lsp` and `tblgen-lsp-server` in turn through the same editing session.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::{Client, Document};
use crate::tools::{self, Programs};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// A checkout of llvm-project
    #[arg(long, value_name = "DIR")]
    llvm_src: PathBuf,
    /// The targets to edit
    #[arg(long, value_name = "TARGET", default_values = ["X86", "RISCV"])]
    target: Vec<String>,
    /// Report the median of this many sessions
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    /// Instead, watch our memory over this many edits, each evaluated
    #[arg(long, value_name = "N")]
    edits: Option<u32>,
}

const COMPARED: [&str; 4] = [
    "first diagnostics, ms",
    "diagnostics after an edit, ms",
    "hover after five keys, ms",
    "peak memory, MiB",
];
const REQUESTS: [&str; 3] = ["hover", "definition", "completion"];

pub(crate) fn run(options: &Options) -> Result<()> {
    let (programs, scratch) = (Programs::build()?, tempfile::tempdir()?);
    let checkout = options.llvm_src.canonicalize()?;
    let ours = || {
        let mut command = Command::new(programs.path("regtab"));
        command.arg("lsp");
        command
    };
    let theirs = || tools::command("TBLGEN_LSP_SERVER", "tblgen-lsp-server-22");
    for target in &options.target {
        let folder = checkout.join("llvm/lib/Target").join(target);
        let root = folder.join(format!("{target}.td"));
        if let Some(edits) = options.edits {
            watch_memory(Client::start(&mut ours(), &checkout)?, &root, edits)?;
            continue;
        }
        let database = scratch.path().join("tablegen_compile_commands.yml");
        let includes = format!("{};{}/llvm/include", folder.display(), checkout.display());
        fs::write(
            &database,
            format!(
                "--- !FileInfo:\n  filepath: \"{}\"\n  includes: \"{includes}\"\n",
                root.display()
            ),
        )?;
        let flag = format!("--tablegen-compilation-database={}", database.display());

        let mut samples: [Vec<_>; 3] = Default::default();
        for _ in 0..options.runs {
            samples[0].push(session(theirs().args([&flag, "--log=error"]), &checkout, &root)?);
            samples[1].push(session(ours().arg(&flag), &checkout, &root)?);
            samples[2].push(session(&mut ours(), &checkout, &root)?);
        }
        println!(
            "\n{target:<32}{:>10}{:>10}{:>8}{:>14}{:>8}",
            "official", "regtab", "ratio", "no database", "ratio"
        );
        for (index, name) in COMPARED.iter().enumerate() {
            let [theirs, ours, alone] =
                samples.each_ref().map(|runs| median(runs.iter().map(|run| run[index]).collect()));
            println!(
                "{name:<32}{theirs:>10.0}{ours:>10.1}{:>7.1}x{alone:>14.1}{:>7.1}x",
                theirs / ours,
                theirs / alone
            );
        }
        time_requests(Client::start(&mut ours(), &checkout)?, &largest_file(&folder)?)?;
    }
    Ok(())
}

/// The figures that [`COMPARED`] names.
fn session(server: &mut Command, checkout: &Path, root: &Path) -> Result<[f64; 4]> {
    let start = Instant::now();
    let mut client = Client::start(server, checkout)?;
    let mut document = client.open(root)?;
    ensure!(client.errors(&document)? == 0, "{server:?} finds errors in {}", root.display());
    let first = milliseconds(start);
    let edits = (0..3).map(|_| edit(&mut client, &mut document)).collect::<Result<_>>()?;

    let place = document.at(document
        .text
        .find(": SubtargetFeature<")
        .or(document.text.find(": Target"))
        .context("no class is used")?
        + 3);
    for _ in 0..5 {
        thread::sleep(Duration::from_millis(100));
        client.append(&mut document, " ")?;
    }
    let start = Instant::now();
    ensure!(!client.request("textDocument/hover", &place)?.is_null(), "{server:?} has no hover");
    let hover = milliseconds(start);
    client.errors(&document)?;
    Ok([first, median(edits), hover, client.memory("VmHWM")?])
}

/// Adds a def, and waits for the diagnostics.
fn edit(client: &mut Client, document: &mut Document) -> Result<f64> {
    let start = Instant::now();
    client.append(document, &format!("def Added{};\n", document.version))?;
    ensure!(client.errors(document)? == 0, "an edit has brought errors");
    Ok(milliseconds(start))
}

/// Asks at 200 words of an included file, each time just after a key, while an evaluation runs.
fn time_requests(mut client: Client, file: &Path) -> Result<()> {
    let mut document = client.open(file)?;
    ensure!(client.errors(&document)? == 0, "{} has errors", file.display());
    let starts = document.text.match_indices([' ', '<']).map(|(index, _)| index + 1);
    let words: Vec<_> = starts
        .filter(|&start| {
            document.text[start..].starts_with(|first: char| first.is_ascii_alphabetic())
        })
        .collect();
    let (mut times, mut answered): ([Vec<f64>; 3], [usize; 3]) = Default::default();
    for &start in words.iter().step_by(words.len().div_ceil(200).max(1)) {
        thread::sleep(Duration::from_millis(30));
        client.append(&mut document, " ")?;
        for (index, method) in REQUESTS.iter().enumerate() {
            let (params, asked) = (document.at(start + 1), Instant::now());
            let result = client.request(&format!("textDocument/{method}"), &params)?;
            times[index].push(milliseconds(asked));
            let items = result.get("items").unwrap_or(&result);
            answered[index] += usize::from(!items.is_null() && *items != Value::Array(Vec::new()));
        }
    }
    for ((method, times), answered) in REQUESTS.iter().zip(times).zip(answered) {
        let (count, slowest) = (times.len(), times.iter().copied().fold(0.0, f64::max));
        println!(
            "{method} in an included file: median {:.1} ms, slowest {slowest:.1} ms ({answered} of {count} words have an answer)",
            median(times)
        );
    }
    client.finish()
}

fn watch_memory(mut client: Client, root: &Path, edits: u32) -> Result<()> {
    let mut document = client.open(root)?;
    println!("\n{}\n{:>8}{:>16}{:>12}", root.display(), "edits", "resident MiB", "peak MiB");
    for count in 1..=edits {
        edit(&mut client, &mut document)?;
        client.request("textDocument/completion", &document.at(document.text.len()))?;
        if count % edits.div_ceil(10) == 0 {
            println!(
                "{count:>8}{:>16.0}{:>12.0}",
                client.memory("VmRSS")?,
                client.memory("VmHWM")?
            );
        }
    }
    client.finish()
}

fn largest_file(folder: &Path) -> Result<PathBuf> {
    let paths = fs::read_dir(folder)?.flatten().map(|entry| entry.path());
    let sources = paths.filter(|path| path.extension() == Some("td".as_ref()));
    sources.max_by_key(|path| path.metadata().map_or(0, |file| file.len())).context("no .td file")
}

fn milliseconds(since: Instant) -> f64 {
    since.elapsed().as_secs_f64() * 1000.0
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
