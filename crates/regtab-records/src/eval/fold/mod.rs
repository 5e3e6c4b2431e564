//! What each operator computes. A fold gives `None` while its operands are not known enough.

mod calls;
mod choice;
mod dag;
mod iterate;
mod list;
mod number;
mod pattern;
mod record;
mod text;

pub(super) use calls::Calls;
pub(super) use pattern::Patterns;
use regtab_syntax::tablegen::Operator;

use super::{Evaluator, Place};
use crate::error::{Fault, Problem, Result};
use crate::store::{Node, TypeId, ValueId};

type Folded = Result<Option<ValueId>>;

impl Evaluator {
    /// The operator's result, or the operator itself if it must wait.
    #[inline]
    pub(super) fn apply(
        &mut self,
        op: Operator,
        ty: TypeId,
        operands: [ValueId; 3],
        place: Place,
    ) -> Result<ValueId> {
        match self.fold(op, ty, operands, place)? {
            Some(result) => Ok(result),
            None => self.store.op(op, ty, operands),
        }
    }

    /// Concatenates any number of strings, lists or dags in one go.
    pub(super) fn join(&mut self, op: Operator, parts: &[ValueId]) -> Folded {
        match op {
            Operator::StrConcat => self.join_strings(parts),
            Operator::ListConcat => self.join_lists(parts),
            Operator::Con => self.join_dags(parts),
            _ => Ok(None),
        }
    }

    fn fold(&mut self, op: Operator, ty: TypeId, operands: [ValueId; 3], place: Place) -> Folded {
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
            O::If => self.choose(first, second, third),
            O::StrConcat | O::ListConcat | O::Con => self.join(op, &[first, second]),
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
            O::Range => self.range(first, second, third),
            O::Through => self.through(first, second),
            O::ListFlatten => self.flatten(first),
            O::ListRemove => self.remove(first, second),
            O::ListSplat => self.splat(first, second),
            O::Element => Ok(self.element(first, second)),
            O::Slice => self.slice(first, second),
            O::Foreach => self.map(ty, operands, place.record),
            O::Filter => self.filter(ty, operands, place.record),
            O::Sort => self.sort(ty, operands, place.record),
            O::Dag => self.make_dag(first, second, third),
            O::GetDagOp | O::GetDagOpName | O::GetDagArg | O::GetDagName => {
                self.read_dag(op, ty, first, second)
            }
            O::SetDagOp | O::SetDagOpName | O::SetDagArg | O::SetDagName => {
                self.edit_dag(op, operands)
            }
            O::Cast => self.explicit_cast(first, ty, place),
            O::IsA | O::Exists | O::Instances => match self.store.node(second) {
                Node::Type(class) => self.query(op, class, first, place),
                _ => Ok(None),
            },
            O::Initialized => {
                Ok(first.is_concrete().then(|| ValueId::truth(first != ValueId::UNSET)))
            }
            O::Cond | O::Switch | O::Foldl => Ok(None),
        }
    }

    /// Only an int itself, as several operators demand; not a bit or bits.
    #[inline]
    fn plain_int(&self, value: ValueId) -> Option<i64> {
        if let Node::Int(int) = self.store.node(value) { Some(int) } else { None }
    }

    #[cold]
    fn undefined(&self, fault: impl Into<String>) -> Fault {
        self.store.fault(Problem::Undefined(fault.into()))
    }

    /// `index` as a position below `end`, in something of this `length`.
    fn position(&self, what: &'static str, index: i64, end: usize, length: usize) -> Result<usize> {
        let position = usize::try_from(index).ok().filter(|&position| position < end);
        position.ok_or_else(|| self.store.fault(Problem::OutOfRange { what, index, length }))
    }
}
