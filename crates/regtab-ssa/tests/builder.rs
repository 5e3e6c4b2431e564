//! The builder as a lifter uses it: answers while lifting, faults, and very large graphs.

use regtab_core::{Slice, WriteEffect};
use regtab_ssa::{BlockId, Builder, ControlFlow, Error, Kind, Place, Point, Ssa};
use regtab_targets::x86_64::{Reg, TABLE};

const LARGE: usize = 100_000;

#[test]
fn a_write_can_be_followed_while_lifting() {
    let mut builder = Builder::new(TABLE);
    let (entry, head) = (builder.entry(), builder.add_block());
    let [base, _] = [Reg::RBX, Reg::RCX].map(|reg| builder.write(entry, reg.id()));
    assert_eq!(builder.reaching_write(entry, Reg::RBX.id()), Some(base));
    assert_eq!(builder.reaching_write(entry, Reg::EBX.id()), None, "it is only a slice");
    assert_eq!(builder.reaching_write(entry, Reg::RDX.id()), None);

    builder.add_edge(entry, head);
    assert_eq!(builder.reaching_write(head, Reg::RBX.id()), None, "more edges may come");
    builder.write(head, Reg::CL.id());
    builder.add_edge(head, head);
    builder.seal(head);
    assert_eq!(builder.reaching_write(head, Reg::RBX.id()), Some(base));
    assert_eq!(builder.reaching_write(head, Reg::RCX.id()), None);
    assert_eq!(builder.finish().unwrap().live_ins(), [], "asking is not reading");
}

#[test]
fn a_slice_may_be_written_with_an_effect() {
    let mut builder = Builder::new(TABLE);
    let (block, xmm0) = (builder.entry(), Reg::XMM0.id());
    let low = builder.write_with(block, bits(Reg::XMM0, 63, 0), WriteEffect::ZeroExtend(xmm0));
    let read = builder.read(block, xmm0);
    let ssa = builder.finish().unwrap();
    let Kind::Seq(&[high, same]) = ssa.kind(ssa.value(read)) else { panic!("{ssa:?}") };
    assert_eq!((ssa.kind(high), ssa.bits(high), same), (Kind::Zero, 64, low));
    assert_eq!(ssa.inserted(Point::Before(read)), [ssa.value(read)]);
}

#[test]
fn variables_overlap_nothing_and_survive_calls() {
    let mut builder = Builder::new(TABLE);
    let (block, [a, b]) = (builder.entry(), [64, 1].map(|bits| builder.add_variable(bits)));
    let written = builder.write(block, a);
    builder.call(block, TABLE.default_convention().unwrap());
    let reads = [a, b].map(|variable| builder.read(block, variable));
    let ssa = builder.finish().unwrap();
    let [first, second] = reads.map(|read| ssa.value(read));
    assert_eq!(first, written);
    assert_eq!((ssa.live_ins(), ssa.place(second)), (&[second][..], Some(Place::Variable(b))));
}

#[test]
fn faults_come_from_finish() {
    let (eax, rbx) = (Reg::EAX.id(), Reg::RBX.id());
    for slice in [bits(Reg::EAX, 32, 0), bits(Reg::EAX, 3, 4), bits(Reg::EAX, u32::MAX, 0)] {
        assert_eq!(fault(|all, entry| _ = all.read(entry, slice)), Error::BadSlice(slice));
    }
    let widen =
        |all: &mut Builder<'_>, entry| _ = all.write_with(entry, eax, WriteEffect::ZeroExtend(rbx));
    assert_eq!(fault(widen), Error::NotCovering(rbx));
    assert_eq!(
        fault(|all, entry| all.add_edge(entry, entry)),
        Error::EdgeToSealed(BlockId::new(0))
    );
    let late = |all: &mut Builder<'_>, entry| {
        let next = all.add_block();
        all.add_edge(entry, next);
        all.seal(next);
        all.write(entry, eax);
    };
    assert_eq!(fault(late), Error::LateWrite(BlockId::new(0)));
}

