//! Resolves each kind of value from its parts, in the order in which LLVM visits them.

use regtab_syntax::tablegen::Operator;

use super::{Evaluator, Place, Resolver, View};
use crate::error::Result;
use crate::store::{BitValues, Entry, Node, RecordId, Seq, Site, Symbol, TypeId, ValueId, Values};

impl Evaluator {
    #[inline]
    pub(super) fn rebuild(
        &mut self,
        value: ValueId,
        resolver: &mut Resolver,
        view: &View<'_>,
    ) -> Result<ValueId> {
        let Entry { node, ty, .. } = *self.store.entry(value);
        match node {
            Node::Op(op, operands) => {
                self.rebuild_operation(value, op, ty, operands, resolver, view)
            }
            Node::Bits(bits) => self.rebuild_bits(value, bits, resolver, view),
            Node::List(items) => self.rebuild_list(value, items, resolver, view),
            Node::Dag(pairs) => self.rebuild_dag(value, pairs, resolver, view),
            Node::Instance(class, pairs) => {
                self.rebuild_instance(value, class, pairs, resolver, view)
            }
            Node::Cond(arms) => self.rebuild_cond(value, arms, resolver, view),
            Node::Foldl(parts) => self.rebuild_foldl(value, parts, resolver, view),
            Node::BitOf(whole, index) => {
                let new = self.resolve_in(whole, resolver, view)?;
                self.store.site = Site::Of(value);
                if new == whole { Ok(value) } else { self.store.bit(new, index as usize) }
            }
            Node::Field(owner, name) => {
                let new = self.resolve_in(owner, resolver, view)?;
                self.store.site = Site::Of(value);
                if new == owner {
                    Ok(value)
                } else {
                    self.read_field(new, name, ty, resolver.place.record)
                }
            }
            Node::AnonymousName(name) => Ok(anonymous_name(value, name, resolver, view)),
            Node::Deferred(instance) if !self.doubt.is_raised() => {
                let instance = self.resolve_in(instance, resolver, view)?;
                if instance.is_concrete() { Ok(instance) } else { self.instantiate(instance) }
            }
            _ => Ok(value),
        }
    }

    fn rebuild_operation(
        &mut self,
        value: ValueId,
        op: Operator,
        ty: TypeId,
        old: [ValueId; 3],
        resolver: &mut Resolver,
        view: &View<'_>,
    ) -> Result<ValueId> {
        let first = self.resolve_in(old[0], resolver, view)?;
        let (second, third) = match op {
            Operator::If => {
                if let Some(condition) = self.store.as_int(first) {
                    let arm =
                        self.resolve_in(old[if condition == 0 { 2 } else { 1 }], resolver, view)?;
                    return self.chosen(arm);
                }
                (
                    self.doubtful_arm(old[1], resolver, view)?,
                    self.doubtful_arm(old[2], resolver, view)?,
                )
            }
            Operator::And | Operator::Or => match self.store.short_circuit(op, first) {
                Some(result) => return self.store.int(result),
                None => (self.resolve_in(old[1], resolver, view)?, old[2]),
            },
            Operator::Foreach | Operator::Filter | Operator::Sort => (
                self.resolve_in(old[1], resolver, view)?,
                self.body(old[2], [first; 2], resolver, view)?,
            ),
            _ => {
                (self.resolve_in(old[1], resolver, view)?, self.resolve_in(old[2], resolver, view)?)
            }
        };
        let new = [first, second, third];
        let waits_for_end = matches!(op, Operator::Cast | Operator::Exists | Operator::Instances);
        if new == old && !(waits_for_end && view.is_final) {
            return Ok(value);
        }
        self.store.site = Site::Of(value);
        self.apply(op, ty, new, Place { is_final: view.is_final, ..resolver.place })
    }

    #[inline(never)]
    fn rebuild_bits(
        &mut self,
        value: ValueId,
        old: Seq,
        resolver: &mut Resolver,
        view: &View<'_>,
    ) -> Result<ValueId> {
        let mut bits = BitValues::from_slice(self.store.items(old));
        self.store.spend(bits.len() / 2)?;
        let mut has_changed = false;
        // Neighbours are nearly always bits of one value.
        let (mut last_whole, mut last_result) = (ValueId::UNSET, ValueId::UNSET);
        for bit in bits.iter_mut().filter(|bit| !bit.is_concrete()) {
            let (whole, index) = if let Node::BitOf(whole, index) = self.store.entry(*bit).node {
                if whole != last_whole {
                    (last_whole, last_result) = (whole, self.resolve_in(whole, resolver, view)?);
                }
                if last_result == whole {
                    continue;
                }
                (last_result, index as usize)
            } else {
                (self.resolve_in(*bit, resolver, view)?, 0)
            };
            self.store.site = Site::Of(*bit);
            let new = self.store.bit(whole, index)?;
            if new != *bit && !(new == ValueId::UNSET && view.keeps_references) {
                (*bit, has_changed) = (new, true);
            }
        }
        if has_changed { self.store.bits(&bits) } else { Ok(value) }
    }

