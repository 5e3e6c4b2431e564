//! The statements that enclose others, `let`, `foreach` and `if`, and where finished steps go.

use std::rc::Rc;

use regtab_diagnostics::Span;
use regtab_syntax::tablegen::tree::{Expr, Let, Name, Range, Statement};

use super::StatementReader;
use super::expr::range_span;
use crate::DefinitionKind;
use crate::error::{Fault, Problem, Result};
use crate::eval::machine::Bindings;
use crate::eval::plan::{Block, Header, Plan, Runner, Sink, Step};
use crate::store::ValueId;

impl StatementReader {
    /// Hands a record or a check to the open block or multiclass, or else carries it out.
    #[inline]
    pub(super) fn submit(&mut self, step: Step) -> Result<()> {
        if !self.pending.is_empty() {
            self.pending.push(step);
        } else if self.scopes.multiclass.is_some() {
            self.add_to_multiclass([step]);
        } else {
            Runner::new(&mut self.machine, Sink::Defs(&mut self.defsets), true).output(step)?;
        }
        Ok(())
    }

    /// As [`submit`](Self::submit), for a block and its steps. It runs as far as it can.
    pub(super) fn submit_block(&mut self, steps: impl IntoIterator<Item = Step>) -> Result<()> {
        if !self.pending.is_empty() {
            self.pending.extend(steps);
            return Ok(());
        }
        let mut plan = Plan::new(&self.machine.store, None);
        plan.extend(&self.machine.store, steps);
        let (is_final, mut output) = (self.scopes.multiclass.is_none(), Vec::new());
        let sink = if is_final { Sink::Defs(&mut self.defsets) } else { Sink::Steps(&mut output) };
        let result =
            Runner::new(&mut self.machine, sink, is_final).run(&plan, &Bindings::default());
        self.add_to_multiclass(output);
        plan.release(&mut self.machine.store);
        result
    }

    pub(super) fn add_to_multiclass(&mut self, steps: impl IntoIterator<Item = Step>) {
        if let Some(open) = self.scopes.multiclass.and_then(|open| self.multiclasses.get_mut(&open))
        {
            Rc::make_mut(&mut open.plan).extend(&self.machine.store, steps);
        }
    }

    pub(super) fn let_in(&mut self, lets: &[Let], body: &[Statement], braced: bool) -> Result<()> {
        let outer = self.lets.len();
        for item in lets {
            let assignment = self.exprs().outer_let(item);
            let assignment = self.unless_failed(assignment, &item.value)?;
            self.lets.push(&mut self.machine.store, assignment);
        }
        if braced {
            self.scopes.enter(None);
        }
        let result = self.statements(body);
        if braced {
            self.scopes.leave();
        }
        self.lets.truncate(outer);
        result
    }

    pub(super) fn foreach(
        &mut self,
        variable: Name,
        over: &[Range],
        braced: bool,
        body: &[Statement],
        keyword: Span,
    ) -> Result<()> {
        let span = keyword.to(over.last().map_or(keyword, range_span));
        let name = self.scopes.local_symbol(variable.symbol);
        let values = match (self.exprs().loop_values(over, braced), over.first()) {
            (values, Some(range)) => self.unless_failed(values, &range.first)?,
            (values, None) => Some(values?),
        };
        self.index.local(DefinitionKind::Variable, name, variable.span, values.map(|each| each.1));
        self.index.expansion(span);
        let counter =
            values.map(|(_, ty)| self.machine.store.loop_variable(name, ty)).transpose()?;
        let header =
            counter.zip(values).map(|(variable, (list, _))| Header::Each { variable, list });
        self.scopes.enter_loop(name, counter, variable.span);
        self.block(header, body, span)
    }

    /// The first arm has run before the second is read.
    pub(super) fn if_then(
        &mut self,
        written: &Expr,
        then: &[Statement],
        otherwise: Option<&[Statement]>,
    ) -> Result<()> {
        let condition = self.exprs().value(written, None);
        let condition = self.unless_failed(condition, written)?;
        let mut arm = |is_true, body| {
            self.scopes.enter(None);
            self.block(
                condition.map(|condition| Header::When { condition, is_true }),
                body,
                written.span,
            )
        };
        let first = arm(true, then);
        if first.as_ref().is_err_and(Fault::is_limit) {
            return first;
        }
        first.and(otherwise.map_or(Ok(()), |body| arm(false, body)))
    }

    /// Reads a body in the scope that was just entered. With no header, only its errors count.
    fn block(&mut self, header: Option<Header>, body: &[Statement], span: Span) -> Result<()> {
        let start = self.pending.len();
        let never = Header::When { condition: ValueId::ZERO_BIT, is_true: true };
        let block = Block { header: header.unwrap_or(never), length: 0, span };
        self.pending.push(Step::Block(Box::new(block)));
        let result = self.statements(body);
        self.scopes.leave();
        let length = self.pending.len() - start - 1;
        self.pending[start] = Step::Block(Box::new(Block { length, ..block }));
        if start == 0 {
            let steps = std::mem::take(&mut self.pending);
            result.and_then(|()| self.submit_block(steps))?;
        } else {
            result?;
        }
        header.map(drop).ok_or_else(|| Problem::Cascade.into())
    }

    /// Reports the failure of an expression whose statement has more to be read.
    fn unless_failed<T>(&mut self, result: Result<T>, expr: &Expr) -> Result<Option<T>> {
        result.map(Some).or_else(|fault| {
            self.exprs().skim(expr);
            self.machine.log.report(&self.machine.store, fault.or_at(expr.span)).map(|()| None)
        })
    }
}
