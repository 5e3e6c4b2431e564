//! Finds the reads and writes of one instruction, and which of them have the same register.
//!
//! A variable has one register within an instruction, with two exceptions: what the convention
//! places stands alone, and an output that is tied to another variable leaves its own old value.

use regtab_index::narrow;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::analysis::Code;
use crate::input::Reach;
use crate::{Holder, InstId, Location, Operand, Output, Site, VarId};

pub(super) struct Members {
    pub(super) all: Vec<Member>,
    /// For each variable and [`Side`], its first member.
    firsts: Vec<[Option<u32>; 3]>,
}

/// One read or write of a variable.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub(super) operand: usize,
    pub(super) variable: VarId,
    pub(super) side: Side,
    /// Nothing for a renaming, which writes no bits.
    pub(super) reach: Option<Reach>,
    pub(super) is_early: bool,
    pub(super) placed: Option<Location>,
    /// A union-find, whose roots are the first members of the groups.
    parent: usize,
    pub(super) group: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Input,
    LateInput,
    Output,
}

impl Members {
    pub(super) fn new(variables: usize) -> Self {
        Self { all: Vec::with_capacity(8), firsts: vec![[None; 3]; variables] }
    }

    /// Goes on to another instruction. `placed` has what the convention places.
    pub(super) fn find(
        &mut self,
        code: &Code,
        placed: &FxHashMap<Site, Location>,
        at: InstId,
        operands: &[Operand],
    ) {
        for member in self.all.drain(..) {
            self.firsts[member.variable.index()] = [None; 3];
        }
        for (index, operand) in operands.iter().enumerate() {
            let is_passed =
                matches!(operand, Operand::Argument(_) | Operand::Result(_) | Operand::Return(_));
            let placed = is_passed.then(|| placed.get(&Site::Operand(at, index))).flatten();
            let mut add = |holder: Option<Holder>, side: Side, output: Option<Output>| {
                let Some(variable) = holder.and_then(Holder::variable) else { return };
                let number = self.all.len();
                self.firsts[variable.index()][side as usize].get_or_insert(narrow(number));
                self.all.push(Member {
                    operand: index,
                    variable,
                    side,
                    reach: output.map(|output| output.reach),
                    is_early: output.is_some_and(|output| output.early),
                    placed: placed.copied(),
                    parent: number,
                    group: 0,
                });
            };
            match *operand {
                Operand::ReadLate(holder) => add(Some(holder), Side::LateInput, None),
                Operand::Phi(..) => {}
                _ => {
                    add(operand.input(), Side::Input, None);
                    if let Some(part @ Holder::Part(variable, _)) = operand.assigned()
                        && code.merges(at, variable)
                    {
                        add(Some(part), Side::LateInput, None);
                    }
                    add(operand.assigned(), Side::Output, operand.output());
                }
            }
        }
        self.join(operands);
    }

    /// The first member that has the same register as this one.
    pub(super) fn leader(&mut self, number: usize) -> usize {
        root(&mut self.all, number)
    }

    /// The variable's first member on the first of `sides` that has one.
    pub(super) fn first(&self, variable: VarId, sides: [Side; 3]) -> Option<&Member> {
        let number = sides.iter().find_map(|&side| self.firsts[variable.index()][side as usize])?;
        Some(&self.all[number as usize])
    }

    fn join(&mut self, operands: &[Operand]) {
        let first = |variable: VarId, side: Side| {
            self.firsts[variable.index()][side as usize].map(|number| number as usize)
        };
        let input = |variable| first(variable, Side::Input).or(first(variable, Side::LateInput));
        let members = &mut self.all;
        for number in 0..members.len() {
            let Member { variable, side, operand, placed, .. } = members[number];
            if let Some(same) = first(variable, side)
                && placed.or(members[same].placed).is_none()
            {
                join(members, same, number);
            }
            // These are the two sides of a renaming, or a written part and the rest that it keeps.
            if number > 0 && members[number - 1].operand == operand {
                join(members, number - 1, number);
            }
        }
        for operand in operands {
            let Operand::Equal(a, b) = *operand else { continue };
            let [new_a, new_b] = [a, b].map(|variable| first(variable, Side::Output));
            let pair = (new_a.zip(input(b)).or(new_b.zip(input(a))))
                .or(new_a.zip(new_b))
                .or(input(a).zip(input(b)));
            if let Some((a, b)) = pair {
                join(members, a, b);
            }
        }
        if members.len() < 2 {
            return;
        }
        // Which variable each group reads, and whether it writes another.
        let mut tied =
            SmallVec::<[(bool, Option<VarId>); 8]>::from_elem((false, None), members.len());
        for number in 0..members.len() {
            let (member, group) = (members[number], &mut tied[root(members, number)]);
            match member.side {
                Side::Output => group.1 = Some(member.variable),
                Side::Input | Side::LateInput => group.0 = true,
            }
        }
        for number in 0..members.len() {
            let Member { variable, side, placed: None, .. } = members[number] else { continue };
            let read =
                if side == Side::Output { input(variable) } else { first(variable, Side::Input) };
            let Some(read) = read.filter(|&read| members[read].placed.is_none()) else { continue };
            let is_taken = tied[root(members, read)].1.is_some_and(|output| output != variable);
            if !is_taken && (side != Side::Output || !tied[root(members, number)].0) {
                join(members, read, number);
            }
        }
    }
}

fn root(members: &mut [Member], mut number: usize) -> usize {
    while members[number].parent != number {
        members[number].parent = members[members[number].parent].parent;
        number = members[number].parent;
    }
    number
}

fn join(members: &mut [Member], a: usize, b: usize) {
    let (a, b) = (root(members, a), root(members, b));
    members[a.max(b)].parent = a.min(b);
}
