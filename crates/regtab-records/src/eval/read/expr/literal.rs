//! Bits, lists and dags as they are written out.

use regtab_diagnostics::Span;
use regtab_syntax::tablegen::Operator;
use regtab_syntax::tablegen::tree::{self, DagItem, Expr, ExprKind};

use super::ExprReader;
use crate::Limit;
use crate::error::{Problem, Result};
use crate::store::{BitValues, Node, TypeId, ValueId, Values};

impl ExprReader<'_> {
    #[inline(never)]
    pub(super) fn bits_literal(&mut self, parts: &[Expr]) -> Result<ValueId> {
        let mut bits = BitValues::new();
        for part in parts {
            let value = self.value(part, None)?;
            let width =
                self.machine.store.type_of(value).and_then(|ty| self.machine.store.bits_width(ty));
            if let (Node::Word { .. } | Node::Bits(_) | Node::Var(_), Some(width)) =
                (self.machine.store.node(value), width)
            {
                self.machine.store.require(Limit::ValueSize, (bits.len() + width) as u64)?;
                bits.extend(self.machine.store.split_bits(value, width)?.into_iter().rev());
            } else {
                let wanted = "a bit, a range of bits or a name for bits";
                bits.push(
                    self.machine
                        .store
                        .cast(value, TypeId::BIT, part.span)?
                        .ok_or_else(|| self.unwanted(wanted, value, part.span))?,
                );
            }
        }
        bits.reverse();
        self.machine.store.bits(&bits)
    }

    #[inline(never)]
    pub(super) fn list_literal(
        &mut self,
        items: &[Expr],
        stated: Option<&tree::Type>,
        expected: Option<TypeId>,
        span: Span,
    ) -> Result<ValueId> {
        let expected = expected.map(|ty| self.expected_element(ty, span)).transpose()?;
        let mut values = Values::with_capacity(items.len());
        let mut element = None;
        for item in items {
            let value = self.value(item, expected)?;
            element = self.unify(element, value, item.span)?;
            values.push(value);
        }
        let stated = stated.map(|ty| self.ty(ty)).transpose()?;
        for (own, wanted) in [(element, stated), (stated.or(element), expected)] {
            if let (Some(own), Some(wanted)) = (own, wanted)
                && !self.machine.store.is_convertible(own, wanted)
            {
                let mut written = values.iter().zip(items);
                let odd = written.find(|(value, _)| {
                    self.machine
                        .store
                        .type_of(**value)
                        .is_some_and(|ty| !self.machine.store.is_convertible(ty, wanted))
                });
                return Err(match odd {
                    Some((&value, item)) => self.mismatch(wanted, value, item.span),
                    None => self.no_common_type(own, wanted, span),
                });
            }
        }
        let Some(element) = stated.or(element).or(expected) else {
            return Err(Problem::Untyped("this list")
                .at(span)
                .with_help("state it, as in `[]<int>`"));
        };
        let ty = self.machine.store.checked_list_type(element)?;
        self.machine.store.list(ty, &values)
    }

    #[inline(never)]
    pub(super) fn dag_literal(&mut self, items: &[DagItem]) -> Result<ValueId> {
        if let Some(operator) = items.first().filter(|item| !may_start_dag(&item.value)) {
            let fault =
                "a dag's operator must start with a name, `?`, a list, `!cast` or `!getdagop`";
            return Err(Problem::Misplaced(fault).at(operator.value.span));
        }
        let mut pairs = Values::with_capacity(items.len() * 2);
        for item in items {
            pairs.push(self.value(&item.value, None)?);
            pairs.push(
                item.name.map_or(ValueId::UNSET, |name| ValueId::string(self.scopes.symbol(name))),
            );
        }
        self.machine.store.dag(&pairs)
    }

    /// The type expected of each element, where something at `span` gives a list.
    pub(super) fn expected_element(&self, expected: TypeId, span: Span) -> Result<TypeId> {
        self.machine.store.element_type(expected).ok_or_else(|| {
            let wanted = format!("a value of type `{}`", self.machine.store.type_text(expected));
            Problem::Mismatch { wanted, found: "a list".into() }.at(span)
        })
    }
}

fn may_start_dag(operator: &Expr) -> bool {
    match &operator.kind {
        ExprKind::Name(_) | ExprKind::Instance(_) | ExprKind::Unset | ExprKind::List(..) => true,
        ExprKind::Operation(op, ..) => matches!(op, Operator::Cast | Operator::GetDagOp),
        ExprKind::Suffixed(first, _) => may_start_dag(first),
        ExprKind::Paste { parts, .. } => parts.first().is_some_and(may_start_dag),
        _ => false,
    }
}
