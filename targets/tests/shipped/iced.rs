//! Both x86 targets against `iced-x86`: widths, containing registers, numbers and write effects.

use iced_x86::{Decoder, DecoderOptions, InstructionInfoFactory, OpAccess, Register};
use regtab_core::{RegId, Table};
use regtab_targets::{x86, x86_64};

#[test]
fn x86_64_has_the_same_registers() {
    assert_eq!(check(&x86_64::TABLE, |_| true, Register::full_register), 196);
}

#[test]
fn x86_has_the_same_registers() {
    let exists = |reg: Register| match reg {
        Register::SPL | Register::BPL | Register::SIL | Register::DIL | Register::RIP => false,
        _ if reg.is_gpr() => !reg.is_gpr64() && reg.full_register().number() < 8,
        _ => reg.number() < 8,
    };
    let full = |reg: Register| if reg.is_ip() { reg } else { reg.full_register32() };
    assert_eq!(check(&x86::TABLE, exists, full), 79);
}

/// For a write that replaces a covering register, iced reports a write to that one.
#[test]
fn x86_64_writes_replace_the_same_registers() {
    let mut moves = Vec::new();
    for number in 0..16 {
        let (rex, low) = (0x40 | number >> 3, number & 7);
        moves.push(vec![rex, 0xb0 | low, 0]); // mov r8, 0
        moves.push(vec![0x66, rex, 0xb8 | low, 0, 0]); // mov r16, 0
        moves.push(vec![rex, 0xb8 | low, 0, 0, 0, 0]); // mov r32, 0
        moves.push(vec![rex, 0x0f, 0x11, 0xc0 | low]); // movups xmm, xmm0
    }
    moves.extend((4..8).map(|number| vec![0xb0 | number, 0])); // mov ah, 0
    for number in 0..32_u8 {
        let high = 0x91 | (!number & 0x18) << 2;
        let evex = |length: u8| vec![0x62, high, 0x7c, length << 5 | 8, 0x11, 0xc0 | number & 7];
        moves.push(evex(1)); // vmovups ymm, ymm0
        moves.extend((number >= 16).then(|| evex(0))); // vmovups xmm, xmm0
    }

    let mut factory = InstructionInfoFactory::new();
    for bytes in moves {
        let instruction = Decoder::new(64, &bytes, DecoderOptions::NONE).decode();
        let used = factory.info(&instruction).used_registers().iter();
        let written: Vec<_> = used
            .filter(|used| used.access() == OpAccess::Write)
            .map(|used| ours(&x86_64::TABLE, used.register()))
            .collect();
        let destination = ours(&x86_64::TABLE, instruction.op0_register());
        assert_eq!(written, [x86_64::TABLE.written(destination)], "{bytes:x?}");
    }
}

/// Compares each of iced's registers that `exists`, and says how many those were.
fn check(
    table: &Table<'_>,
    exists: impl Fn(Register) -> bool,
    full: impl Fn(Register) -> Register,
) -> usize {
    let theirs: Vec<_> = Register::values().filter(|&reg| covered(reg) && exists(reg)).collect();
    for &reg in &theirs {
        let id = ours(table, reg);
        assert_eq!(table.bits(id) as usize, reg.size() * 8, "the width of {reg:?}");
        assert_eq!(table.encoding(id), encoding(reg), "the encoding of {reg:?}");

        // iced keeps MMX apart from x87. The test on the host shows that it is not.
        let whole = if reg.is_mm() { Register::ST0 + number(reg) } else { full(reg) };
        let basis: Vec<_> = table.slices(id).map(|slice| slice.register).collect();
        assert_eq!(basis, [ours(table, whole)], "what contains {reg:?}");
    }
    theirs.len()
}

/// Leaves out system registers, MPX, AMX and APX.
fn covered(reg: Register) -> bool {
    let general = reg.is_gpr() && reg.full_register().number() < 16;
    let vector = reg.is_st() || reg.is_mm() || reg.is_vector_register() || reg.is_k();
    general || vector || reg.is_ip() || reg.is_segment_register()
}

fn encoding(reg: Register) -> Option<u32> {
    match reg {
        Register::EIP | Register::RIP => None,
        // iced counts AH to BH, and then SPL on, where the processor uses 4 to 7 twice.
        _ if reg.is_gpr8() && reg >= Register::SPL => Some(number(reg) - 4),
        _ => Some(number(reg)),
    }
}

fn number(reg: Register) -> u32 {
    reg.number().try_into().unwrap()
}

fn ours(table: &Table<'_>, reg: Register) -> RegId {
    table.register_named(&format!("{reg:?}")).unwrap_or_else(|| panic!("no {reg:?}"))
}
