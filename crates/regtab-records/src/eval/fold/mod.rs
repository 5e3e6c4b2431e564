//! What each operator computes. It knows values and records, and nothing of statements, scopes or
//! places in the source. A fold gives `None` while its operands are not known enough.

mod dag;
mod list;
mod number;
mod pattern;
mod record;
mod text;

pub(super) use number::fold_small;
use regtab_syntax::tablegen::Operator;

use crate::error::{Fault, Problem, Result};
use crate::store::{Node, Recent, RecordId, Site, Store, TypeId, ValueId};

pub(super) type Folded = Result<Option<ValueId>>;

pub(super) struct Folder<'a> {
    pub(super) store: &'a mut Store,
    pub(super) cache: &'a mut FoldCache,
}

pub(super) struct FoldCache {
    patterns: pattern::Patterns,
    /// Thousands of records join the same few lists, and storing a list means hashing all of it.
    results: Recent<(Operator, [ValueId; 3]), ValueId, 512>,
}

impl FoldCache {
    pub(super) fn new() -> Self {
        let results = Recent::new((Operator::If, [ValueId::UNSET; 3]), ValueId::UNSET);
        Self { patterns: pattern::Patterns::default(), results }
    }
}

/// The record in which an operator is folded, and whether it is complete.
#[derive(Clone, Copy, Default)]
pub(super) struct Moment {
    pub(super) record: Option<RecordId>,
    pub(super) is_final: bool,
}

impl Folder<'_> {
    /// Concatenates any number of strings, lists or dags in one go.
    #[inline(never)]
    pub(super) fn join(&mut self, op: Operator, parts: &[ValueId]) -> Folded {
        match op {
            Operator::StrConcat => self.join_strings(parts),
            Operator::ListConcat => self.join_lists(parts),
            Operator::Con => self.join_dags(parts),
            _ => Ok(None),
        }
    }

    /// The operators that choose or iterate are not folded here, since they evaluate expressions.
    pub(super) fn fold(
        &mut self,
        op: Operator,
        ty: TypeId,
        operands: [ValueId; 3],
        moment: Moment,
    ) -> Folded {
        use Operator as O;
        let [first, second, third] = operands;
        match op {
            O::Add
            | O::Sub
            | O::Mul
            | O::Div
            | O::And
            | O::Or
            | O::Xor
            | O::Shl
            | O::Sra
            | O::Srl => self.arithmetic(op, first, second),
            O::Not => Ok(self.store.as_int(first).map(|int| ValueId::truth(int == 0))),
            O::LogTwo => self.log_two(first),
            O::Eq | O::Ne | O::Lt | O::Le | O::Gt | O::Ge => {
                Ok(self.compare(op, first, second).map(ValueId::bit))
            }
            O::StrConcat => self.join_strings(&[first, second]),
            O::ListConcat | O::Con | O::Range | O::ListRemove => self.cached(op, operands),
            O::Interleave => self.interleave(first, second),
            O::Subst => self.subst(ty, operands),
            O::Substr => self.substr(first, second, third),
            O::Find => self.find(first, second, third),
            O::Match => self.matches(first, second),
            O::ToLower => self.map_text(first, u8::to_ascii_lowercase),
            O::ToUpper => self.map_text(first, u8::to_ascii_uppercase),
            O::Repr => self.repr(first),
            O::Head | O::Tail => self.split_list(op, first),
            O::Size => self.size(first).map(|size| self.store.count(size)).transpose(),
            O::Empty => Ok(self.size(first).map(|size| ValueId::truth(size == 0))),
            O::Through => self.through(first, second),
            O::ListFlatten => self.flatten(first),
            O::ListSplat => self.splat(first, second),
            O::Element => Ok(self.element(first, second)),
            O::Slice => self.slice(first, second),
            O::Dag => self.make_dag(first, second, third),
            O::GetDagOp | O::GetDagOpName | O::GetDagArg | O::GetDagName => {
                self.read_dag(op, ty, first, second)
            }
            O::SetDagOp | O::SetDagOpName | O::SetDagArg | O::SetDagName => {
                self.edit_dag(op, operands)
            }
            O::Cast => self.explicit_cast(first, ty, moment),
            O::IsA | O::Exists | O::Instances => match self.store.node(second) {
                Node::Type(class) => self.query(op, class, first, moment),
                _ => Ok(None),
            },
            O::Initialized => {
                Ok(first.is_concrete().then(|| ValueId::truth(first != ValueId::UNSET)))
            }
            O::If | O::Cond | O::Switch | O::Foreach | O::Filter | O::Sort | O::Foldl => Ok(None),
        }
    }

    #[inline(never)]
    fn cached(&mut self, op: Operator, operands: [ValueId; 3]) -> Folded {
        if let known @ Some(_) = self.cache.results.get((op, operands)) {
            return Ok(known);
        }
        let [first, second, third] = operands;
        let folded = match op {
            Operator::Range => self.range(first, second, third),
            Operator::ListRemove => self.remove(first, second),
            _ => self.join(op, &[first, second]),
        }?;
        Ok(folded.inspect(|&result| self.cache.results.set((op, operands), result)))
    }

    /// The chosen arm of a `!cond`, as the arms' common type. Where it cannot take that type yet,
    /// bits that refer to a field stay bits, since they can never be an int; the rest wait in a cast.
    pub(super) fn chosen_arm(
        &mut self,
        value: ValueId,
        ty: TypeId,
        site: impl Site,
    ) -> Result<ValueId> {
        Ok(match self.store.convert(value, ty)? {
            Some(converted) => converted,
            None if ty == TypeId::INT => value,
            None => self.store.cast(value, ty, site)?.unwrap_or(value),
        })
    }

    /// Only an int itself, as several operators demand; not a bit or bits.
    #[inline]
    fn plain_int(&self, value: ValueId) -> Option<i64> {
        let small = value.as_small_int().filter(|_| value.as_bit().is_none());
        small.or_else(|| {
            if let Node::Int(int) = *self.store.stored(value)? { Some(int) } else { None }
        })
    }
}

#[cold]
fn undefined(fault: impl Into<String>) -> Fault {
    Problem::Undefined(fault.into()).into()
}

/// `index` as a position below `end`, in something of this `length`.
fn position(what: &'static str, index: i64, end: usize, length: usize) -> Result<usize> {
    let position = usize::try_from(index).ok().filter(|&position| position < end);
    position.ok_or_else(|| Problem::OutOfRange { what, index, length }.into())
}
