//! A long `!foldl` that builds a list, a string or a dag, in linear time.
//!
//! The total is kept in parts and joined once. That works if each step only adds to its ends or
//! replaces it, and reads it only through `!size`, `!empty`, `!head`, an index or `!eq`.

use std::collections::VecDeque;

use regtab_syntax::tablegen::Operator;

use super::{Loop, Machine, Pass};
use crate::Limit;
use crate::error::Result;
use crate::eval::fold::Folded;
use crate::store::{Flags, Node, RecordId, Seq, Store, Symbol, TypeId, ValueId};

pub(super) struct Total {
    name: Symbol,
    parts: VecDeque<ValueId>,
    /// All the elements of the parts, if they are lists.
    items: VecDeque<ValueId>,
    /// The operator of the parts, if they are dags and one has any.
    operator: ValueId,
    size: usize,
}

/// What a step does with the total.
enum Shape {
    Keep,
    Replace(ValueId),
    Append(Box<Shape>, ValueId),
    Prepend(ValueId, Box<Shape>),
    /// The first arm whose condition holds. A `!cond` would convert it to its own type.
    Choose(Vec<(ValueId, Shape)>, Option<TypeId>),
}

enum Edit {
    Replace(ValueId),
    Append(ValueId),
    Prepend(ValueId),
}

impl Machine {
    /// Whether copying the total at each step could cost more than looking for a way not to.
    pub(super) fn grows_long(&self, op: Operator, start: ValueId, items: Seq) -> bool {
        const LONG: usize = 32;
        items.len() >= LONG && op == Operator::Foldl && self.joiner(start).is_some()
    }

    /// `None` if the loop is not of this kind, or some part of it is not known yet.
    pub(super) fn accumulate(&mut self, of: Loop, items: Seq, record: Option<RecordId>) -> Folded {
        let (Some(op), Some(name)) = (self.joiner(of.start), of.names[0].as_text()) else {
            return Ok(None);
        };
        if !self.grows_long(of.op, of.start, items) || !of.list.is_concrete() {
            return Ok(None);
        }
        let Some(shape) = self.shape(of.body, name, op)? else { return Ok(None) };
        let mut pass = self.loop_pass(of.variables().skip(1), record);
        pass.mask |= self.store.mask_of(name);
        let (parts, operator) = (VecDeque::new(), ValueId::UNSET);
        let mut total = Box::new(Total { name, parts, items: VecDeque::new(), operator, size: 0 });
        let mut edits = vec![Edit::Replace(of.start)];
        for index in 0..=items.len() {
            for edit in edits.drain(..) {
                if !self.edit(&mut total, op, &edit)? {
                    return Ok(None);
                }
            }
            let Some(&item) = self.store.items(items).get(index) else { break };
            self.start_round(&[item], &mut pass)?;
            pass.total = Some(total);
            let is_known = self.plan_edits(&shape, &mut edits, &mut pass)?;
            let Some(same) = pass.total.take().filter(|_| is_known) else { return Ok(None) };
            total = same;
        }
        self.folder().join(op, total.parts.make_contiguous())
    }

    /// The operator that joins a concrete value to others of its kind.
    fn joiner(&self, value: ValueId) -> Option<Operator> {
        match value.is_concrete().then(|| self.store.node(value))? {
            Node::List(_) => Some(Operator::ListConcat),
            Node::Dag(_) => Some(Operator::Con),
            Node::String(_) | Node::Code(_) => Some(Operator::StrConcat),
            _ => None,
        }
    }

    fn shape(&mut self, step: ValueId, total: Symbol, joiner: Operator) -> Result<Option<Shape>> {
        if self.only_asks(step, total)? {
            return Ok(Some(Shape::Replace(step)));
        }
        let (arms, ty) = match self.store.node(step) {
            Node::Var(_) => return Ok(Some(Shape::Keep)),
            Node::Op(op, [left, right, _]) if op == joiner => {
                return Ok(if self.only_asks(left, total)? {
                    self.shape(right, total, op)?.map(|rest| Shape::Prepend(left, rest.into()))
                } else if self.only_asks(right, total)? {
                    self.shape(left, total, op)?.map(|rest| Shape::Append(rest.into(), right))
                } else {
                    None
                });
            }
            Node::Op(Operator::If, [condition, then, otherwise]) => {
                (vec![condition, then, ValueId::truth(true), otherwise], None)
            }
            // The instances in a `!cond` take numbers even in the arms that are not chosen.
            Node::Cond(arms) if !self.store.flags(step).has(Flags::HAS_INSTANCE) => {
                (self.store.items(arms).to_vec(), self.store.type_of(step))
            }
            _ => return Ok(None),
        };
        let mut shapes = Vec::new();
        for &[condition, arm] in arms.as_chunks().0 {
            match self.shape(arm, total, joiner)? {
                Some(shape) if self.only_asks(condition, total)? => shapes.push((condition, shape)),
                _ => return Ok(None),
            }
        }
        Ok(Some(Shape::Choose(shapes, ty)))
    }

