//! Finds the bits that each name stands for, and the effect of each write.

use regtab_core::{ConventionId, RegId, Slice, Table, WriteEffect};
use regtab_diagnostics::{Diagnostic, Span};
use regtab_ssa::Place;
use rustc_hash::FxHashMap;

use super::calls;
use crate::scope::{Meaning, Scope};
use crate::syntax::{
    Constraint, ConstraintKind, Function, Name, Statement, StatementKind, split_bits,
};
use crate::{code, target};

/// Checks a program against a target, one function after another.
pub(super) struct Places<'a> {
    table: Table<'a>,
    convention: Option<ConventionId>,
    errors: Vec<Diagnostic>,
    /// What the names that are not variables stand for; nothing, once reported.
    known: FxHashMap<&'a str, Option<Place>>,
    /// The first write whose effect is unspecified, or better, the first of a part.
    unspecified: Option<(&'a Name, bool)>,
    lacks_convention: bool,
}

/// What the names of one function mean.
pub(super) struct Resolved<'a> {
    pub(super) table: Table<'a>,
    pub(super) convention: Option<ConventionId>,
    pub(super) variables: Vec<&'a str>,
    /// What `where` clauses say of writes, by the spans of their destinations.
    pub(super) effects: FxHashMap<Span, WriteEffect>,
    /// What calls keep beside the callee-saved registers, by their spans.
    pub(super) also_saved: FxHashMap<Span, Vec<RegId>>,
    /// How the function first spells each register.
    pub(super) spellings: FxHashMap<RegId, &'a str>,
    operands: FxHashMap<&'a str, Operand>,
}

#[derive(Clone, Copy)]
enum Operand {
    Bits(Place),
    Variable(usize),
}

impl<'a> Places<'a> {
    pub(super) fn new(table: Table<'a>, convention: Option<ConventionId>) -> Self {
        let known = FxHashMap::default();
        Self {
            table,
            convention,
            errors: vec![],
            known,
            unspecified: None,
            lacks_convention: false,
        }
    }

    /// The result is whole only if [`finish`](Self::finish) finds no error.
    pub(super) fn resolve(&mut self, function: &'a Function) -> Resolved<'a> {
        let mut scope = Scope::new(function, self.table, &mut self.errors);
        let mut resolved = Resolved {
            table: self.table,
            convention: self.convention,
            variables: scope.variables.iter().map(|variable| &*variable.name.text).collect(),
            effects: FxHashMap::default(),
            also_saved: FxHashMap::default(),
            spellings: FxHashMap::default(),
            operands: FxHashMap::default(),
        };
        if let Some(span) = function.export {
            self.require_convention("`export`", span);
        }
        self.check_constraints(&function.constraints, &mut scope, &mut resolved);
        for statement in &function.body {
            if self.errors.len() >= code::MOST_ERRORS {
                break;
            }
            if let StatementKind::Call { .. } = statement.kind {
                self.require_convention("a call", statement.span);
                if let Some(convention) = self.convention {
                    let saved = calls::also_saved(self.table, convention, &statement.kind, &scope);
                    resolved
                        .also_saved
                        .extend((!saved.is_empty()).then_some((statement.span, saved)));
                }
            }
            for name in statement.writes().chain(statement.reads()) {
                let Some(operand) = self.operand(name, &mut scope) else { continue };
                resolved.operands.insert(&name.text, operand);
                if let Some(register) = operand.register() {
                    resolved.spellings.entry(register).or_insert_with(|| split_bits(&name.text).0);
                }
            }
            self.check_constraints(&statement.constraints, &mut scope, &mut resolved);
            self.find_effects(statement, &scope, &mut resolved);
        }
        resolved
    }

    /// The warnings, or the errors.
    pub(super) fn finish(mut self) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
        if self.errors.is_empty() {
            let warning = |(name, _)| target::unspecified_write(self.table, name);
            return Ok(self.unspecified.map(warning).into_iter().collect());
        }
        self.errors.sort_by_key(Diagnostic::span);
        self.errors.truncate(code::MOST_ERRORS);
        Err(self.errors)
    }

    fn operand(&mut self, name: &'a Name, scope: &mut Scope<'a>) -> Option<Operand> {
        let is_variable = scope.is_variable(name);
        if !is_variable && let Some(known) = self.known.get(&*name.text) {
            return known.map(Operand::Bits);
        }
        let place = match split_bits(&name.text) {
            (stem, Some(bits)) if !is_variable => self.slice(name, stem, bits, scope),
            _ => match scope.resolve(name, &mut self.errors) {
                Some(Meaning::Variable(index)) => return Some(Operand::Variable(index)),
                Some(Meaning::Register(register)) => {
                    target::require_placed(self.table, register, name, &mut self.errors)
                        .map(Place::from)
                }
                None => None,
            },
        };
        self.known.insert(&name.text, place);
        place.map(Operand::Bits)
    }

