//! `!foreach`, `!filter`, `!sort` and `!foldl`.

use std::collections::VecDeque;

use regtab_syntax::tablegen::Operator;

use super::{Evaluator, Folded};
use crate::error::Result;
use crate::eval::resolve::{Bindings, Resolver};
use crate::store::{Flags, Mask, Node, RecordId, Seq, Site, Symbol, TypeId, ValueId, Values};

/// An expression in one variable.
struct Function {
    name: Symbol,
    mask: Mask,
    body: ValueId,
    record: Option<RecordId>,
    site: Site,
}

/// The parts of a concatenation that `!foldl` builds up, not joined yet.
struct Rope {
    op: Operator,
    total: Symbol,
    parts: VecDeque<ValueId>,
}

impl Evaluator {
    pub(super) fn map(
        &mut self,
        ty: TypeId,
        [variable, over, body]: [ValueId; 3],
        record: Option<RecordId>,
    ) -> Folded {
        let Some(function) = self.function(variable, body, record) else { return Ok(None) };
        match self.store.node(over) {
            Node::List(items) => {
                let results = self.call_each(&function, items)?;
                self.store.list(ty, &results).map(Some)
            }
            Node::Dag(pairs) => self.map_dag(&function, pairs).map(Some),
            _ => Ok(None),
        }
    }

    pub(super) fn filter(
        &mut self,
        ty: TypeId,
        [variable, over, body]: [ValueId; 3],
        record: Option<RecordId>,
    ) -> Folded {
        let (Some(function), Some(items)) =
            (self.function(variable, body, record), self.store.as_list(over))
        else {
            return Ok(None);
        };
        let mut kept = Values::new();
        for index in 0..items.len() {
            let item = self.store.items(items)[index];
            let verdict = self.call(&function, item)?;
            match self.store.as_int(verdict) {
                Some(0) => {}
                Some(_) => kept.push(item),
                None => return Ok(None),
            }
        }
        self.store.list(ty, &kept).map(Some)
    }

    pub(super) fn sort(
        &mut self,
        ty: TypeId,
        [variable, over, body]: [ValueId; 3],
        record: Option<RecordId>,
    ) -> Folded {
        let (Some(function), Some(items)) =
            (self.function(variable, body, record), self.store.as_list(over))
        else {
            return Ok(None);
        };
        let keys = self.call_each(&function, items)?;
        if keys.iter().any(|&key| self.order(key, keys[0]).is_none()) {
            return Ok(None);
        }
        self.store.spend(keys.len() * 8)?;
        let mut keyed: Vec<_> =
            keys.into_iter().zip(self.store.items(items).iter().copied()).collect();
        keyed.sort_by(|a, b| self.order(a.0, b.0).unwrap_or(std::cmp::Ordering::Equal));
        self.store.list(ty, &keyed.into_iter().map(|(_, item)| item).collect::<Values>()).map(Some)
    }

    pub(crate) fn foldl(
        &mut self,
        ty: TypeId,
        parts: [ValueId; 5],
        record: Option<RecordId>,
    ) -> Result<ValueId> {
        /// Below this, copying the total at each step costs less than looking for a way not to.
        const LONG: usize = 32;
        let [mut total, list, total_name, item_name, step] = parts;
        let (Some(by_total), Some(by_item), Some(items)) = (
            self.function(total_name, step, record),
            self.function(item_name, step, record),
            self.store.as_list(list),
        ) else {
            return self.store.foldl(ty, parts);
        };
        if items.len() >= LONG
            && total.is_concrete()
            && list.is_concrete()
            && let Some(total) = self.accumulate(total, by_total.name, &by_item, items)?
        {
            return Ok(total);
        }
        for index in 0..items.len() {
            let mut bindings = Bindings::default();
            bindings.push_named(by_total.name, by_total.mask, total);
            bindings.push_named(by_item.name, by_item.mask, self.store.items(items)[index]);
            let mut resolver = self.iteration(&by_item, bindings)?;
            total = self.resolve(step, &mut resolver)?;
        }
        self.store.site = by_item.site;
        Ok(total)
    }

