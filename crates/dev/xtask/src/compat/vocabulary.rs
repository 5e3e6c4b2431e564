//! Checks the released `.td` files: users' names must not collide, nor their snapshots change.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use super::Release;
use crate::corpus;
use crate::tools::{Programs, output};

/// The fields of each class and def, by `class NAME` or `def NAME`.
type Outline = BTreeMap<String, BTreeSet<String>>;

pub(super) fn check(release: &Release, programs: &Programs) -> Result<Vec<String>> {
    let scratch = tempfile::tempdir()?;
    let top = scratch.path().join("top.td");
    let targets = release.targets()?;
    let files = targets.iter().map(|name| format!("regtab/targets/{name}.td"));
    let (mut faults, mut compared) = (Vec::new(), 0);
    for file in files.chain(vocabulary_files(release)?) {
        fs::write(&top, format!("include \"{file}\"\n"))?;
        let before = outline(release.program("regtab"), &top)?;
        let after = outline(Command::new(programs.path("regtab")), &top)?;
        compared += before.len();
        for (record, fields) in &before {
            match after.get(record) {
                None => faults.push(format!("{file} lacks `{record}`")),
                Some(now) if now != fields => {
                    faults.push(format!("`{record}` in {file} has other fields"));
                }
                Some(_) => {}
            }
        }
        let added = after.keys().filter(|record| !before.contains_key(*record));
        let unreserved = added.filter(|record| !record.contains(" Regtab"));
        faults.extend(unreserved.map(|record| format!("{file} gains `{record}`")));
    }
    ensure!(compared > 1000, "only {compared} records were found");
    println!("{compared} classes and defs compared");
    Ok(faults)
}

/// The other files that a user may include. The rest of `common/` is read through the targets.
fn vocabulary_files(release: &Release) -> Result<Vec<String>> {
    let mut files = vec!["regtab/common/shapes.td".to_owned()];
    for case in corpus::files(&release.tree.join("targets/regtab"), &[])? {
        files.extend((!case.name.starts_with("common")).then(|| format!("regtab/{}", case.name)));
    }
    Ok(files)
}

/// Reads what `regtab records` prints. Anonymous records count, since they shift users' numbers.
fn outline(mut regtab: Command, file: &Path) -> Result<Outline> {
    let (mut outline, mut record) = (Outline::new(), String::new());
    for line in output(regtab.arg("records").arg(file))?.lines() {
        if line.starts_with("class ") || line.starts_with("def ") {
            record = line.split([' ', '<']).take(2).collect::<Vec<_>>().join(" ");
            outline.insert(record.clone(), BTreeSet::new());
        } else if let Some((field, _)) = line.split_once(" = ")
            && let Some(fields) = outline.get_mut(&record)
        {
            fields.insert(field.trim().to_owned());
        }
    }
    Ok(outline)
}
