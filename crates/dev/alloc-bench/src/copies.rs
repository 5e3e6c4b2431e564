//! Counts the copies that stay moves, in small functions that have a copy at every constraint.
//!
//! That is how a simple compiler meets constraints: it copies each parameter, argument and result,
//! the count of a shift, and the first input of a two-address operation.

use fastrand::Rng;
use regtab_regalloc::{Allocator, Analysis, BlockId, Body, InstId, Operand, VarId};

use crate::workload::{self, Function, Kind};
use crate::{Machine, as_float, ours};

const FUNCTIONS: u64 = 400;
const INSTRUCTIONS: usize = 20;

struct Copy {
    at: InstId,
    to: VarId,
    from: VarId,
}

/// Of the functions that the exact mode allocates.
#[derive(Default)]
struct Counts {
    functions: usize,
    copies: usize,
    /// The copies whose source is needed afterwards, so that the sides cannot share a register.
    forced: usize,
    /// In the exact mode with no wish to share, in the exact mode, and with spills. The last
    /// includes every edit.
    moves: [usize; 3],
}

pub(crate) fn report(machine: &Machine) {
    let Counts { functions, copies, forced, moves } = count(machine, FUNCTIONS);
    let percent = |count| 100.0 * as_float(count) / as_float(copies);
    let [blind, exact, spilling] = moves.map(percent);
    println!("  of {copies} copies in {functions} functions, {:.1}% are forced", percent(forced));
    println!("  moves: {blind:.1}% uncoalesced, {exact:.1}% exact, {spilling:.1}% with spills");
}

fn count(machine: &Machine, functions: u64) -> Counts {
    let (mut batch, mut counts) = (Allocator::new(&machine.table).batch(), Counts::default());
    for seed in 0..functions {
        let function = workload::function(&mut Rng::with_seed(seed), INSTRUCTIONS);
        let [(blind, _), (body, copies)] = [false, true].map(|it| body(machine, &function, it));
        let Ok(exact) = batch.allocate(&body) else { continue };
        let blind = batch.allocate(&blind).expect("wishes do not decide whether it is possible");
        let rewrite = batch.allocate_with_spills(&body).unwrap();
        counts.functions += 1;
        counts.copies += copies.len();
        counts.moves[2] += rewrite.edits().len();
        for copy @ &Copy { at, to, from } in &copies {
            counts.forced += usize::from(!ends_its_source(exact.analysis(), copy));
            counts.moves[0] += usize::from(blind.register(to) != blind.register(from));
            counts.moves[1] += usize::from(exact.register(to) != exact.register(from));
            counts.moves[2] += usize::from(rewrite.location(at, 0) != rewrite.location(at, 1));
        }
    }
    counts
}

fn ends_its_source(analysis: &Analysis, copy: &Copy) -> bool {
    let ranges = analysis.live_ranges(copy.at.block());
    ranges.iter().any(|range| range.variable == copy.from && range.freed == Some(copy.at))
}

/// Each local is one variable. Without `wishes`, a copy is only a read and a write.
fn body(machine: &Machine, function: &Function, wishes: bool) -> (Body, Vec<Copy>) {
    let (mut body, mut copies) = (Body::new(), Vec::new());
    body.export();
    let values: Vec<_> =
        function.variables.iter().map(|_| body.add_variable(machine.class)).collect();
    let variable = |value: usize| values[function.variables[value]];
    let mut copy = |body: &mut Body, block, to: VarId, from: VarId| {
        let operands = Operand::copy(to, from).into_iter().take(if wishes { 3 } else { 2 });
        copies.push(Copy { at: body.push(block, operands), to, from });
    };
    for &parameter in &function.parameters {
        let arriving = body.add_parameter(machine.class);
        copy(&mut body, BlockId::new(0), variable(parameter), arriving);
    }
    (1..function.blocks.len()).for_each(|_| _ = body.add_block());
    for (index, block) in function.blocks.iter().enumerate() {
        let id = BlockId::new(index);
        block.successors.iter().for_each(|&next| body.add_edge(id, BlockId::new(next)));
        for workload::Instruction { kind, inputs, output } in &block.instructions {
            let constrained = match kind {
                Kind::Plain | Kind::Branch => 0,
                Kind::Binary => 1,
                Kind::Shift | Kind::Call | Kind::Return => inputs.len(),
            };
            let mut inputs: Vec<_> = inputs.iter().map(|&value| variable(value)).collect();
            for input in &mut inputs[..constrained] {
                let stand_in = body.add_variable(machine.class);
                copy(&mut body, id, stand_in, std::mem::replace(input, stand_in));
            }
            let output = output.map(variable);
            let stand_in = output.filter(|_| *kind != Kind::Plain);
            let stand_in = stand_in.map(|_| body.add_variable(machine.class));
            body.push(id, ours::operands(machine, *kind, &inputs, stand_in.or(output)));
            if let Some((to, from)) = output.zip(stand_in) {
                copy(&mut body, id, to, from);
            }
        }
    }
    (body, copies)
}

#[test]
fn coalescing_meets_most_of_the_copies_that_are_not_forced() {
    let [x86_64, ..] = crate::machines();
    let Counts { functions, forced, moves: [blind, exact, spilling], .. } = count(&x86_64, 40);
    assert!(functions >= 20, "only {functions} were allocated");
    for moves in [exact, spilling] {
        assert!(2 * moves.saturating_sub(forced) <= blind - forced, "{moves}, {forced}, {blind}");
    }
}
