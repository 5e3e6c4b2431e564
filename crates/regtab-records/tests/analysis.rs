//! Recovery after errors, and what each name refers to.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use regtab_records::{Analysis, Diagnostic, Loader, Record};

fn analyze(text: &str) -> Analysis {
    Loader::new().record_definitions(true).analyze_text("a.td", text)
}

fn codes(analysis: &Analysis) -> Vec<&str> {
    analysis.report().diagnostics().iter().map(Diagnostic::code).collect()
}

/// `@` stands before a use, and `^` before the name that defines it.
#[track_caller]
fn refers(marked: &str, expected: &str) {
    let position = |own, other| marked.replace(other, "").find(own).unwrap();
    let analysis = analyze(&marked.replace(['@', '^'], ""));
    let file = analysis.definitions().next().unwrap().span().file();
    let found = analysis.occurrences_at(file, position('@', '^')).next().expect("no occurrence");
    assert_eq!(format!("{:?} {:?}", found.role, found.definition), expected);
    assert_eq!(found.definition.span().range().start, position('^', '@'));
    assert!(found.definition.occurrences().any(|each| each == found));
}

#[test]
fn each_kind_of_name_has_its_definition() {
    refers("class ^C; def d : @C;", "Use Class C");
    refers("class C; def d { list<@C> l; } class ^C { int n; }", "Use Class C");
    refers("multiclass ^M { def a; } defm m : @M;", "Use Multiclass M");
    refers("class C<int ^a> { int n = @a; }", "Use TemplateArgument a");
    refers("class C<int ^a> { int n = a; } def d : C<@a = 1>;", "Use TemplateArgument a");
    refers("class C { int ^n; } class D : C; def d : D { let @n = 1; }", "Assignment Field n");
    refers("class C { int ^n; } def d : C { int @n = 1; }", "Assignment Field n");
    refers("multiclass M { def a { int ^n; } } let @n = 1 in defm m : M;", "Assignment Field n");
    refers("class C { int ^n = 1; } def d : C; defvar v = d.@n;", "Use Field n");
    refers("defvar x = 1; def d { defvar ^x = 2; int n = @x; }", "Use Variable x");
    refers("foreach ^i = [1] in def d#@i;", "Use Variable i");
    refers("defvar l = !foreach(^x, [1], @x);", "Use Variable x");
    refers("class C; defset list<C> ^All = { def a : C; } defvar v = @All;", "Use Variable All");
    refers("deftype ^Byte = bits<8>; def d { @Byte b; }", "Use Type Byte");
}

#[test]
fn computed_names_lead_to_their_def_statement() {
    refers("foreach i = 0...3 in def ^R#i; defvar v = @R2;", "Use Def R2");
    refers("multiclass M { def ^_a; } defm x : M; defm y : M; defvar v = @y_a;", "Use Def y_a");
    refers("class C; def ^R1 : C; defvar v = @!cast<C>(\"R\" # 1);", "Computed Def R1");
    let text = "multiclass M { def a; def b; } defm x : M; defm y : M; def z;";
    let analysis = analyze(text);
    let [made, plain] = ["ya", "z"].map(|name| analysis.records().def(name).unwrap());
    let is_computed = |def| analysis.definition_of(def).unwrap().is_computed();
    assert_eq!([made, plain].map(is_computed), [true, false]);
    let defs = analysis.defs_made_at(made.span().file(), text.find("y :").unwrap());
    assert_eq!(defs.into_iter().map(Record::name).collect::<Vec<_>>(), ["ya", "yb"]);
}

#[test]
fn sound_records_outlive_errors() {
    let analysis =
        analyze("def a; def b : Missing; def c { dag d = (b); } def e { int n = \"\"; } def f;");
    assert_eq!(codes(&analysis), ["E0101", "E0105"]);
    assert_eq!(analysis.records().defs().map(Record::name).collect::<Vec<_>>(), ["a", "f"]);
}

/// The codes of the errors, and the defs that are left.
#[track_caller]
fn recovers(text: &str, errors: &[&str], defs: &[&str]) {
    let analysis = analyze(text);
    assert_eq!(codes(&analysis), errors, "{}", analysis.report());
    assert_eq!(analysis.records().defs().map(Record::name).collect::<Vec<_>>(), defs);
}

