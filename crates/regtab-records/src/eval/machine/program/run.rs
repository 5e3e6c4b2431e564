//! Runs a compiled loop on values that are all known.

use regtab_syntax::tablegen::Operator;

use super::{Action, Call, Operand, Program, Rounds, SLOTS, Staged, Step, members};
use crate::error::{Fault, Problem};
use crate::eval::fold::{Folded, Moment, fold_small};
use crate::eval::machine::{Loop, Machine};
use crate::store::{RecordId, Seq, Symbol, ValueId, Values};

/// A run has no result: it has met a value that is not known, or else left its `fault`. That is
/// kept aside so that an outcome fits in registers.
struct Stop;

type Outcome<T = ValueId> = Result<T, Stop>;

struct Run<'a> {
    machine: &'a mut Machine,
    program: &'a Program,
    slots: [ValueId; SLOTS],
    record: Option<RecordId>,
    fault: Option<Fault>,
}

impl Machine {
    pub(super) fn run_program(
        &mut self,
        program: &Program,
        of: Loop,
        slots: [ValueId; SLOTS],
        record: Option<RecordId>,
    ) -> Folded {
        let mut run = Run { machine: self, program, slots, record, fault: None };
        let (result, credit) = (run.call(&program.root, of.start, of.list).ok(), &program.credit);
        if let Some(fault) = run.fault {
            return Err(fault);
        }
        credit.set(credit.get().saturating_add_signed(if result.is_some() { 1 } else { -1 }));
        Ok(result)
    }
}

