//! What a name means where it is written.

use regtab_diagnostics::Span;
use regtab_syntax::tablegen::tree::{Expr, Name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::ExprReader;
use crate::error::{Fault, Problem, Result, Sought};
use crate::eval::fold::Moment;
use crate::store::{RecordId, RecordKind, Soundness, Store, Symbol, TypeId, ValueId, growing};
use crate::{DefinitionKind, Role};

pub(crate) struct Scopes {
    /// Innermost last. The file itself has no scope: its variables are the store's `globals`.
    open: Vec<Scope>,
    /// The variables of the `!foreach`, `!filter`, `!sort` and `!foldl` being read.
    pub(super) bound: Vec<(Symbol, Variable)>,
    /// The record whose text is being read.
    pub(super) owner: Option<RecordId>,
    /// The multiclass that is being read.
    pub(super) multiclass: Option<RecordId>,
    pub(super) multiclasses: FxHashMap<Symbol, RecordId>,
    pub(super) type_aliases: FxHashMap<Symbol, (TypeId, Span)>,
    /// The classes and multiclasses whose parameters an error has left unknown.
    pub(super) unusable: FxHashSet<Symbol>,
    /// `NAME`.
    pub(super) implicit: Symbol,
    /// Our symbol for each of the parser's.
    words: Vec<Word>,
}

#[derive(Clone, Copy)]
struct Word {
    symbol: Symbol,
    /// Some field, argument or local variable has had this name. Most names are only ever defs'.
    may_be_local: bool,
}

/// A value, with the place of the name that it was given.
pub(super) type Variable = (ValueId, Span);

struct Scope {
    record: Option<RecordId>,
    /// The variable of a `foreach`. It has no value if the list has failed.
    counter: Option<(Symbol, Option<ValueId>, Span)>,
    locals: FxHashMap<Symbol, Variable>,
}

impl Scopes {
    pub(super) fn new(store: &mut Store) -> Self {
        let (open, bound, owner, multiclass, multiclasses, type_aliases, unusable) =
            Default::default();
        let implicit = store.strings.intern(b"NAME");
        Self {
            open,
            bound,
            owner,
            multiclass,
            multiclasses,
            type_aliases,
            unusable,
            implicit,
            words: growing(),
        }
    }

    pub(crate) fn add_symbols(&mut self, store: &mut Store, texts: &[&[u8]]) {
        let symbols = texts.iter().map(|text| store.strings.intern(text));
        let word = |symbol| Word { symbol, may_be_local: symbol == self.implicit };
        self.words.extend(symbols.map(word));
    }

    /// Where a name of the whole file is defined.
    pub(crate) fn definition(&self, store: &Store, what: Sought, name: Symbol) -> Option<Span> {
        let def = || {
            let origin = store.records[store.records.def_named(name)?].origin;
            store.provenance.locations(origin).pop()
        };
        match what {
            Sought::Def => def(),
            Sought::Value => def().or_else(|| Some(store.globals.get(&name)?.1)),
            Sought::Class => match store.records.classes.get(&name) {
                Some(&class) => Some(store.span_of(class)),
                None => Some(self.type_aliases.get(&name)?.1),
            },
            Sought::Multiclass => Some(store.span_of(*self.multiclasses.get(&name)?)),
            Sought::TemplateArgument | Sought::DagArgument => None,
        }
    }

    #[inline]
    pub(super) fn symbol(&self, parsed: Symbol) -> Symbol {
        self.words[parsed.index() as usize].symbol
    }

    /// As [`symbol`](Self::symbol), for a name that is being declared inside some scope.
    pub(super) fn local_symbol(&mut self, parsed: Symbol) -> Symbol {
        self.words[parsed.index() as usize].may_be_local = true;
        self.symbol(parsed)
    }

    #[inline]
    pub(super) fn may_be_local(&self, parsed: Symbol) -> bool {
        self.words[parsed.index() as usize].may_be_local
    }

    #[inline]
    pub(super) fn enter(&mut self, record: Option<RecordId>) {
        self.open.push(Scope { record, counter: None, locals: FxHashMap::default() });
    }

    pub(super) fn enter_loop(&mut self, name: Symbol, variable: Option<ValueId>, span: Span) {
        let counter = Some((name, variable, span));
        self.open.push(Scope { record: None, counter, locals: FxHashMap::default() });
    }

    #[inline]
    pub(super) fn leave(&mut self) {
        self.open.pop();
    }

    /// Inside an operator's body, there is always a record to wait for.
    #[inline]
    pub(super) fn moment(&self) -> Moment {
        let record = self.owner.or((!self.bound.is_empty()).then_some(RecordId::NAMELESS));
        Moment { record, is_final: false }
    }

    pub(super) fn has_local(&self, name: Symbol) -> bool {
        self.open.last().is_some_and(|scope| scope.locals.contains_key(&name))
    }

    /// Whether an open block has a variable of this name.
    pub(super) fn is_variable(&self, name: Symbol) -> bool {
        self.open.iter().any(|scope| {
            scope.locals.contains_key(&name) || scope.counter.is_some_and(|own| own.0 == name)
        })
    }

    pub(super) fn is_outermost(&self) -> bool {
        self.open.is_empty()
    }
}

impl ExprReader<'_> {
    /// A field, an argument or a variable; not a def or a global.
    #[inline(never)]
    pub(super) fn local(&mut self, name: Symbol, span: Span) -> Result<Option<ValueId>> {
        if !self.scopes.bound.is_empty() {
            if let Some(&(_, variable)) = self.scopes.bound.iter().rfind(|bound| bound.0 == name) {
                return Ok(Some(self.used(variable, span)));
            }
            // In an operator's body, a record's own names come before its `defvar`s.
            if let Some(owner) = self.scopes.owner
                && self.machine.store.records[owner].kind != RecordKind::Multiclass
                && let Some(member) = self.member(owner, name, span)?
            {
                return Ok(Some(member));
            }
        }
        for depth in (0..self.scopes.open.len()).rev() {
            let scope = &self.scopes.open[depth];
            if let Some(&variable) = scope.locals.get(&name) {
                return Ok(Some(self.used(variable, span)));
            }
            if let Some((_, variable, declared)) = scope.counter.filter(|own| own.0 == name) {
                self.index.use_local(span, declared);
                return variable.map(Some).ok_or_else(|| Problem::Cascade.into());
            }
            if let Some(record) = scope.record
                && let Some(member) = self.member(record, name, span)?
            {
                return Ok(Some(member));
            }
        }
        Ok(None)
    }

    #[inline]
    pub(super) fn global(&mut self, name: Symbol, span: Span) -> Option<ValueId> {
        let def = self.machine.store.records.def_named(name);
        if def.is_none()
            && let Some(&variable) = self.machine.store.globals.get(&name)
        {
            return Some(self.used(variable, span));
        }
        self.index.use_def(span, Role::Use, name);
        def.map(ValueId::def)
    }

    pub(super) fn is_global(&self, name: Symbol) -> bool {
        let store = &self.machine.store;
        store.records.def_named(name).is_some() || store.globals.contains_key(&name)
    }

    pub(super) fn require_new_global(&self, name: Name) -> Result<Symbol> {
        let symbol = self.scopes.symbol(name.symbol);
        if self.is_global(symbol) {
            return Err(self.duplicate("def or global variable", name));
        }
        Ok(symbol)
    }

    pub(super) fn defvar(&mut self, name: Name, value: &Expr) -> Result<()> {
        let symbol = self.scopes.local_symbol(name.symbol);
        if self.scopes.has_local(symbol) {
            return Err(self.duplicate("variable", name));
        }
        if self.is_field(symbol) {
            return Err(self.duplicate("field", name));
        }
        if self.scopes.is_outermost() {
            self.require_new_global(name)?;
        }
        self.index.local(DefinitionKind::Variable, symbol, name.span, None);
        let value = self.value(value, None)?;
        self.index.value(&self.machine.store, name.span, value);
        let variables = match self.scopes.open.last_mut() {
            Some(scope) => &mut scope.locals,
            None => &mut self.machine.store.globals,
        };
        variables.insert(symbol, (value, name.span));
        Ok(())
    }

    /// Whether the record whose text is being read has a field of this name.
    pub(super) fn is_field(&self, name: Symbol) -> bool {
        self.scopes.owner.is_some_and(|owner| self.machine.store.slot(owner, name).is_some())
    }

    #[cold]
    pub(super) fn duplicate(&self, what: &'static str, name: Name) -> Fault {
        let text = self.machine.store.owned_text(self.scopes.symbol(name.symbol));
        Problem::Duplicate { what, name: text }.at(name.span)
    }

    /// The error for a name that means nothing here, with the nearest that does.
    #[cold]
    pub(super) fn unknown_value(&self, name: Symbol, span: Span) -> Fault {
        let store = &self.machine.store;
        let mut known: Vec<Symbol> = self.scopes.bound.iter().map(|bound| bound.0).collect();
        for scope in &self.scopes.open {
            known.extend(scope.locals.keys().chain(scope.counter.iter().map(|own| &own.0)));
            if let Some(record) = scope.record {
                if store.records[record].soundness == Soundness::Opaque {
                    return Problem::Cascade.at(span);
                }
                known.extend(store.fields(record).iter().map(|field| field.name));
                known.extend(store.records[record].parameters().iter().map(|each| each.name));
            }
        }
        let defs = store.records.defs.iter().filter_map(|&def| store.name_symbol(def));
        let known = known.into_iter().chain(store.globals.keys().copied()).chain(defs);
        let fault = self.unknown(Sought::Value, name, span, known);
        if store.records.classes.contains_key(&name) {
            let name = store.text(name);
            return fault
                .with_help(format!("`{name}` is a class; `{name}<...>` makes a def of it"));
        }
        fault
    }

    #[cold]
    pub(super) fn unknown(
        &self,
        what: Sought,
        name: Symbol,
        span: Span,
        known: impl IntoIterator<Item = Symbol>,
    ) -> Fault {
        let store = &self.machine.store;
        let problem = Problem::Unknown { what, name: store.owned_text(name) };
        if self.machine.log.poison.explains(store, &problem) {
            return Problem::Cascade.at(span);
        }
        problem.at(span).suggest(store.text(name), known.into_iter().map(|each| store.text(each)))
    }

    #[inline]
    fn used(&mut self, (value, declared): Variable, span: Span) -> ValueId {
        self.index.use_local(span, declared);
        value
    }

    /// A field or a template argument of `record`, or its `NAME`.
    #[inline]
    fn member(&mut self, record: RecordId, name: Symbol, span: Span) -> Result<Option<ValueId>> {
        let store = &mut self.machine.store;
        if let Some(slot) = store.slot(record, name) {
            self.index.use_field(store, (span, Role::Use), record, name);
            return store.field_variable(name, store.fields(record)[slot].ty).map(Some);
        }
        if matches!(store.records[record].kind, RecordKind::Def | RecordKind::AnonymousDef) {
            return Ok(None);
        }
        let template = store.records[record].template_mut();
        let Some(parameter) = template.parameters.iter_mut().find(|each| each.name == name) else {
            return Ok((name == self.scopes.implicit).then_some(template.name_variable));
        };
        parameter.used = true;
        self.index.use_local(span, parameter.span);
        Ok(Some(parameter.variable))
    }
}
