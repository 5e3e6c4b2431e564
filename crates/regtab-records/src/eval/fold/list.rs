//! Operators on lists.

use regtab_syntax::tablegen::Operator;
use rustc_hash::FxHashSet;

use super::{Folded, Folder, undefined};
use crate::Limit;
use crate::store::{Node, Seq, TypeId, ValueId, Values};

/// What `!eq` goes by.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Int(i64),
    Other(ValueId),
}

impl Folder<'_> {
    /// The result has the type of the first part.
    pub(super) fn join_lists(&mut self, parts: &[ValueId]) -> Folded {
        let Some(&first) = parts.first() else { return Ok(None) };
        let Some(ty) = self.store.type_of(first) else { return Ok(None) };
        self.concatenation(ty, parts)
    }

    #[inline(never)]
    pub(super) fn flatten(&mut self, list: ValueId) -> Folded {
        let Some(items) = self.store.as_list(list) else { return Ok(None) };
        let inner = self.store.element_type(self.store.entry(list).ty);
        match inner.filter(|&inner| self.store.element_type(inner).is_some()) {
            Some(ty) => self.concatenation(ty, &Values::from_slice(self.store.items(items))),
            None => Ok(Some(list)),
        }
    }

    #[inline(never)]
    pub(super) fn split_list(&mut self, op: Operator, list: ValueId) -> Folded {
        let Some(items) = self.store.as_list(list) else { return Ok(None) };
        let Some((&head, tail)) = self.store.items(items).split_first() else {
            return Err(undefined(format!("an empty list has no `!{}`", op.name())));
        };
        if op == Operator::Head {
            return Ok(Some(head));
        }
        let tail = Values::from_slice(tail);
        self.store.list(self.store.entry(list).ty, &tail).map(Some)
    }

    pub(crate) fn size(&self, value: ValueId) -> Option<usize> {
        match self.store.node(value) {
            Node::List(items) => Some(items.len()),
            Node::Dag(pairs) => Some(pairs.len() / 2 - 1),
            _ => Some(self.store.bytes(value.as_text()?).len()),
        }
    }

    #[inline(never)]
    pub(super) fn range(&mut self, start: ValueId, end: ValueId, step: ValueId) -> Folded {
        let [Some(start), Some(end), Some(step)] =
            [start, end, step].map(|int| self.plain_int(int))
        else {
            return Ok(None);
        };
        if step == 0 {
            return Err(undefined("the step of a `!range` cannot be 0"));
        }
        let is_empty = (start < end) != (step > 0);
        self.progression(
            start,
            step,
            if is_empty { 0 } else { start.abs_diff(end).div_ceil(step.unsigned_abs()) },
        )
    }

    #[inline(never)]
    pub(super) fn through(&mut self, first: ValueId, last: ValueId) -> Folded {
        let (Some(first), Some(last)) = (self.plain_int(first), self.plain_int(last)) else {
            return Ok(None);
        };
        self.progression(
            first,
            if first <= last { 1 } else { -1 },
            first.abs_diff(last).saturating_add(1),
        )
    }

    #[inline(never)]
    pub(super) fn remove(&mut self, list: ValueId, unwanted: ValueId) -> Folded {
        let (Some(items), Some(unwanted)) =
            (self.store.as_list(list), self.store.as_list(unwanted))
        else {
            return Ok(None);
        };
        self.store.spend(items.len() + unwanted.len())?;
        let unwanted: FxHashSet<Key> =
            self.store.items(unwanted).iter().filter_map(|&item| self.key(item)).collect();
        let is_kept = |&item: &ValueId| self.key(item).is_none_or(|key| !unwanted.contains(&key));
        let kept: Values = self.store.items(items).iter().copied().filter(is_kept).collect();
        self.store.list(self.store.entry(list).ty, &kept).map(Some)
    }

    /// Orders `items` by their `keys`, and keeps the order of equal ones.
    #[inline(never)]
    pub(crate) fn sort(&mut self, ty: TypeId, items: Seq, keys: Values) -> Folded {
        if keys.iter().any(|&key| self.order(key, keys[0]).is_none()) {
            return Ok(None);
        }
        self.store.spend(keys.len() * 8)?;
        let mut keyed: Vec<_> =
            keys.into_iter().zip(self.store.items(items).iter().copied()).collect();
        keyed.sort_by(|a, b| self.order(a.0, b.0).unwrap_or(std::cmp::Ordering::Equal));
        self.store.list(ty, &keyed.into_iter().map(|(_, item)| item).collect::<Values>()).map(Some)
    }

    #[inline(never)]
    pub(super) fn splat(&mut self, item: ValueId, count: ValueId) -> Folded {
        let (Some(element), Some(count)) = (self.store.type_of(item), self.plain_int(count)) else {
            return Ok(None);
        };
        let count = usize::try_from(count)
            .map_err(|_| undefined(format!("a list cannot have length {count}")))?;
        self.store.require(Limit::ValueSize, count as u64)?;
        let ty = self.store.list_type(element);
        self.store.list(ty, &Values::from_elem(item, count)).map(Some)
    }

    /// An index outside the list is not an error yet: its arm of an `!if` may never be chosen.
    #[expect(clippy::inline_always, reason = "a call would cost as much as its work")]
    #[inline(always)]
    pub(crate) fn element(&self, list: ValueId, index: ValueId) -> Option<ValueId> {
        let index = usize::try_from(self.plain_int(index)?).ok()?;
        let items = self.store.as_list(list)?;
        (index < items.len()).then(|| self.store.item(items, index))
    }

    #[inline(never)]
    pub(super) fn slice(&mut self, list: ValueId, indices: ValueId) -> Folded {
        let (Some(_), Some(indices)) = (self.store.as_list(list), self.store.as_list(indices))
        else {
            return Ok(None);
        };
        self.store.spend(indices.len())?;
        let items = self.store.items(indices).iter().map(|&index| self.element(list, index));
        let items: Option<Values> = items.collect();
        items.map(|items| self.store.list(self.store.entry(list).ty, &items)).transpose()
    }

    fn concatenation(&mut self, ty: TypeId, parts: &[ValueId]) -> Folded {
        let length = |&part: &ValueId| self.store.as_list(part).map(Seq::len);
        let Some(length) = parts.iter().map(length).sum::<Option<usize>>() else { return Ok(None) };
        self.store.require(Limit::ValueSize, length as u64)?;
        self.store.spend(parts.len())?;
        let mut items = Values::from_elem(ValueId::UNSET, length);
        let mut rest = items.as_mut_slice();
        for part in parts.iter().filter_map(|&part| self.store.as_list(part)) {
            let (own, after) = rest.split_at_mut(part.len());
            own.copy_from_slice(self.store.items(part));
            rest = after;
        }
        self.store.list(ty, &items).map(Some)
    }

    fn progression(&mut self, start: i64, step: i64, count: u64) -> Folded {
        self.store.require(Limit::ValueSize, count)?;
        self.store.spend(usize::try_from(count).unwrap_or(usize::MAX))?;
        let ints =
            (0..count).map(|index| start.wrapping_add(step.wrapping_mul(index.cast_signed())));
        let items = ints.map(|int| self.store.int(int)).collect::<Result<Values, _>>()?;
        self.store.list(TypeId::INT_LIST, &items).map(Some)
    }

    fn key(&self, value: ValueId) -> Option<Key> {
        let other = value.as_text().map(ValueId::string).or(value.as_def().map(ValueId::def));
        other.map(Key::Other).or_else(|| self.store.as_int(value).map(Key::Int))
    }
}
