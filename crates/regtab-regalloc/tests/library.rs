//! What only a caller of the library meets: the checker's verdicts, φs and malformed functions.

use regtab_core::{ClassId, RegId};
use regtab_regalloc::{
    Allocator, BlockId, Body, Cause, ConflictKind, ControlFlow, Error, Flaw, InstId, Operand,
    Output, Site, VarId, Violation, check,
};
use regtab_targets::x86_64::{Class, Reg, TABLE};

#[test]
fn the_checker_names_each_kind_of_fault() {
    let mut body = Body::new();
    let (long, short) = (body.add_parameter(Class::GR64.id()), body.add_variable(Class::GR8.id()));
    let write = body.push(
        body.entry(),
        [Operand::write(short), Operand::OneOf(short, vec![Reg::BH.id(), Reg::AL.id()])],
    );
    let call = body.push(body.entry(), [Operand::Call, Operand::read(short)]);
    body.push(body.entry(), [Operand::read(long)]);

    let overwritten = |at| Err(Violation::Overwritten(long.into(), Site::Instruction(at)));
    assert_eq!(judge(&body, &[Reg::RBX, Reg::AL]), Ok(()));
    assert_eq!(judge(&body, &[Reg::RBX]), Err(Violation::WrongCount));
    assert_eq!(judge(&body, &[Reg::EBX, Reg::AL]), Err(Violation::OutsideClass(long)));
    assert_eq!(judge(&body, &[Reg::RSP, Reg::AL]), Err(Violation::Reserved(long)));
    assert_eq!(judge(&body, &[Reg::RBX, Reg::CL]), Err(Violation::Unmet(Site::Operand(write, 1))));
    assert_eq!(judge(&body, &[Reg::RBX, Reg::BH]), overwritten(write));
    assert_eq!(judge(&body, &[Reg::RCX, Reg::AL]), overwritten(call));
    body.export();
    assert_eq!(judge(&body, &[Reg::RBX, Reg::AL]), Err(Violation::Unmet(Site::Declaration(long))));
}

#[test]
fn the_checker_counts_write_effects() {
    let verdict = |output: fn(VarId) -> Output| {
        let mut body = Body::new();
        let (high, low) = (body.add_parameter(Class::GR8.id()), body.add_variable(Class::GR8.id()));
        body.push(body.entry(), [Operand::Write(output(low))]);
        body.push(body.entry(), [Operand::read(high)]);
        judge(&body, &[Reg::AH, Reg::AL]).is_ok()
    };
    assert!(verdict(Output::new) && verdict(|low| Output::new(low).extending(8)));
    assert!(!verdict(|low| Output::new(low).extending(16)));
    assert!(!verdict(|low| Output::new(low).extending_fully()));
}

#[test]
fn a_phi_whose_source_lives_on_needs_a_copy() {
    let mut body = Body::new();
    let first = body.add_parameter(Class::GR64.id());
    let [current, next] = [(); 2].map(|()| body.add_variable(Class::GR64.id()));
    let (entry, head, exit) = (body.entry(), body.add_block(), body.add_block());
    for (from, to) in [(entry, head), (head, head), (head, exit)] {
        body.add_edge(from, to);
    }
    let phi = body.push(head, [Operand::Phi(current, vec![(entry, first), (head, next)])]);
    body.push(head, [Operand::write(next), Operand::read(current)]);
    let allocation = Allocator::new(&TABLE).allocate(&body).unwrap();
    assert_eq!(allocation.registers(), [Reg::RAX.id(); 3]);

    body.push(exit, [Operand::read(first)]);
    let Err(Error::Impossible(conflict)) = Allocator::new(&TABLE).allocate(&body) else { panic!() };
    assert_eq!(conflict.kind, ConflictKind::Tied);
    assert!(
        conflict.steps.iter().any(|step| step.cause == Cause::Phi { to: current, from: first })
    );
    let [split] = conflict.splits[..] else { panic!("{conflict:?}") };
    assert_eq!(
        (split.variable, split.site, split.copies_in),
        (first, Site::Instruction(phi), true)
    );
    assert!(conflict.is_only_fault);
    assert!(
        conflict.to_string().contains("v2 is written while v0 is live at instruction 1 of block1")
    );
}

#[test]
fn malformed_functions_are_refused() {
    let flaw = |spoil: fn(&mut Body, VarId) -> InstId| {
        let mut body = Body::new();
        let variable = body.add_parameter(Class::GR64.id());
        spoil(&mut body, variable);
        match Allocator::new(&TABLE).allocate(&body) {
            Err(Error::Malformed(flaw, _)) => flaw,
            other => panic!("{other:?}"),
        }
    };
    assert_eq!(
        flaw(|body, _| body.push(body.entry(), [Operand::read(VarId::new(1))])),
        Flaw::UnknownVariable
    );
    assert_eq!(
        flaw(|body, v| body.push(body.entry(), [Operand::Fix(v, RegId::new(1 << 20))])),
        Flaw::UnknownRegister
    );
    assert_eq!(
        flaw(|body, v| body.push(body.entry(), [Operand::Phi(v, vec![])])),
        Flaw::MisplacedPhi
    );
    assert_eq!(
        flaw(|body, _| body.push(body.entry(), [Operand::rename(Reg::RAX.id(), Reg::RBX.id())])),
        Flaw::RenamedRegister
    );
    let stray_source = |body: &mut Body, variable| {
        let block = body.add_block();
        body.push(block, [Operand::Phi(variable, vec![(block, variable)])])
    };
    assert_eq!(flaw(stray_source), Flaw::PhiSources);
    let stray_edge = |body: &mut Body, _| {
        body.add_edge(body.entry(), BlockId::new(1));
        body.push(body.entry(), [])
    };
    assert_eq!(flaw(stray_edge), Flaw::UnknownBlock);
    let stray_class = |body: &mut Body, _| {
        body.add_variable(ClassId::new(1 << 20));
        body.push(body.entry(), [])
    };
    assert_eq!(flaw(stray_class), Flaw::UnknownClass);
}

fn judge(body: &Body, registers: &[Reg]) -> Result<(), Violation> {
    let registers: Vec<_> = registers.iter().map(|register| register.id()).collect();
    check(&TABLE, TABLE.default_convention(), body, &registers)
}
