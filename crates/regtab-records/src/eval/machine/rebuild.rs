//! Resolves the parts of each kind of value, and folds it if any has changed.
//!
//! The order of the parts is fixed, because it decides how instances are numbered.

use regtab_syntax::tablegen::Operator;
use smallvec::SmallVec;

use super::pass::{Pass, Source, View};
use super::{Loop, Machine};
use crate::error::Result;
use crate::eval::fold::fold_small;
use crate::store::{BitValues, Entry, Node, RecordId, Seq, Symbol, TypeId, ValueId, Values};

impl Machine {
    #[expect(clippy::inline_always, reason = "it has one caller, whose frame it shares")]
    #[inline(always)]
    pub(super) fn rebuild(&mut self, value: ValueId, pass: &mut Pass) -> Result<ValueId> {
        let Entry { node, ty, .. } = *self.store.entry(value);
        match node {
            Node::Var(name) => self.variable(value, name, pass),
            Node::Op(Operator::StrConcat, _) => self.rebuild_paste(value, pass),
            Node::Op(op @ (Operator::Foreach | Operator::Filter | Operator::Sort), operands) => {
                self.rebuild_each(value, Loop::each(op, ty, operands), pass)
            }
            Node::Op(op, operands) => self.rebuild_operation(value, op, ty, operands, pass),
            Node::Bits(bits) => self.rebuild_bits(value, bits, pass),
            Node::List(items) => self.rebuild_list(value, items, pass),
            Node::Dag(pairs) => self.rebuild_dag(value, pairs, pass),
            Node::Instance(class, pairs) => self.rebuild_instance(value, class, pairs, pass),
            Node::Cond(arms) => self.rebuild_cond(value, arms, pass),
            Node::Foldl(parts) => self.rebuild_foldl(value, parts, pass),
            Node::BitOf(whole, index) => match self.resolve(whole, pass)? {
                new if new == whole => Ok(value),
                new => self.store.bit(new, index as usize).map_err(|f| self.store.locate(f, whole)),
            },
            Node::Field(owner, name) => match self.resolve(owner, pass)? {
                new if new == owner => Ok(value),
                new => self.field((new, name), ty, pass.record, value),
            },
            Node::AnonymousName(name) => Ok(anonymous_name(value, name, pass)),
            Node::Deferred(instance) if !self.is_speculating() => self.resume(instance, pass),
            _ => Ok(value),
        }
    }

    #[expect(clippy::inline_always, reason = "it has one caller, whose frame it shares")]
    #[inline(always)]
    fn rebuild_operation(
        &mut self,
        value: ValueId,
        op: Operator,
        ty: TypeId,
        old: [ValueId; 3],
        pass: &mut Pass,
    ) -> Result<ValueId> {
        let first = self.resolve(old[0], pass)?;
        let (second, third) = match op {
            Operator::If => {
                if let Some(condition) = self.store.as_int(first) {
                    let arm = self.resolve(old[if condition == 0 { 2 } else { 1 }], pass)?;
                    return self.chosen(arm);
                }
                (self.speculative_arm(old[1], pass)?, self.speculative_arm(old[2], pass)?)
            }
            Operator::And | Operator::Or => match self.store.short_circuit(op, first) {
                Some(result) => return Ok(result),
                None => (self.resolve(old[1], pass)?, old[2]),
            },
            _ => (self.resolve(old[1], pass)?, self.resolve(old[2], pass)?),
        };
        if let Some(result) = fold_small(op, first, second) {
            return Ok(result);
        }
        let new = [first, second, third];
        if let Some(total) = &pass.total
            && let Some(answer) = total.answer(&mut self.store, op, new)?
        {
            return Ok(answer);
        }
        let waits_for_end = matches!(op, Operator::Cast | Operator::Exists | Operator::Instances);
        if new == old && !(waits_for_end && pass.view.is_final) {
            return Ok(value);
        }
        match self.fold(op, ty, new, pass.moment(), value) {
            Ok(Some(result)) => Ok(result),
            Ok(None) => self.store.op(op, ty, new, value),
            Err(fault) => Err(self.store.locate(fault, value)),
        }
    }

