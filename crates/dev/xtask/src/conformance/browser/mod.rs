//! Uses the page that `regtab doc` writes in a real browser.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::tools::{self, Programs, output};

/// 600 registers are more than the page shows at first. One description is markup.
const DESCRIPTION: &str = r##"
include "regtab/registers.td"
def Many : Target<"many">;
foreach i = 0...299 in {
  def Wide#i : Register<16>;
  def Low#i : Slice<!cast<Register>("Wide"#i), 7, 0>;
}
let Doc = "<img src=x onerror='window.injected = true'>" in def Odd : Register<8>;
def Few : RegisterClass<(add Wide7, Low299)>;
"##;

/// What `actions.js` must report.
const EXPECTED: &str = "\
at first: 500 rows, 601 of 601
a link to a hidden row: 501 rows, 601 of 601
words: low299 wide299
words in any case and order: low299
no match: 0 rows, 0 of 601
a class: low299 wide7
a class and words: wide7
the rest: 601 rows, 601 of 601
links that lead nowhere: 0
markup that ran: false
errors: 0";

pub(super) fn run(programs: &Programs) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let (description, page) = (scratch.path().join("many.td"), scratch.path().join("many.html"));
    fs::write(&description, DESCRIPTION)?;
    let html = output(Command::new(programs.path("regtab")).arg("doc").arg(&description))?;
    let counter = "<script>let errors = 0; window.onerror = () => { errors++; };</script>";
    let actions = format!("<script>{}</script></body>", include_str!("actions.js"));
    let html = html.replace("<body>", &format!("<body>{counter}")).replace("</body>", &actions);
    fs::write(&page, html)?;

    let document = load(&page, &scratch.path().join("profile"))?;
    let report = document.rsplit_once("<pre>").and_then(|(_, rest)| rest.split_once("</pre>"));
    let (report, _) = report.context("the actions did not run to their end")?;
    ensure!(report == EXPECTED, "the page did this:\n{report}\n\nand not this:\n{EXPECTED}");
    println!("{} observations in Chromium are as expected", EXPECTED.lines().count());
    Ok(())
}

/// The document, after its scripts have run.
fn load(page: &Path, profile: &Path) -> Result<String> {
    let mut browser = tools::command("CHROMIUM", "chromium");
    browser.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]);
    browser.args(["--disable-background-networking", "--disable-component-update"]);
    browser.args(["--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND", "--dump-dom"]);
    // Chromium refuses to start its sandbox as root.
    if output(Command::new("id").arg("-u"))?.trim() == "0" {
        browser.arg("--no-sandbox");
    }
    browser.arg(format!("--user-data-dir={}", profile.display())).arg(page);
    let result = browser.stdin(Stdio::null()).output().context("cannot run Chromium")?;
    ensure!(result.status.success(), "{}", String::from_utf8_lossy(&result.stderr));
    Ok(String::from_utf8(result.stdout)?)
}
