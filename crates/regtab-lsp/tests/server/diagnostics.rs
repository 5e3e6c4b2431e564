use std::collections::BTreeSet;
use std::path::Path;

use serde_json::json;

use crate::client::{Client, apply, each, string};
use crate::{ROOT, sample};

fn places(diagnostics: &[String]) -> BTreeSet<&str> {
    diagnostics.iter().map(|each| each.split_once(' ').unwrap().1).collect()
}

#[test]
fn every_error_is_reported_and_then_cleared() {
    let text = "def A : Missing;\ndef B { int x = ; }\ndef C { int y = gone; }\n";
    let mut client = Client::new(&[("a.td", text)]);
    assert_eq!(places(&client.open("a.td")), ["a.td:1 Missing", "a.td:2 ;", "a.td:3 gone"].into());
    let many: Vec<_> = (0..50).map(|n| format!("def D{n} : Missing{n};\n")).collect();
    assert_eq!(client.replace("a.td", text, &many.concat()).len(), 50);
    assert_eq!(client.replace("a.td", &many.concat(), "def Fine;"), [""; 0]);
}

#[test]
fn each_version_is_published_once() {
    let mut client = sample();
    client.replace("root.td", "Wide", "Narrow");
    client.replace("root.td", "Narrow", "Wide");
    client.replace("root.td", "Wide", "Wide");
    client.open("lib.td");
    client.hover("root.td", "|Wide");
    let versions: Vec<_> =
        client.publications("root.td").map(|each| each["version"].clone()).collect();
    assert_eq!(versions, [1, 2, 3, 4]);
}

#[test]
fn a_burst_of_edits_ends_in_the_last_versions_diagnostics() {
    let mut client = sample();
    let line = "def Late : Nowhere;";
    for index in 0..line.len() {
        client.splice("root.td", ROOT.len() + index..ROOT.len() + index, &line[index..=index]);
    }
    assert_eq!(places(&client.diagnostics("root.td")), ["root.td:8 Nowhere"].into());
    let versions: Vec<_> =
        client.publications("root.td").map(|each| each["version"].as_i64()).collect();
    assert!(versions.is_sorted_by(|earlier, later| earlier < later), "{versions:?}");
}

#[test]
fn a_label_does_not_repeat_its_message() {
    let mut client = Client::new(&[("a.td", "def A { int x = ; }")]);
    client.open("a.td");
    let message = &client.publication("a.td")["diagnostics"][0]["message"];
    assert_eq!(string(message).matches("expected a value").count(), 1, "{message}");
}

#[test]
fn related_places_are_given() {
    let mut client = Client::new(&[("a.td", "def A;\ndef A;")]);
    client.open("a.td");
    let published = client.publication("a.td");
    let earlier = &published["diagnostics"][0]["relatedInformation"][0]["location"];
    assert!(client.show(&earlier["uri"], &earlier["range"]).starts_with("a.td:1 "));
}

#[test]
fn an_error_in_a_closed_include_is_shown_there_and_at_the_include() {
    let mut client = Client::new(&[("a.td", "include \"b.td\""), ("b.td", "def B : Missing;")]);
    assert_eq!(places(&client.open("a.td")), ["a.td:1 \"b.td\""].into());
    assert_eq!(places(&client.diagnostics("b.td")), ["b.td:1 Missing"].into());
    client.close("a.td");
    client.await_faults("a.td", false);
    client.await_faults("b.td", false);
}

#[test]
fn a_file_is_told_of_an_include_that_its_root_misses() {
    let root = "include \"generated.td\"\ninclude \"leaf.td\"";
    let mut client = Client::new(&[("root.td", root), ("leaf.td", "def A : Unknown;")]);
    assert_eq!(client.open("leaf.td").len(), 1);
    let notice = client.publication("leaf.td")["diagnostics"][0].clone();
    assert!(string(&notice["message"]).contains("missing at root.td:1"), "{notice}");
    assert_eq!(places(&client.open("root.td")), ["root.td:1 \"generated.td\""].into());
}

#[test]
fn a_file_is_told_of_unreadable_text_in_a_file_that_is_not_open() {
    for broken in ["/* class Unknown;", "Class Unknown;"] {
        let mut client = Client::new(&[
            ("root.td", "include \"base.td\"\ninclude \"leaf.td\""),
            ("base.td", broken),
            ("leaf.td", "def A : Unknown;"),
        ]);
        assert_eq!(client.open("leaf.td").len(), 1, "{broken}");
        let notice = client.publication("leaf.td")["diagnostics"][0].clone();
        assert!(string(&notice["message"]).contains("cannot be read at base.td:1"), "{notice}");
        // The root shows the error itself, at its `include`.
        client.open("root.td");
        let shown = client.publication("root.td")["diagnostics"].clone();
        assert_eq!(each(&shown).map(|one| &one["severity"]).collect::<Vec<_>>(), [1], "{shown}");
        client.save("base.td", "class Unknown; // Mended.");
        client.await_faults("leaf.td", false);
    }
}

#[test]
fn the_solver_speaks_for_both_vocabularies() {
    let ours = "include \"regtab/registers.td\"\ndef T : Target<\"t\">;\ndef Lost : Alias<8>;";
    let found = Client::new(&[("cpu.td", ours)]).open("cpu.td");
    assert!(
        matches!(&found[..], [only] if only.starts_with("E03") && only.contains("cpu.td:3")),
        "{found:?}"
    );

    let llvm = "include \"llvm/Target/Target.td\"\ndef Toy : Target;\ndef lo : SubRegIndex<8>;\n\
                def A : Register<\"a\"> {\n  let SubRegIndices = [lo];\n  let SubRegs = [A];\n}";
    let include = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../snapshots/llvm/include");
    let found = Client::with_settings(&[("toy.td", llvm)], &json!({ "includeDirs": [include] }))
        .open("toy.td");
    assert!(matches!(&found[..], [only] if only.starts_with("E0405 toy.td:")), "{found:?}");
}

#[test]
fn a_help_that_knows_the_text_is_a_quick_fix() {
    for (right, wrong) in
        [("Wide<i>", "Wibe<i>"), ("\"lib.td\"", "\"lip.td\""), ("Pair<R1>;", "Pair<R1>")]
    {
        let mut client = sample();
        client.replace("root.td", right, wrong);
        let diagnostics = client.publication("root.td")["diagnostics"].clone();
        let (uri, range) = (client.uri("root.td"), &diagnostics[0]["range"]);
        let params = json!({ "textDocument": { "uri": uri }, "range": range, "context": { "diagnostics": diagnostics } });
        let actions = client.request("textDocument/codeAction", &params).unwrap();
        assert_eq!(
            each(&actions).map(|action| string(&action["kind"])).collect::<Vec<_>>(),
            ["quickfix"],
            "{diagnostics}"
        );
        assert_eq!(apply(&client.text("root.td"), &actions[0]["edit"]["changes"][&uri]), ROOT);
    }
}

#[test]
fn limits_apply() {
    let settings = json!({ "limits": { "iterations": 100 } });
    let mut client =
        Client::with_settings(&[("a.td", "foreach i = 0...1000 in def R#i;")], &settings);
    client.open("a.td");
    assert!(
        string(&client.publication("a.td")["diagnostics"][0]["message"]).contains("iterations")
    );
}
