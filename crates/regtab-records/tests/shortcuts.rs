//! The caches and shortcuts of the parser and the store change no result.

use std::fmt::Write;

use regtab_records::{Loader, Record, Records};

fn load(text: &str) -> Records {
    Loader::new().load_text("a.td", text).unwrap()
}

fn ints(records: &Records, def: &str, field: &str) -> Vec<i64> {
    records.def(def).unwrap().ints(field).unwrap()
}

#[test]
fn defs_of_one_shape_keep_their_own_values_and_places() {
    let mut text =
        "class C<list<int> l, bits<2> b> { list<int> L = l # [b]<int>; int n; }".to_owned();
    for n in 0..40 {
        let def = format!("def d{n} : C<[{n}, 4294967296], {{1, 0}}> {{ let n = {n}; }}");
        let open = ["", "let n = 0 in", "if 1 then", "if 0 then def; else"][n % 4];
        writeln!(text, "{open} {def}").unwrap();
    }
    let records = load(&text);
    for (def, n) in records.defs().zip(0..) {
        assert_eq!(ints(&records, &format!("d{n}"), "L"), [n, 1 << 32, 2]);
        assert_eq!(def.int("n").unwrap(), n);
        assert_eq!(records.sources().text(def.span()), format!("d{n}"));
    }
    assert_eq!(records.defs().len(), 40);
}

#[test]
fn a_known_shape_is_still_refused_where_no_statement_may_stand() {
    let report = Loader::new().load_text("a.td", "def a; def b; def c;\nclass C { def d; }");
    let report = report.unwrap_err();
    assert_eq!(report.sources().location(report.diagnostics()[0].span().unwrap()).line, 2);
}

#[test]
fn an_anonymous_name_is_one_name_however_it_arises() {
    let ask = |name: &str| format!("!exists<C>({name})");
    let questions = [r#""anonymous_" # 0"#, r#""anonymous_" # 1"#, r#""anonymous_01""#].map(ask);
    let answers = format!("def q {{ list<int> found = [{}]; }}", questions.join(", "));
    for early in ["", "defvar early = \"anonymous_\" # 1;"] {
        let records = load(&format!("class C; {early} def : C; def : C; {answers}"));
        assert_eq!(ints(&records, "q", "found"), [1, 1, 0]);
        assert_eq!(records.def("anonymous_1").map(Record::is_anonymous), Some(true));
    }
}

#[test]
fn a_record_keeps_its_fields_while_others_are_made_between_them() {
    let mut text = "class I<int n> { int v = n; } class Big {".to_owned();
    for n in 0..1500 {
        write!(text, "int f{n} = I<{n}>.v;").unwrap();
    }
    text += "} class Last { int last = -1; } multiclass M { def a : Big; def b : Big; }";
    let records = load(&(text + "defm m : M, Last;"));
    for name in ["ma", "mb"] {
        let def = records.def(name).unwrap();
        assert!((0..1500).all(|n| def.int(&format!("f{n}")).unwrap() == n));
        assert_eq!(def.int("last").unwrap(), -1);
    }
}

#[test]
fn a_name_may_serve_a_field_and_a_loop_in_either_order() {
    let field = "def f { int x = 5; list<int> l = [x]; }";
    let each = "foreach x = [7] in def e { list<int> l = !foreach(y, [1], !add(x, y)); }";
    for text in [format!("{field} {each}"), format!("{each} {field}")] {
        let records = load(&text);
        assert_eq!([ints(&records, "f", "l"), ints(&records, "e", "l")], [[5], [8]]);
    }
}

#[test]
fn a_list_takes_its_fields_type_once_its_items_are_known() {
    let records = load(
        "class C<bit c, bits<2> b> { list<bits<2>> l = [!if(c, 1, b)]<int>; } def d : C<1, 2>;",
    );
    let mut text = Vec::new();
    records.write_text(&mut text).unwrap();
    assert!(String::from_utf8(text).unwrap().contains("l = [{ 0, 1 }];"));
}

#[test]
fn a_loop_sees_the_parents_that_a_class_gains_late() {
    let records = load(
        "class A; class B; def d : A; defvar ds = !listsplat(d, 7);
         class U<list<A> l> { list<int> r = !foreach(x, l, !add(!isa<B>(x), 1)); }
         def before : U<ds>; class A : B; def after : U<ds>;",
    );
    assert_eq!([ints(&records, "before", "r"), ints(&records, "after", "r")], [[1; 7], [2; 7]]);
}

#[test]
fn an_undecided_condition_is_resolved_once() {
    let start = "!if(f, !div(1, x), 0)".to_owned();
    let nested = (0..40).fold(start, |inner, _| format!("!cond({inner} : 1, true : 0)"));
    let records = load(&format!("class C<int x> {{ bit f = 0; int n = {nested}; }} def d : C<0>;"));
    assert_eq!(records.def("d").unwrap().int("n").unwrap(), 0);
}
