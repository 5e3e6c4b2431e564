//! `regtab doc`.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use crate::{TINY, assert_snapshot, directory, piped, regtab, snapshots};

/// What stands between each `open` and the next `close`.
fn between<'a>(page: &'a str, open: &str, close: &str) -> Vec<&'a str> {
    page.split(open).skip(1).map(|rest| rest.split_once(close).unwrap().0).collect()
}

#[test]
fn a_small_page() {
    let more = r#"
        def B : Register<8> { let Doc = "A byte."; let Encoding = 3; }
        def Split : Concat<[Slice<A, 3, 0>, B, Slice<A, 15, 12>]>;
        def Bytes : RegisterClass<(add B, AH)>;
        def Plain : CallingConvention { let Returns = (add A); }
    "#;
    let page = piped(".", &["doc", "-"], &format!("{TINY}{more}")).output();
    assert_snapshot("cli", "doc", between(&page, "<body>", "<script>")[0]);
}

#[test]
fn a_shipped_target_is_all_there_and_needs_nothing_else() {
    for name in regtab_lower::shipped_targets() {
        let page = regtab(".", &["doc", name]).output();
        let table = regtab(".", &["solve", name, "--json"]).output();
        let table: Value = serde_json::from_str(&table).unwrap();
        let registers = table["registers"].as_array().unwrap();
        let domains: BTreeSet<_> = registers.iter().map(|reg| reg["domain"].as_u64()).collect();
        let diagrams = between(&page, "<svg ", "</svg>");
        assert_eq!(diagrams.len(), domains.len(), "{name}");
        let diagrams = diagrams.concat();
        let drawn: BTreeSet<_> = between(&diagrams, "href=\"", "\"").into_iter().collect();
        assert_eq!([drawn.len(), page.matches("<tr id=").count()], [registers.len(); 2], "{name}");

        let ids: BTreeSet<_> = between(&page, " id=\"", "\"").into_iter().collect();
        assert_eq!(ids.len(), page.matches(" id=\"").count(), "{name}: an id is used twice");
        for link in between(&page, "href=\"", "\"") {
            assert!(link.strip_prefix('#').is_some_and(|id| ids.contains(id)), "{name}: {link}");
        }
        assert!(!["src=", "url(", "@import", "://"].iter().any(|way| page.contains(way)), "{name}");
    }
}

#[test]
fn every_run_writes_the_same_file() {
    let dir = directory(&[]);
    assert_eq!(regtab(&dir, &["doc", "arm", "-o", "arm.html"]).output(), "");
    let page = fs::read_to_string(dir.path().join("arm.html")).unwrap();
    assert_eq!(regtab(&dir, &["doc", "arm"]).output(), page);
}

#[test]
fn text_stays_text() {
    let description = r#"
        include "regtab/registers.td"
        def Odd : Role<"TEXT">;
        def A : Register<8> {
          let Name = "TEXT1"; let AltNames = ["TEXT2"]; let Doc = "TEXT"; let Roles = [Odd];
          string Note = "TEXT";
        }
        def "TEXT3" : Slice<A, 3, 0> { let OnWrite = ZeroExtend<A>; }
        def "TEXT4" : RegisterClass<(add A)> { let Doc = "TEXT"; }
        def "TEXT5" : CallingConvention { let Returns = (add A); let Doc = "TEXT"; }
        def Cpu : Target<"TEXT"> { let Doc = "TEXT"; let Expose = ["Note"]; }
    "#;
    let markup = |page: &str| page.replace(|each| !"<>\"'".contains(each), "");
    for arguments in [&["doc", "-"][..], &["doc", "-", "--svg", "A"]] {
        let [plain, odd] = ["plain", "</title><b x=\\\"'&amp;\u{1}"]
            .map(|text| piped(".", arguments, &description.replace("TEXT", text)).output());
        assert_eq!(markup(&odd), markup(&plain));
        assert!(odd.contains("&lt;/title&gt;&lt;b x=&quot;&#39;&amp;amp;\u{fffd}"));
        assert!(!odd.contains('\u{1}'));
    }
}

#[test]
fn a_large_domain_costs_little_more_than_its_rows() {
    let tuples = r#"
        foreach i = 0...999 in def V#i : Register<32>;
        foreach n = [2, 32] in foreach i = !range(!sub(1001, n)) in
          def T#n#_#i : Concat<!foreach(k, !range(n), !cast<Register>("V" # !add(i, k)))>;
        def Vectors : RegisterClass<(sequence "V%u", 0, 999)>;
    "#;
    let page = piped(".", &["doc", "-"], &format!("{TINY}{tuples}")).output();
    let rows = page.matches("<tr id=").count();
    assert_eq!((rows, page.matches(" hidden>").count()), (2970, 2470));
    assert!(page.contains("registers not drawn") && page.len() < rows * 250, "{}", page.len());
}

#[test]
fn a_register_of_unknown_place_is_drawn_under_no_bits() {
    let description = r#"
        include "llvm/Target/Target.td"
        def STATUS : Register<"status">;
        def Instructions : InstrInfo;
        def Small : Target { let InstructionSet = Instructions; }
    "#;
    let page = piped(snapshots("llvm"), &["doc", "-", "-I", "include"], description).stdout;
    let [diagram] = between(&page, "<svg ", "</svg>")[..] else { panic!("{page}") };
    assert!(diagram.contains("class=\"unknown\"") && !diagram.contains("class=\"bit"), "{diagram}");
    assert!(page.contains("place unknown") && page.contains(">?</td>"));
}

#[test]
fn the_diagram_in_the_docs_is_fresh() {
    let saved = fs::read_to_string(snapshots("../docs/domain.svg")).unwrap();
    let fresh = regtab(".", &["doc", "x86_64", "--svg", "rax"]).output();
    assert_eq!(saved, fresh, "run `regtab doc x86_64 --svg rax -o docs/domain.svg`");
}
