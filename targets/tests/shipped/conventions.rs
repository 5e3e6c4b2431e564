//! What each calling convention must get right, and the traps that their ABIs are known for.

use regtab_core::{CallError, Signature, Table, ValueType};
use regtab_targets::{
    aarch64, arm, arm7tdmi, avr, m68k, m68000, mcs51, mips32, mos6502, ppc64, riscv32,
    riscv32_system, riscv64, riscv64_system, sh4, sm83, sparc, x86, x86_64, x86_64_system, z80,
};

const TABLES: [&Table<'_>; regtab_targets::sources::TARGETS.len()] = [
    &aarch64::TABLE,
    &arm::TABLE,
    &arm7tdmi::TABLE,
    &avr::TABLE,
    &m68000::TABLE,
    &m68k::TABLE,
    &mcs51::TABLE,
    &mips32::TABLE,
    &mos6502::TABLE,
    &ppc64::TABLE,
    &riscv32::TABLE,
    &riscv32_system::TABLE,
    &riscv64::TABLE,
    &riscv64_system::TABLE,
    &sh4::TABLE,
    &sm83::TABLE,
    &sparc::TABLE,
    &x86::TABLE,
    &x86_64::TABLE,
    &x86_64_system::TABLE,
    &z80::TABLE,
];

#[test]
fn the_stack_pointer_is_reserved_and_survives() {
    for table in TABLES {
        let only = |role| {
            let role = table.role_named(role).unwrap();
            let holders: Vec<_> = table.registers().filter(|&r| table.has_role(r, role)).collect();
            assert_eq!(holders.len(), 1, "{}: {}", table.target(), table.role_name(role));
            holders[0]
        };
        let (sp, pc) = (only("stack_pointer"), only("program_counter"));
        assert!(table.default_convention().is_some(), "{}", table.target());
        for convention in table.conventions() {
            let name = table.convention_name(convention);
            assert!(
                table.is_reserved(convention, sp) && table.is_reserved(convention, pc),
                "{name}"
            );
            assert!(table.survives_call(convention, sp), "{name}");
        }
    }
}

#[test]
fn results_are_neither_reserved_nor_saved() {
    for table in TABLES {
        for convention in table.conventions() {
            for reg in table.result_registers(convention) {
                let kept =
                    table.is_reserved(convention, reg) || table.survives_call(convention, reg);
                assert!(!kept, "{}: {}", table.convention_name(convention), table.name(reg));
            }
        }
    }
}

#[test]
fn only_a_part_of_some_registers_survives() {
    check(&aarch64::TABLE, "AAPCS64", "d8 s15 w19 x29", "v8 q15 z8 d7 d16 x18 x30");
    check(&arm::TABLE, "AAPCS_VFP", "q4 s16 s31 r4_r5", "q3 q8 r12");
    check(&x86_64::TABLE, "Win64", "xmm6 xmm15 esi dil", "ymm6 xmm5 xmm16");
    check(&x86_64::TABLE, "SysV", "bh r12d", "xmm6 rsi");
    check(&ppc64::TABLE, "ELFv2", "f14 vs52 cr2lt cr4", "vs14 vs51 cr cr1 cr5");
    check(&riscv64::TABLE, "LP64D", "s0 s11 fs0 fs11", "ra t3 ft8 v1");
    check(&riscv64::TABLE, "LP64", "s1", "fs1");
    check(&avr::TABLE, "AvrGcc", "y r17r16 r3r2", "x z r18 r1r0");
    check(&mips32::TABLE, "O32", "s7 fp f20 f31", "t8 f19 hi");
    check(&m68k::TABLE, "SysV", "d2b a2w fp2", "d1 a1 fp1");
}

#[test]
fn control_state_survives_and_status_does_not() {
    check(&x86_64::TABLE, "SysV", "mxcsr_rc mxcsr_daz fcw df ds fs_base", "mxcsr mxcsr_ie fsw cf");
    check(&x86::TABLE, "Cdecl", "mxcsr_ftz gs gs_base", "mxcsr_pe top");
    check(&aarch64::TABLE, "AAPCS64", "tpidr_el0 rmode", "fpsr nzcv ffr");
    check(&arm::TABLE, "AAPCS", "tpidruro rmode", "qc fpscr_n ge");
    check(&riscv64::TABLE, "LP64D", "frm vlenb", "fflags vl vtype vxrm");
    check(&mips32::TABLE, "O32", "ulr fcsr_rm", "fcsr_cause fcc0 at");
    check(&ppc64::TABLE, "ELFv2", "fpscr_rn vscr_nj", "vscr_sat xer");
}

/// A bank's other registers share the storage that a saved one may have.
#[test]
fn a_selected_register_survives_only_as_itself() {
    check(&sparc::TABLE, "SysV", "l0 i0 sp cwp", "o0 o5 g1 w0_l0");
    check(&sh4::TABLE, "Gcc", "fr12 dr14 r8", "xf12 fr11 r4");
    check(&arm7tdmi::TABLE, "AAPCS", "r8 r13 mode", "r8_fiq r12");
}

#[test]
fn scalable_values_make_a_callee_save_more() {
    use ValueType::{F64, Mask, Scalable};
    use aarch64::{Convention, Reg};

    let saves_more = |signature| {
        let call = Convention::AAPCS64.place(signature).unwrap();
        assert!(call.preserves(Reg::D8) && !call.preserves(Reg::Z24) && !call.preserves(Reg::P3));
        [Reg::Z8, Reg::Q23, Reg::P4].map(|reg| call.preserves(reg))
    };
    assert_eq!(saves_more(Signature::new(&[F64], &[])), [false; 3]);
    assert_eq!(saves_more(Signature::new(&[F64], &[Mask])), [true; 3]);
    // With no register left, the vector goes by reference.
    let late = [F64, F64, F64, F64, F64, F64, F64, F64, Scalable];
    assert_eq!(saves_more(Signature::new(&late, &[])), [false; 3]);
    assert_eq!(saves_more(Signature::new(&late[1..], &[])), [true; 3]);

    let refused = Convention::AAPCS64.place(Signature::new(&[F64], &[]).variadic(2));
    assert_eq!(refused.err(), Some(CallError::TooFewArguments));
}

/// `st0` and `st1` have the same choices, but never the same one.
#[test]
fn the_x87_stack_returns_two_values() {
    use x86_64_system::{Convention, Reg};
    let call = Convention::SysV.place(Signature::new(&[], &[ValueType::F80; 2])).unwrap();
    assert!(call.results().flat_map(|place| place.registers()).eq([Reg::ST0, Reg::ST1]));
}

fn check(table: &Table<'_>, convention: &str, survive: &str, lost: &str) {
    let id = table.convention_named(convention).unwrap();
    for (names, expected) in [(survive, true), (lost, false)] {
        for name in names.split(' ') {
            let reg = table.register_named(name).unwrap();
            assert_eq!(table.survives_call(id, reg), expected, "{convention}: {name}");
        }
    }
}