#[test]
fn the_limit_stops_work_that_grows_with_the_square() {
    let graph = graph(1000, |block| vec![block + 1]);
    let build = |limit| {
        let mut variables = Vec::new();
        Builder::build(TABLE, &graph[..], |builder, block| {
            if block == builder.entry() {
                builder.set_limit(limit);
            }
            variables.push(builder.add_variable(8));
            builder.read(block, variables[block.index()]);
        })
    };
    assert!(matches!(build(100_000), Err(Error::TooLarge(_))));
    assert_eq!(build(2_000_000).unwrap().live_ins().len(), 1000);
}

#[test]
fn a_long_chain_needs_no_deep_stack() {
    assert_eq!(phis_when_only_the_ends_touch(|block| vec![block + 1]), 0);
}

#[test]
fn a_long_ladder_needs_no_deep_stack() {
    assert_eq!(phis_when_only_the_ends_touch(|block| vec![block + 1, block + 2]), 0);
}

/// Every φ here is trivial only once others are.
#[test]
fn deeply_nested_loops_need_no_deep_stack() {
    let nested =
        |block| if block < LARGE / 2 { vec![block + 1] } else { vec![block + 1, LARGE - block] };
    assert_eq!(phis_when_only_the_ends_touch(nested), 0);
}

/// No φ here is ever trivial on its own.
#[test]
fn a_large_irreducible_graph_needs_no_deep_stack() {
    let tangle = |block: usize| vec![block + 1, block + 2, block.saturating_sub(1).max(1)];
    assert_eq!(phis_when_only_the_ends_touch(tangle), 0);
}

/// Writes `eax` in the first block and reads `rax` and `cl` in the last, on a stack of 64 KiB.
fn phis_when_only_the_ends_touch(successors: fn(usize) -> Vec<usize>) -> usize {
    let run = move || {
        let mut read = None;
        let built = Builder::build(TABLE, &graph(LARGE, successors)[..], |builder, block| {
            if block.index() == 0 {
                builder.write(block, Reg::EAX.id());
            } else if block.index() == LARGE - 1 {
                read = Some(builder.read(block, Reg::RAX.id()));
                builder.read(block, Reg::CL.id());
            }
        });
        let ssa: Ssa = built.unwrap();
        assert_eq!((ssa.verify(), ssa.block_count()), (Ok(()), LARGE));
        assert!(matches!(ssa.kind(ssa.value(read.unwrap())), Kind::Seq([_, _])));
        let live_ins: Vec<_> = ssa.live_ins().iter().map(|&value| ssa.place(value)).collect();
        assert_eq!(live_ins, [Some(Reg::CL.id().into())]);
        ssa.values().filter(|&value| matches!(ssa.kind(value), Kind::Phi(_))).count()
    };
    std::thread::Builder::new().stack_size(64 << 10).spawn(run).unwrap().join().unwrap()
}

fn graph(count: usize, successors: fn(usize) -> Vec<usize>) -> Vec<Vec<BlockId>> {
    let within =
        |block| successors(block).into_iter().filter(|&to| to < count).map(BlockId::new).collect();
    (0..count).map(within).collect()
}

fn bits(register: Reg, hi: u32, lo: u32) -> Slice {
    Slice { register: register.id(), hi, lo }
}

/// Lifting goes on after the fault, as it would.
fn fault(commit: impl FnOnce(&mut Builder<'_>, BlockId)) -> Error {
    let mut builder = Builder::new(TABLE);
    let entry = builder.entry();
    commit(&mut builder, entry);
    let block = builder.add_block();
    builder.write(block, Reg::AL.id());
    builder.call(block, TABLE.default_convention().unwrap());
    builder.read(block, Reg::RAX.id());
    builder.finish().unwrap_err()
}
