//! Checks that the tables and source that a release wrote still open, and name the same registers.

use std::fmt::Write;
use std::fs;
use std::process::Command;

use anyhow::Result;
use serde_json::Value;

use super::Release;
use crate::tools::{self, Programs, cargo, output};

pub(super) fn check(release: &Release, programs: &Programs) -> Result<Vec<String>> {
    let user = release.target.with_file_name("user");
    fs::create_dir_all(user.join("src"))?;
    let (mut faults, mut modules) = (Vec::new(), "#![no_std]\n".to_owned());
    let targets = release.targets()?;
    for name in &targets {
        let saved = output(release.program("regtab").args(["solve", "--json", name]))?;
        let file = user.join(format!("{name}.json"));
        fs::write(&file, &saved)?;
        let saved: Value = serde_json::from_str(&saved)?;
        let solve = |input: &std::ffi::OsStr| -> Result<Value> {
            let mut regtab = Command::new(programs.path("regtab"));
            Ok(serde_json::from_str(&output(regtab.args(["solve", "--json"]).arg(input))?)?)
        };
        if !holds(&solve(file.as_ref())?, &saved) {
            faults.push(format!("the saved table of {name} does not open whole"));
        }
        if register_names(&solve(name.as_ref())?) != register_names(&saved) {
            faults.push(format!("{name} has other registers, or another order"));
        }
        let source = output(release.program("regtab").args(["gen", name]))?;
        fs::write(user.join(format!("src/{name}.rs")), source)?;
        writeln!(modules, "pub mod {name};")?;
    }

    let core = tools::root().canonicalize()?.join("crates/regtab-core");
    let manifest = format!(
        "[package]\nname = \"user\"\nedition = \"2024\"\n[workspace]\n\
         [dependencies]\nregtab-core.path = '{}'\n",
        core.display()
    );
    fs::write(user.join("Cargo.toml"), manifest)?;
    fs::write(user.join("src/lib.rs"), modules)?;
    if output(cargo().args(["check", "--quiet"]).current_dir(&user)).is_err() {
        faults.push("generated source no longer compiles".to_owned());
    }
    println!("the tables and source of {} targets compared", targets.len());
    Ok(faults)
}

/// Whether `whole` is `part`, but for keys that it adds.
fn holds(whole: &Value, part: &Value) -> bool {
    match (whole, part) {
        (Value::Object(whole), Value::Object(part)) => {
            part.iter().all(|(key, part)| whole.get(key).is_some_and(|whole| holds(whole, part)))
        }
        (Value::Array(whole), Value::Array(part)) => {
            whole.len() == part.len() && whole.iter().zip(part).all(|(a, b)| holds(a, b))
        }
        _ => whole == part,
    }
}

fn register_names(table: &Value) -> Vec<&Value> {
    let registers = table["registers"].as_array().expect("a table has registers");
    registers.iter().map(|register| &register["name"]).collect()
}
