//! A function as regtab takes it.

use regtab_regalloc::{BlockId, Body, Operand, Point, Rewrite, VarId};

use crate::Machine;
use crate::workload::{Function, Kind};

/// Without `is_ssa`, each local is one variable that is assigned many times, and there are no φs.
pub(crate) fn body(machine: &Machine, function: &Function, is_ssa: bool) -> Body {
    let mut body = Body::new();
    body.export();
    let mut variables: Vec<VarId> = Vec::new();
    for (value, &first) in function.variables.iter().enumerate() {
        let add = if value < function.parameters.len() {
            Body::add_parameter
        } else {
            Body::add_variable
        };
        variables.push(if is_ssa || first == value {
            add(&mut body, machine.class)
        } else {
            variables[first]
        });
    }
    let mut sources = vec![vec![]; function.blocks.len()];
    (1..function.blocks.len()).for_each(|_| _ = body.add_block());
    for (index, block) in function.blocks.iter().enumerate() {
        for &next in &block.successors {
            body.add_edge(BlockId::new(index), BlockId::new(next));
            sources[next].push((BlockId::new(index), &block.arguments));
        }
    }
    for (index, block) in function.blocks.iter().enumerate() {
        let phis = block.phis.iter().enumerate().map(|(number, &phi)| {
            let sources =
                sources[index].iter().map(|&(from, values)| (from, variables[values[number]]));
            Operand::Phi(variables[phi], sources.collect())
        });
        if is_ssa && !block.phis.is_empty() {
            body.push(BlockId::new(index), phis);
        }
        for instruction in &block.instructions {
            let inputs: Vec<_> = instruction.inputs.iter().map(|&value| variables[value]).collect();
            let mut output = instruction.output.map(|value| variables[value]);
            // `fix` would hold for the output too, so a shift by its own destination takes a copy.
            let copied = output.filter(|&own| {
                instruction.kind == Kind::Shift && machine.shift_count.is_some() && own == inputs[1]
            });
            output = copied.map(|_| body.add_variable(machine.class)).or(output);
            body.push(BlockId::new(index), operands(machine, instruction.kind, &inputs, output));
            if let Some((to, from)) = copied.zip(output) {
                body.push(BlockId::new(index), [Operand::rename(to, from)]);
            }
        }
    }
    body
}

/// The depth of loops at each edit.
pub(crate) fn depths(function: &Function, rewrite: &Rewrite) -> Vec<u32> {
    let blocks = &function.blocks;
    let depths = rewrite.edits().iter().map(|edit| match edit.point {
        Point::Before(at) => blocks[at.block().index()].depth,
        Point::Edge(from, index) => {
            let from = &blocks[from.index()];
            from.depth.min(blocks[from.successors[index]].depth)
        }
        _ => 0,
    });
    depths.collect()
}

pub(crate) fn operands(
    machine: &Machine,
    kind: Kind,
    inputs: &[VarId],
    output: Option<VarId>,
) -> Vec<Operand> {
    let read = match kind {
        Kind::Call => Operand::Argument,
        Kind::Return => Operand::Return,
        _ => Operand::Read,
    };
    let write = if kind == Kind::Call { Operand::Result } else { Operand::Write };
    let mut operands: Vec<_> = inputs.iter().map(|&input| read(input.into())).collect();
    operands.extend(output.map(|output| write(regtab_regalloc::Output::new(output))));
    operands.extend((kind == Kind::Call).then_some(Operand::Call));
    if let (Kind::Binary | Kind::Shift, Some(count), Some(output)) =
        (kind, machine.shift_count, output)
    {
        operands.push(Operand::Equal(output, inputs[0]));
        operands.extend((kind == Kind::Shift).then_some(Operand::Fix(inputs[1], count)));
    }
    operands
}