impl Run<'_> {
    /// Thousands of records run the same loops over the same few lists, so results are kept.
    #[inline(never)]
    fn call(&mut self, rounds: &Rounds, start: ValueId, list: ValueId) -> Outcome {
        let items = self.machine.store.as_list(list).ok_or(Stop)?;
        let (mut call, mut reads) = (Call(rounds.serial, [list; 6]), members(rounds.reads));
        call.1[1] = start;
        for (place, slot) in call.1[2..].iter_mut().zip(&mut reads) {
            *place = self.slots[slot % SLOTS];
        }
        if reads.next().is_some() {
            return self.rounds(rounds, start, items);
        }
        if let Some(result) = self.machine.programs.results().of_calls.get(call) {
            return self
                .attempt(|machine| machine.store.count_iterations(items.len()))
                .and(Ok(result));
        }
        let result = self.rounds(rounds, start, items)?;
        self.machine.programs.results().of_calls.set(call, result);
        Ok(result)
    }

    fn rounds(&mut self, rounds: &Rounds, start: ValueId, items: Seq) -> Outcome {
        if self.machine.grows_long(rounds.op, start, items) {
            return Err(Stop);
        }
        self.skip_stages(rounds)?;
        self.attempt(|machine| {
            machine.descend()?;
            machine.store.count_iterations(items.len())?;
            machine.store.spend(items.len() * rounds.weight)
        })?;
        if rounds.op == Operator::Foldl {
            return (0..items.len()).try_fold(start, |total, index| {
                self.slots[usize::from(rounds.total) % SLOTS] = total;
                self.round(rounds, self.machine.store.item(items, index))
            });
        }
        let mut results = Values::from_slice(self.machine.store.items(items));
        let (all, mut kept) = (results.as_mut_slice(), 0);
        let depends_on_item_alone = rounds.reads == 0 && rounds.weight > 1;
        for index in 0..all.len() {
            let item = all[index];
            let result = if depends_on_item_alone {
                self.cached_round(rounds, item)?
            } else {
                self.round(rounds, item)?
            };
            let is_map = rounds.op == Operator::Foreach;
            all[kept] = if is_map { result } else { item };
            kept += usize::from(is_map || self.holds(result)?);
        }
        self.attempt(|machine| machine.store.list(rounds.ty, &all[..kept]))
    }

    #[inline]
    fn round(&mut self, rounds: &Rounds, item: ValueId) -> Outcome {
        self.slots[usize::from(rounds.item) % SLOTS] = item;
        self.value(rounds.body)
    }

    #[inline]
    fn cached_round(&mut self, rounds: &Rounds, item: ValueId) -> Outcome {
        let key = (rounds.serial, item);
        if let Some(result) = self.machine.programs.results().of_items.get(key) {
            return Ok(result);
        }
        let result = self.round(rounds, item)?;
        self.machine.programs.results().of_items.set(key, result);
        Ok(result)
    }

    /// An instance is located where its arguments first arose, at any stage. That is plain only
    /// for a class that is written with unfinished arguments in one place.
    #[inline]
    fn skip_stages(&mut self, rounds: &Rounds) -> Outcome<()> {
        for Staged { instance, class, reads, names } in &rounds.staged {
            let values = members(*reads).map(|slot| self.slots[slot % SLOTS]);
            if !self.machine.instances.skip_stage((*class, *instance), names, values) {
                return Err(Stop);
            }
            self.attempt(|machine| machine.store.count_slots(12))?;
        }
        Ok(())
    }

    #[expect(clippy::inline_always, reason = "a call would cost as much as its work")]
    #[inline(always)]
    fn value(&mut self, operand: Operand) -> Outcome {
        match operand {
            Operand::Known(value) => Ok(value),
            Operand::Slot(slot) => Ok(self.slots[usize::from(slot) % SLOTS]),
            Operand::Step(index) => self.step(&self.program.steps[usize::from(index)]),
        }
    }

    /// Each kind of step has a function of its own, so that this one needs no stack frame.
    #[inline(never)]
    fn step(&mut self, step: &Step) -> Outcome {
        match &step.action {
            Action::If(operands) => self.choose(operands),
            Action::Fold(op, operands) => self.operate(*op, operands, step),
            Action::Logic(op, operands) => self.logic(*op, operands, step),
            Action::Field(owner, name) => self.field(*owner, *name, step),
            Action::BitOf(whole, index) => self.bit(*whole, *index, step),
            Action::Loop { operands, rounds } => self.inner_loop(operands, rounds, step),
            Action::Cond(arms) => self.cond(arms, step),
            Action::Bits(parts)
            | Action::List(parts)
            | Action::Dag(parts)
            | Action::Instance(_, parts) => self.assemble(parts, step),
        }
    }

    #[inline(never)]
    fn choose(&mut self, [condition, then, otherwise]: &[Operand; 3]) -> Outcome {
        let condition = self.value(*condition)?;
        self.value(*if self.holds(condition)? { then } else { otherwise })
    }

    #[inline(never)]
    fn operate(&mut self, op: Operator, operands: &[Operand; 3], step: &Step) -> Outcome {
        let (first, second) = (self.value(operands[0])?, self.value(operands[1])?);
        let quick = match op {
            Operator::Element => self.machine.folder().element(first, second),
            _ => fold_small(op, first, second),
        };
        quick.map_or_else(|| self.fold(op, first, second, operands[2], step), Ok)
    }

    #[inline(never)]
    fn logic(&mut self, op: Operator, operands: &[Operand; 3], step: &Step) -> Outcome {
        let first = self.value(operands[0])?;
        if let Some(result) = self.machine.store.short_circuit(op, first) {
            return Ok(result);
        }
        let second = self.value(operands[1])?;
        let quick = fold_small(op, first, second);
        quick.map_or_else(|| self.fold(op, first, second, operands[2], step), Ok)
    }

    #[inline(never)]
    fn field(&mut self, owner: Operand, name: Symbol, step: &Step) -> Outcome {
        let owner = self.value(owner)?;
        let known = self.machine.folder().known_field(owner, name, self.record);
        known.map_or_else(|| self.unknown_field(owner, name, step), Ok)
    }

    #[cold]
    fn unknown_field(&mut self, owner: ValueId, name: Symbol, step: &Step) -> Outcome {
        let record = self.record;
        self.finish(step, |machine| machine.folder().field(owner, name, record))
    }

    #[inline(never)]
    fn bit(&mut self, whole: Operand, index: u32, step: &Step) -> Outcome {
        let whole = self.value(whole)?;
        self.finish(step, |machine| machine.store.bit(whole, index as usize).map(Some))
    }

    #[inline(never)]
    fn inner_loop(
        &mut self,
        [start, list]: &[Operand; 2],
        rounds: &Rounds,
        step: &Step,
    ) -> Outcome {
        let (start, list) = (self.value(*start)?, self.value(*list)?);
        self.call(rounds, start, list).inspect_err(|Stop| self.locate(step))
    }

    #[inline(never)]
    fn fold(
        &mut self,
        op: Operator,
        first: ValueId,
        second: ValueId,
        third: Operand,
        step: &Step,
    ) -> Outcome {
        let operands = [first, second, self.value(third)?];
        let moment = Moment { record: self.record, is_final: false };
        self.finish(step, |machine| machine.fold(op, step.ty, operands, moment, step.origin))
    }

    #[inline(never)]
    fn cond(&mut self, arms: &[Operand], step: &Step) -> Outcome {
        for &[condition, arm] in arms.as_chunks().0 {
            let condition = self.value(condition)?;
            if self.holds(condition)? {
                let arm = self.value(arm)?;
                return self.finish(step, |machine| {
                    machine.folder().chosen_arm(arm, step.ty, step.origin).map(Some)
                });
            }
        }
        self.finish(step, |_| Err(Problem::NoTrueArm.into()))
    }

    #[inline(never)]
    fn assemble(&mut self, parts: &[Operand], step: &Step) -> Outcome {
        let mut values = Values::from_elem(ValueId::UNSET, parts.len());
        let values = values.as_mut_slice();
        // A dag's operator comes after its arguments.
        let first = if matches!(step.action, Action::Dag(_)) { 2 } else { 0 };
        for range in [first..parts.len(), 0..first] {
            for (value, &part) in values[range.clone()].iter_mut().zip(&parts[range]) {
                *value = self.value(part)?;
            }
        }
        self.finish(step, |machine| {
            let made = match step.action {
                Action::Instance(class, _) => {
                    machine.derived_instance(step.origin, class, values, true)
                }
                Action::Dag(_) => machine.store.dag(values),
                Action::Bits(_) => {
                    for bit in &mut *values {
                        *bit = machine.store.bit(*bit, 0)?;
                    }
                    machine.store.bits(values)
                }
                _ => machine.store.list(step.ty, values),
            };
            made.map(Some)
        })
    }

    #[inline]
    fn holds(&self, condition: ValueId) -> Outcome<bool> {
        self.machine.store.as_int(condition).map(|int| int != 0).ok_or(Stop)
    }

    /// The result of a step, which must be concrete.
    #[inline]
    fn finish(&mut self, step: &Step, work: impl FnOnce(&mut Machine) -> Folded) -> Outcome {
        let result = self.attempt(work).inspect_err(|Stop| self.locate(step))?;
        result.filter(|value| value.is_concrete()).ok_or(Stop)
    }

    #[inline]
    fn attempt<T>(&mut self, work: impl FnOnce(&mut Machine) -> Result<T, Fault>) -> Outcome<T> {
        work(self.machine).map_err(|fault| self.fail(fault))
    }

    #[cold]
    fn fail(&mut self, fault: Fault) -> Stop {
        self.fault = Some(fault);
        Stop
    }

    #[cold]
    fn locate(&mut self, step: &Step) {
        self.fault = self.fault.take().map(|fault| self.machine.store.locate(fault, step.origin));
    }
}
