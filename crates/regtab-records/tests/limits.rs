//! Inputs that are too deep, too long or too large, on the 2 MB stack of a test's thread.

use regtab_records::{Limit, Limits, Loader, Records, Report, Sets};

/// Low enough for an unoptimised build to reach at once. Nesting and depth keep their defaults.
fn load(text: &str) -> Result<Records, Report> {
    let limits = Limits::default()
        .with(Limit::ValueSize, 200_000)
        .with(Limit::Records, 20_000)
        .with(Limit::Iterations, 50_000)
        .with(Limit::Steps, 4_000_000)
        .with(Limit::Memory, 10_000_000)
        .with(Limit::Input, 1_000_000);
    let double = |index| format!("include \"{0}\" include \"{0}\"", index + 1);
    let loader = (0..40)
        .fold(Loader::new(), |loader, index| loader.add_file(index.to_string(), double(index)));
    loader.add_file("40", "").limits(limits).load_text("big.td", text)
}

#[track_caller]
fn refused(limit: Limit, text: &str) {
    let report = load(text).expect_err("it was accepted");
    let shown = report.to_string();
    assert!(shown.contains(&format!("--limit {limit}=")) && shown.len() < 4000, "{shown}");
    assert!(report.diagnostics().iter().all(|diagnostic| diagnostic.span().is_some()), "{shown}");
}

fn chain(count: usize, link: impl Fn(usize) -> String) -> String {
    (1..=count).map(link).collect()
}

#[test]
fn nesting_is_bounded() {
    for opener in ["[", "(op ", "{", "!not(", "C<", "x[", "x{"] {
        refused(Limit::Nesting, &format!("defvar v = {}", opener.repeat(30_000)));
    }
    for link in ["let a = 1 in ", "if 0 then def; else ", "foreach i = [1] in ", "if 1 then { "] {
        refused(Limit::Nesting, &link.repeat(6_000));
    }
    refused(Limit::Nesting, &format!("def a {{ {}", "list<".repeat(30_000)));
    refused(
        Limit::Nesting,
        &format!("class C<string s> {{ string t = s{}; }}", " # s".repeat(25_000)),
    );
    refused(Limit::Nesting, "def op; defvar d = !foldl((op), !range(9000), all, x, (op all));");
}

#[test]
fn what_is_just_within_the_limits_works() {
    let (depth, count) = (4_900, 4_900_usize);
    let text = format!(
        "def add; def x; def a {{ dag d = {}x{}; string s = \"\"{}; }}\n{}def b {{ int n = 1; }}\n\
         class Down<int n> {{ int ret = !if(n, !add(Down<!sub(n, 1)>.ret, 1), 0); }}\n\
         def c {{ int n = Down<{depth}>.ret; }}",
        "(add ".repeat(count),
        ")".repeat(count),
        " # y".repeat(25_000),
        "if 0 then def never; else ".repeat(count),
    );
    let records = Loader::new().load_text("deep.td", text).unwrap();
    let [a, b, c] = ["a", "b", "c"].map(|name| records.def(name).unwrap());
    assert_eq!((a.string("s").unwrap().len(), b.int("n"), c.int("n")), (25_000, Ok(1), Ok(depth)));
    assert_eq!(a.value("d").unwrap().to_string().len(), count * 6 + 1);
    assert!(records.select().def("a").stable().to_string().contains(&a.to_string()));
    let mut sets: Sets = Sets::new(&records);
    assert_eq!(sets.evaluate(a.value("d").unwrap(), a).unwrap(), [records.def("x").unwrap()]);
}

#[test]
fn recursion_is_bounded() {
    refused(Limit::Depth, "class Up<int n> { int x = Up<!add(n, 1)>.x; } def a : Up<0>;");
    refused(Limit::Depth, "class Same<int n> { int x = Same<n>.x; } def a : Same<0>;");
    refused(
        Limit::Records,
        "class Tree<int depth, int n> {
           int x = !if(depth, !add(Tree<!sub(depth, 1), !shl(n, 1)>.x, Tree<!sub(depth, 1), !or(!shl(n, 1), 1)>.x), 1);
         }
         def a : Tree<60, 1>;",
    );
}

#[test]
fn values_are_bounded() {
    for huge in [
        "!range(0x7FFFFFFFFFFFFFFF)",
        "!listsplat(0, 1000000000000)",
        "[1][0...99999999999]",
        "1{0...99999999999}",
    ] {
        refused(Limit::ValueSize, &format!("defvar v = {huge};"));
    }
    refused(Limit::ValueSize, "foreach i = 0...0x7FFFFFFFFFFFFFFF in def;");
    refused(Limit::ValueSize, "def a { bits<99999999999> b; }");
    let doublings = [
        ("\"ab\"", "all # all"),
        ("[1]", "all # all"),
        ("(op)", "(op all, all)"),
        ("\"aa\"", "!subst(\"a\", all, all)"),
    ];
    for (start, step) in doublings {
        refused(
            Limit::ValueSize,
            &format!("def op; defvar v = !foldl({start}, !range(99), all, x, {step});"),
        );
    }
}

#[test]
fn work_is_bounded() {
    let loops = "foreach a = 0...999 in foreach b = 0...999 in foreach c = 0...999 in";
    refused(Limit::Iterations, &format!("{loops} if 0 then def;"));
    refused(Limit::Records, &format!("{loops} def;"));
    let doubling =
        chain(60, |n| format!("multiclass M{n} {{ defm a : M{0}; defm b : M{0}; }}", n - 1));
    refused(Limit::Records, &format!("multiclass M0 {{ def x; }} {doubling}"));
    refused(
        Limit::Steps,
        "defvar l = !range(9000); defvar v = !foreach(i, l, !size(!listremove(!range(i), l)));",
    );
    refused(Limit::Memory, "foreach i = 1...999 in def {  list<int> l = !listsplat(i, 30000); }");
    refused(Limit::Input, "include \"0\"");
}

#[test]
fn dumps_are_bounded() {
    let records = load("foreach i = 0...11000 in dump \"x\";").unwrap();
    let shown = records.warnings().diagnostics();
    assert_eq!((shown.len(), shown[10_000].code()), (10_001, "W0102"));
}

#[test]
fn diamonds_do_not_double_without_end() {
    let diamonds = chain(60, |n| {
        format!("class L{n} : C{0}; class R{n} : C{0}; class C{n} : L{n}, R{n};", n - 1)
    });
    let report = load(&format!(
        "class C0; {diamonds} class X; def a : C60; def b : X; defvar both = [a, b];"
    ))
    .unwrap_err();
    assert!(report.to_string().contains("superclasses"), "{report}");
}

#[test]
fn recursion_in_an_arm_that_is_not_chosen_is_undone() {
    let text = "class Count<int n> {
                  bit more = !gt(n, 0);
                  int ret = !if(more, !add(Count<!sub(n, 1)>.ret, 1), 0);
                  dump !cast<string>(n);
                }
                def before; def two : Count<2>;";
    let records = load(text).unwrap();
    let names: Vec<_> = records.defs().map(|def| (def.name(), def.int("ret").ok())).collect();
    let made = [("anonymous_1", Some(0)), ("anonymous_0", Some(1)), ("two", Some(2))];
    assert_eq!((names[0], &names[1..]), (("before", None), &made[..]));
    assert_eq!((records.warnings().diagnostics().len(), records.usage(Limit::Depth)), (3, 2));
}
