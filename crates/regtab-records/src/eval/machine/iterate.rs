//! `!foreach`, `!filter`, `!sort` and `!foldl`, by substituting each item into the body.
//!
//! That works on unfinished values too. Where all is known, a [program](super::program) is faster.

use regtab_syntax::tablegen::Operator;

use super::{Bindings, Machine, Pass};
use crate::error::Result;
use crate::eval::fold::Folded;
use crate::store::{Node, RecordId, Seq, Site, Symbol, TypeId, ValueId, Values};

/// One of the operators that bind variables, with its operands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Loop {
    pub(super) op: Operator,
    pub(super) ty: TypeId,
    /// The names of the total and of the item, as strings. Only `!foldl` has the first.
    pub(super) names: [ValueId; 2],
    pub(super) start: ValueId,
    pub(super) list: ValueId,
    pub(super) body: ValueId,
}

impl Loop {
    pub(super) fn each(op: Operator, ty: TypeId, [item, list, body]: [ValueId; 3]) -> Self {
        Self { op, ty, names: [ValueId::UNSET, item], start: ValueId::UNSET, list, body }
    }

    pub(crate) fn foldl(ty: TypeId, [start, list, total, item, body]: [ValueId; 5]) -> Self {
        Self { op: Operator::Foldl, ty, names: [total, item], start, list, body }
    }

    /// The item's is the last.
    pub(super) fn variables(self) -> impl Iterator<Item = Symbol> {
        self.names.into_iter().filter_map(ValueId::as_text)
    }
}

impl Machine {
    /// The result of a `!foldl`, or the operator itself if it must wait.
    pub(crate) fn foldl(
        &mut self,
        of: Loop,
        record: Option<RecordId>,
        site: impl Site,
    ) -> Result<ValueId> {
        if let Some(total) =
            self.iterate(of, record).map_err(|fault| self.store.locate(fault, site))?
        {
            return Ok(total);
        }
        self.store.foldl(of.ty, [of.start, of.list, of.names[0], of.names[1], of.body], site)
    }

    #[inline(never)]
    pub(super) fn iterate(&mut self, of: Loop, record: Option<RecordId>) -> Folded {
        let items = match self.store.node(of.list) {
            Node::List(items) => items,
            Node::Dag(pairs) if of.op == Operator::Foreach => {
                let mut pass = self.loop_pass(of.variables(), record);
                return self.map_dag(of.body, pairs, &mut pass).map(Some);
            }
            _ => return Ok(None),
        };
        if let Some(result) = self.accumulate(of, items, record)? {
            return Ok(Some(result));
        }
        if let Some(result) = self.run_compiled(of, record)? {
            return Ok(Some(result));
        }
        let mut pass = self.loop_pass(of.variables(), record);
        let (mut results, mut total) = (Values::new(), of.start);
        for index in 0..items.len() {
            let item = self.store.items(items)[index];
            if of.op == Operator::Foldl {
                total = self.round(of.body, &[total, item], &mut pass)?;
                continue;
            }
            let result = self.round(of.body, &[item], &mut pass)?;
            match (of.op, self.store.as_int(result)) {
                (Operator::Filter, None) => return Ok(None),
                (Operator::Filter, Some(0)) => {}
                (Operator::Filter, Some(_)) => results.push(item),
                _ => results.push(result),
            }
        }
        match of.op {
            Operator::Foldl => Ok(Some(total)),
            Operator::Sort => self.folder().sort(of.ty, items, results),
            _ => self.store.list(of.ty, &results).map(Some),
        }
    }

    pub(super) fn loop_pass(
        &mut self,
        variables: impl Iterator<Item = Symbol>,
        record: Option<RecordId>,
    ) -> Pass {
        let mut bindings = Bindings::default();
        for name in variables {
            bindings.push(name, self.store.mask_of(name), ValueId::UNSET);
        }
        self.substitution(bindings, record)
    }

    #[inline]
    pub(super) fn start_round(&mut self, values: &[ValueId], pass: &mut Pass) -> Result<()> {
        for (index, &value) in values.iter().enumerate() {
            pass.rebind(index, value);
        }
        self.renew(pass);
        self.store.count_iterations(1)
    }

    #[inline]
    fn round(&mut self, body: ValueId, values: &[ValueId], pass: &mut Pass) -> Result<ValueId> {
        self.start_round(values, pass)?;
        self.resolve(body, pass)
    }

    fn map_dag(&mut self, body: ValueId, pairs: Seq, pass: &mut Pass) -> Result<ValueId> {
        self.descend()?;
        let mut pairs = Values::from_slice(self.store.items(pairs));
        for (index, value) in pairs.iter_mut().step_by(2).enumerate() {
            *value = match self.store.as_dag(*value) {
                Some(inner) if index > 0 => self.map_dag(body, inner, pass)?,
                _ => self.round(body, &[*value], pass)?,
            };
        }
        self.store.dag(&pairs)
    }
}
