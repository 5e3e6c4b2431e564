//! Drives `regtab-regalloc` with a program's statements.

mod advice;
mod code;
mod edited;
mod expressions;
mod failure;
mod listing;
mod liveness;
mod lower;
mod lowered;
mod parts;
mod passing;
mod spills;
mod unset;

use std::borrow::Borrow;
use std::fmt;

use regtab_core::{ConventionId, RegId, Table};
use regtab_diagnostics::{Diagnostic, Report};
use regtab_regalloc::{Allocator, Analysis, Batch, Error};

use self::failure::Explainer;
use self::lower::Lowerer;
use self::lowered::Lowered;
pub use self::spills::{InsertedEdit, Moment, PlacedOperand, Spills};
use crate::code::MOST_ERRORS;
use crate::{Program, callees};

/// How to allocate registers.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct AllocOptions {
    convention: Option<ConventionId>,
    max_steps: Option<u64>,
    spill: bool,
}

/// A program whose variables have registers. It displays as the program, with those in their place.
#[derive(Clone, Debug)]
pub struct AllocListing {
    text: String,
    functions: Vec<Assignment>,
    warnings: Vec<Diagnostic>,
}

/// The registers of one function.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assignment {
    /// The function's name.
    pub name: String,
    /// Each variable with its register, in the order of their declarations. With spills, only
    /// those that are in one register throughout.
    pub registers: Vec<(String, RegId)>,
    /// The callee-saved registers that the function changes.
    pub callee_saved: Vec<RegId>,
    /// The operands, edits and slots, if [spills](AllocOptions::spill) were allowed.
    pub spills: Option<Spills>,
}

impl Program {
    /// Gives the variables of each function registers of `table`.
    ///
    /// # Errors
    /// What does not fit the target, or else why each function that failed did. Warnings come too.
    pub fn allocate<'t>(
        &self,
        table: impl Borrow<Table<'t>>,
        options: AllocOptions,
    ) -> Result<AllocListing, Report> {
        let table = *table.borrow();
        let convention = options.convention.or(table.default_convention());
        let allocator = Allocator::new(&table).convention(convention);
        let allocator = options.max_steps.map_or(allocator, |steps| allocator.max_steps(steps));
        let mut batch = allocator.batch();
        let (functions, warning) = self.lower(table)?;

        let mut listing = AllocListing {
            text: String::new(),
            functions: vec![],
            warnings: Vec::from_iter(warning),
        };
        let mut errors = Vec::new();
        for lowered in &functions {
            let explainer = Explainer { lowered, sources: &self.sources, convention };
            let ruled = convention.filter(|&convention| table.has_call_rules(convention));
            listing.warn(callees::taken_for_labels(lowered.function));
            listing.warn(ruled.into_iter().flat_map(|each| unset::registers(lowered, each)));
            let uncounted = ruled
                .filter(|_| options.spill)
                .and_then(|convention| expressions::on_the_stack(lowered, convention));
            let result = if options.spill {
                listing.add_with_spills(&mut batch, &explainer)
            } else {
                listing.add(&mut batch, &explainer)
            };
            if let Err(error) = result {
                // A missing assignment stretches a live range, and may be the real fault.
                if let Ok(analysis) = Analysis::new(&table, &lowered.body) {
                    listing.warn(explainer.unassigned(&analysis));
                }
                let spills_help = !options.spill
                    && !matches!(error, Error::NoRegisterToPass(..))
                    && batch.allocate_with_spills(&lowered.body).is_ok();
                let error = explainer.error(&error);
                errors.push(if spills_help {
                    error.with_help("or let `--spill` add the moves, stores and loads")
                } else {
                    error
                });
            } else {
                errors.extend(uncounted);
            }
            if errors.len() == MOST_ERRORS {
                break;
            }
        }
        if errors.is_empty() {
            Ok(listing)
        } else {
            Err(Report::new(&self.sources, [listing.warnings, errors].concat()))
        }
    }

    /// Lists each function's equality classes, and its blocks with their positions, φs, `free`
    /// points and live ranges. None of these depends on whether it can be allocated.
    ///
    /// # Errors
    /// The names and `where` clauses that do not fit the target.
    pub fn explain_liveness<'t>(&self, table: impl Borrow<Table<'t>>) -> Result<String, Report> {
        let table = *table.borrow();
        let source = self
            .functions
            .first()
            .map_or("", |first| self.sources.file(first.name.span.file()).text());
        let line_ends: Vec<_> = source.match_indices('\n').map(|(end, _)| end).collect();
        let mut text = String::new();
        for lowered in self.lower(table)?.0 {
            let explainer =
                Explainer { lowered: &lowered, sources: &self.sources, convention: None };
            let analysis = Analysis::new(&table, &lowered.body)
                .and_then(|analysis| {
                    analysis.is_complete().then_some(analysis).ok_or(Error::TooLarge)
                })
                .map_err(|error| Report::new(&self.sources, [explainer.error(&error)]))?;
            text.push_str(if text.is_empty() { "" } else { "\n" });
            liveness::print(&lowered, &analysis, &line_ends, &mut text);
        }
        Ok(text)
    }

    fn lower<'a>(
        &'a self,
        table: Table<'a>,
    ) -> Result<(Vec<Lowered<'a>>, Option<Diagnostic>), Report> {
        let mut lowerer = Lowerer::new(table);
        let functions = self.functions.iter().map(|each| lowerer.function(each)).collect();
        let Lowerer { mut errors, warning, .. } = lowerer;
        errors.sort_by_key(Diagnostic::span);
        errors.truncate(MOST_ERRORS);
        if errors.is_empty() {
            Ok((functions, warning))
        } else {
            Err(Report::new(&self.sources, errors))
        }
    }
}

