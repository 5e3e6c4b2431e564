//! The record API, as a back end uses it.

use regtab_records::{
    Bit, Diagnostic, FieldFault, Loader, Record, Records, SetFault, Sets, TypeKind, Value,
};

const OPS: &str = r#"include "formats.td"
def outs; def R0;
def Inc : Format<0b10> { let Operands = (outs:$all R0:$dst, 7); list<int> Costs = [1, 2]; }
#ifdef EXTRA
def Dec : Format<0b11>, Slow { Format Undo = Inc; }
#endif
"#;

const FORMATS: &str = "class Slow;
class Format<bits<2> op> { bits<2> dst; bit wide; bits<6> Inst = {op, ?, wide, dst}; dag Operands; code Doc = [{d}]; }";

fn ops() -> Records {
    Loader::new().add_file("formats.td", FORMATS).define("EXTRA").load_text("ops.td", OPS).unwrap()
}

fn names<'a>(records: impl IntoIterator<Item = Record<'a>>) -> Vec<&'a str> {
    records.into_iter().map(Record::name).collect()
}

#[test]
fn defs_are_found_by_name_and_class() {
    let records = ops();
    assert_eq!(names(records.defs()), ["outs", "R0", "Inc", "Dec"]);
    assert_eq!(names(records.derived_from("Format")), ["Inc", "Dec"]);
    assert_eq!(records.derived_from("Unknown").count(), 0);
    let dec = records.def("Dec").unwrap();
    assert_eq!(names(dec.superclasses()), ["Format", "Slow"]);
    assert!(dec.is_a("Slow") && !dec.def("Undo").unwrap().is_a("Slow"));
    assert_eq!(dec.location().to_string(), "ops.td:5:5");
    assert!(
        matches!(dec.field("Undo").unwrap().ty().kind(), TypeKind::Record(classes) if names(classes.clone()) == ["Format"])
    );
}

#[test]
fn bits_tell_their_four_kinds_apart() {
    let records = ops();
    let inst = records.def("Inc").unwrap().bits("Inst").unwrap();
    let reference = |field, index| Bit::Reference { field, index };
    let expected = [
        reference("dst", 0),
        reference("dst", 1),
        reference("wide", 0),
        Bit::Unset,
        Bit::Zero,
        Bit::One,
    ];
    assert_eq!(inst.iter().collect::<Vec<_>>(), expected);
    assert_eq!((inst.to_u64(), inst.get(6)), (None, None));
}

#[test]
fn lists_and_dags_are_read() {
    let records = ops();
    let inc = records.def("Inc").unwrap();
    assert_eq!((inc.ints("Costs").unwrap(), inc.string("Doc").unwrap()), (vec![1, 2], "d"));
    let dag = inc.dag("Operands").unwrap();
    assert_eq!((dag.operator().to_string().as_str(), dag.operator_name()), ("outs", Some("all")));
    assert_eq!(dag.argument("dst"), records.def("R0").map(Value::Def));
    assert_eq!(
        dag.arguments().map(|argument| argument.value.as_int()).collect::<Vec<_>>(),
        [None, Some(7)]
    );
}

#[test]
fn field_errors_carry_their_place() {
    let records = ops();
    let dec = records.def("Dec").unwrap();
    assert_eq!(dec.dag("Operands").unwrap_err().fault(), &FieldFault::Unset);
    assert_eq!(
        dec.int("Undo").unwrap_err().to_string(),
        "ops.td:5:5: `Undo` of `Dec` should be an int, but is `Inc`"
    );
    let missing = Diagnostic::from(dec.def("Unod").unwrap_err());
    assert_eq!(
        (missing.code(), missing.span(), missing.help()),
        ("E0201", Some(dec.span()), Some("did you mean `Undo`?"))
    );
}

#[test]
fn records_can_be_shared_between_threads() {
    let records = ops();
    let count = std::thread::scope(|scope| scope.spawn(|| records.defs().len()).join().unwrap());
    assert_eq!(std::thread::spawn(move || records.defs().len()).join().unwrap(), count);
}

#[test]
fn a_string_cut_inside_a_character_is_still_text() {
    let records =
        Loader::new().load_text("cut.td", r#"def a { string s = !substr("é!", 1); }"#).unwrap();
    assert_eq!(records.def("a").unwrap().string("s").unwrap(), "\u{FFFD}!");
}

#[test]
fn faulty_sets_are_refused() {
    let fault = |expression: &str| {
        let text = format!(
            "def add; def shl; def sequence; def other; def R0; class Set {{ dag All; }}
             def S : Set {{ let All = {expression}; }}"
        );
        let records = Loader::new().load_text("sets.td", text).unwrap();
        let mut sets: Sets = Sets::new(&records).expand_field("Set", "All");
        let error = sets.members(records.def("S").unwrap()).unwrap_err();
        assert!(error.to_string().starts_with("sets.td:2:18: "), "{error}");
        assert_eq!(sets.members(records.def("S").unwrap()), Err(error.clone()));
        assert_eq!(Diagnostic::from(error.clone()).code(), "E0202");
        error.fault().clone()
    };
    assert_eq!(fault("(add R0, 1)"), SetFault::NotASet("1".into()));
    assert_eq!(fault("(other R0)"), SetFault::UnknownOperator("other".into()));
    assert_eq!(fault("(add (add S))"), SetFault::Cycle("S".into()));
    assert_eq!(
        fault(r#"(sequence "R%u", 0, 0x7FFFFFFFFFFFFFFF)"#),
        SetFault::NoSuchDef("R1".into())
    );
    for misuse in ["(shl R0, -1)", r#"(sequence "R%s", 0, 0)"#, r#"(sequence "R%u", 0, 0, 0)"#] {
        assert!(matches!(fault(misuse), SetFault::Operands { .. }), "{misuse}");
    }
}
