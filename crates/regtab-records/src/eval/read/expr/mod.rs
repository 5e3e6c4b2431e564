//! Turns written expressions into values, checking their types.
//!
//! Where a type is `expected`, it gives `[]` its type and is checked by some operators. It never
//! converts anything: that is for whoever takes the value.

mod binder;
mod literal;
mod operation;
mod paste;
mod signature;
mod suffix;

use regtab_diagnostics::Span;
use regtab_syntax::tablegen::Operator;
use regtab_syntax::tablegen::tree::{self, Expr, ExprKind, Name, TypeKind};
pub(super) use suffix::{Indices, range_span};

use super::ExprReader;
use crate::Limit;
use crate::error::{Fault, Problem, Result};
use crate::store::{RecordKind, Soundness, Symbol, TypeId, ValueId};

/// What an identifier means if it is not a field, argument or local variable.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unbound {
    Global,
    /// In a record's name, and after `#`.
    OwnText,
}

impl ExprReader<'_> {
    #[inline]
    pub(super) fn value(&mut self, expr: &Expr, expected: Option<TypeId>) -> Result<ValueId> {
        self.evaluate(expr, expected, Unbound::Global)
    }

    pub(super) fn name_value(&mut self, expr: &Expr) -> Result<ValueId> {
        self.evaluate(expr, Some(TypeId::STRING), Unbound::OwnText)
    }

    pub(super) fn ty(&mut self, ty: &tree::Type) -> Result<TypeId> {
        Ok(match &ty.kind {
            TypeKind::Bit => TypeId::BIT,
            TypeKind::Int => TypeId::INT,
            TypeKind::String => TypeId::STRING,
            TypeKind::Dag => TypeId::DAG,
            TypeKind::Bits(width) => {
                let width = usize::try_from(*width).map_err(|_| {
                    Problem::Undefined(format!("there cannot be {width} bits")).at(ty.span)
                })?;
                self.machine
                    .store
                    .require(Limit::ValueSize, width as u64)
                    .map_err(|fault| fault.or_at(ty.span))?;
                self.machine.store.bits_type(width)
            }
            TypeKind::List(element) => {
                let element = self.ty(element)?;
                self.machine
                    .store
                    .checked_list_type(element)
                    .map_err(|fault| fault.or_at(ty.span))?
            }
            &TypeKind::Named(symbol) => self.named_type(Name { symbol, span: ty.span })?,
        })
    }

    fn named_type(&mut self, name: Name) -> Result<TypeId> {
        if let Some(&(meaning, declared)) =
            self.scopes.type_aliases.get(&self.scopes.symbol(name.symbol))
        {
            self.index.use_local(name.span, declared);
            return Ok(meaning);
        }
        let class = self.class_named(name)?;
        let class = &self.machine.store.records[class];
        if class.soundness == Soundness::Opaque {
            return Err(Problem::Cascade.at(name.span));
        }
        Ok(class.template().ty)
    }

    pub(super) fn require_type(&self, value: ValueId, ty: TypeId, span: Span) -> Result<()> {
        if self.machine.store.type_of(value) == Some(ty) {
            Ok(())
        } else {
            Err(self.mismatch(ty, value, span))
        }
    }

    /// Applies an operator where it is written.
    pub(super) fn apply_at(
        &mut self,
        span: Span,
        op: Operator,
        ty: TypeId,
        operands: [ValueId; 3],
    ) -> Result<ValueId> {
        self.machine.apply(op, ty, operands, self.scopes.moment(), span).or_else(|fault| {
            let unfolded = self.machine.store.op(op, ty, operands, span)?;
            self.machine.defer_failure(fault, unfolded)
        })
    }

    #[cold]
    fn mismatch(&self, wanted: TypeId, found: ValueId, span: Span) -> Fault {
        self.machine.store.mismatch(wanted, found).or_at(span)
    }

    #[cold]
    fn unwanted(&self, wanted: &str, found: ValueId, span: Span) -> Fault {
        self.machine.store.unwanted(wanted, found).or_at(span)
    }

    /// Reads what may be an arm that is never chosen.
    fn speculating<T>(&mut self, is_speculative: bool, work: impl FnOnce(&mut Self) -> T) -> T {
        self.machine.begin_speculation(is_speculative);
        let result = work(self);
        self.machine.end_speculation(is_speculative);
        result
    }

    /// Half of all values are just a def's name.
    #[inline]
    fn evaluate(
        &mut self,
        expr: &Expr,
        expected: Option<TypeId>,
        unbound: Unbound,
    ) -> Result<ValueId> {
        match expr.kind {
            ExprKind::Name(name)
                if unbound == Unbound::Global
                    && !self.scopes.may_be_local(name)
                    && !self.index.is_enabled()
                    && let Some(def) =
                        self.machine.store.records.def_named(self.scopes.symbol(name)) =>
            {
                Ok(ValueId::def(def))
            }
            _ => self.any_value(expr, expected, unbound).map_err(|fault| fault.or_at(expr.span)),
        }
    }

    #[inline(never)]
    fn any_value(
        &mut self,
        expr: &Expr,
        expected: Option<TypeId>,
        unbound: Unbound,
    ) -> Result<ValueId> {
        match &expr.kind {
            ExprKind::Unset => Ok(ValueId::UNSET),
            ExprKind::Int(int) => self.machine.store.int(*int),
            ExprKind::Binary { bits, width } => self.machine.store.word(*bits, *width),
            ExprKind::String(text) => Ok(ValueId::string(self.scopes.symbol(*text))),
            ExprKind::Code(text) => Ok(ValueId::code(self.scopes.symbol(*text))),
            ExprKind::Name(name) => self.identifier(self.scopes.symbol(*name), expr.span, unbound),
            ExprKind::Instance(reference) => self.instance(reference),
            ExprKind::Bits(parts) => self.bits_literal(parts),
            ExprKind::List(items, ty) => self.list_literal(items, *ty, expected, expr.span),
            ExprKind::Dag(items) => self.dag_literal(items),
            ExprKind::Operation(op, ty, operands) => self
                .operation(&operation::Call { op: *op, operands, expected, span: expr.span }, *ty),
            ExprKind::Suffixed(first, suffixes) => {
                let value = self.evaluate(first, expected, unbound)?;
                let result = suffixes.iter().try_fold(value, |value, suffix| {
                    self.suffix(value, suffix, first.span.to(suffix.span))
                });
                result.map_err(|fault| self.note_own_text(fault, first, value))
            }
            ExprKind::Paste { parts, trailing } => self.paste(parts, *trailing, expected, unbound),
        }
    }

    /// Says why a global that was read as its own text, as in `def R#names[i]`, has no parts.
    #[cold]
    fn note_own_text(&self, fault: Fault, written: &Expr, value: ValueId) -> Fault {
        let ExprKind::Name(name) = written.kind else { return fault };
        let name = self.scopes.symbol(name);
        let own_text =
            self.machine.store.globals.get(&name).is_some_and(|global| global.0 == value);
        if value != ValueId::string(name) || !self.is_global(name) || own_text {
            return fault;
        }
        fault.with_help(
            "in a record's name and after `#`, a global stands for its own text: \
             give the value a local name with `defvar`",
        )
    }

    fn identifier(&mut self, name: Symbol, span: Span, unbound: Unbound) -> Result<ValueId> {
        if let Some(local) = self.local(name, span)? {
            return Ok(local);
        }
        if unbound == Unbound::OwnText {
            return Ok(ValueId::string(name));
        }
        if let Some(global) = self.global(name, span) {
            return Ok(global);
        }
        // A def may mention itself; the cast is decided when it is complete.
        let text = ValueId::string(name);
        match self.scopes.owner.map(|owner| (owner, &self.machine.store.records[owner])) {
            Some((owner, own))
                if own.name == text
                    && own.kind == RecordKind::Def
                    && self.scopes.multiclass.is_none() =>
            {
                let ty = self.machine.store.record_type(owner);
                self.machine.store.op(
                    Operator::Cast,
                    ty,
                    [text, ValueId::UNSET, ValueId::UNSET],
                    span,
                )
            }
            _ => Err(self.unknown_value(name, span)),
        }
    }

    /// A type that serves for both `known` and the value's own. `?` goes with any.
    #[inline]
    fn unify(
        &mut self,
        known: Option<TypeId>,
        value: ValueId,
        span: Span,
    ) -> Result<Option<TypeId>> {
        let own = self.machine.store.type_of(value);
        let Some((known, own)) = known.zip(own) else { return Ok(known.or(own)) };
        match self.machine.store.common_type(known, own) {
            None => Err(self.no_common_type(known, own, span)),
            common => Ok(common),
        }
    }

    #[cold]
    fn no_common_type(&self, first: TypeId, second: TypeId, span: Span) -> Fault {
        let store = &self.machine.store;
        Problem::NoCommonType(store.type_text(first), store.type_text(second)).at(span)
    }

    fn typed(&self, value: ValueId, span: Span) -> Result<TypeId> {
        self.machine.store.type_of(value).ok_or_else(|| Problem::Untyped("`?` here").at(span))
    }

    /// The type of a list's elements.
    fn element_of(&self, list: ValueId, span: Span) -> Result<TypeId> {
        let element =
            self.machine.store.type_of(list).and_then(|ty| self.machine.store.element_type(ty));
        element.ok_or_else(|| self.unwanted("a list", list, span))
    }
}