impl AllocOptions {
    /// The target's default convention, and the usual limit on the search.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets calls and exported functions follow this convention.
    pub fn convention(self, convention: ConventionId) -> Self {
        Self { convention: Some(convention), ..self }
    }

    /// Whether moves, stores and loads may be added, as by [`Allocator::allocate_with_spills`].
    pub fn spill(self, spill: bool) -> Self {
        Self { spill, ..self }
    }

    /// Limits the search in each function, as [`Allocator::max_steps`] does.
    pub fn max_steps(self, steps: u64) -> Self {
        Self { max_steps: Some(steps), ..self }
    }

    /// The earlier name of [`max_steps`](Self::max_steps).
    pub fn budget(self, steps: u64) -> Self {
        self.max_steps(steps)
    }
}

impl AllocListing {
    /// The registers of each function, in source order.
    #[must_use]
    pub fn functions(&self) -> &[Assignment] {
        &self.functions
    }

    /// What was accepted, but may not be what was meant. Spans point into the program's file.
    #[must_use]
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    fn add(&mut self, batch: &mut Batch<'_>, explainer: &Explainer<'_>) -> Result<(), Error> {
        let lowered = explainer.lowered;
        let allocation = batch.allocate(&lowered.body)?;
        self.warn(explainer.unassigned(allocation.analysis()));
        let registers = allocation.registers().iter().copied().map(Some);
        self.start_function(lowered, registers, allocation.callee_saved(), None);
        listing::program(lowered, &allocation, &mut self.text);
        Ok(())
    }

    fn add_with_spills(
        &mut self,
        batch: &mut Batch<'_>,
        explainer: &Explainer<'_>,
    ) -> Result<(), Error> {
        let lowered = explainer.lowered;
        let rewrite = batch.allocate_with_spills(&lowered.body)?;
        let steady = spills::steady_registers(lowered, &rewrite);
        self.warn(
            explainer.unassigned(rewrite.analysis()).chain(spills::idle_ties(lowered, &steady)),
        );
        let spills = Some(Spills::new(lowered, &rewrite));
        self.start_function(lowered, steady.into_iter(), rewrite.callee_saved(), spills);
        edited::program(lowered, &rewrite, &mut self.text);
        Ok(())
    }

    fn start_function(
        &mut self,
        lowered: &Lowered<'_>,
        registers: impl Iterator<Item = Option<RegId>>,
        callee_saved: &[RegId],
        spills: Option<Spills>,
    ) {
        self.text.push_str(if self.text.is_empty() { "" } else { "\n" });
        let named = lowered.names.iter().zip(registers);
        self.functions.push(Assignment {
            name: lowered.function.name.text.to_string(),
            registers: named
                .filter_map(|(name, register)| Some((name.text.to_string(), register?)))
                .collect(),
            callee_saved: callee_saved.to_vec(),
            spills,
        });
    }

    fn warn(&mut self, warnings: impl Iterator<Item = Diagnostic>) {
        self.warnings.extend(warnings.take(MOST_ERRORS.saturating_sub(self.warnings.len())));
    }
}

impl fmt::Display for AllocListing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
