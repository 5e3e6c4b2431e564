//! What a class or a def is made of: parameters, parents, the `let`s around it, and its body.

use regtab_diagnostics::Span;
use regtab_syntax::tablegen::Operator;
use regtab_syntax::tablegen::tree::{ClassRef, Declaration, Expr, Item, Local};

use super::ExprReader;
use super::assign::{OuterLets, replace};
use super::recover::with_later_definition;
use crate::error::{Fault, Problem, Result};
use crate::eval::machine::{Bindings, Parent};
use crate::store::{
    Assigned, Check, CheckKind, Event, FieldDecl, Parameter, RecordId, Soundness, TypeId, ValueId,
};
use crate::{AssignmentKind, Role};

impl ExprReader<'_> {
    /// Each error is reported and poisons the record. Only what ends all evaluation is returned.
    pub(super) fn record_body(
        &mut self,
        record: RecordId,
        parents: &[ClassRef],
        lets: &OuterLets,
        body: &[Item],
    ) -> Result<()> {
        for reference in parents {
            let result =
                self.parent(reference).and_then(|parent| self.machine.inherit(record, &parent));
            if let Err(fault) = result {
                self.fail_parent(&[record], reference, fault)?;
            }
        }
        self.apply_outer_lets(lets, record)?;
        for (index, item) in body.iter().enumerate() {
            if let Err(fault) = self.item(record, item) {
                let later = body[index + 1..].iter().filter_map(super::recover::declared_name);
                let fault = with_later_definition(self, fault, later);
                let is_nameless = matches!(item, Item::Broken(None));
                self.fail(
                    record,
                    if is_nameless { Soundness::Opaque } else { Soundness::Poisoned },
                    fault,
                )?;
                self.poison_item(item);
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn parent(&mut self, reference: &ClassRef) -> Result<Parent> {
        let class = self.class_named(reference.name)?;
        Ok(Parent { class, arguments: self.arguments(class, reference)?, span: reference.span })
    }

    pub(super) fn parameters(&mut self, owner: RecordId, declared: &[Declaration]) -> Result<()> {
        for declaration in declared {
            let field = self.declared(declaration)?;
            let (FieldDecl { name, ty, .. }, span) = (field, declaration.name.span);
            let known = self.machine.store.records[owner].parameters();
            if known.iter().any(|parameter| parameter.name == name) {
                return Err(self.duplicate("template argument", declaration.name));
            }
            let (count, store) = (known.len(), &mut self.machine.store);
            store.spend(count)?;
            let qualified = store.qualify(owner, name);
            let pending = (FieldDecl { name: qualified, ..field }, span);
            store.records[owner].template_mut().pending = Some(pending);
            let value = declaration.value.as_ref().map(|expr| self.value(expr, Some(ty)));
            let store = &mut self.machine.store;
            store.records[owner].template_mut().pending = None;
            let place = declaration.value.as_ref().map_or(span, |expr| expr.span);
            let default = store.fit_field(name, ty, value.unwrap_or(Ok(ValueId::UNSET))?, place)?;
            let variable = store.var(qualified, ty)?;
            let parameter = Parameter { name, qualified, variable, ty, default, span, used: false };
            store.records[owner].template_mut().parameters.push(parameter);
            self.index.parameter(store, owner);
        }
        Ok(())
    }

    pub(super) fn assertion(&mut self, condition: &Expr, message: &Expr) -> Result<Check> {
        let (subject, message) = (self.value(condition, None)?, self.value(message, None)?);
        Ok(Check { kind: CheckKind::Assert, span: condition.span, subject, message })
    }

    pub(super) fn dump(&mut self, message: &Expr, start: Span) -> Result<Check> {
        let span = start.to(message.span);
        let mut message = self.value(message, None)?;
        if message.as_def().is_some() {
            let operands = [message, ValueId::UNSET, ValueId::UNSET];
            message = self.apply_at(span, Operator::Repr, TypeId::STRING, operands)?;
        }
        if self.scopes.owner.is_none() {
            let mut pass = self.machine.substitution(Bindings::default(), None);
            self.machine.make_final(&mut pass);
            message = self.machine.resolve(message, &mut pass)?;
        }
        Ok(Check { kind: CheckKind::Dump, span, subject: ValueId::UNSET, message })
    }

    /// Reports a fault that leaves a record unsound.
    #[cold]
    pub(super) fn fail(
        &mut self,
        record: RecordId,
        soundness: Soundness,
        fault: Fault,
    ) -> Result<()> {
        let store = &mut self.machine.store;
        store.records[record].poison(soundness);
        self.machine.log.report(store, fault.or_at(store.span_of(record)))
    }

    /// Reports a parent that has failed. If the class is known, the records still get its fields.
    #[cold]
    pub(super) fn fail_parent(
        &mut self,
        records: &[RecordId],
        reference: &ClassRef,
        fault: Fault,
    ) -> Result<()> {
        self.machine.log.report(&self.machine.store, fault.or_at(reference.span))?;
        self.skim_reference(reference);
        let name = self.scopes.symbol(reference.name.symbol);
        for &record in records {
            match self.machine.store.records.classes.get(&name) {
                Some(&class) => self.machine.inherit_fields(record, class)?,
                None => self.machine.store.records[record].poison(Soundness::Opaque),
            }
        }
        Ok(())
    }

    #[inline]
    fn item(&mut self, record: RecordId, item: &Item) -> Result<()> {
        let check = match item {
            Item::Field(declaration) => return self.field(record, declaration),
            Item::Let(item) => return self.inner_let(record, item),
            Item::Local(Local::Defvar { name, value }) => return self.defvar(*name, value),
            Item::Local(Local::Assert { condition, message }) => {
                self.assertion(condition, message)?
            }
            Item::Local(Local::Dump { message }) => self.dump(message, message.span)?,
            Item::Broken(_) => return Err(Problem::Cascade.into()),
        };
        self.machine.store.records[record].checks_mut().push(check);
        Ok(())
    }

    /// Declaring a field again clears it, and leaves its first type.
    fn field(&mut self, record: RecordId, declaration: &Declaration) -> Result<()> {
        let (field, name_span) = (self.declared(declaration)?, declaration.name.span);
        if self.scopes.has_local(field.name) {
            return Err(self.duplicate("variable", declaration.name));
        }
        let store = &mut self.machine.store;
        let blank = store.fit_field(field.name, field.ty, ValueId::UNSET, name_span)?;
        let slot = if let Some(slot) = store.slot(record, field.name) {
            self.index.use_field(store, (name_span, Role::Assignment), record, field.name);
            replace(store, record, slot, blank, name_span).map(|()| slot)?
        } else {
            self.index.field(store, record, field, name_span);
            store.add_field(record, field, blank).map_err(|fault| fault.or_at(name_span))?
        };
        // An instance that the value makes of this very class has the field already.
        let last = declaration.value.as_ref().map_or(name_span, |expr| expr.span);
        let (kind, span) = (AssignmentKind::Declaration, declaration.ty.span.to(last));
        let value = ValueId::UNSET;
        let assigned = Assigned { field: field.name, kind, is_partial: false, span, value };
        let earlier = store.records[record].history;
        store.note_event(record, Event::Assign(assigned));
        let Some(expr) = &declaration.value else { return Ok(()) };
        let value = self.value(expr, Some(field.ty))?;
        let store = &mut self.machine.store;
        let value = store.located(value, last)?;
        replace(store, record, slot, value, last)?;
        self.index.value(store, name_span, value);
        store.records[record].history = earlier;
        store.note_event(record, Event::Assign(Assigned { value, ..assigned }));
        Ok(())
    }

    fn declared(&mut self, declaration: &Declaration) -> Result<FieldDecl> {
        let (ty, name) =
            (self.ty(&declaration.ty)?, self.scopes.local_symbol(declaration.name.symbol));
        if name == self.scopes.implicit {
            let fault = "`NAME` is the record's own name, and cannot be declared";
            return Err(Problem::Misplaced(fault).at(declaration.name.span));
        }
        Ok(FieldDecl { name, ty, is_field: declaration.is_field })
    }
}