    /// Runs steps that only add to either end of the total, and joins their parts once. That makes
    /// the usual way to build a list linear.
    fn accumulate(&mut self, start: ValueId, total: Symbol, step: &Function, items: Seq) -> Folded {
        let op = match self.store.node(start) {
            Node::List(_) => Operator::ListConcat,
            Node::Dag(_) => Operator::Con,
            _ => Operator::StrConcat,
        };
        let mut rope = Rope { op, total, parts: VecDeque::from([start]) };
        if !self.only_extends(step.body, &rope) {
            return Ok(None);
        }
        for index in 0..items.len() {
            let mut resolver =
                self.iteration(step, step.binding(self.store.items(items)[index]))?;
            if !self.extend(step.body, &mut rope, &mut resolver)? {
                return Ok(None);
            }
        }
        self.store.site = step.site;
        self.join(op, rope.parts.make_contiguous())
    }

    /// Whether `step` uses the total once on each path, and only as an end of a concatenation.
    fn only_extends(&self, step: ValueId, rope: &Rope) -> bool {
        let is_apart = |value| !self.store.mentions(value, rope.total);
        match self.store.node(step) {
            Node::Var(name) => name == rope.total,
            Node::Op(Operator::If, [condition, then, otherwise]) => {
                is_apart(condition)
                    && self.only_extends(then, rope)
                    && self.only_extends(otherwise, rope)
            }
            Node::Op(op, [left, right, _]) if op == rope.op => {
                if is_apart(left) {
                    self.only_extends(right, rope)
                } else {
                    is_apart(right) && self.only_extends(left, rope)
                }
            }
            _ => false,
        }
    }

    /// Takes one step, unless some part of it is not known yet.
    fn extend(&mut self, step: ValueId, rope: &mut Rope, resolver: &mut Resolver) -> Result<bool> {
        self.descend()?;
        match self.store.node(step) {
            Node::Op(Operator::If, [condition, then, otherwise]) => {
                let condition = self.resolve(condition, resolver)?;
                let Some(int) = self.store.as_int(condition) else { return Ok(false) };
                self.extend(if int == 0 { otherwise } else { then }, rope, resolver)
            }
            Node::Op(_, [left, right, _]) if self.store.mentions(left, rope.total) => {
                let is_known = self.extend(left, rope, resolver)?;
                let part = self.resolve(right, resolver)?;
                rope.parts.push_back(part);
                Ok(is_known && part.is_concrete())
            }
            Node::Op(_, [left, right, _]) => {
                let part = self.resolve(left, resolver)?;
                let is_known = self.extend(right, rope, resolver)?;
                rope.parts.push_front(part);
                Ok(is_known && part.is_concrete())
            }
            _ => Ok(true),
        }
    }

    fn map_dag(&mut self, function: &Function, pairs: Seq) -> Result<ValueId> {
        self.descend()?;
        let mut pairs = Values::from_slice(self.store.items(pairs));
        for (index, value) in pairs.iter_mut().step_by(2).enumerate() {
            *value = match self.store.as_dag(*value) {
                Some(inner) if index > 0 => self.map_dag(function, inner)?,
                _ => self.call(function, *value)?,
            };
        }
        self.store.dag(&pairs)
    }

    fn function(
        &self,
        variable: ValueId,
        body: ValueId,
        record: Option<RecordId>,
    ) -> Option<Function> {
        let name = variable.as_text()?;
        Some(Function { name, mask: Mask::of_plain(name), body, record, site: self.store.site })
    }

    fn call_each(&mut self, function: &Function, items: Seq) -> Result<Values> {
        let mut results = Values::from_slice(self.store.items(items));
        for item in &mut results {
            *item = self.call(function, *item)?;
        }
        Ok(results)
    }

    #[inline]
    fn call(&mut self, function: &Function, argument: ValueId) -> Result<ValueId> {
        match self.calls.get((function.body, function.name, argument)) {
            Some(result) => self.store.count_iteration().map(|()| result),
            None => self.first_call(function, argument),
        }
    }

    fn first_call(&mut self, function: &Function, argument: ValueId) -> Result<ValueId> {
        let guesses = self.calls.guesses;
        let mut resolver = self.iteration(function, function.binding(argument))?;
        let result = self.resolve(function.body, &mut resolver)?;
        self.store.site = function.site;
        if guesses == self.calls.guesses && !self.store.flags(result).has(Flags::PROVISIONAL) {
            self.calls.keep((function.body, function.name, argument), result);
        }
        Ok(result)
    }

    #[inline]
    fn iteration(&mut self, function: &Function, bindings: Bindings) -> Result<Resolver> {
        self.store.site = function.site;
        self.store.count_iteration()?;
        Ok(self.substitution(bindings, function.record))
    }
}

impl Function {
    #[inline]
    fn binding(&self, argument: ValueId) -> Bindings {
        let mut bindings = Bindings::default();
        bindings.push_named(self.name, self.mask, argument);
        bindings
    }
}
