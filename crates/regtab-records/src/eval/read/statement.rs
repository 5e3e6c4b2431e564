//! Statements, and the ones that declare a name: `def`, `class`, `defset` and `deftype`.

use regtab_diagnostics::{Diagnostic, Span};
use regtab_syntax::tablegen::Operator;
use regtab_syntax::tablegen::tree::{
    self, ClassRef, Expr, ExprKind, Head, Item, Local, Name, Statement, StatementKind,
};

use super::recover::with_later_definition;
use super::{ExprReader, StatementReader};
use crate::DefinitionKind;
use crate::error::{Problem, Result};
use crate::eval::plan::{Defset, Step};
use crate::store::{Check, Node, RecordData, RecordId, RecordKind, Soundness, TypeId, ValueId};

impl StatementReader {
    /// Reports each statement's error and goes on. Only what ends all evaluation is returned.
    pub(crate) fn statements(&mut self, statements: &[Statement]) -> Result<()> {
        for (index, statement) in statements.iter().enumerate() {
            if let Err(fault) = self.statement(statement) {
                let later = statements[index + 1..].iter().filter_map(|later| match later.kind {
                    StatementKind::Local(Local::Defvar { name, .. }) => Some(name),
                    _ => None,
                });
                let fault = with_later_definition(&self.exprs(), fault, later);
                self.machine.log.report(&self.machine.store, fault.or_at(statement.keyword))?;
                self.poison_statement(statement);
            }
        }
        Ok(())
    }

    /// The name of a `def` or `defm`; `None` if it is anonymous.
    pub(super) fn record_name(&mut self, name: Option<&Expr>) -> Result<Option<ValueId>> {
        let Some(expr) = name else { return Ok(None) };
        self.scopes.owner = self.scopes.multiclass;
        let name = self.exprs().name_value(expr);
        self.scopes.owner = None;
        let name = Some(name?).filter(|&name| name != ValueId::UNSET);
        let (Some(name), Some(multiclass)) = (name, self.scopes.multiclass) else {
            return Ok(name);
        };
        let store = &mut self.machine.store;
        let prefix = store.records[multiclass].template().name_variable;
        if matches!(store.node(prefix), Node::Var(own) if store.mentions(name, own)) {
            return Ok(Some(name));
        }
        let operands = [prefix, name, ValueId::UNSET];
        store.op(Operator::StrConcat, TypeId::STRING, operands, expr.span).map(Some)
    }

    pub(super) fn submit_check(&mut self, check: Check) -> Result<()> {
        let origin = self.machine.store.provenance.written(check.span);
        self.submit(Step::Check(Box::new(check), origin))
    }

    /// Reads the parameters of a class or a multiclass. If one fails, nothing can use it.
    pub(super) fn parameters(&mut self, owner: RecordId, head: &Head) -> Result<()> {
        let Err(fault) = self.exprs().parameters(owner, head.parameters) else { return Ok(()) };
        self.scopes.unusable.insert(self.scopes.symbol(head.name.symbol));
        self.exprs().fail(owner, Soundness::Opaque, fault)
    }

    pub(super) fn warn_of_unused_parameters(&mut self, owner: RecordId) {
        let store = &self.machine.store;
        let unused = store.records[owner].parameters().iter().filter(|each| !each.used);
        for parameter in unused.filter(|_| self.warns_of_unused_arguments) {
            let (owner, name) = (store.name(owner), store.text(parameter.name));
            let message = format!("`{owner}` never uses its template argument `{name}`");
            self.machine.log.warn(Diagnostic::warning("W0101", message).at(parameter.span, ""));
        }
    }

    fn statement(&mut self, statement: &Statement) -> Result<()> {
        let keyword = statement.keyword;
        self.machine.descend()?;
        self.check_placement(statement)?;
        match &statement.kind {
            StatementKind::Def { name, parents, body } => {
                self.def(name.as_ref(), parents, body, keyword)
            }
            StatementKind::Defm { name, parents } => self.defm(name.as_ref(), parents, keyword),
            StatementKind::Class { head, body } => self.class(head, body),
            StatementKind::Multiclass { head, body } => self.multiclass(head, *body),
            StatementKind::Let { lets, body, braced } => self.let_in(lets, body, *braced),
            StatementKind::Foreach { variable, over, braced, body } => {
                self.foreach(*variable, over, *braced, body, keyword)
            }
            StatementKind::If { condition, then, otherwise } => {
                self.if_then(condition, then, *otherwise)
            }
            StatementKind::Defset { ty, name, body } => self.defset(ty, *name, body),
            StatementKind::Deftype { name, ty } => self.deftype(*name, ty),
            StatementKind::Local(Local::Defvar { name, value }) => {
                self.exprs().defvar(*name, value)
            }
            StatementKind::Local(Local::Assert { condition, message }) => {
                let check = self.exprs().assertion(condition, message)?;
                self.submit_check(check)
            }
            StatementKind::Local(Local::Dump { message }) => {
                let check = self.exprs().dump(message, keyword)?;
                self.submit_check(check)
            }
            StatementKind::Broken(_) => Err(Problem::Cascade.into()),
        }
    }

    fn check_placement(&self, statement: &Statement) -> Result<()> {
        let in_multiclass = self.scopes.multiclass.is_some();
        let in_plan = in_multiclass || !self.pending.is_empty();
        let fault = match statement.kind {
            StatementKind::Class { .. } if in_plan => {
                "a class cannot stand inside a multiclass, `foreach` or `if`"
            }
            StatementKind::Multiclass { .. } if in_plan => {
                "a multiclass cannot stand inside a multiclass, `foreach` or `if`"
            }
            StatementKind::Defset { .. } if in_multiclass => {
                "a `defset` cannot stand inside a multiclass"
            }
            _ => return Ok(()),
        };
        Err(Problem::Misplaced(fault).at(statement.keyword))
    }

