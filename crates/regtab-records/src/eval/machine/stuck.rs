//! Says why a value could not be computed, and where.

use regtab_diagnostics::Span;
use regtab_syntax::tablegen::Operator;

use super::Machine;
use crate::error::{Fault, Problem, Sought};
use crate::store::{Node, RecordId, Site, Symbol, Type, TypeId, ValueId, arity};

impl Machine {
    /// The error for `what`, whose value is still open when nothing is left to substitute.
    #[cold]
    pub(crate) fn stuck(
        &self,
        value: ValueId,
        what: &str,
        record: Option<RecordId>,
        fallback: Span,
    ) -> Fault {
        if let Err(failure) = self.chosen(value) {
            return failure;
        }
        let line: Vec<_> =
            std::iter::successors(Some(value), |&outer| self.awaited(outer)).collect();
        let culprit = line[line.len() - 1];
        // The operator says more than a bare name inside it.
        let is_name = |value: &&ValueId| matches!(self.store.node(**value), Node::Var(_));
        let inside_out = line.iter().rev().filter(|value| !is_name(value)).chain([&culprit]);
        let span =
            inside_out.copied().find_map(|value| value.span(&self.store)).unwrap_or(fallback);
        let cause = match self.store.node(culprit) {
            Node::Var(name) => self.why_unknown(name, record),
            Node::Op(op, operands) => {
                match self.misused(op, self.store.entry(culprit).ty, operands, span) {
                    Some(fault) => return fault,
                    None => self.why_unfolded(op, &operands[..arity(op)]),
                }
            }
            Node::Field(owner, name) => {
                format!("{} has no settled `{}`", self.store.describe(owner), self.store.text(name))
            }
            _ => format!("it stays {}", self.store.describe(culprit)),
        };
        Problem::Unresolved { what: what.to_owned(), cause }.at(span)
    }

    /// The first value that must be known before this one can be.
    fn awaited(&self, value: ValueId) -> Option<ValueId> {
        let children = self.store.children(value);
        let needed = match self.store.node(value) {
            Node::Op(Operator::If, _) => &children[..1],
            Node::Op(Operator::Foreach | Operator::Filter | Operator::Sort, _) | Node::Foldl(_) => {
                &children[1..2]
            }
            Node::Op(Operator::Element | Operator::Slice, [list, _, _])
                if self.store.as_list(list).is_some() =>
            {
                &children[1..]
            }
            _ => &children[..],
        };
        needed.iter().copied().find(|child| !child.is_concrete())
    }

    fn why_unknown(&self, name: Symbol, record: Option<RecordId>) -> String {
        let text = self.store.text(name);
        let slot = record.and_then(|record| Some((record, self.store.slot(record, name)?)));
        match slot.map(|(record, slot)| self.store.value(record, slot)) {
            Some(ValueId::UNSET) => format!("`{text}` is not set"),
            Some(_) => format!("`{text}` depends on itself"),
            None => format!("`{text}` has no value here"),
        }
    }

    /// LLVM leaves these mistakes unfolded instead of refusing them.
    fn misused(
        &self,
        op: Operator,
        ty: TypeId,
        [first, second, _]: [ValueId; 3],
        span: Span,
    ) -> Option<Fault> {
        let problem = match (op, self.store.ty(ty)) {
            (Operator::Cast, Type::Record(_)) => Problem::Unknown {
                what: Sought::Def,
                name: self.store.owned_text(first.as_text()?),
            },
            (Operator::Cast, Type::Bit | Type::Bits(_)) => match self.store.node(first) {
                Node::Int(int) => Problem::DoesNotFit {
                    value: int.to_string(),
                    width: self.store.bits_width(ty).unwrap_or(1),
                },
                _ => return Some(self.store.mismatch(ty, first).or_at(span)),
            },
            (Operator::Cast, Type::List(element)) => {
                let items = self.store.items(self.store.as_list(first)?);
                let width = self.store.bits_width(*element).unwrap_or(1);
                let mut ints = items.iter().filter_map(|&item| self.store.as_int(item));
                let wide =
                    ints.find(|&int| !crate::store::fits(int, width) || (width == 1 && int < 0))?;
                Problem::DoesNotFit { value: wide.to_string(), width }
            }
            (Operator::Element | Operator::Slice, _) => {
                let length = self.store.as_list(first)?.len();
                let indices = self
                    .store
                    .as_list(second)
                    .map_or(&[second][..], |list| self.store.items(list))
                    .to_vec();
                let is_outside =
                    |&index: &i64| usize::try_from(index).map_or(true, |index| index >= length);
                let index = indices
                    .into_iter()
                    .filter_map(|index| self.store.as_int(index))
                    .find(is_outside)?;
                Problem::OutOfRange { what: "list", index, length }
            }
            _ => return None,
        };
        Some(problem.at(span))
    }

    fn why_unfolded(&self, op: Operator, operands: &[ValueId]) -> String {
        let operands = match op {
            Operator::If => &operands[..1],
            Operator::Foreach | Operator::Filter | Operator::Sort => &operands[1..],
            _ => operands,
        };
        let given: Vec<String> = operands.iter().map(|&value| self.store.describe(value)).collect();
        let name = match op {
            Operator::Element | Operator::Slice | Operator::Through => "indexing".to_owned(),
            _ => format!("`!{}`", op.name()),
        };
        format!("{name} cannot work on {}", given.join(" and "))
    }
}