    /// Whether the value needs no more of the total than [`Total::answer`] tells.
    fn only_asks(&mut self, value: ValueId, total: Symbol) -> Result<bool> {
        use Operator as O;
        self.descend()?;
        if !self.store.is_open_to(value, self.store.mask_of(total)) {
            return Ok(true);
        }
        let is_total = |value| self.store.node(value) == Node::Var(total);
        let mut children = self.store.children(value);
        match self.store.node(value) {
            Node::Var(name) => return Ok(name != total),
            Node::Op(O::Foreach | O::Filter | O::Sort, _) | Node::Foldl(_)
                if children.last().is_some_and(|&body| self.store.mentions(body, total)) =>
            {
                return Ok(false);
            }
            Node::Op(O::Size | O::Empty | O::Head | O::Element | O::Eq | O::Ne, _) => {
                let asked = children.iter().position(|&child| is_total(child));
                children = children
                    .iter()
                    .enumerate()
                    .filter(|each| Some(each.0) != asked)
                    .map(|each| *each.1)
                    .collect();
            }
            _ => {}
        }
        children.into_iter().try_fold(true, |all, child| Ok(all && self.only_asks(child, total)?))
    }

    /// Works out one step, all of which sees the total as it was before the step.
    fn plan_edits(
        &mut self,
        shape: &Shape,
        edits: &mut Vec<Edit>,
        pass: &mut Pass,
    ) -> Result<bool> {
        self.descend()?;
        match shape {
            Shape::Keep => {}
            Shape::Replace(value) => edits.push(Edit::Replace(self.resolve(*value, pass)?)),
            Shape::Append(rest, part) => {
                if !self.plan_edits(rest, edits, pass)? {
                    return Ok(false);
                }
                edits.push(Edit::Append(self.resolve(*part, pass)?));
            }
            Shape::Prepend(part, rest) => {
                let part = self.resolve(*part, pass)?;
                let is_known = self.plan_edits(rest, edits, pass)?;
                edits.push(Edit::Prepend(part));
                return Ok(is_known);
            }
            Shape::Choose(arms, ty) => {
                for (condition, arm) in arms {
                    let condition = self.resolve(*condition, pass)?;
                    match self.store.as_int(condition) {
                        Some(0) => {}
                        Some(_) => {
                            let is_known = self.plan_edits(arm, edits, pass)?;
                            return Ok(
                                is_known && ty.is_none_or(|ty| self.stays_a(ty, edits, pass))
                            );
                        }
                        None => break,
                    }
                }
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the edited total has this type, which is that of its first part.
    fn stays_a(&mut self, ty: TypeId, edits: &[Edit], pass: &Pass) -> bool {
        let new_first = edits.iter().rev().find_map(|edit| match *edit {
            Edit::Replace(part) | Edit::Prepend(part) => Some(part),
            Edit::Append(_) => None,
        });
        let first = new_first.or_else(|| pass.total.as_ref()?.parts.front().copied());
        first
            .and_then(|first| self.store.type_of(first))
            .is_some_and(|own| self.store.is_a(own, ty))
    }

    fn edit(&mut self, total: &mut Total, op: Operator, edit: &Edit) -> Result<bool> {
        let (Edit::Replace(part) | Edit::Append(part) | Edit::Prepend(part)) = *edit;
        let Some(size) = self.folder().size(part).filter(|_| self.joiner(part) == Some(op)) else {
            return Ok(false);
        };
        if let Edit::Replace(_) = edit {
            total.parts.clear();
            total.items.clear();
            (total.operator, total.size) = (ValueId::UNSET, 0);
        }
        if let Some(pairs) = self.store.as_dag(part) {
            let operator = self.store.items(pairs)[0];
            if total.operator == ValueId::UNSET {
                total.operator = operator;
            } else if ![ValueId::UNSET, total.operator].contains(&operator) {
                // Substitution reports this at its `!con`, even if a later step replaces the total.
                return Ok(false);
            }
        }
        total.size += size;
        self.store.require(Limit::ValueSize, total.size as u64)?;
        self.store.spend(1 + size / 4)?;
        let items = self.store.as_list(part).map_or(&[][..], |items| self.store.items(items));
        if let Edit::Prepend(_) = edit {
            total.parts.push_front(part);
            items.iter().rev().for_each(|&item| total.items.push_front(item));
        } else {
            total.parts.push_back(part);
            total.items.extend(items);
        }
        Ok(true)
    }
}

impl Total {
    /// The result of an operator that asks something of the total.
    #[inline(never)]
    pub(super) fn answer(&self, store: &mut Store, op: Operator, operands: [ValueId; 3]) -> Folded {
        let other = match operands {
            [first, other, _] if store.node(first) == Node::Var(self.name) => other,
            [other, second, _] if store.node(second) == Node::Var(self.name) => other,
            _ => return Ok(None),
        };
        Ok(match (op, store.node(other)) {
            (Operator::Size, _) => Some(store.count(self.size)?),
            (Operator::Empty, _) => Some(ValueId::truth(self.size == 0)),
            (Operator::Head, _) => self.items.front().copied(),
            (Operator::Element, Node::Int(index)) => {
                usize::try_from(index).ok().and_then(|index| self.items.get(index).copied())
            }
            (Operator::Eq | Operator::Ne, Node::String(text) | Node::Code(text)) => {
                let (text, parts) =
                    (store.bytes(text), self.parts.iter().filter_map(|part| part.as_text()));
                let is_equal = text.len() == self.size
                    && (text.is_empty() || parts.flat_map(|part| store.bytes(part)).eq(text));
                Some(ValueId::bit(is_equal == (op == Operator::Eq)))
            }
            _ => None,
        })
    }
}
