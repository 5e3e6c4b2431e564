//! Resolves the parts of each kind of value, and folds it if any has changed.
//!
//! The order of the parts is fixed, because it decides how instances are numbered.

use regtab_syntax::tablegen::Operator;

use super::pass::{Pass, Source, View};
use super::{Loop, Machine};
use crate::error::Result;
use crate::eval::fold::fold_small;
use crate::store::{Construct, Entry, Flags, Node, Symbol, ValueId, Values};

impl Machine {
    /// What resolves such a value, if the pass has not seen it.
    #[inline]
    pub(super) fn resolver(
        construct: Construct,
    ) -> fn(&mut Self, ValueId, &mut Pass) -> Option<ValueId> {
        match construct {
            Construct::Variable => Self::resolve_variable,
            Construct::Paste => |this, value, pass| this.remember(value, pass, Self::rebuild_paste),
            Construct::If => |this, value, pass| this.remember(value, pass, Self::rebuild_if),
            Construct::Each => |this, value, pass| this.remember(value, pass, Self::rebuild_each),
            Construct::Operation => {
                |this, value, pass| this.remember(value, pass, Self::rebuild_operation)
            }
            Construct::Field => |this, value, pass| this.remember(value, pass, Self::rebuild_field),
            Construct::Bits => |this, value, pass| this.remember(value, pass, Self::rebuild_bits),
            Construct::List => |this, value, pass| this.remember(value, pass, Self::rebuild_list),
            Construct::Dag => |this, value, pass| this.remember(value, pass, Self::rebuild_dag),
            Construct::Instance => {
                |this, value, pass| this.remember(value, pass, Self::rebuild_instance)
            }
            Construct::Cond => |this, value, pass| this.remember(value, pass, Self::rebuild_cond),
            Construct::Foldl => |this, value, pass| this.remember(value, pass, Self::rebuild_foldl),
            Construct::Other => |this, value, pass| this.remember(value, pass, Self::rebuild_other),
        }
    }

    fn rebuild_other(&mut self, value: ValueId, pass: &mut Pass) -> Result<ValueId> {
        match self.store.entry(value).node {
            Node::BitOf(whole, index) => match self.resolve(whole, pass)? {
                new if new == whole => Ok(value),
                new => self.bit_of(new, index, whole),
            },
            Node::AnonymousName(name) => Ok(anonymous_name(value, name, pass)),
            Node::Deferred(instance) if !self.is_speculating() => self.resume(instance, pass),
            _ => Ok(value),
        }
    }

    fn rebuild_field(&mut self, value: ValueId, pass: &mut Pass) -> Result<ValueId> {
        let Entry { node: Node::Field(owner, name), ty, .. } = *self.store.entry(value) else {
            return Ok(value);
        };
        match self.resolve(owner, pass)? {
            new if new == owner => Ok(value),
            new if let Some(known) = self.folder().known_field(new, name, pass.record) => Ok(known),
            new => self.field((new, name), ty, pass.record, value),
        }
    }

    fn rebuild_if(&mut self, value: ValueId, pass: &mut Pass) -> Result<ValueId> {
        let Node::Op(op, old) = self.store.entry(value).node else { return Ok(value) };
        let condition = self.resolve(old[0], pass)?;
        if let Some(int) = self.store.as_int(condition) {
            let arm = self.resolve(if int == 0 { old[2] } else { old[1] }, pass)?;
            return self.chosen(arm);
        }
        let new = [condition, self.arm(old[1], false, pass)?, self.arm(old[2], false, pass)?];
        if new == old {
            Ok(value)
        } else {
            self.store.op(op, self.store.entry(value).ty, new, value)
        }
    }

    fn rebuild_operation(&mut self, value: ValueId, pass: &mut Pass) -> Result<ValueId> {
        let Node::Op(op, [first, second, _]) = self.store.entry(value).node else {
            return Ok(value);
        };
        let first = self.resolve(first, pass)?;
        if matches!(op, Operator::And | Operator::Or)
            && let Some(result) = self.store.short_circuit(op, first)
        {
            return Ok(result);
        }
        let second = self.resolve(second, pass)?;
        // Those that `fold_small` knows have no third operand.
        fold_small(op, first, second).map_or_else(|| self.refold(value, first, second, pass), Ok)
    }

