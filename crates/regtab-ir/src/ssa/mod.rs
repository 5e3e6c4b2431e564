//! Drives `regtab-ssa` with a program's statements.

mod accesses;
mod calls;
mod known;
mod listing;
mod places;
mod spelling;

use std::borrow::Borrow;
use std::fmt;

use regtab_core::{ConventionId, RegId, Table};
use regtab_diagnostics::{Diagnostic, Report};
use regtab_ssa::{Builder, Error, Place, Ssa};

use self::accesses::{Accesses, tell};
use self::places::{Places, Resolved};
use crate::blocks::Graph;
use crate::syntax::Function;
use crate::{Program, callees, code};

/// How to build SSA form.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct SsaOptions {
    convention: Option<ConventionId>,
    limit: u32,
}

/// A program in SSA form. It displays in Reko's spelling.
#[derive(Clone, Debug)]
pub struct SsaListing {
    text: String,
    warnings: Vec<Diagnostic>,
}

impl Program {
    /// Builds the SSA form of each function, on the registers of `table`.
    ///
    /// # Errors
    /// The names and `where` clauses that do not fit the target, or a function past the limit.
    pub fn to_ssa<'t>(
        &self,
        table: impl Borrow<Table<'t>>,
        options: SsaOptions,
    ) -> Result<SsaListing, Report> {
        let table = *table.borrow();
        let convention = options.convention.or(table.default_convention());
        let mut places = Places::new(table, convention);
        let resolved: Vec<_> = self.functions.iter().map(|each| places.resolve(each)).collect();
        let mut warnings = places.finish().map_err(|errors| Report::new(&self.sources, errors))?;
        let labels = self.functions.iter().flat_map(callees::taken_for_labels);
        warnings.extend(labels.take(code::MOST_ERRORS - warnings.len()));

        let mut text = String::new();
        for (function, resolved) in self.functions.iter().zip(&resolved) {
            let graph = Graph::new(function);
            let (ssa, accesses) = build(function, resolved, &graph, options.limit)
                .map_err(|error| Report::new(&self.sources, [error]))?;
            debug_assert_eq!(ssa.verify(), Ok(()));
            text.push_str(if text.is_empty() { "" } else { "\n" });
            listing::Listing::new(function, resolved, &graph, &ssa, &accesses).print(&mut text);
        }
        Ok(SsaListing { text, warnings })
    }
}

impl SsaOptions {
    /// The usual [`max_entries`](Self::max_entries).
    pub const DEFAULT_LIMIT: u32 = 30_000_000;

    /// The target's default convention, and the usual limit.
    pub fn new() -> Self {
        Self { convention: None, limit: Self::DEFAULT_LIMIT }
    }

    /// Lets calls follow this convention.
    pub fn convention(self, convention: ConventionId) -> Self {
        Self { convention: Some(convention), ..self }
    }

    /// Refuses a function that needs more entries: about one for each register or variable, in
    /// each block through which it is live.
    pub fn max_entries(self, entries: u32) -> Self {
        Self { limit: entries, ..self }
    }

    /// Another name for [`max_entries`](Self::max_entries).
    pub fn limit(self, entries: u32) -> Self {
        self.max_entries(entries)
    }
}

impl Default for SsaOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl SsaListing {
    /// What was accepted, but may not be what was meant. Spans point into the program's file.
    #[must_use]
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

impl fmt::Display for SsaListing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

fn build(
    function: &Function,
    resolved: &Resolved<'_>,
    graph: &Graph,
    limit: u32,
) -> Result<(Ssa, Vec<Accesses>), Diagnostic> {
    let mut all = vec![Accesses::default(); function.body.len()];
    let mut variables: Vec<Place> = Vec::new();
    let known = known::at_block_starts(function, resolved, graph);
    let ssa = Builder::build(resolved.table, graph, |builder, block| {
        if block == builder.entry() {
            builder.max_entries(limit);
            variables
                .extend(resolved.variables.iter().map(|_| Place::from(builder.add_variable(0))));
        }
        for &(register, value) in known.get(block.index()).into_iter().flatten() {
            builder.assume(block, register, value);
        }
        for index in graph.blocks[block.index()].statements.clone() {
            let place = |name: &_| resolved.place(name, |index| variables[index]);
            all[index] = tell(builder, block, &function.body[index], resolved, place);
        }
    });
    match ssa {
        Ok(ssa) => Ok((ssa, all)),
        Err(Error::TooLarge(_)) => Err(too_large(function, limit)),
        Err(Error::TooManyChoices(register)) => {
            Err(too_many_choices(function, resolved.table, register))
        }
        Err(error) => unreachable!("names and effects were checked, yet {error}"),
    }
}

fn too_large(function: &Function, limit: u32) -> Diagnostic {
    let message =
        format!("the SSA form of `{}` needs more than {limit} entries", function.name.text);
    Diagnostic::error(code::TOO_LARGE, message)
        .at(function.name.span, "")
        .with_help("each register or variable takes one in each block through which it is live")
        .with_help("split the function, or raise the limit with `--max-ssa-entries`")
}

fn too_many_choices(function: &Function, table: Table<'_>, register: RegId) -> Diagnostic {
    let message = format!("`{}` depends on too many selectors", table.name(register));
    Diagnostic::error(code::TOO_MANY_CHOICES, message)
        .at(function.name.span, "this function uses it")
        .with_help("state some of their values, with `where assume(NAME, VALUE)` or `--assume`")
}
