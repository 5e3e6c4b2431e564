//! `regtab lsp` with clients that we did not write, and with files typed a key at a time.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs, iter};

use anyhow::{Context, Result, ensure};
use serde_json::json;

use crate::lsp::Client;
use crate::tools::{self, Programs};

const AFTER_EACH_KEY: [&str; 8] = [
    "completion",
    "signatureHelp",
    "hover",
    "definition",
    "documentHighlight",
    "documentSymbol",
    "foldingRange",
    "inlayHint",
];

pub(super) fn run(programs: &Programs) -> Result<()> {
    pytest_lsp(programs)?;
    neovim(programs)?;
    replay(programs, &tools::root().join("targets/mos6502.td"))?;
    replay(programs, &tools::llvm_include_dir()?.join("llvm/Target/TargetPfmCounters.td"))
}

fn pytest_lsp(programs: &Programs) -> Result<()> {
    let folder = workspace()?;
    fs::write(folder.path().join("test_clients.py"), include_str!("test_clients.py"))?;
    let mut python = tools::python();
    python.args(["-m", "pytest", "-q", "-W", "error::pytest_lsp.LspSpecificationWarning"]);
    let printed = run_client(&mut python, programs, folder.path())?;
    println!(
        "pytest-lsp, as VS Code, Neovim and Emacs: {}",
        printed.lines().last().unwrap_or_default()
    );
    Ok(())
}

/// Its configuration is the first block of Lua in the manual.
fn neovim(programs: &Programs) -> Result<()> {
    let (folder, manual) =
        (workspace()?, fs::read_to_string(tools::root().join("docs/editors.md"))?);
    let block = manual.split("```").find_map(|block| block.strip_prefix("lua\n"));
    fs::write(folder.path().join("init.lua"), block.context("the manual has no Lua")?)?;
    fs::write(folder.path().join("session.lua"), include_str!("session.lua"))?;
    let mut nvim = Command::new("nvim");
    nvim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile session.lua"]);
    nvim.envs(
        ["XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME"].map(|name| (name, folder.path())),
    );
    let printed = run_client(&mut nvim, programs, folder.path())?;
    ensure!(printed.contains("passed"), "Neovim ended early:\n{printed}");
    println!("{}", printed.trim());
    Ok(())
}

/// No request may fail, and at each line's end the server must agree with `regtab check`.
fn replay(programs: &Programs, file: &Path) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let (typed, saved) = (folder.path().join("typed.td"), folder.path().join("saved"));
    fs::write(&typed, "")?;
    let mut client =
        Client::start(Command::new(programs.path("regtab")).arg("lsp"), folder.path())?;
    let mut document = client.open(&typed)?;
    let (mut keys, mut faulty) = (0, 0);
    for key in fs::read_to_string(file)?.chars() {
        client.append(&mut document, &key.to_string())?;
        let mut params = document.at(document.text.len());
        params["range"] = json!({ "start": document.at(0)["position"], "end": params["position"] });
        for method in AFTER_EACH_KEY {
            let answer = client.request(&format!("textDocument/{method}"), &params);
            answer.with_context(|| format!("after typing:\n{}", document.text))?;
        }
        let has_errors = client.errors(&document)? > 0;
        (keys, faulty) = (keys + 1, faulty + usize::from(has_errors));
        if key == '\n' {
            fs::write(&saved, &document.text)?;
            let check = Command::new(programs.path("regtab")).arg("check").arg(&saved).output()?;
            ensure!(
                check.status.success() != has_errors,
                "`check` disagrees on:\n{}",
                document.text
            );
        }
    }
    ensure!(
        client.errors(&document)? == 0 && faulty > 0,
        "the diagnostics did not follow the keys"
    );
    println!(
        "{}: {keys} keys, {faulty} of which left errors",
        file.file_name().unwrap_or_default().display()
    );
    client.finish()
}

fn workspace() -> Result<tempfile::TempDir> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("cpu.td"), include_str!("cpu.td"))?;
    fs::write(folder.path().join("bytes.td"), include_str!("bytes.td"))?;
    Ok(folder)
}

/// Runs a client that finds `regtab` on its path, and gives what it printed.
fn run_client(client: &mut Command, programs: &Programs, folder: &Path) -> Result<String> {
    let inherited = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths(iter::once(programs.path("")).chain(env::split_paths(&inherited)))?;
    let output = client.env("PATH", path).current_dir(folder).stdin(Stdio::null()).output();
    let output =
        output.with_context(|| format!("cannot run {}", client.get_program().display()))?;
    let [printed, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    ensure!(
        output.status.success(),
        "{} failed:\n{printed}{errors}",
        client.get_program().display()
    );
    Ok(printed)
}
