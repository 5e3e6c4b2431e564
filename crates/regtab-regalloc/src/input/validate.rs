//! Checks that a function's ids are in range and its φs in order, so that no later step need.

use std::mem::replace;

use regtab_core::{RegId, Table};
use regtab_ssa::{BlockId, Predecessors};
use smallvec::SmallVec;

use super::{Function, Holder, InstId, Operand, Output, Site};
use crate::{Error, Flaw};

pub(crate) fn validate(table: &Table<'_>, function: &impl Function) -> Result<(), Error> {
    let require =
        |sound: bool, flaw, site| if sound { Ok(()) } else { Err(Error::Malformed(flaw, site)) };
    let is_block = |block: BlockId| block.index() < function.block_count();
    require(is_block(function.entry()), Flaw::UnknownBlock, Site::Start(function.entry()))?;
    for block in function.blocks() {
        require(function.successors(block).all(is_block), Flaw::UnknownBlock, Site::Start(block))?;
    }
    for variable in function.variables() {
        let known = function.class(variable).index() < table.classes().len();
        require(known, Flaw::UnknownClass, Site::Declaration(variable))?;
    }
    let mut listed = vec![false; function.variable_count()];
    for parameter in function.parameters() {
        let site = Site::Declaration(parameter);
        require(parameter.index() < listed.len(), Flaw::UnknownVariable, site)?;
        require(!replace(&mut listed[parameter.index()], true), Flaw::RepeatedParameter, site)?;
    }

    let predecessors = Predecessors::new(function);
    for block in function.blocks() {
        let mut past_phis = block == function.entry();
        for index in 0..function.instruction_count(block) {
            let instruction = InstId::new(block, index);
            let mut has_phi = false;
            for (index, mut operand) in function.operands(instruction).enumerate() {
                let site = Site::Operand(instruction, index);
                // Most operands are such, and sound.
                if let Operand::Read(Holder::Variable(variable))
                | Operand::Write(Output { place: Holder::Variable(variable), .. }) = operand
                    && variable.index() < listed.len()
                    && !has_phi
                {
                    past_phis = true;
                    continue;
                }
                let mut known = true;
                operand.visit_variables(|variable| known &= variable.index() < listed.len());
                require(known, Flaw::UnknownVariable, site)?;
                require(names_known_registers(table, &operand), Flaw::UnknownRegister, site)?;
                if let Operand::Rename { to: Holder::Register(to), from: Holder::Register(from) } =
                    operand
                {
                    require(to == from, Flaw::RenamedRegister, site)?;
                }
                if let Operand::Rename { to, from } = operand {
                    require(to.bits().or(from.bits()).is_none(), Flaw::RenamedPart, site)?;
                }
                if let Operand::Phi(_, sources) = &operand {
                    let edges = sources.iter().map(|&(from, _)| from);
                    let wanted = predecessors.of(block).iter().copied();
                    let matched =
                        edges.clone().eq(wanted.clone()) || distinct(edges) == distinct(wanted);
                    require(matched, Flaw::PhiSources, site)?;
                    has_phi = true;
                } else {
                    past_phis = true;
                }
                require(!(has_phi && past_phis), Flaw::MisplacedPhi, site)?;
            }
        }
    }
    Ok(())
}

fn names_known_registers(table: &Table<'_>, operand: &Operand) -> bool {
    let known = |register: &RegId| register.index() < table.register_count();
    let is_known = |holder: &Holder| !matches!(holder, Holder::Register(named) if !known(named));
    match operand {
        Operand::Fix(_, register) => known(register),
        Operand::OneOf(_, registers) => registers.iter().all(known),
        Operand::Prefer(a, b) => is_known(a) && is_known(b),
        _ => [operand.input(), operand.assigned()].iter().flatten().all(is_known),
    }
}

fn distinct(blocks: impl Iterator<Item = BlockId>) -> SmallVec<[BlockId; 4]> {
    let mut blocks: SmallVec<[_; 4]> = blocks.collect();
    blocks.sort_unstable();
    blocks.dedup();
    blocks
}
