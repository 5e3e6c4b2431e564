//! Walks backwards through the code, telling what is live wherever something is written.
//!
//! Only a real write can destroy a value. A renaming or φ writes nothing, so `x := y` leaves both
//! names usable until one of them is assigned again.

use regtab_ssa::{BlockId, ControlFlow, reverse_post_order};

use super::{Access, Analysis, Value};
use crate::input::Reach;
use crate::{Cause, Holder, InstId, Site, Step};

pub(crate) enum Event<'a> {
    Write(Write<'a>),
    /// These values live through a call.
    Call {
        at: InstId,
        live: &'a [Value],
    },
    /// These values are all in place at the start of the entry, or of an unreachable block.
    Arrival {
        block: BlockId,
        live: &'a [Value],
    },
    /// These values, of `nodes` equality classes, need registers at once. Each such set is
    /// within one that is reported.
    Peak {
        site: Site,
        live: &'a [Value],
        nodes: usize,
    },
}

pub(crate) struct Write<'a> {
    pub(crate) at: InstId,
    pub(crate) place: Holder,
    pub(crate) reach: Reach,
    early: bool,
    /// What it must leave alone, apart from its own place and the inputs that are tied to it.
    pub(crate) spared: &'a [Value],
    /// In ascending order.
    ties: &'a [(Value, Value)],
}

impl Write<'_> {
    pub(crate) fn victims(&self) -> impl Iterator<Item = Value> {
        self.spared.iter().copied().filter(|&value| match self.place {
            Holder::Variable(own) | Holder::Part(own, _) => {
                self.ties.binary_search(&(own.into(), value)).is_err()
            }
            Holder::Register(_) => true,
        })
    }

    /// Why `live` must be elsewhere.
    #[inline]
    pub(crate) fn step(&self, live: Holder) -> Step {
        let cause = Cause::Written { written: self.place, live, early: self.early };
        Step { site: Site::Instruction(self.at), cause }
    }
}

impl Analysis {
    /// Reports events from the last instruction of the last block to the first of the first.
    pub(crate) fn sweep(&self, mut report: impl FnMut(Event<'_>)) {
        let code = &self.code;
        let mut is_entered = vec![false; code.block_count()];
        for block in reverse_post_order(code) {
            is_entered[block.index()] = true;
        }
        let mut live = LiveSet::new(self);
        for block in code.blocks().rev() {
            while let Some(&value) = live.values.last() {
                live.remove(value);
            }
            live.extend(self.liveness.live_out[block.index()].iter().copied());
            for instruction in code.instructions(block).rev() {
                self.step_back(instruction, &mut live, &mut report);
            }
            if block == code.entry() {
                live.extend(code.parameters.iter().map(|&parameter| parameter.into()));
            }
            if block == code.entry() || !is_entered[block.index()] {
                report(Event::Arrival { block, live: &live.values });
                live.peak(Site::Start(block), &mut report);
            }
        }
    }

    fn step_back(&self, at: InstId, live: &mut LiveSet<'_>, report: &mut impl FnMut(Event<'_>)) {
        let code = &self.code;
        let accesses = code.accesses(at);
        let writes = code.writes_of(at);
        let late = accesses.iter().filter_map(|access| match *access {
            Access::ReadLate(value) => Some(value),
            _ => None,
        });
        if accesses.contains(&Access::Call) {
            code.defines(at).for_each(|value| live.remove(value));
            live.extend(late.clone());
            report(Event::Call { at, live: &live.values });
        }
        live.extend(late.chain(code.defines(at)));
        for (place, reach, _) in writes.clone() {
            let spared = &live.values;
            report(Event::Write(Write { at, place, reach, early: false, spared, ties: &[] }));
            live.peak(Site::Instruction(at), report);
        }
        code.defines(at).for_each(|value| live.remove(value));
        live.extend(code.reads(at));
        let mut early =
            writes.filter(|&(.., early)| early).map(|(place, reach, _)| (place, reach)).peekable();
        if early.peek().is_some() {
            self.write_early(at, early, live, report);
        }
    }

    /// `live` is what is live before the instruction.
    fn write_early(
        &self,
        at: InstId,
        writes: impl Iterator<Item = (Holder, Reach)>,
        live: &mut LiveSet<'_>,
        report: &mut impl FnMut(Event<'_>),
    ) {
        let inputs: Vec<_> = self.code.reads(at).collect();
        let mut ties = Vec::new();
        for access in self.code.accesses(at) {
            if let Access::Tie(a, b) = *access {
                ties.extend([(a.into(), b.into()), (b.into(), a.into())]);
            }
        }
        ties.sort_unstable();
        let mut outputs = Vec::new();
        for (place, reach) in writes {
            report(Event::Write(Write {
                at,
                place,
                reach,
                early: true,
                spared: &inputs,
                ties: &ties,
            }));
            if let Holder::Variable(output) = place
                && !live.contains(output.into())
            {
                outputs.push(output.into());
            }
        }
        live.extend(outputs.iter().copied());
        live.peak(Site::Instruction(at), report);
        for output in outputs {
            live.remove(output);
        }
    }
}

/// A set of values that knows how many equality classes they belong to.
struct LiveSet<'a> {
    analysis: &'a Analysis,
    values: Vec<Value>,
    /// Where each value stands in `values`, if it does.
    places: Vec<usize>,
    live_members: Vec<u32>,
    nodes: usize,
    /// Whether a class has come in since the last peak.
    has_grown: bool,
}

impl<'a> LiveSet<'a> {
    fn new(analysis: &'a Analysis) -> Self {
        Self {
            analysis,
            values: vec![],
            places: vec![0; analysis.code.value_count()],
            live_members: vec![0; analysis.classes().count()],
            nodes: 0,
            has_grown: false,
        }
    }

    fn contains(&self, value: Value) -> bool {
        self.values.get(self.places[value.index()]) == Some(&value)
    }

    fn extend(&mut self, values: impl Iterator<Item = Value>) {
        for value in values {
            if self.contains(value) {
                continue;
            }
            self.places[value.index()] = self.values.len();
            self.values.push(value);
            if let Some(node) = self.analysis.node_of(value) {
                self.live_members[node] += 1;
                if self.live_members[node] == 1 {
                    self.nodes += 1;
                    self.has_grown = true;
                }
            }
        }
    }

    fn remove(&mut self, value: Value) {
        if !self.contains(value) {
            return;
        }
        let place = self.places[value.index()];
        self.values.swap_remove(place);
        if let Some(moved) = self.values.get(place) {
            self.places[moved.index()] = place;
        }
        if let Some(node) = self.analysis.node_of(value) {
            self.live_members[node] -= 1;
            self.nodes -= usize::from(self.live_members[node] == 0);
        }
    }

    fn peak(&mut self, site: Site, report: &mut impl FnMut(Event<'_>)) {
        if std::mem::take(&mut self.has_grown) {
            report(Event::Peak { site, live: &self.values, nodes: self.nodes });
        }
    }
}
