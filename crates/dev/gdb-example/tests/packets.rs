//! `regtab-gdbstub` on generated source, without GDB. `cargo xtask conformance` has the real one.

use gdbstub::arch::Registers;
use regtab_gdb_example::{arm7tdmi, m68k, sparc, x86_64};
use regtab_gdbstub::{Mapping, Packet, Register, RegisterFile, WriteError};

#[test]
fn a_packet_that_changes_the_mode_leaves_both_banks_whole() {
    use arm7tdmi::{Gdb, Reg, State};
    let mut state = State::new();
    state.write(Reg::R13_SVC, 1);
    state.write(Reg::R13_IRQ, 2);
    let mut packet = Packet::<Gdb>::default();
    packet.load(&state);

    // CPSR is register 16, and LR 14.
    let mut bytes: Vec<u8> = serialized(&packet).into_iter().flatten().collect();
    (bytes[16 * 4], bytes[14 * 4]) = (0xd2, 7);
    packet.gdb_deserialize(&bytes).unwrap();
    packet.store(&mut state);
    let after = [Reg::MODE, Reg::R13_SVC, Reg::R13_IRQ, Reg::R14_SVC, Reg::R14_IRQ];
    assert_eq!(after.map(|reg| state.read(reg)), [0x12, 1, 2, 0, 7]);
    assert_eq!(packet.gdb_deserialize(&bytes[1..]), Err(()));
}

/// A debugger does this around a call that it makes in the program.
#[test]
fn a_packet_restores_the_state_that_it_was_loaded_from() {
    let mut saved = arm7tdmi::Registers::RESET;
    saved.set_r13(1);
    saved.set_mode(0x12);
    saved.set_r13(2);
    let mut packet = Packet::<arm7tdmi::Gdb>::default();
    packet.load(&saved);

    let mut later = saved;
    later.set_mode(0x13);
    later.set_r14(3);
    packet.store(&mut later);
    assert_eq!(later, saved);
}

#[test]
fn a_big_endian_target_joins_its_pieces() {
    use m68k::{Gdb, Reg, State};
    let mut state = State::new();
    state.write(Reg::PC, 0x0102_0304);
    state.write_u128(Reg::FP1, 0x3fff_8000_0000_0000_0001);
    assert_eq!(read::<Gdb>(&state, "pc"), [1, 2, 3, 4]);
    assert_eq!(read::<Gdb>(&state, "fp1"), [0x3f, 0xff, 0, 0, 0x80, 0, 0, 0, 0, 0, 0, 1]);

    let mut packet = Packet::<Gdb>::default();
    packet.load(&state);
    assert_eq!(packet.pc(), 0x0102_0304);

    named::<Gdb>("fp2").write(&mut state, &[1, 2, 9, 9, 3, 0, 0, 0, 0, 0, 0, 4]).unwrap();
    assert_eq!(state.read_u128(Reg::FP2), 0x0102_0300_0000_0000_0004);
}

#[test]
fn a_piece_of_a_vector_keeps_the_rest() {
    use x86_64::{Gdb, Reg, State};
    let (mut state, mut after) = (State::new(), [0; 8]);
    state.write_words(Reg::ZMM16, &[9; 8]);
    named::<Gdb>("xmm16").write(&mut state, &1_u128.to_le_bytes()).unwrap();
    named::<Gdb>("ymm16h").write(&mut state, &2_u128.to_le_bytes()).unwrap();
    state.read_words(Reg::ZMM16, &mut after);
    assert_eq!(after, [1, 0, 2, 0, 9, 9, 9, 9]);
}

#[test]
fn the_x87_stack_turns_with_top() {
    use x86_64::{Gdb, Reg, State};
    let mut state = State::new();
    state.write(Reg::TOP, 6);
    state.write(Reg::ST1, 5);
    assert_eq!(read::<Gdb>(&state, "st3"), [5, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
}

#[test]
fn writes_are_forced_or_refused() {
    use sparc::{Gdb, Reg, State};
    let mut state = State::new();
    named::<Gdb>("psr").write(&mut state, &[0xf3, 0, 0, 0]).unwrap();
    assert_eq!(state.read(Reg::PSR), 0xf300_0000);
    named::<Gdb>("g0").write(&mut state, &[1; 4]).unwrap();
    assert_eq!(state.read(Reg::G0), 0);

    assert_eq!(named::<Gdb>("y").write(&mut state, &[1; 5]), Err(WriteError::WrongLength));
    assert_eq!(named::<Gdb>("csr").write(&mut state, &[1; 4]), Err(WriteError::Unavailable));
    assert_eq!(read::<Gdb>(&state, "csr"), []);
    // CSR is register 71.
    assert_eq!(serialized(&Packet::<Gdb>::default())[71 * 4 - 1..][..2], [Some(0), None]);
}

fn named<M: Mapping>(name: &str) -> Register<M> {
    Register::all().find(|register| register.name() == name).unwrap()
}

fn read<M: Mapping>(file: &impl RegisterFile<M::Reg>, name: &str) -> Vec<u8> {
    let mut buffer = [0xaa; 64];
    let length = named::<M>(name).read(file, &mut buffer);
    buffer[..length].to_vec()
}

fn serialized(packet: &impl Registers) -> Vec<Option<u8>> {
    let mut bytes = Vec::new();
    packet.gdb_serialize(|byte| bytes.push(byte));
    bytes
}
