//! Runs a plan. A def that fails is reported and poisoned, and the others are still made.

use std::ops::Range;

use regtab_diagnostics::Span;
use regtab_syntax::tablegen::Operator;

use super::{Block, Header, Plan, Step};
use crate::error::{Fault, Problem, Result, Sought};
use crate::eval::fold::Moment;
use crate::eval::machine::{Bindings, Machine, Pass};
use crate::store::{
    Check, Frame, FrameId, FrameKind, Node, OriginId, RecordId, Soundness, TypeId, ValueId,
};

pub(crate) struct Runner<'a> {
    machine: &'a mut Machine,
    sink: Sink<'a>,
    /// No outer plan will run the output, so every block must be decided now.
    is_final: bool,
    /// The `defm` or iteration that is under way.
    frame: Option<FrameId>,
    /// Where errors have arisen. An expression that fails in each iteration is one error.
    failed_at: Vec<Option<Span>>,
}

/// Where the output goes.
pub(crate) enum Sink<'a> {
    Steps(&'a mut Vec<Step>),
    /// Each record becomes a def at once, and joins these.
    Defs(&'a mut [Defset]),
}

/// A `defset` that is open.
pub(crate) struct Defset {
    pub(crate) element: TypeId,
    pub(crate) span: Span,
    pub(crate) defs: Vec<ValueId>,
}

impl<'a> Runner<'a> {
    pub(crate) fn new(machine: &'a mut Machine, sink: Sink<'a>, is_final: bool) -> Self {
        Self { machine, sink, is_final, frame: None, failed_at: Vec::new() }
    }

    pub(crate) fn run(&mut self, plan: &Plan, bindings: &Bindings) -> Result<()> {
        self.steps(plan, 0..plan.steps.len(), bindings)
    }

    /// Runs `work` as part of a `defm` or an iteration, which its records and errors will name.
    pub(crate) fn under(
        &mut self,
        kind: FrameKind,
        span: Span,
        work: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let frame = Frame { kind, span, outer: self.frame };
        let id = self.machine.store.provenance.enter(frame);
        self.frame = Some(id);
        let result = work(self);
        self.frame = frame.outer;
        self.machine.store.provenance.leave(id);
        result.map_err(|fault| self.machine.store.via_frame(fault, frame))
    }

    /// Hands on a record or a check as it stands.
    pub(crate) fn output(&mut self, step: Step) -> Result<()> {
        match (&mut self.sink, step) {
            (Sink::Steps(steps), step) => steps.push(step),
            (Sink::Defs(_), Step::Emit(record)) => {
                if let Err(fault) = self.define(record) {
                    self.poison_name(record);
                    self.report(self.machine.store.blame(fault, record))?;
                }
            }
            (Sink::Defs(_), Step::Check(check, origin)) => {
                if let Err(fault) = self.machine.run_check(*check, None) {
                    self.report(self.machine.store.trace(fault, origin))?;
                }
            }
            (Sink::Defs(_), Step::Block(_)) => {}
        }
        Ok(())
    }

    fn steps(&mut self, plan: &Plan, range: Range<usize>, bindings: &Bindings) -> Result<()> {
        let mut pass = self.machine.substitution(bindings.clone(), None);
        let mut at = range.start;
        while at < range.end {
            let (step, slots) = &plan.steps[at];
            let after = at + step.extent();
            match step {
                Step::Block(block) => self.block(plan, **block, at + 1..after, bindings)?,
                Step::Check(check, origin) => self.check(**check, *origin, bindings)?,
                Step::Emit(prototype) => {
                    let slots = &plan.slots[slots.start as usize..slots.end as usize];
                    self.emit(*prototype, slots, &mut pass)?;
                }
            }
            // Neighbours share what the pass has computed, unless a new def could change that.
            if let Sink::Defs(_) = self.sink {
                self.machine.renew(&mut pass);
            }
            at = after;
        }
        Ok(())
    }

    fn emit(&mut self, prototype: RecordId, slots: &[u32], pass: &mut Pass) -> Result<()> {
        let is_sound = self.machine.store.records[prototype].is_sound();
        let origin = self.copied(self.machine.store.records[prototype].origin);
        let copy = self.machine.store.copy_record(prototype, origin)?;
        pass.move_to(copy);
        let slots = if is_sound { slots } else { &[] };
        if let Err(fault) = self.machine.resolve_record(copy, Some(slots), pass)
            && (is_sound || fault.is_limit())
        {
            self.machine.store.records[copy].poison(Soundness::Poisoned);
            self.report(self.machine.store.blame(fault, copy))?;
        }
        self.output(Step::Emit(copy))
    }

    fn check(&mut self, check: Check, origin: OriginId, bindings: &Bindings) -> Result<()> {
        let origin = self.copied(origin);
        self.machine.store.count_slots(if let Sink::Steps(_) = self.sink { 16 } else { 0 })?;
        let mut pass = self.machine.substitution(bindings.clone(), None);
        match self.machine.resolve_check(check, &mut pass) {
            Ok(check) => self.output(Step::Check(Box::new(check), origin)),
            Err(fault) => self.report(self.machine.store.trace(fault.or_at(check.span), origin)),
        }
    }

    fn block(
        &mut self,
        plan: &Plan,
        block: Block,
        body: Range<usize>,
        outer: &Bindings,
    ) -> Result<()> {
        let Block { span, .. } = block;
        let header = self.machine.descend().and_then(|()| self.header(block.header, outer));
        let header = header.map_err(|fault| fault.or_at(span))?;
        let store = &self.machine.store;
        match header {
            Header::When { condition, is_true } if let Some(int) = store.as_int(condition) => {
                if is_true != (int != 0) || body.is_empty() {
                    return Ok(());
                }
                self.round(plan, body, outer, FrameKind::Block, span)
            }
            Header::Each { variable, list } if let Some(items) = store.as_list(list) => {
                let mut bindings = outer.clone();
                for index in 0..if body.is_empty() { 0 } else { items.len() } {
                    let value = self.machine.store.items(items)[index];
                    bindings.set(&self.machine.store, variable, value);
                    let kind = FrameKind::Iteration { variable, value };
                    self.round(plan, body.clone(), &bindings, kind, span)?;
                }
                Ok(())
            }
            _ => self.pass_on(plan, Block { header, ..block }, body, outer),
        }
    }

    fn round(
        &mut self,
        plan: &Plan,
        body: Range<usize>,
        bindings: &Bindings,
        kind: FrameKind,
        span: Span,
    ) -> Result<()> {
        let store = &mut self.machine.store;
        let counted = store.count_iterations(1).and_then(|()| store.spend(4 + bindings.len()));
        counted.map_err(|fault| fault.or_at(span))?;
        self.under(kind, span, |this| this.steps(plan, body, bindings))
    }

    /// Leaves a block that cannot be decided yet to the outer plan.
    fn pass_on(
        &mut self,
        plan: &Plan,
        block: Block,
        body: Range<usize>,
        bindings: &Bindings,
    ) -> Result<()> {
        let (Sink::Steps(steps), false) = (&mut self.sink, self.is_final) else {
            return Err(self.undecided(block));
        };
        let start = steps.len();
        steps.push(Step::Block(Box::new(block)));
        let result =
            self.under(FrameKind::Block, block.span, |this| this.steps(plan, body, bindings));
        if let Sink::Steps(steps) = &mut self.sink {
            steps[start] =
                Step::Block(Box::new(Block { length: steps.len() - start - 1, ..block }));
        }
        result.and_then(|()| self.machine.store.count_slots(16))
    }

    fn header(&mut self, header: Header, bindings: &Bindings) -> Result<Header> {
        let (Header::Each { list: value, .. } | Header::When { condition: value, .. }) = header;
        if value.is_concrete() {
            return Ok(header);
        }
        let mut pass = self.machine.substitution(bindings.clone(), None);
        let value = self.machine.resolve(value, &mut pass)?;
        // A condition such as `!exists` is decided only when nothing else is left to wait for.
        let mut decided = |machine: &mut Machine, condition| {
            machine.make_final(&mut pass);
            machine.resolve(condition, &mut pass)
        };
        Ok(match (header, self.machine.store.node(value)) {
            (Header::When { is_true, .. }, _) => {
                let condition = if self.is_final { decided(self.machine, value)? } else { value };
                Header::When { condition, is_true }
            }
            (
                Header::Each { variable, .. },
                Node::Op(Operator::If, [condition, then, otherwise]),
            ) if self.is_final => {
                let operands = [decided(self.machine, condition)?, then, otherwise];
                let ty = self.machine.store.entry(value).ty;
                let list =
                    self.machine.apply(Operator::If, ty, operands, Moment::default(), value)?;
                Header::Each { variable, list }
            }
            (Header::Each { variable, .. }, _) => Header::Each { variable, list: value },
        })
    }

    #[cold]
    fn undecided(&self, Block { header, span, .. }: Block) -> Fault {
        match header {
            Header::When { condition, .. } if condition.is_concrete() => {
                self.machine.store.mismatch(TypeId::BIT, condition).or_at(span)
            }
            Header::When { condition, .. } => {
                self.machine.stuck(condition, "this condition", None, span)
            }
            Header::Each { list, .. } => {
                self.machine.stuck(list, "the list of this loop", None, span)
            }
        }
    }

    fn define(&mut self, record: RecordId) -> Result<()> {
        if !self.machine.store.records[record].is_sound() {
            return Err(Problem::Cascade.into());
        }
        let name = self.machine.finish(record)?;
        for check in self.machine.final_checks(record)? {
            if let Err(fault) = self.machine.run_check(check, Some(record)) {
                self.report(self.machine.store.blame(fault, record))?;
            }
        }
        let store = &mut self.machine.store;
        // A name that an anonymous `defm` completes only now may repeat; the first def stays.
        let (true, Sink::Defs(defsets)) = (store.records.register(name, record), &mut self.sink)
        else {
            return Ok(());
        };
        for defset in defsets.iter_mut() {
            if !store.is_a(store.record_type(record), defset.element) {
                let fault = store.mismatch(defset.element, ValueId::def(record));
                let fault = fault.or_at(store.span_of(record));
                return Err(fault.via(defset.span, || "it would join this `defset`".into()));
            }
            store.count_slots(1)?;
            defset.defs.push(ValueId::def(record));
        }
        Ok(())
    }

    #[cold]
    fn poison_name(&mut self, record: RecordId) {
        let Machine { store, log, .. } = &mut *self.machine;
        if let Some(name) = store.name_symbol(record) {
            log.poison.add(Sought::Def, name, store.span_of(record));
        }
    }

    #[cold]
    fn report(&mut self, mut fault: Fault) -> Result<()> {
        let is_counted = matches!(
            fault.problem(),
            Problem::AssertionFailed { .. } | Problem::Limit(..) | Problem::Cancelled
        );
        if !is_counted && !self.machine.log.poison.explains(&self.machine.store, fault.problem()) {
            if self.failed_at.contains(&fault.span()) {
                fault = Problem::Cascade.into();
            } else {
                self.failed_at.push(fault.span());
            }
        }
        self.machine.log.report(&self.machine.store, fault)
    }

    fn copied(&mut self, origin: OriginId) -> OriginId {
        self.frame.map_or(origin, |frame| self.machine.store.provenance.copied(origin, frame))
    }
}
