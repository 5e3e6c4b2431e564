//! `regtab call`, and the rules behind it. `cargo xtask conformance` asks the compilers themselves.

use serde_json::{Value, json};

use crate::{assert_snapshot, directory, piped, regtab};

/// Two kinds of register, and a convention that waits for its rules.
const TOY: &str = r#"
include "regtab/calls.td"
foreach i = 0...69 in def R#i : Register<32>;
foreach i = 0...3 in def F#i : Register<64>;
def C : CallingConvention;
def Toy : Target<"toy"> { let Convention = C; }
"#;

/// The places are those of clang 22, avr-gcc 5.4, m68k GCC 12 and SDCC 4.2.
#[test]
fn places_that_a_list_of_registers_gets_wrong() {
    check("mips32 O32", "f64, i32 -> i64", "f12_d; a2 -> v0 v1");
    check("mips32 O32", "i32, f32, f64, i32", "a0; a1; a2 a3; 16");
    check("ppc64 ELFv2", "f64, i32", "f1; r4");
    check("ppc64 ELFv2", "i32, v128, i32, i64, i64, i128", "r3; v2; r7; r8; r9; r10 96");
    check("x86_64 Win64", "i32, f64, v128, i8, f32", "ecx; xmm1; &r8; r9b; 32");
    check("x86_64 SysV", "v256, v512, f80, i128 -> i128", "ymm0; zmm1; 0; rdi rsi -> rax rdx");
    check("x86 Regparm3", "i32, i64, i32 -> f64", "eax; edx ecx; 0 -> st0");
    check("aarch64 AAPCS64", "i32, i128, i32 -> v256", "w0; x2 x3; w4 -> &x8");
    check("aarch64 AAPCS64", "mask, sv2, f32", "p0; z0 z1; s2");
    check("aarch64 Darwin", "i32, i128, ..., i32", "w0; x1 x2; 0");
    check("arm AAPCS", "i32, i64, i32 -> f64", "r0; r2 r3; 0 -> r0 r1");
    check("arm AAPCS_VFP", "f32, f64, f32", "s0; d1; s1");
    check("riscv64 LP64D", "sv, sv2, mask, sv", "v8; v10 v11; v0; v9");
    check("riscv32 ILP32", "f32, ..., f64, f128", "x10; x12 x13; &x14");
    check("riscv64 LP64D", &["f64"; 9].join(","), "f10; f11; f12; f13; f14; f15; f16; f17; x10");
    check(
        "avr AvrGcc",
        "i8, i32, i64 -> i32",
        "r24; r21r20 r23r22; r13r12 r15r14 r17r16 r19r18 -> r23r22 r25r24",
    );
    check("z80 Sdcc", "u8, u16 -> u32", "a; de -> de hl");
    check("z80 Sdcc", "u16, u8", "hl; 0");
    check("sparc SysV", "i32, f64, f128, i32, i64 -> f128", "o0; o1 o2; &o3; o4; o5 92 -> &64");
    check("sh4 Gcc", "f32, f64, f32", "fr5; dr6; fr9");
    check("m68k SysV", "i8, f80, i32 -> ptr", "0; 4; 16 -> a0");
}

#[test]
fn a_signature_may_be_written_loosely() {
    for signature in ["ptr, ..., f64", " (ptr, ... f64) -> void", "PTR ...,f64 ->", "ptr...f64->()"]
    {
        check("x86_64 SysV", signature, "rdi; xmm0");
    }
    check("x86_64 SysV", "U32, I64", "edi; rsi");
    check("x86_64 SysV", "-> i32", " -> eax");
    check("x86_64 SysV", "", "");
}

#[test]
fn all_that_is_said_of_a_call() {
    let mut text = String::new();
    for arguments in [
        &["x86_64", "ptr, ..., f64, v128, i32, f80 -> i32"][..],
        &["x86_64", "ptr, ..., f64 -> f80", "--convention", "win64"],
        &["aarch64", "mask -> sv"],
        &["arm", "i32, v128", "--convention", "AAPCS", "--json"],
    ] {
        text += &regtab(".", &[&["call"], arguments].concat()).output();
        text.push('\n');
    }
    assert_snapshot("cli", "call", &text);
}

#[test]
fn what_cannot_be_placed_is_refused() {
    let mut text = String::new();
    for (target, signature, status) in [
        ("x86_64", "i32, {i32, f64}", 2),
        ("x86_64", "struct point -> i32", 2),
        ("x86_64", "i32, double", 2),
        ("x86_64", "i32 i64", 2),
        ("x86_64", "i32,, i64", 2),
        ("x86_64", "i32, ..., i64, ...", 2),
        ("z80", "i8, v128", 1),
        ("x86_64", "-> i64, i64, i64", 1),
    ] {
        text += &regtab(".", &["call", target, signature]).failure(status);
    }
    text += &piped(".", &["call", "-", "i32"], TOY).failure(1);
    text += &piped(".", &["call", "-", "i32"], crate::TINY).failure(1);
    assert_snapshot("cli", "call_refusals", &text);
}