    fn def(
        &mut self,
        written: Option<&Expr>,
        parents: &[ClassRef],
        body: &[Item],
        keyword: Span,
    ) -> Result<()> {
        let (name, kind, span) = if let Some((name, expr)) = self.record_name(written)?.zip(written)
        {
            self.exprs().require_type(name, TypeId::STRING, expr.span)?;
            let span = if starts_with_name(expr) { expr.span } else { keyword.to(expr.span) };
            let is_spelt = |&text: &_| matches!(expr.kind, ExprKind::Name(own) if self.scopes.symbol(own) == text);
            self.index.def(name.as_text().filter(is_spelt), expr.span, span);
            (name, RecordKind::Def, span)
        } else {
            let span = keyword.to(parents.first().map_or(keyword, |parent| parent.span));
            (self.machine.provisional_name()?, RecordKind::AnonymousDef, span)
        };
        let origin = self.machine.store.provenance.written(span);
        let record = self.machine.store.add_record(RecordData::new(name, kind, origin))?;
        self.in_record(record, |this| this.record_body(record, parents, body))?;
        self.submit(Step::Emit(record))
    }

    fn class(&mut self, head: &Head, body: &[Item]) -> Result<()> {
        let name = self.scopes.symbol(head.name.symbol);
        if self.scopes.type_aliases.contains_key(&name) {
            return Err(self.exprs().duplicate("type", head.name));
        }
        let store = &mut self.machine.store;
        let class = if let Some(&earlier) = store.records.classes.get(&name) {
            let record = &store.records[earlier];
            let is_declaration = record.layout.len() == 0 && record.parameters().is_empty();
            if !is_declaration || !store.parents(earlier).is_empty() {
                let first = store.span_of(earlier);
                return Err(self
                    .exprs()
                    .duplicate("class", head.name)
                    .via(first, || "the first one".into()));
            }
            store.records[earlier].origin = store.provenance.written(head.name.span);
            self.machine.reopen_class(earlier);
            earlier
        } else {
            let class = store.add_template(name, RecordKind::Class, head.name.span)?;
            store.records.classes.insert(name, class);
            class
        };
        self.index.template(&self.machine.store, class, name, head.name.span);
        self.in_record(class, |this| {
            this.parameters(class, head)?;
            this.record_body(class, head.parents, body)
        })?;
        self.machine.store.records[class].template_mut().is_complete = true;
        if self.machine.store.records[class].is_sound() {
            self.warn_of_unused_parameters(class);
        }
        Ok(())
    }

    fn in_record(
        &mut self,
        record: RecordId,
        work: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.scopes.enter(Some(record));
        self.scopes.owner = Some(record);
        let result = work(self);
        self.scopes.owner = None;
        self.scopes.leave();
        result
    }

    fn record_body(&mut self, record: RecordId, parents: &[ClassRef], body: &[Item]) -> Result<()> {
        let Self { machine, scopes, index, lets, .. } = self;
        ExprReader { machine, scopes, index }.record_body(record, parents, lets, body)
    }

    fn defset(&mut self, ty: &tree::Type, name: Name, body: &[Statement]) -> Result<()> {
        let list = self.exprs().ty(ty)?;
        let Some(element) = self.machine.store.element_type(list) else {
            let found = format!("`{}`", self.machine.store.type_text(list));
            return Err(Problem::Mismatch { wanted: "a list type".into(), found }.at(ty.span));
        };
        let symbol = self.exprs().require_new_global(name)?;
        self.index.local(DefinitionKind::Variable, symbol, name.span, Some(list));
        let failures = self.machine.log.failures;
        self.defsets.push(Defset { element, span: ty.span, defs: Vec::new() });
        let result = self.statements(body);
        let defs = self.defsets.pop().map(|defset| defset.defs).unwrap_or_default();
        result?;
        if self.machine.log.failures > failures {
            self.machine.log.poison.add_local(symbol);
            return Ok(());
        }
        let value = self.machine.store.list(list, &defs)?;
        self.index.value(&self.machine.store, name.span, value);
        self.machine.store.globals.entry(symbol).or_insert((value, name.span));
        Ok(())
    }

    fn deftype(&mut self, name: Name, ty: &tree::Type) -> Result<()> {
        let symbol = self.scopes.symbol(name.symbol);
        if self.scopes.type_aliases.contains_key(&symbol)
            || self.machine.store.records.classes.contains_key(&symbol)
        {
            return Err(self.exprs().duplicate("type", name));
        }
        let meaning = self.exprs().ty(ty)?;
        if self.machine.store.is_record_type(meaning) {
            return Err(Problem::Misplaced("`deftype` cannot rename a class").at(ty.span));
        }
        self.scopes.type_aliases.insert(symbol, (meaning, name.span));
        self.index.local(DefinitionKind::Type, symbol, name.span, Some(meaning));
        Ok(())
    }
}

/// A def is located at its name if that starts with an identifier, and else at `def`.
fn starts_with_name(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Name(_) | ExprKind::Instance(_) => true,
        ExprKind::Suffixed(first, _) => starts_with_name(first),
        ExprKind::Paste { parts, .. } => parts.first().is_some_and(starts_with_name),
        _ => false,
    }
}
