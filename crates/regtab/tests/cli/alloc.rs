//! `regtab alloc`. Each `.ir` fixture is a test, and its first line is the command.

use serde_json::{Value, json};

use crate::fixtures::{each_command, with_code};
use crate::{Run, assert_snapshot, directory, piped};

#[test]
fn listings() {
    each_command("alloc", "ir", |_, run| run.output());
}

#[test]
fn diagnostics() {
    each_command("diagnostics-alloc", "ir", with_code);
}

#[test]
fn json_names_each_register() {
    let program =
        "fn f(a, b: GR64) { var c: GR8; c = g(a) where fix(a, rsi), eq(b, r9), fix(c, AH) }";
    let text = alloc(&["x86_64", "-", "--json"], program).output();
    let function = json!({ "name": "f", "registers": { "a": "rsi", "b": "r9", "c": "ah" }, "callee_saved": [] });
    assert_eq!(serde_json::from_str::<Value>(&text).unwrap(), json!({ "functions": [function] }));
}

#[test]
fn a_listing_with_spills_is_a_program_and_json_counts_its_edits() {
    let program = include_str!("../../../../snapshots/alloc/spill_edges.ir");
    let listing = alloc(&["z80", "-", "--spill"], program).output();
    piped(".", &["ssa", "z80", "-"], &listing).output();
    let json = alloc(&["z80", "-", "--spill", "--json"], program).output();
    let json: Value = serde_json::from_str(&json).unwrap();
    for kind in ["move", "store", "load"] {
        let counts = json["functions"]
            .as_array()
            .unwrap()
            .iter()
            .map(|each| each[format!("{kind}s")].as_u64().unwrap());
        let listed = listing.matches(&format!("// {kind} ")).count() as u64;
        assert!(listed > 0 && counts.sum::<u64>() == listed, "{kind}: {listing}");
    }
}

/// The places are those of the AAPCS, the O32 ABI and SDCC's manual.
#[test]
fn spilling_follows_the_convention() {
    for (target, convention, parameters, places) in [
        ("arm", "AAPCS", "a: GPR, b: GPRPair, c: GPR", "r0 r2_r3 0"),
        ("arm", "AAPCS", "a: SPR, b: DPR, c: SPR", "r0 r2_r3 0"),
        ("mips32", "O32", "a: FGR64, b: GPR, c: FGR32", "f12_d a2 a3"),
        ("z80", "Sdcc", "a: GR16, b: GR8, c: GR16", "hl 0 1"),
        // A register of the class would cover the next argument.
        ("arm", "AAPCS", "a: DPR as f32, b: GPR, c: GPR", "r0 r1 r2"),
        ("arm", "AAPCS_VFP", "a: DPR as f32, b: SPR, c: QPR as f64", "s0 s1 d1"),
    ] {
        let program = format!("export fn f({parameters}) {{\n  call g(a, b, c)\n}}");
        let run = alloc(&[target, "-", "--spill", "--json", "--convention", convention], &program);
        let json: Value = serde_json::from_str(&run.output()).unwrap();
        for (line, area) in [(1, "incoming"), (2, "outgoing")] {
            let operands = json["functions"][0]["operands"].as_array().unwrap().iter();
            let place = |operand: &Value| match &operand["location"] {
                Value::String(register) => register.clone(),
                memory => memory[area]["offset"].to_string(),
            };
            let found: Vec<_> = operands.filter(|each| each["line"] == line).map(place).collect();
            assert_eq!(found.join(" "), places, "{convention}: {parameters}");
        }
    }
}

/// The System V ABI has six registers for integers, the AAPCS four, and SDCC at most two.
#[test]
fn an_expression_that_may_go_on_the_stack_is_refused() {
    for (target, class, fitting, too_many, number) in [
        ("x86_64", "GR64", "x, x, x, x, 1, 2", "x, x, x, x, 1, 2, 3", 7),
        ("x86_64", "GR64", "x, ..., 1, al", "rdi, rsi, rdx, rcx, r8, r9, add(x, 1)", 7),
        ("arm", "GPR", "x, x, x, 1", "x, x, x, 0x100000000", 4),
        ("arm", "GPR", "1, 2, 3, 4", "x, x, x, x, x, 1", 6),
        ("z80", "GR16", "x, 256", "x, 1", 2),
    ] {
        let program = |arguments| format!("fn f(x: {class}) {{\n  call g({arguments})\n}}");
        alloc(&[target, "-", "--spill"], &program(fitting)).output();
        let error = alloc(&[target, "-", "--spill"], &program(too_many)).failure(1);
        let message = format!("[E0708]: the stack that argument {number} needs is not known");
        assert!(error.contains(&message), "{error}");
    }
}