    #[inline(never)]
    fn rebuild_list(
        &mut self,
        value: ValueId,
        old: Seq,
        resolver: &mut Resolver,
        view: &View<'_>,
    ) -> Result<ValueId> {
        let mut items = Values::from_slice(self.store.items(old));
        if !self.resolve_each(items.iter_mut(), resolver, view)? {
            return Ok(value);
        }
        self.store.site = Site::Of(value);
        self.store.list(self.store.entry(value).ty, &items)
    }

    #[inline(never)]
    fn rebuild_dag(
        &mut self,
        value: ValueId,
        old: Seq,
        resolver: &mut Resolver,
        view: &View<'_>,
    ) -> Result<ValueId> {
        let mut pairs = Values::from_slice(self.store.items(old));
        let (operator, arguments) = pairs.split_at_mut(2);
        let values = arguments.iter_mut().step_by(2).chain(operator.first_mut());
        if !self.resolve_each(values, resolver, view)? {
            return Ok(value);
        }
        self.store.site = Site::Of(value);
        self.store.dag(&pairs)
    }

    #[inline(never)]
    fn rebuild_instance(
        &mut self,
        value: ValueId,
        class: RecordId,
        old: Seq,
        resolver: &mut Resolver,
        view: &View<'_>,
    ) -> Result<ValueId> {
        let mut pairs = Values::from_slice(self.store.items(old));
        let watch = view.watching();
        if !self.resolve_each(pairs.iter_mut().skip(1).step_by(2), resolver, &watch)? {
            return Ok(value);
        }
        self.store.site = Site::Of(value);
        let instance = self.store.instance(class, &pairs)?;
        if watch.saw_open_variable() { Ok(instance) } else { self.instantiate(instance) }
    }

    /// Unlike `!if`, it resolves every arm, since those that are not chosen take numbers too.
    #[inline(never)]
    fn rebuild_cond(
        &mut self,
        value: ValueId,
        old: Seq,
        resolver: &mut Resolver,
        view: &View<'_>,
    ) -> Result<ValueId> {
        let mut arms = Values::from_slice(self.store.items(old));
        let mut is_reached = true;
        for [condition, result] in arms.as_chunks_mut().0 {
            *condition = self.arm(*condition, is_reached, resolver, view)?;
            let truth = self.store.as_int(*condition).map(|int| int != 0);
            *result = self.arm(*result, is_reached && truth == Some(true), resolver, view)?;
            is_reached &= truth == Some(false);
        }
        if arms.as_slice() == self.store.items(old) {
            return Ok(value);
        }
        self.store.site = Site::Of(value);
        self.cond(self.store.entry(value).ty, &arms)
    }

    #[inline(never)]
    fn rebuild_foldl(
        &mut self,
        value: ValueId,
        old: Seq,
        resolver: &mut Resolver,
        view: &View<'_>,
    ) -> Result<ValueId> {
        let &[start, list, total, item, step] = self.store.items(old) else { return Ok(value) };
        let (start, list) =
            (self.resolve_in(start, resolver, view)?, self.resolve_in(list, resolver, view)?);
        let parts = [start, list, total, item, self.body(step, [total, item], resolver, view)?];
        if parts == self.store.items(old) {
            return Ok(value);
        }
        self.store.site = Site::Of(value);
        self.foldl(self.store.entry(value).ty, parts, resolver.place.record)
    }

    /// Whether any has changed.
    #[inline]
    fn resolve_each<'v>(
        &mut self,
        values: impl Iterator<Item = &'v mut ValueId>,
        resolver: &mut Resolver,
        view: &View<'_>,
    ) -> Result<bool> {
        let (mut has_changed, mut count) = (false, 0);
        for value in values {
            let new = self.resolve_in(*value, resolver, view)?;
            has_changed |= new != std::mem::replace(value, new);
            count += 1;
        }
        self.store.spend(count / 2)?;
        Ok(has_changed)
    }

    /// The body of an operator, in which its own variables stay as they are.
    fn body(
        &mut self,
        body: ValueId,
        variables: [ValueId; 2],
        resolver: &mut Resolver,
        view: &View<'_>,
    ) -> Result<ValueId> {
        let [Some(first), Some(second)] = variables.map(ValueId::as_text) else { return Ok(body) };
        let inner = view.binding([first, second], self.next_stamp());
        self.resolve_in(body, resolver, &inner)
    }

    #[inline]
    fn arm(
        &mut self,
        arm: ValueId,
        is_certain: bool,
        resolver: &mut Resolver,
        view: &View<'_>,
    ) -> Result<ValueId> {
        if !is_certain {
            return self.doubtful_arm(arm, resolver, view);
        }
        let arm = self.resolve_in(arm, resolver, view)?;
        self.chosen(arm)
    }

    #[inline]
    fn doubtful_arm(
        &mut self,
        arm: ValueId,
        resolver: &mut Resolver,
        view: &View<'_>,
    ) -> Result<ValueId> {
        self.doubting(true, |this| {
            this.resolve_in(arm, resolver, view).or_else(|fault| this.excuse(fault, arm))
        })
    }
}

fn anonymous_name(value: ValueId, name: Symbol, resolver: &Resolver, view: &View<'_>) -> ValueId {
    if let Some(new) = resolver.source.renamed(name) {
        return ValueId::string(new);
    }
    view.report_open(None);
    if view.is_final { ValueId::string(name) } else { value }
}