    /// The rest of `rebuild_operation`, given the first two operands.
    #[inline(never)]
    fn refold(
        &mut self,
        value: ValueId,
        first: ValueId,
        second: ValueId,
        pass: &mut Pass,
    ) -> Result<ValueId> {
        let Entry { node: Node::Op(op, old), ty, .. } = *self.store.entry(value) else {
            return Ok(value);
        };
        let new = [first, second, self.resolve(old[2], pass)?];
        if let Some(total) = &pass.total
            && let Some(answer) = total.answer(&mut self.store, op, new)?
        {
            return Ok(answer);
        }
        let waits_for_end =
            || matches!(op, Operator::Cast | Operator::Exists | Operator::Instances);
        if new == old && !(pass.view.is_final && waits_for_end()) {
            return Ok(value);
        }
        match self.fold(op, ty, new, pass.moment(), value) {
            Ok(Some(result)) => Ok(result),
            Ok(None) => self.store.op(op, ty, new, value),
            Err(fault) => Err(self.store.locate(fault, value)),
        }
    }

    fn rebuild_each(&mut self, value: ValueId, pass: &mut Pass) -> Result<ValueId> {
        let Entry { node: Node::Op(op, operands), ty, .. } = *self.store.entry(value) else {
            return Ok(value);
        };
        let old = Loop::each(op, ty, operands);
        let new = Loop { list: self.resolve(old.list, pass)?, ..old };
        if let Some(result) = self.run_compiled_in(value, new, new.list != old.list, pass)? {
            return Ok(result);
        }
        let new = Loop { body: self.body(new, pass)?, ..new };
        if new == old {
            return Ok(value);
        }
        self.apply(new.op, new.ty, [new.names[1], new.list, new.body], pass.moment(), value)
    }

    fn rebuild_list(&mut self, value: ValueId, pass: &mut Pass) -> Result<ValueId> {
        let mut items = Values::from_slice(self.store.parts(value));
        if !self.resolve_each(items.iter_mut(), pass)? {
            return Ok(value);
        }
        self.store.list(self.store.entry(value).ty, &items)
    }

    fn rebuild_dag(&mut self, value: ValueId, pass: &mut Pass) -> Result<ValueId> {
        let mut pairs = Values::from_slice(self.store.parts(value));
        let [[operator, _], arguments @ ..] = pairs.as_chunks_mut().0 else { return Ok(value) };
        let has_changed = self.resolve_each(arguments.iter_mut().map(|[value, _]| value), pass)?;
        let old = *operator;
        *operator = self.resolve(old, pass)?;
        if has_changed || old != *operator { self.store.dag(&pairs) } else { Ok(value) }
    }

    fn rebuild_instance(&mut self, value: ValueId, pass: &mut Pass) -> Result<ValueId> {
        let Node::Instance(class, old) = self.store.entry(value).node else { return Ok(value) };
        let mut pairs = Values::from_slice(self.store.items(old));
        let (outer_view, outer_level) = (pass.view, pass.open_level);
        let (stamp, is_in_body) = (self.next_stamp(), outer_view.is_in_body);
        pass.view = View { stamp, is_watched: true, is_in_body, ..View::default() };
        pass.open_level = usize::MAX;
        let values = pairs.as_chunks_mut().0.iter_mut().map(|[_, value]| value);
        let has_changed = self.resolve_each(values, pass);
        let is_ready = pass.open_level > pass.bound.len();
        (pass.view, pass.open_level) = (outer_view, pass.open_level.min(outer_level));
        if has_changed? { self.derived_instance(value, class, &pairs, is_ready) } else { Ok(value) }
    }

