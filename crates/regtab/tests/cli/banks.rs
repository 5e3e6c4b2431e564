//! `regtab state`, and how `show`, `solve` and `doc` draw banks.

use crate::{Run, assert_snapshot, piped, regtab};

const BANKED: &str = r#"
include "regtab/machine.td"
def Cpu : Target<"cpu">;
def SR : Register<8>, Reset<0x83>, Writable<0x7f>;
def Mode : Slice<SR, 1, 0>;
def F : Concat<[Slice<SR, 7, 4>, Zeros<4>]>;
def USP : Register<16>;
def SSP : Register<16>, Reset<0x100>;
def Saved : Register<8>;
def SP : Select<Mode, [When<[2, 3], SSP>], USP>;
def SPL : Slice<SP, 7, 0>;
def SSR : Select<Mode, [When<[3], Saved>]>;
"#;

fn banked(command: &str, arguments: &str) -> Run {
    let arguments = [command, "-"].into_iter().chain(arguments.split_whitespace());
    piped(".", &arguments.collect::<Vec<_>>(), BANKED)
}

#[test]
fn steps_follow_selectors_resets_and_masks() {
    let check = |steps, expected| assert_eq!(banked("state", steps).output(), expected);
    check("SR sp", "sr = 0x83\nsp = 0x100\n");
    check("spl=0xAB mode=0 sp sp=7 mode=2 sp usp", "sp = 0x0\nsp = 0x1ab\nusp = 0x7\n");
    check("sr=0 sr f sr:=0 sr", "sr = 0x80\nf = 0x80\nsr = 0x0\n");
    check("ssr=5 mode=1 ssr=9 ssr saved", "ssr = 0x0\nsaved = 0x5\n");
    check("--assume mode=1 sp=1 usp mode", "usp = 0x1\nmode = 0x1\n");
}

#[test]
fn values_of_any_width() {
    let steps = ["state", "x86_64", "ymm0=0x1_0000000000000000_00000000000000ff", "xmm0", "ymm0"];
    let expected = "xmm0 = 0xff\nymm0 = 0x1000000000000000000000000000000ff\n";
    assert_eq!(regtab(".", &steps).output(), expected);
    let steps = ["state", "x86_64", "xmm0=18446744073709551616", "xmm0"];
    assert_eq!(regtab(".", &steps).output(), "xmm0 = 0x10000000000000000\n");
}

#[test]
fn bad_steps_print_nothing() {
    let too_wide = banked("state", "sr mode=4").failure(1);
    assert!(too_wide.contains("[E0642]: 0x4 does not fit in `mode`, which has 2 bits"));
    assert!(banked("state", "sr spp").failure(1).contains("did you mean"));
    assert!(banked("state", "sr=0x").failure(2).contains("expected a value"));
}

#[test]
fn changing_an_assumed_selector_is_a_warning() {
    let run = banked("state", "--assume mode=3 sr=0 sr=1 sp");
    assert_eq!((run.status, run.stdout.as_str()), (0, "sp = 0x100\n"));
    assert_eq!(run.stderr.matches("warning[W0643]").count(), 1);
}

#[test]
fn a_program_that_writes_an_assumed_selector_gets_a_warning() {
    for command in ["ssa", "alloc"] {
        let warnings = |program| {
            let run = piped(".", &[command, "mcs51", "-", "--assume", "rs=0"], program);
            assert_eq!(run.status, 0, "{}", run.stderr);
            run.stderr.matches("warning[W0643]").count()
        };
        assert_eq!(warnings("fn f() { r0 = 1; psw = 8; rs0 = 0; return r0 }"), 1);
        assert_eq!(warnings("fn f() { r0 = psw; cy = 1; return r0 }"), 0);
        assert_eq!(warnings("fn f(rs: GPR) { rs = rs + 1; return rs }"), 0);
    }
}

#[test]
fn a_negative_number_on_a_wide_register_gets_a_warning() {
    let warnings = |parents: &str| {
        let text = format!("{BANKED} def Wide : Register<128>; def Low : {parents};");
        let run = piped(".", &["check", "-"], &text);
        assert_eq!(run.status, 0, "{}", run.stderr);
        run.stderr.matches("warning[W0326]").count()
    };
    assert_eq!(warnings("Masked<Wide, -2>"), 1);
    assert_eq!(warnings("Register<80>, Reset<-1>"), 1);
    assert_eq!(warnings("Register<80>, Writable<!xor(3, -1)>"), 1);
    assert_eq!(warnings("Masked<Wide, 0xff>, Reset<1>"), 0);
    assert_eq!(warnings("Slice<Wide, 63, 0>, Reset<-1>"), 0);
}

#[test]
fn a_selection_within_a_choice_is_drawn_in_its_cell() {
    let text = r#"
        include "regtab/machine.td"
        def Cpu : Target<"cpu">;
        foreach name = ["Exx", "Swap"] in def name : Register<1>;
        foreach name = ["X", "Y", "Shadow"] in def name : Register<16>;
        def HL : Indexed<Exx, [Indexed<Swap, [X, Y]>, Shadow]>;
    "#;
    let drawn = piped(".", &["solve", "-"], text).output();
    assert!(drawn.contains("hl     select(swap, 0: x, 1: y)  shadow\n"), "{drawn}");
    assert!(!drawn.contains("swap ="), "{drawn}");
}

#[test]
fn a_whole_word_may_be_written_to_the_eight_bits_of_fcsr() {
    let steps = ["state", "riscv64_system", "fcsr=0xffffffff", "fcsr", "frm"];
    assert_eq!(regtab(".", &steps).output(), "fcsr = 0xff\nfrm = 0x7\n");
}

#[test]
fn banks_are_drawn() {
    let runs = [("solve", ""), ("show", ""), ("show", "spl"), ("show", "mode"), ("show", "f")];
    let text = runs.map(|(command, name)| banked(command, name).output()).join("----\n");
    assert_snapshot("cli", "show_banks", &text);
    let page = banked("doc", "").output();
    assert!(page.contains("<td colspan=\"2\">ssp</td><td colspan=\"1\">usp</td>"));
}

/// `format!` takes no width over 65,535.
#[test]
fn names_of_any_length_are_drawn() {
    let tail = "x".repeat(70_000);
    for name in ["Mode", "SP", "USP"] {
        let long = format!("{name}{tail}");
        let text = format!("{BANKED} def All : RegisterClass<(add {name})>;").replace(name, &long);
        for arguments in [&["solve", "-"][..], &["show", "-"], &["show", "-", "ssr"], &["doc", "-"]]
        {
            let drawn = piped(".", arguments, &text).output();
            assert!(drawn.contains("saved"), "{arguments:?} with a long {name}");
        }
    }
}
