//! A description with the wrong vocabulary, or none, gets one error that says what to write.

use serde_json::Value;

use crate::{TINY, directory, regtab, snapshots};

const OURS: &str = "include \"regtab/registers.td\"\n";
const LLVMS: &str = "include \"llvm/Target/Target.td\"\n";
const IN_LLVMS_WORDS: &str = r#"
class R<string name> : Register<name> { let Namespace = "X"; }
def lo : SubRegIndex<8>;
def R0 : R<"r0">, DwarfRegNum<[0]>;
def R1 : Register<"r1">;
def GPR : RegisterClass<"X", [i32], 32, (add R0, R1)>;
"#;

/// The one diagnostic, in JSON.
#[track_caller]
fn check(name: &str, text: &str, has_llvm: bool, advice: &str) -> Value {
    let includes = snapshots("llvm/include");
    let mut arguments = vec!["check", name, "--message-format=json"];
    arguments.extend(["-I", includes.to_str().unwrap()].into_iter().filter(|_| has_llvm));
    let said = regtab(directory(&[(name, text)]), &arguments).failure(1);
    let error: Value = serde_json::from_str(&said).unwrap_or_else(|_| panic!("{said}"));
    assert!(error["help"].as_str().is_some_and(|help| help.contains(advice)), "{said}");
    error
}

#[test]
fn a_missing_include_is_named() {
    let text = "// A CPU.\ndef T : Target<\"t\">;\ndef A : Register<16>;\ndef B : Slice<A, 7, 0>;";
    let fix = &check("a.td", text, false, OURS.trim())["fixes"][0];
    assert_eq!((&fix["line"], &fix["text"]), (&2.into(), &OURS.into()));
    check("a.td", &format!("{TINY}def Z : Concat<[Zeros<8>, AH]>;"), false, "regtab/machine.td");
    check("a.td", IN_LLVMS_WORDS, false, LLVMS.trim());
    check("ToyRegisterInfo.td", IN_LLVMS_WORDS, true, "`Toy.td -I");
}

#[test]
fn an_include_that_is_not_found_is_placed() {
    check("a.td", "include \"registers.td\"", false, "`regtab/registers.td`");
    check("a.td", "include \"x86_64.td\"", false, "`regtab/targets/x86_64.td`");
    check("a.td", "include \"Target.td\"", true, "`llvm/Target/Target.td`");
    check("a.td", LLVMS, false, "-I llvm-project/llvm/include");
}

#[test]
fn vocabularies_do_not_mix() {
    check("a.td", &format!("{OURS}{IN_LLVMS_WORDS}"), false, "`Slice<Whole, 7, 0>`");
    check(
        "a.td",
        &format!("{LLVMS}def A : Register<\"a\">; def B : Slice<A, 7, 0>;"),
        true,
        "one of the two",
    );
    for text in [format!("{OURS}{LLVMS}"), format!("{LLVMS}{OURS}")] {
        let error = check("a.td", &text, true, "keep one");
        assert_eq!((&error["code"], &error["labels"][0]["line"]), (&"E0571".into(), &2.into()));
    }
}

#[test]
fn words_of_other_languages_are_translated() {
    for (item, meant) in [
        ("bool b;", "bit"),
        ("uint32_t n;", "bits<32>"),
        ("bit b = True;", "true"),
        ("int n = 1_000u;", "1000"),
        ("int n = 0XFF;", "0xFF"),
        ("int n = None;", "?"),
    ] {
        assert_eq!(
            check("a.td", &format!("def a {{ {item} }}"), false, meant)["fixes"][0]["text"],
            meant
        );
    }
    check("a.td", "defvar c = 1; if (!eq(c, 1)) then def a;", false, "parentheses");
    check("a.td", "defvar c = 1; if (c) then def a;", false, "parentheses");
}

#[test]
fn brackets_of_other_languages_are_translated() {
    let check = |text: &str, advice| check("a.td", &format!("defvar i = 1; {text}"), false, advice);
    for (text, meant) in [
        ("def a { int n = (i+1); }", "!add(i, 1)"),
        ("class C<int n> { int m = n; } def a : C<(i-1)>;", "!sub(i, 1)"),
        ("class C { string s = NAME; } foreach j = [0] in def r#(j+1) : C;", "!add(j, 1)"),
        ("def a { list<int> l = {1, 0}; }", "[1, 0]"),
        (r#"def a { list<string> l = "x"; }"#, r#"["x"]"#),
    ] {
        assert_eq!(check(text, meant)["fixes"][0]["text"], meant);
    }
    check(r#"def a { list<string> l = {"x", "y"}; }"#, "`[a, b]`");
    check("def a { bits<8> x = 1; bit y = x[3]; }", "`x{3}`");
    check("def a { bits<8> x = {4{0b10}}; }", "replication");
    check("def a { dag d = [1]; }", "`(add a, b)`");
}

#[test]
fn slips_in_our_vocabulary_get_an_example() {
    let start = format!("include \"regtab/machine.td\" {TINY}");
    for (text, advice) in [
        ("def B : Concat<A, AH>;", "`Concat<[High, Low]>`"),
        ("def B : Concat<(add A, AH)>;", "`Concat<[High, Low]>`"),
        ("def : Equation<A, AH, Unk>;", "`Equation<Whole, [High, Low]>`"),
        ("def : Equation<Slice<A, 7, 0>, AH>;", "`Equation<Whole, [High, Low]>`"),
        ("def C : RegisterClass<A, AH>;", "`RegisterClass<(add R0, R1)>`"),
        ("def C : RegisterClass<A>;", "`RegisterClass<(add R0, R1)>`"),
        ("def B : Indexed<AH, A, A>;", "`Indexed<Bank, [A, B]>`"),
        ("def B : A[7:0];", "`Slice<A, 7, 0>`"),
        ("def B : AH [3];", "`Slice<AH, 3, 3>`"),
        ("def B : A{0...7}", "`Slice<A, 7, 0>`"),
        ("def B : Concat<[A{7-4}]>;", "`Slice<Whole, 7, 0>`"),
    ] {
        check("a.td", &format!("{start}{text}"), false, advice);
    }
    // Without the vocabulary, its words are anyone's.
    for text in ["class Concat<int n>; def B : Concat<1, 2>;", "class A; def B : A[7:0];"] {
        let said = regtab(directory(&[("a.td", text)]), &["check", "a.td"]).failure(1);
        assert!(!said.contains("help"), "{said}");
    }
}

#[test]
fn a_misplaced_string_is_not_taken_for_llvms_vocabulary() {
    for (text, advice) in [
        (r#"def B : Register<8>; def C : Slice<"B", 3, 0>;"#, "!cast<Register>"),
        (r#"def B : Register<8> { let AltNames = "b0"; }"#, r#"["b0"]"#),
    ] {
        let error = check("a.td", &format!("{TINY}{text}"), false, advice);
        assert!(!error["help"].to_string().contains("LLVM"), "{error}");
    }
}

#[test]
fn the_working_directory_does_not_change_a_shipped_target() {
    let dir = directory(&[
        ("regtab/registers.td", "broken"),
        ("mine.td", "include \"regtab/targets/z80.td\""),
    ]);
    for description in ["x86_64", "mine.td"] {
        assert_eq!(regtab(&dir, &["check", description]).output(), "");
    }
}