#[test]
fn a_register_may_use_up_one_of_another_kind() {
    let description = with_rules(
        r#"let Arguments = [
          (RegtabInRegisters "i32", (add R0, R1, R2), (add F0, F1, F2):$shadows),
          (RegtabInRegisters "f64", (add F0, F1, F2), (add R0, R1, R2):$shadows),
          (RegtabOnStack "i32 f64", 8:$max_align)];"#,
    );
    let call = piped(".", &["call", "-", "i32, f64, i32, i32, f64", "--json"], &description);
    let call: Value = serde_json::from_str(&call.output()).unwrap();
    assert_eq!((places(&call).as_str(), &call["stack_bytes"]), ("r0; f1; r2; 0; 8", &json!(16)));
}

#[test]
fn faulty_rules_are_refused() {
    let mut text = String::new();
    for rule in [
        "(add R0)",
        r#"(RegtabInRegisters "i32")"#,
        r#"(RegtabInRegisters "i33", R0)"#,
        r#"(RegtabInRegisters "i32", R0, $backfill)"#,
        r#"(RegtabInRegisters "i32", R0, $align)"#,
        r#"(RegtabInRegisters "i32", R0, 0:$align)"#,
        r#"(RegtabInRegisters "i32", (add R0, C))"#,
        r#"(RegtabInRegisters "i32", (add R0, F0))"#,
        r#"(RegtabInRegisters "i32", (add R0, R1), F0:$shadows)"#,
        r#"(RegtabInRegisters "i32", (sequence "R%u", 0, 64))"#,
        r#"(RegtabByPosition "i32", R0)"#,
        r#"(RegtabOnStack "sv")"#,
        r#"(RegtabOnStack "i32", $split)"#,
        r#"(RegtabByReference "ptr")"#,
    ] {
        text += &piped(".", &["check", "-"], &with_rules(&format!("let Arguments = [{rule}];")))
            .failure(1);
    }
    for field in [r#"let Results = [(RegtabOnStack "i32")];"#, "let SlotBytes = 0;"] {
        text += &piped(".", &["check", "-"], &with_rules(field)).failure(1);
    }
    assert_snapshot("cli", "call_rules", &text);
}

#[test]
fn rules_are_saved_checked_and_compared() {
    let saved = regtab(".", &["solve", "arm", "--json"]).output();
    let call =
        |description| regtab_with(&saved, &["call", description, "f32, f64, f32, i64 -> v128"]);
    assert_eq!(call("saved.json").output(), call("arm").output());

    let changed = saved.replace(r#""back_fill":true,"#, "");
    let difference = regtab_with(&changed, &["diff", "arm", "saved.json"]).stdout;
    assert!(difference.contains("rules.arguments.1"), "{difference}");

    for (from, to, message) in [
        (r#""back_fill""#, r#""fill_back""#, "a rule has the unknown key `fill_back`"),
        (r#""align":2"#, r#""align":0"#, "needs at least 1 for `align`"),
        (r#""slot_bytes":4"#, r#""slot_bytes":0"#, "`slot_bytes` cannot be 0"),
        (r#""f16""#, r#""f17""#, "`f17`, which is not a type"),
    ] {
        let error = regtab_with(&saved.replace(from, to), &["check", "saved.json"]).failure(1);
        assert!(error.contains(message), "{error}");
    }
}

fn regtab_with(saved: &str, arguments: &[&str]) -> crate::Run {
    regtab(directory(&[("saved.json", saved)]), arguments)
}

fn with_rules(fields: &str) -> String {
    format!("{TOY}def Rules : RegtabCallRules<C, 32> {{\n  {fields}\n}}\n")
}

#[track_caller]
fn check(target_and_convention: &str, signature: &str, expected: &str) {
    let (target, convention) = target_and_convention.split_once(' ').unwrap();
    let run = regtab(".", &["call", target, signature, "--convention", convention, "--json"]);
    assert_eq!(places(&serde_json::from_str(&run.output()).unwrap()), expected, "{signature}");
}

/// Each value's registers and stack offset, after `&` if it goes by reference.
fn places(call: &Value) -> String {
    let place = |value: &Value| {
        let registers = value["registers"].as_array().unwrap().iter();
        let registers = registers.map(|name| name.as_str().unwrap().to_owned());
        let parts: Vec<_> =
            registers.chain(value["stack"].as_u64().map(|at| at.to_string())).collect();
        format!("{}{}", if value["by_reference"] == true { "&" } else { "" }, parts.join(" "))
    };
    let list =
        |key: &str| call[key].as_array().unwrap().iter().map(place).collect::<Vec<_>>().join("; ");
    match list("results") {
        results if results.is_empty() => list("arguments"),
        results => format!("{} -> {results}", list("arguments")),
    }
}
