//! A function as the allocator sees it, and the way back to its names and lines.

use regtab_core::{ConventionId, Table, ValueType};
use regtab_diagnostics::Span;
use regtab_regalloc::{Body, Function as _, Holder, InstId, Site, VarId};
use rustc_hash::FxHashMap;

use super::parts;
use crate::blocks::Graph;
use crate::syntax::{Function, Name, Statement};

pub(super) struct Lowered<'a> {
    pub(super) table: Table<'a>,
    pub(super) function: &'a Function,
    pub(super) graph: Graph,
    pub(super) body: Body,
    /// The declaration of each variable.
    pub(super) names: Vec<&'a Name>,
    /// The variable of each of those names.
    pub(super) variables: FxHashMap<&'a str, VarId>,
    /// For each instruction of each block.
    pub(super) origins: Vec<Vec<Origin>>,
}

pub(super) struct Origin {
    /// An index into the function's body. The entry's one instruction has none: it holds the
    /// constraints that stand on parameters and declarations.
    pub(super) statement: Option<usize>,
    pub(super) operands: Box<[Span]>,
}

impl<'a> Lowered<'a> {
    pub(super) fn name(&self, place: impl Into<Holder>) -> &'a str {
        match place.into() {
            Holder::Register(register) => self.table.name(register),
            place => place.variable().map_or("", |variable| &self.names[variable.index()].text),
        }
    }

    /// The variable that `name` stands for, or for a part of.
    pub(super) fn variable(&self, name: &Name) -> Option<VarId> {
        let whole = self.variables.get(&*name.text);
        whole.or_else(|| self.variables.get(parts::split(&name.text).0)).copied()
    }

    pub(super) fn class_name(&self, variable: VarId) -> &'a str {
        self.table.class_name(self.body.class(variable))
    }

    /// The type that the variable states, or else the one that its class implies.
    pub(super) fn value_type(
        &self,
        convention: ConventionId,
        variable: VarId,
    ) -> Option<ValueType> {
        let implied = || self.table.implied_type(convention, self.body.class(variable));
        self.body.value_type(variable).or_else(implied)
    }

    pub(super) fn statement(&self, at: InstId) -> Option<&'a Statement> {
        self.origin(at).statement.map(|index| &self.function.body[index])
    }

    pub(super) fn span(&self, site: Site) -> Span {
        let statement = match site {
            Site::Declaration(variable) => return self.names[variable.index()].span,
            Site::Operand(at, index) => return self.origin(at).operands[index],
            Site::Instruction(at) => self.statement(at),
            Site::Start(block) if !self.origins[block.index()].is_empty() => {
                self.statement(InstId::new(block, 0))
            }
            _ => None,
        };
        statement.map_or(self.function.name.span, |statement| statement.span)
    }

    /// From the first name that the statement at `site` uses to the last.
    pub(super) fn operands_span(&self, site: Site) -> Span {
        let statement = site.instruction().and_then(|at| self.statement(at));
        let names = statement.into_iter().flat_map(|each| each.writes().chain(each.reads()));
        let spans: Vec<_> = names.map(|name| name.span).collect();
        let ends = spans.iter().min().zip(spans.iter().max());
        ends.map_or_else(|| self.span(site), |(first, &last)| first.to(last))
    }

    /// Whether `site` is a destination of its statement.
    pub(super) fn is_written(&self, site: Site) -> bool {
        let statement = site.instruction().and_then(|at| self.statement(at));
        statement.is_some_and(|each| each.writes().any(|name| name.span == self.span(site)))
    }

    /// Where the statement at `site` writes `place`, or else the whole of it.
    pub(super) fn write_span(&self, site: Site, place: Holder) -> Span {
        self.span_among(site, place, |statement| statement.writes().collect())
    }

    /// Where the statement at `site` reads `place`, or else the whole of it.
    pub(super) fn read_span(&self, site: Site, place: Holder) -> Span {
        self.span_among(site, place, Statement::reads)
    }

    fn span_among(&self, site: Site, place: Holder, names: fn(&Statement) -> Vec<&Name>) -> Span {
        let names =
            site.instruction().and_then(|at| self.statement(at)).map(names).unwrap_or_default();
        let found = names.iter().find(|name| parts::split(&name.text).0 == self.name(place));
        found.map_or_else(|| self.span(site), |name| name.span)
    }

    fn origin(&self, at: InstId) -> &Origin {
        &self.origins[at.block().index()][at.index()]
    }
}
