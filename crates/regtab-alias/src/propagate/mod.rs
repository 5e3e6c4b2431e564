//! Spreads storage from the basis registers along the links, until nothing new is placed.
//!
//! Invariant: a placed range has either been offered across every link that leaves it, or its
//! register is queued. An offer fills what is unplaced at the far end and is compared with the
//! rest. So when the queues are empty, every bit that is tied to storage knows it.
//!
//! Registers that are placed in full go first. They are offered once, as a few merged pieces,
//! where going bit by bit down a chain of n registers would take n² steps.

mod report;

use std::collections::{HashSet, VecDeque};
use std::mem;
use std::ops::Range;

use crate::links::{Crossing, LinkIndex};
use crate::placed::{Piece, Placed, gaps_between};
use crate::{EquationId, Fault, System, Var};

/// The pieces of every register, or the faults.
pub(crate) fn propagate(system: &System, steps: u64) -> Result<Vec<Placed>, Vec<Fault>> {
    let mut solver = Solver::new(system, steps);
    if solver.run().is_ok() {
        solver.report_unplaced();
    }
    if solver.faults.is_empty() {
        Ok(solver.registers.into_iter().map(|register| register.placed).collect())
    } else {
        Err(solver.faults)
    }
}

struct Solver<'a> {
    system: &'a System,
    index: LinkIndex,
    registers: Vec<Progress>,
    /// Links that have nothing more to tell.
    spent: Vec<bool>,
    complete: VecDeque<Var>,
    partial: VecDeque<Var>,
    steps_left: u64,
    faults: Vec<Fault>,
    traces: usize,
    /// Equations and pairs of basis registers that already have their fault.
    blamed: HashSet<EquationId>,
    merged: HashSet<(Var, Var)>,
}

#[derive(Clone, Default)]
struct Progress {
    placed: Placed,
    /// Each range as it was placed, and the way that it came.
    history: Vec<(Range<u32>, Crossing)>,
    /// How much of `history` has been offered.
    offered: usize,
    /// It holds a bit twice. It offers nothing more, or that could go on doubling.
    faulty: bool,
}

/// A limit was reached, and a fault has been recorded.
struct Stop;

impl<'a> Solver<'a> {
    fn new(system: &'a System, steps_left: u64) -> Self {
        let mut registers = vec![Progress::default(); system.registers.len()];
        for &(at, var) in &system.bases {
            registers[var.0].placed.insert(Piece { lo: 0, bits: system.bits(var), at });
        }
        Self {
            system,
            index: LinkIndex::new(system),
            registers,
            spent: vec![false; system.links.len()],
            complete: system.bases.iter().map(|&(_, var)| var).collect(),
            partial: VecDeque::new(),
            steps_left,
            faults: system.faults.clone(),
            traces: 0,
            blamed: HashSet::new(),
            merged: HashSet::new(),
        }
    }

    fn run(&mut self) -> Result<(), Stop> {
        loop {
            if let Some(var) = self.complete.pop_front() {
                self.spread(var, &(0..self.system.bits(var)))?;
            } else if let Some(var) = self.partial.pop_front() {
                for range in self.take_news(var) {
                    self.spread(var, &range)?;
                }
            } else {
                return Ok(());
            }
        }
    }

    fn is_complete(&self, var: Var) -> bool {
        self.registers[var.0].placed.bits() == self.system.bits(var)
    }

    /// The ranges of an incomplete register that were placed since it was last offered.
    fn take_news(&mut self, var: Var) -> Vec<Range<u32>> {
        if self.is_complete(var) {
            return Vec::new();
        }
        let register = &mut self.registers[var.0];
        let offered = mem::replace(&mut register.offered, register.history.len());
        let mut news: Vec<_> =
            register.history[offered..].iter().map(|(range, _)| range.clone()).collect();
        news.sort_by_key(|range| range.start);
        news.dedup_by(|above, below| {
            let adjacent = below.end == above.start;
            if adjacent {
                below.end = above.end;
            }
            adjacent
        });
        news
    }

    /// Offers a placed range across every link that leaves it.
    fn spread(&mut self, var: Var, range: &Range<u32>) -> Result<(), Stop> {
        let mut crossings = Vec::new();
        self.index.find(var, range, &mut crossings);
        for (crossing, range) in crossings {
            if self.spent[crossing.link] || self.registers[var.0].faulty {
                continue;
            }
            self.spent[crossing.link] =
                range.len() == self.system.links[crossing.link].bits as usize;
            let (from, to) = crossing.ends(self.system);
            let pieces: Vec<_> = self.registers[var.0].placed.within(range).collect();
            for piece in pieces {
                self.offer(
                    crossing,
                    to.register,
                    Piece { lo: piece.lo - from.lo + to.lo, ..piece },
                )?;
            }
        }
        Ok(())
    }

    fn offer(&mut self, crossing: Crossing, var: Var, offer: Piece) -> Result<(), Stop> {
        let held: Vec<_> = self.registers[var.0].placed.within(offer.range()).collect();
        let gaps = gaps_between(held.iter().copied(), offer.range());
        let clash = held.iter().copied().find(|held| held.at != offer.clipped(&held.range()).at);
        let Some(steps_left) = self.steps_left.checked_sub((gaps.len() + held.len()) as u64) else {
            let equation = self.system.links[crossing.link].equation;
            self.faults.push(Fault::OutOfSteps { equation });
            return Err(Stop);
        };
        self.steps_left = steps_left;
        if let Some(held) = clash {
            self.report_merged(crossing, held, offer.clipped(&held.range()))?;
        }
        gaps.iter().try_for_each(|gap| self.place(crossing, var, offer.clipped(gap)))
    }

    fn place(&mut self, crossing: Crossing, var: Var, piece: Piece) -> Result<(), Stop> {
        let register = &mut self.registers[var.0];
        register.placed.insert(piece);
        register.history.push((piece.range(), crossing));
        let (count, queued) =
            (register.history.len(), register.history.len() > register.offered + 1);
        let complete = self.is_complete(var);
        if complete {
            self.complete.push_back(var);
        } else if !queued {
            self.partial.push_back(var);
        }
        // Looking at each power of two is cheap in sum, and stops a register that feeds itself.
        if complete || count.is_power_of_two() { self.check_repetition(var) } else { Ok(()) }
    }
}
