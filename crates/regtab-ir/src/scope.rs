//! What the names of a function mean on a target.

use regtab_core::{ClassId, RegId, Table, ValueType};
use regtab_diagnostics::Diagnostic;
use rustc_hash::FxHashMap;

use crate::code;
use crate::syntax::{Function, Name};

/// A function's variables, which are in scope throughout it and hide registers of the same name.
pub(crate) struct Scope<'a> {
    table: Table<'a>,
    /// The parameters, and then the others, in source order.
    pub(crate) variables: Vec<Variable<'a>>,
    /// Nothing, for a name that has been reported.
    meanings: FxHashMap<&'a str, Option<Meaning>>,
}

pub(crate) struct Variable<'a> {
    /// Where it is declared.
    pub(crate) name: &'a Name,
    /// Nothing, if the class is unknown and has been reported.
    pub(crate) class: Option<ClassId>,
    /// The type that it states.
    pub(crate) ty: Option<ValueType>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// An index into [`Scope::variables`].
    Variable(usize),
    Register(RegId),
}

impl<'a> Scope<'a> {
    pub(crate) fn new(
        function: &'a Function,
        table: Table<'a>,
        errors: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut scope = Self { table, variables: vec![], meanings: FxHashMap::default() };
        let mut classes = FxHashMap::default();
        for declaration in function.declarations() {
            let class = &declaration.class;
            let class = *classes.entry(&class.text).or_insert_with(|| scope.class(class, errors));
            let ty = declaration.ty.as_ref().and_then(|ty| value_type(ty, errors));
            for name in &declaration.names {
                scope.meanings.insert(&name.text, Some(Meaning::Variable(scope.variables.len())));
                scope.variables.push(Variable { name, class, ty });
            }
        }
        scope
    }

    /// The variable or register of that name. An unknown one is reported the first time.
    pub(crate) fn resolve(
        &mut self,
        name: &'a Name,
        errors: &mut Vec<Diagnostic>,
    ) -> Option<Meaning> {
        if let Some(&meaning) = self.meanings.get(&*name.text) {
            return meaning;
        }
        let meaning = self.table.register_named(&name.text).map(Meaning::Register);
        if meaning.is_none() && errors.len() < code::MOST_ERRORS {
            let (text, target) = (&name.text, self.table.target());
            let message = format!("`{text}` is neither a variable nor a register of {target}");
            let variables = self.variables.iter().map(|variable| &*variable.name.text);
            let widths = ["byte", "word8", "word16", "word32", "word64"];
            let error = Diagnostic::error(code::UNKNOWN_NAME, message).at(name.span, "");
            errors.push(error.suggest(text, variables.chain(self.register_names()).chain(widths)));
        }
        self.meanings.insert(&name.text, meaning);
        meaning
    }

    /// As [`resolve`](Self::resolve), but it reports nothing.
    pub(crate) fn meaning(&self, name: &Name) -> Option<Meaning> {
        let register = || self.table.register_named(&name.text).map(Meaning::Register);
        self.meanings.get(&*name.text).copied().unwrap_or_else(register)
    }

    /// Whether the function declares a variable of that name.
    pub(crate) fn is_variable(&self, name: &Name) -> bool {
        self.variable_named(&name.text).is_some()
    }

    /// The index of the variable of that name.
    pub(crate) fn variable_named(&self, name: &str) -> Option<usize> {
        match self.meanings.get(name) {
            Some(&Some(Meaning::Variable(index))) => Some(index),
            _ => None,
        }
    }

    /// The register of that name, where no variable may stand.
    pub(crate) fn register(&self, name: &Name, errors: &mut Vec<Diagnostic>) -> Option<RegId> {
        let register = self.table.register_named(&name.text);
        if register.is_none() && errors.len() < code::MOST_ERRORS {
            let message = format!("{} has no register `{}`", self.table.target(), name.text);
            let error = Diagnostic::error(code::UNKNOWN_NAME, message).at(name.span, "");
            errors.push(error.suggest(&name.text, self.register_names()));
        }
        register
    }

    fn class(&self, name: &Name, errors: &mut Vec<Diagnostic>) -> Option<ClassId> {
        const MOST_LISTED: usize = 24;
        let table = self.table;
        let class = table.class_named(&name.text);
        if class.is_none() && errors.len() < code::MOST_ERRORS {
            let known: Vec<_> = table.classes().map(|class| table.class_name(class)).collect();
            let message = format!("{} has no register class `{}`", table.target(), name.text);
            let mut error = Diagnostic::error(code::UNKNOWN_CLASS, message)
                .at(name.span, "")
                .suggest(&name.text, known.iter().copied());
            if (1..=MOST_LISTED).contains(&known.len()) {
                error = error.with_help(format!("its classes are {}", known.join(", ")));
            }
            errors.push(error);
        }
        class
    }

    fn register_names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let table = self.table;
        table
            .registers()
            .flat_map(move |reg| [table.name(reg)].into_iter().chain(table.alt_names(reg)))
    }
}

fn value_type(name: &Name, errors: &mut Vec<Diagnostic>) -> Option<ValueType> {
    let ty = ValueType::from_name(&name.text);
    if ty.is_none() && errors.len() < code::MOST_ERRORS {
        let known: Vec<_> = ValueType::ALL.iter().map(|ty| ty.name()).collect();
        let error = Diagnostic::error(code::UNKNOWN_TYPE, format!("`{}` is not a type", name.text))
            .at(name.span, "")
            .suggest(&name.text, known.iter().copied())
            .with_help(format!("the types are {}", known.join(" ")));
        errors.push(error);
    }
    ty
}