    #[inline(never)]
    fn rebuild_each(&mut self, value: ValueId, old: Loop, pass: &mut Pass) -> Result<ValueId> {
        let new = Loop { list: self.resolve(old.list, pass)?, ..old };
        if let Some(result) = self.run_compiled_in(value, new, new != old, pass)? {
            return Ok(result);
        }
        let new = Loop { body: self.body(new, pass)?, ..new };
        if new == old {
            return Ok(value);
        }
        self.apply(new.op, new.ty, [new.names[1], new.list, new.body], pass.moment(), value)
    }

    /// Takes `a # b # c` as a whole, so that no string is stored for `b # c`.
    #[inline(never)]
    fn rebuild_paste(&mut self, value: ValueId, pass: &mut Pass) -> Result<ValueId> {
        let mut links = SmallVec::<[ValueId; 8]>::new();
        let mut parts = SmallVec::<[ValueId; 8]>::new();
        let mut rest = value;
        while let Some([left, right]) = self.paste_operands(rest)
            && (rest == value || self.is_unseen(rest, pass))
        {
            links.push(rest);
            parts.push(self.resolve(left, pass)?);
            rest = right;
        }
        parts.push(self.resolve(rest, pass)?);
        self.store.spend(links.len())?;
        let open =
            parts.iter().rposition(|part| part.as_text().is_none()).map_or(0, |last| last + 1);
        let open = open.min(links.len());
        let mut right = match &parts[open..] {
            &[last] => last,
            known => self.folder().paste(known).map_err(|fault| self.store.locate(fault, value))?,
        };
        for (&link, &left) in links[..open].iter().zip(&parts).rev() {
            right = if self.paste_operands(link) == Some([left, right]) {
                link
            } else {
                let operands = [left, right, ValueId::UNSET];
                self.apply(Operator::StrConcat, TypeId::STRING, operands, pass.moment(), link)?
            };
        }
        Ok(right)
    }

    #[inline]
    fn paste_operands(&self, value: ValueId) -> Option<[ValueId; 2]> {
        match (!value.is_concrete()).then(|| self.store.entry(value).node)? {
            Node::Op(Operator::StrConcat, [left, right, _]) => Some([left, right]),
            _ => None,
        }
    }

    #[inline]
    fn is_unseen(&self, value: ValueId, pass: &Pass) -> bool {
        let entry = self.store.entry(value);
        entry.mask.meets(pass.mask) && entry.memo.stamp != pass.view.stamp
    }

    #[inline(never)]
    fn rebuild_bits(&mut self, value: ValueId, old: Seq, pass: &mut Pass) -> Result<ValueId> {
        let mut bits = BitValues::from_slice(self.store.items(old));
        self.store.spend(bits.len() / 2)?;
        // Neighbours are mostly bits of one variable.
        let (mut has_changed, mut last) = (false, (ValueId::UNSET, ValueId::UNSET));
        for bit in bits.iter_mut().filter(|bit| !bit.is_concrete()) {
            let entry = self.store.entry(*bit);
            let (whole, index) = match entry.node {
                _ if !entry.mask.meets(pass.mask) && !pass.view.is_watched && !is_split(entry) => {
                    continue;
                }
                Node::BitOf(whole, index) => (whole, index as usize),
                _ => (*bit, 0),
            };
            if whole != last.0 {
                last = (whole, self.resolve(whole, pass)?);
            }
            let resolved = last.1;
            if resolved == whole && whole != *bit {
                continue;
            }
            let new = self.store.bit(resolved, index).map_err(|f| self.store.locate(f, whole))?;
            if new != *bit && !(new == ValueId::UNSET && pass.view.keeps_references) {
                (*bit, has_changed) = (new, true);
            }
        }
        if has_changed { self.store.bits(&bits) } else { Ok(value) }
    }