#[test]
fn a_stated_type_must_fit_in_its_class() {
    for (target, narrow, wide, ty) in [
        ("z80", "GR8", "GR16", "ptr"),
        ("x86", "GR16", "GR32", "ptr"),
        ("aarch64", "FPR64", "ZPR", "sv"),
        ("riscv64", "VR", "VRM8", "sv8"),
    ] {
        let run = |class| {
            alloc(&[target, "-", "--spill"], &format!("export fn f(x: {class} as {ty}) {{}}"))
        };
        run(wide).output();
        let error = run(narrow).failure(1);
        assert!(error.contains(&format!("`{ty}` is wider than its class")), "{error}");
    }
}

#[test]
fn a_huge_crowd_is_spilled() {
    let names = each(5000, |index| format!("x{index}, "));
    let reads = each(5000, |index| format!("use(x{index})\n"));
    let listing =
        alloc(&["x86_64", "-", "--spill"], &format!("fn f({names} y: GR64) {{\n{reads}}}"))
            .output();
    assert_eq!(listing.matches("// load ").count(), 5000 - 15);
}

#[test]
fn a_failure_is_still_explained() {
    let run = alloc(&["z80", "-", "--explain"], "fn f(x, y, z: Index) {\n  return x, y, z\n}");
    assert_eq!(run.status, 1);
    assert!(run.stdout.contains("free(x, y, z)") && run.stderr.contains("E0704"), "{}", run.stdout);
}

#[test]
fn a_target_without_a_convention() {
    let bare = r#"
        include "regtab/registers.td"
        def Bare : Target<"bare">;
        def SP : Register<8> { let Roles = [StackPointer]; }
        def All : RegisterClass<(add SP)>;"#;
    let dir = directory(&[("bare.td", bare)]);
    let run = |program| piped(&dir, &["alloc", "bare.td", "-"], program);
    assert!(run("fn f(x: All) { return x }").output().contains("return sp"));
    assert!(run("fn f() { call g() }").failure(1).contains("[E0616]: a call needs"));
    assert!(run("export fn f() {}").failure(1).contains("[E0616]: `export` needs"));
}

#[test]
fn too_many_names_for_one_value() {
    let names = each(6000, |index| format!("x{index}, "));
    let renamings = each(6000, |index| format!("x{index} := x\n"));
    let writes = "y = 0\n".repeat(6000);
    let program = format!(
        "fn names(x: GR64) {{\nvar {names} y: GR64\n{renamings}{writes}return {names} x\n}}"
    );
    assert_snapshot(
        "diagnostics-alloc",
        "E0709_too_large",
        &alloc(&["x86_64", "-"], &program).failure(1),
    );
}

#[test]
fn a_long_chain_is_cut_short() {
    let names = each(20_000, |index| format!("x{index}, "));
    let links = each(20_000, |index| format!("x{} := x{index}\n", index + 1));
    let program =
        format!("fn f() {{\nvar {names} x20000: GR64\nx0 := rax\n{links}rbx := x20000\n}}");
    let text = alloc(&["x86_64", "-"], &program).failure(1);
    assert!(text.contains("19978 steps in the middle") && text.lines().count() < 120, "{text}");
}

#[test]
fn a_huge_crowd_is_cut_short() {
    let names = each(20_000, |index| format!("x{index}, "));
    let program = format!("fn f({names} y: GR64) {{\nreturn {names} y\n}}");
    let text = alloc(&["x86_64", "-"], &program).failure(1);
    assert!(
        text.contains("20001 live variables must fit in 15 registers") && text.len() < 3000,
        "{text}"
    );
}

fn alloc(arguments: &[&str], program: &str) -> Run {
    piped(".", &[&["alloc"], arguments].concat(), program)
}

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}