#[test]
fn an_error_does_not_cascade() {
    let users = "class D : C { let m = n; } def d : D; def e { C c = d; int n = C<>.n; } def z;";
    recovers(&format!("class C {{ int n = oops; int m; }} {users}"), &["E0101"], &["z"]);
    recovers(&format!("class C : Missing; {users}"), &["E0101"], &["z"]);
    recovers(&format!("class C<Missing m>; {users}"), &["E0101"], &["z"]);
    recovers(&format!("class C {{ int n = ; int m; }} {users}"), &["E0007"], &["z"]);
    recovers("foreach i = oops in def r#i; def u { dag d = (r0); } def z;", &["E0101"], &["z"]);
    recovers("class C { int n; } let n = oops in def a : C; def u { C c = a; }", &["E0101"], &[]);
    recovers(
        "class C; defset list<C> S = { def a : C, X; } assert !size(S), \"\";",
        &["E0101"],
        &[],
    );
    recovers("foreach i = 0...9 in def r#i { int n = !div(i, !sub(i, i)); }", &["E0113"], &[]);
}

#[test]
fn the_neighbours_of_a_faulty_def_are_sound() {
    let text = "foreach i = 0...2 in def r#i { int n = !div(1, i); } def u { dag d = (r0); }";
    recovers(text, &["E0113"], &["r1", "r2"]);
    let text =
        "multiclass M { def a : X; def b; defm c : Y; } defm m : M; def u { dag d = (ma mcd); }";
    recovers(text, &["E0101", "E0101"], &["mb"]);
    recovers(
        "class U<int n> { int x = U<!add(n, 1)>.x; } def a : U<0>; def z;",
        &["E0121"],
        &["z"],
    );
}

#[test]
fn a_poisoned_record_is_still_read() {
    let class = "class C { int n = oops; int m; }";
    recovers(
        &format!("{class} def d : C {{ let m = \"\"; let k = 1; }}"),
        &["E0101", "E0105", "E0102"],
        &[],
    );
    refers("class C<int a> { int ^m = a; } def d : C<oops> { let @m = 1; }", "Assignment Field m");
    refers("def ^a; def b { dag d = (oops @a); }", "Use Def a");
    refers("def ^a : Missing; def b { dag d = (@a); }", "Use Def a");
    refers("foreach ^i = oops in def { int n = @i; }", "Use Variable i");
}

#[test]
fn a_file_that_is_missing_is_an_error() {
    assert_eq!(codes(&Loader::new().analyze_path("no/such/file.td")), ["E0001"]);
}

#[test]
fn a_flag_cancels() {
    let loader = Loader::new().cancel_when(Arc::new(AtomicBool::new(true)));
    let analysis = loader.analyze_text("a.td", "foreach i = 0...99999 in def;");
    assert!(analysis.is_cancelled());
    assert_eq!((codes(&analysis), analysis.records().defs().len()), (vec!["E0123"], 0));
}

#[test]
fn a_long_foldl_reports_the_con_that_fails() {
    const CON: &str = "!con(all, (b i))";
    for step in [CON.to_owned(), format!("!if(!eq(i, 39), (a), {CON})")] {
        let text = format!("def a; def b; defvar d = !foldl((a), !range(40), all, i, {step});");
        let analysis = analyze(&text);
        assert_eq!(codes(&analysis), ["E0113"], "{text}");
        let span = analysis.report().diagnostics()[0].span().unwrap();
        assert_eq!(&text[span.range()], CON);
    }
}

#[test]
fn a_search_that_could_have_found_a_lost_def_is_not_sound() {
    let lost = "class C; def a : C { int n = \"\"; }";
    let asks = |value| format!("{lost} def b {{ int n = {value}; }} def c;");
    recovers(&asks("!exists<C>(\"a\")"), &["E0105"], &["c"]);
    recovers(&asks("!size(!instances<C>())"), &["E0105"], &["c"]);
    recovers(&asks("!exists<C>(\"other\")"), &["E0105"], &["b", "c"]);
    recovers(&format!("{lost} if !exists<C>(\"a\") then def b; else def c;"), &["E0105"], &[]);
}