    /// Unlike `!if`, it resolves every arm, since those that are not chosen take numbers too.
    /// Where nobody could tell, it looks for the true arm first.
    fn rebuild_cond(&mut self, value: ValueId, pass: &mut Pass) -> Result<ValueId> {
        let Entry { ty, flags, .. } = *self.store.entry(value);
        let mut arms = Values::from_slice(self.store.parts(value));
        let mut conditions_done = 0;
        if !flags.has(Flags::HAS_INSTANCE | Flags::PROVISIONAL) && pass.has_only_known_values() {
            for [condition, result] in arms.as_chunks_mut().0 {
                *condition = self.arm(*condition, true, pass)?;
                conditions_done += 1;
                match self.store.as_int(*condition) {
                    Some(0) => {}
                    Some(_) => {
                        let result = self.arm(*result, true, pass)?;
                        return self.folder().chosen_arm(result, ty, value);
                    }
                    None => break,
                }
            }
        }
        let mut is_reached = true;
        for (index, [condition, result]) in arms.as_chunks_mut().0.iter_mut().enumerate() {
            if index >= conditions_done {
                *condition = self.arm(*condition, is_reached, pass)?;
            }
            let truth = self.store.as_int(*condition).map(|int| int != 0);
            *result = self.arm(*result, is_reached && truth == Some(true), pass)?;
            is_reached &= truth == Some(false);
        }
        if arms.as_slice() == self.store.parts(value) {
            return Ok(value);
        }
        self.cond(ty, &arms, value)
    }

    fn rebuild_foldl(&mut self, value: ValueId, pass: &mut Pass) -> Result<ValueId> {
        let &[start, list, total, item, step] = self.store.parts(value) else { return Ok(value) };
        let before = Loop::foldl(self.store.entry(value).ty, [start, list, total, item, step]);
        let (start, list) = (self.resolve(start, pass)?, self.resolve(list, pass)?);
        let after = Loop { start, list, ..before };
        if let Some(result) = self.run_compiled_in(value, after, after != before, pass)? {
            return Ok(result);
        }
        let after = Loop { body: self.body(after, pass)?, ..after };
        if after == before { Ok(value) } else { self.foldl(after, pass.record, value) }
    }

    /// Whether any has changed.
    #[inline]
    fn resolve_each<'v>(
        &mut self,
        values: impl Iterator<Item = &'v mut ValueId>,
        pass: &mut Pass,
    ) -> Result<bool> {
        let (mut has_changed, mut count) = (false, 0);
        for value in values {
            let new = self.resolve(*value, pass)?;
            has_changed |= new != std::mem::replace(value, new);
            count += 1;
        }
        self.store.spend(count / 2)?;
        Ok(has_changed)
    }

    /// The body of an operator, in which its own variables stay as they are.
    #[inline(never)]
    fn body(&mut self, of: Loop, pass: &mut Pass) -> Result<ValueId> {
        let outer = (pass.view, pass.bound.len());
        pass.view = View {
            stamp: self.next_stamp(),
            keeps_references: false,
            is_in_body: true,
            ..pass.view
        };
        pass.bound.extend(of.variables());
        let body = self.resolve(of.body, pass);
        pass.view = outer.0;
        pass.bound.truncate(outer.1);
        body
    }

    #[inline]
    fn arm(&mut self, arm: ValueId, is_certain: bool, pass: &mut Pass) -> Result<ValueId> {
        if arm.is_concrete() { Ok(arm) } else { self.open_arm(arm, is_certain, pass) }
    }

    #[inline(never)]
    fn open_arm(&mut self, arm: ValueId, is_certain: bool, pass: &mut Pass) -> Result<ValueId> {
        self.begin_speculation(!is_certain);
        let result = match self.resolve(arm, pass) {
            Ok(new) if is_certain => self.chosen(new),
            Err(fault) if !is_certain => self.defer_failure(fault, arm),
            other => other,
        };
        self.end_speculation(!is_certain);
        result
    }
}

fn anonymous_name(value: ValueId, name: Symbol, pass: &mut Pass) -> ValueId {
    if let Source::Fields(fields) = &pass.source
        && let Some((_, new)) = fields.renaming.filter(|renaming| renaming.0 == name)
    {
        return ValueId::string(new);
    }
    pass.open_level = 0;
    if pass.view.is_final { ValueId::string(name) } else { value }
}