    /// `rax[31:16]` or `rax[7]`.
    fn slice(
        &mut self,
        name: &Name,
        stem: &str,
        bits: [&str; 2],
        scope: &Scope<'_>,
    ) -> Option<Place> {
        let (file, whole) = (name.span.file(), name.span.range());
        let cut = whole.start + stem.len();
        let stem = Name { text: stem.into(), span: Span::new(file, whole.start..cut) };
        let mut refuse = |message: String, help: String| {
            let error = Diagnostic::error(code::BAD_BITS, message);
            self.errors.push(error.at(Span::new(file, cut..whole.end), "").with_help(help));
            None
        };
        if scope.is_variable(&stem) {
            let message = format!("`{}` is a variable, which is only used whole", stem.text);
            return refuse(message, "only a register can be followed by a range of bits".into());
        }
        let Some(register) = self.table.register_named(&stem.text) else {
            return scope.register(&stem, &mut self.errors).map(Place::from);
        };
        let [hi, lo] = bits.map(|digits| digits.parse().unwrap_or(u32::MAX));
        let width = self.table.bits(register);
        if width > 0 && hi.max(lo) >= width {
            let message = format!("`{}` has only {width} bits", stem.text);
            return refuse(message, format!("they are numbered from {} down to 0", width - 1));
        }
        if hi < lo {
            let message = "a range of bits starts with the highest".to_owned();
            return refuse(message, format!("write `{}[{lo}:{hi}]`", stem.text));
        }
        target::require_placed(self.table, register, &stem, &mut self.errors)?;
        Some(Slice { register, hi, lo }.into())
    }

    /// The constraints for the allocator play no part here, but their names must exist.
    fn check_constraints(
        &mut self,
        constraints: &'a [Constraint],
        scope: &mut Scope<'a>,
        resolved: &mut Resolved<'a>,
    ) {
        for Constraint { subject, kind, .. } in constraints {
            let operand = self.operand(subject, scope);
            let registers = match kind {
                ConstraintKind::Fix(register) => std::slice::from_ref(register),
                ConstraintKind::OneOf(registers) => registers,
                ConstraintKind::Eq(other) => {
                    self.operand(other, scope);
                    continue;
                }
                ConstraintKind::Assume(value) => {
                    resolved.operands.extend(operand.map(|operand| (&*subject.text, operand)));
                    let fault = operand.and_then(|it| assumption_fault(self.table, it, *value));
                    self.errors.extend(fault.map(|(fault, help)| {
                        let message = format!("`{}` {fault}", subject.text);
                        Diagnostic::error(code::BAD_ASSUMPTION, message)
                            .at(subject.span, "")
                            .with_help(help)
                    }));
                    continue;
                }
                ConstraintKind::EarlyClobber | ConstraintKind::OnWrite { .. } => continue,
            };
            for register in registers {
                scope.register(register, &mut self.errors);
            }
        }
    }

    fn find_effects(
        &mut self,
        statement: &'a Statement,
        scope: &Scope<'_>,
        resolved: &mut Resolved<'_>,
    ) {
        let table = self.table;
        let register = |name: &Name| resolved.operands.get(&*name.text)?.register();
        let mut stated = FxHashMap::default();
        for Constraint { subject, kind, .. } in &statement.constraints {
            if let ConstraintKind::OnWrite { effect, covering } = kind
                && let Some(written) = register(subject)
            {
                let asked = (*effect, covering.as_ref());
                let effect =
                    target::write_effect(table, scope, (written, subject), asked, &mut self.errors);
                stated.extend(effect.map(|effect| (&subject.text, effect)));
            }
        }
        for name in statement.writes() {
            if let Some(&effect) = stated.get(&name.text) {
                resolved.effects.insert(name.span, effect);
            } else if let Some(&Operand::Bits(Place::Register(written))) =
                resolved.operands.get(&*name.text)
                && table.on_write(written) == WriteEffect::Unspecified
            {
                let is_part = !table.is_basis(written);
                if self.unspecified.is_none_or(|(_, was_part)| is_part && !was_part) {
                    self.unspecified = Some((name, is_part));
                }
            }
        }
    }

    fn require_convention(&mut self, what: &str, span: Span) {
        if self.convention.is_none() && !std::mem::replace(&mut self.lacks_convention, true) {
            self.errors.push(target::no_convention(self.table, what, span));
        }
    }
}

impl Resolved<'_> {
    /// The register that a name stands for, if it is all of one.
    pub(super) fn register(&self, name: &Name) -> Option<RegId> {
        match self.operands.get(&*name.text)? {
            &Operand::Bits(Place::Register(register)) => Some(register),
            _ => None,
        }
    }

    /// `variable` gives the builder's variable for the position of one of ours.
    pub(super) fn place(&self, name: &Name, variable: impl Fn(usize) -> Place) -> Place {
        match self.operands[&*name.text] {
            Operand::Bits(place) => place,
            Operand::Variable(index) => variable(index),
        }
    }
}

impl Operand {
    fn register(self) -> Option<RegId> {
        match self {
            Self::Bits(Place::Register(register) | Place::Slice(Slice { register, .. })) => {
                Some(register)
            }
            _ => None,
        }
    }
}

/// Why a value cannot be stated of an operand, and what to do.
fn assumption_fault(
    table: Table<'_>,
    operand: Operand,
    value: u64,
) -> Option<(String, &'static str)> {
    let Operand::Bits(Place::Register(register)) = operand else {
        return Some((
            "is not a whole register".into(),
            "state the value of a selector, by its name",
        ));
    };
    let bits = table.bits(register);
    if table.is_selected(register) {
        Some(("has no fixed place".into(), "state the value of its selector"))
    } else if value.unbounded_shr(bits) != 0 {
        Some((format!("cannot hold {value:#x}"), "`regtab show` gives its width"))
    } else {
        None
    }
}