    #[inline(never)]
    fn rebuild_list(&mut self, value: ValueId, old: Seq, pass: &mut Pass) -> Result<ValueId> {
        let mut items = Values::from_slice(self.store.items(old));
        if !self.resolve_each(items.iter_mut(), pass)? {
            return Ok(value);
        }
        self.store.list(self.store.entry(value).ty, &items)
    }

    #[inline(never)]
    fn rebuild_dag(&mut self, value: ValueId, old: Seq, pass: &mut Pass) -> Result<ValueId> {
        let mut pairs = Values::from_slice(self.store.items(old));
        let (operator, arguments) = pairs.split_at_mut(2);
        let has_changed = self.resolve_each(arguments.iter_mut().step_by(2), pass)?
            | self.resolve_each(operator.iter_mut().take(1), pass)?;
        if has_changed { self.store.dag(&pairs) } else { Ok(value) }
    }

    #[inline(never)]
    fn rebuild_instance(
        &mut self,
        value: ValueId,
        class: RecordId,
        old: Seq,
        pass: &mut Pass,
    ) -> Result<ValueId> {
        let mut pairs = Values::from_slice(self.store.items(old));
        let (outer_view, outer_level) = (pass.view, pass.open_level);
        let stamp = self.next_stamp();
        pass.view = View { stamp, is_final: false, keeps_references: false, is_watched: true };
        pass.open_level = usize::MAX;
        let values = pairs.as_chunks_mut().0.iter_mut().map(|[_, value]| value);
        let has_changed = self.resolve_each(values, pass);
        let is_ready = pass.open_level > pass.bound.len();
        (pass.view, pass.open_level) = (outer_view, pass.open_level.min(outer_level));
        if has_changed? { self.derived_instance(value, class, &pairs, is_ready) } else { Ok(value) }
    }

    /// Unlike `!if`, it resolves every arm, since those that are not chosen take numbers too.
    #[inline(never)]
    fn rebuild_cond(&mut self, value: ValueId, old: Seq, pass: &mut Pass) -> Result<ValueId> {
        let mut arms = Values::from_slice(self.store.items(old));
        let mut is_reached = true;
        for [condition, result] in arms.as_chunks_mut().0 {
            *condition = self.arm(*condition, is_reached, pass)?;
            let truth = self.store.as_int(*condition).map(|int| int != 0);
            *result = self.arm(*result, is_reached && truth == Some(true), pass)?;
            is_reached &= truth == Some(false);
        }
        if arms.as_slice() == self.store.items(old) {
            return Ok(value);
        }
        self.cond(self.store.entry(value).ty, &arms, value)
    }

    #[inline(never)]
    fn rebuild_foldl(&mut self, value: ValueId, old: Seq, pass: &mut Pass) -> Result<ValueId> {
        let &[start, list, total, item, step] = self.store.items(old) else { return Ok(value) };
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
        pass.view = View { stamp: self.next_stamp(), keeps_references: false, ..pass.view };
        pass.bound.extend(of.variables());
        let body = self.resolve(of.body, pass);
        pass.view = outer.0;
        pass.bound.truncate(outer.1);
        body
    }

    #[inline]
    fn arm(&mut self, arm: ValueId, is_certain: bool, pass: &mut Pass) -> Result<ValueId> {
        if !is_certain {
            return self.speculative_arm(arm, pass);
        }
        let arm = self.resolve(arm, pass)?;
        self.chosen(arm)
    }

    #[inline(never)]
    fn speculative_arm(&mut self, arm: ValueId, pass: &mut Pass) -> Result<ValueId> {
        if arm.is_concrete() {
            return Ok(arm);
        }
        self.begin_speculation(true);
        let result = self.resolve(arm, pass).or_else(|fault| self.defer_failure(fault, arm));
        self.end_speculation(true);
        result
    }
}

/// Whether a bit that is this value becomes `value{0}` in the next pass, changed or not.
#[inline]
fn is_split(entry: &Entry) -> bool {
    entry.ty != TypeId::BIT
        || !matches!(entry.node, Node::BitOf(..) | Node::Var(_) | Node::Op(..) | Node::Field(..))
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
