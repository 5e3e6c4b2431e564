//! The whole way from a description to a solved target.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use regtab_alias::System;
use regtab_diagnostics::{Diagnostic, Disk, Files, Report, Severity, SourceFile, Sources};
use regtab_records::{Limit, Limits, Loader, Records};
use regtab_table::JsonReader;

use crate::model::Description;
use crate::opened::Opened;
use crate::places::at_record;
use crate::summary::summarize;
use crate::vocabulary::explain_vocabulary;
use crate::{OwnedTable, Target, assume, codes, llvm, macros, native, saved, shipped, solve};

/// Reads descriptions: `.td` files, text in memory, or shipped targets by name. Wherever a target
/// is asked for, a table that `regtab solve --json` has saved will do as well.
///
/// The files under `regtab/` are embedded, so a description can always include them. It has every
/// option of a [`Loader`], under the same name.
#[derive(Clone, Debug)]
#[must_use]
pub struct Reader {
    loader: Loader,
    /// What the loader has been told to define.
    macros: Vec<String>,
    solver_steps: u64,
    variant: llvm::Variant,
    files: Arc<dyn Files>,
    assumed: Vec<(String, u64)>,
    allows_missing_keys: bool,
}

/// What a file turns out to hold.
#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "one is made for a file, and taken apart at once")]
pub enum Input {
    /// TableGen, expanded. [`Reader::lower`] solves it, if it [is a description](is_description).
    Records(Records),
    /// A saved table.
    Table(Target),
}

/// Whether the records describe registers, in a vocabulary that [`Reader::lower`] knows.
#[must_use]
pub fn is_description(records: &Records) -> bool {
    native::is_used(records) || llvm::is_used(records)
}

impl Reader {
    /// The defaults.
    pub fn new() -> Self {
        Self {
            loader: Loader::new().accept_old_pastes(true).record_assignments(true),
            macros: Vec::new(),
            solver_steps: System::DEFAULT_STEPS,
            variant: llvm::Variant::default(),
            files: Arc::new(Disk),
            assumed: Vec::new(),
            allows_missing_keys: false,
        }
    }

    /// Adds a directory to search for includes. That of the description is searched last.
    pub fn include_dir(self, dir: impl Into<PathBuf>) -> Self {
        Self { loader: self.loader.include_dir(dir), ..self }
    }

    /// Defines a name for `#ifdef`.
    pub fn define(mut self, name: impl Into<String>) -> Self {
        let name = name.into();
        self.macros.push(name.clone());
        Self { loader: self.loader.define(name), ..self }
    }

    /// Gives `include "name"` a text from memory.
    pub fn add_file(self, name: impl Into<String>, text: impl Into<Cow<'static, str>>) -> Self {
        Self { loader: self.loader.add_file(name, text), ..self }
    }

    /// Adds a file that ships with your program, as [`Loader::embed`] does.
    pub fn embed(self, name: impl Into<String>, text: impl Into<Cow<'static, str>>) -> Self {
        Self { loader: self.loader.embed(name, text), ..self }
    }

    /// Reads every path through `files`, in place of the disk.
    pub fn files(self, files: Arc<dyn Files>) -> Self {
        Self { loader: self.loader.files(Arc::clone(&files)), files, ..self }
    }

    /// As [`Loader::accept_old_pastes`], but the default is to accept them.
    pub fn accept_old_pastes(self, accept: bool) -> Self {
        Self { loader: self.loader.accept_old_pastes(accept), ..self }
    }

    /// Whether to warn of template arguments that are never used. The default is to warn.
    pub fn warn_of_unused_arguments(self, warn: bool) -> Self {
        Self { loader: self.loader.warn_of_unused_arguments(warn), ..self }
    }

    /// Changes one limit on evaluation.
    pub fn limit(self, limit: Limit, value: u64) -> Self {
        Self { loader: self.loader.limit(limit, value), ..self }
    }

    /// Sets every limit on evaluation.
    pub fn limits(self, limits: Limits) -> Self {
        Self { loader: self.loader.limits(limits), ..self }
    }

    /// Changes the limit on solving. A step copies or compares one range of bits.
    pub fn max_solver_steps(self, steps: u64) -> Self {
        Self { solver_steps: steps, ..self }
    }

    /// As [`Loader::record_assignments`], but the default is to keep them: they let an error in a
    /// description point at its `let`, and not only at its def.
    pub fn record_assignments(self, record: bool) -> Self {
        Self { loader: self.loader.record_assignments(record), ..self }
    }

    /// Chooses the `HwMode` whose sizes count, in one of LLVM's descriptions.
    pub fn hw_mode(mut self, name: impl Into<String>) -> Self {
        self.variant.hw_mode = Some(name.into());
        self
    }

    /// Chooses among each register's DWARF numbers, in one of LLVM's descriptions. The first is 0.
    pub fn dwarf_flavour(mut self, flavour: u32) -> Self {
        self.variant.dwarf_flavour = Some(flavour);
        self
    }

    /// Fixes the value of a selector, so that the registers which it selects get ordinary origins.
    /// [`OwnedTable::assume`] has the details.
    pub fn assume(mut self, name: impl Into<String>, value: u64) -> Self {
        self.assumed.push((name.into(), value));
        self
    }

    /// Accepts a saved table that lacks keys, as [`JsonReader::allow_missing_keys`] does.
    pub fn allow_missing_keys(self, allow: bool) -> Self {
        Self { allows_missing_keys: allow, ..self }
    }

    /// Solves a `.td` file or the shipped target of that name, or opens a saved table.
    ///
    /// # Errors
    /// If it cannot be read, or is faulty.
    pub fn target(&self, description: impl AsRef<Path>) -> Result<Target, Report> {
        self.finish(self.open(description)?)
    }

    /// Solves a description in memory, which diagnostics call `name`.
    ///
    /// # Errors
    /// If it is faulty.
    pub fn target_from_text(&self, name: &str, text: &str) -> Result<Target, Report> {
        self.finish(self.open_text(name, text)?)
    }

    /// Expands a `.td` file or the shipped target of that name, or opens a saved table.
    ///
    /// # Errors
    /// If it cannot be read, or is faulty.
    pub fn open(&self, description: impl AsRef<Path>) -> Result<Input, Report> {
        let path = description.as_ref();
        match self.peek(path) {
            Some(file) if saved::is_json(&file) => self.saved(file).map(Input::Table),
            file => self.expand(path, file).map(Input::Records),
        }
    }

    /// As [`open`](Self::open), for text in memory, which diagnostics call `name`.
    ///
    /// # Errors
    /// If it is faulty.
    pub fn open_text(&self, name: &str, text: impl Into<Vec<u8>>) -> Result<Input, Report> {
        let (text, mut sources) = (text.into(), Sources::new());
        let id = sources.add(name, text.clone());
        if saved::is_json(sources.file(id)) {
            return self.saved(sources.shared(id)).map(Input::Table);
        }
        drop(sources);
        self.records_from_text(name, text).map(Input::Records)
    }

    /// Expands a `.td` file, or the shipped target of that name. Any TableGen will do.
    ///
    /// # Errors
    /// If it cannot be read, or is faulty.
    pub fn records(&self, description: impl AsRef<Path>) -> Result<Records, Report> {
        let path = description.as_ref();
        match self.peek(path) {
            Some(file) if file.text().trim_start().starts_with('{') => {
                Err(saved::has_no_records(&file))
            }
            file => self.expand(path, file),
        }
    }

    /// Expands TableGen in memory, which diagnostics call `name`.
    ///
    /// # Errors
    /// If it is faulty.
    pub fn records_from_text(
        &self,
        name: &str,
        text: impl Into<Vec<u8>>,
    ) -> Result<Records, Report> {
        self.loader(None).load_text(name, text).map_err(|report| explain_vocabulary(&report))
    }

    /// Solves the registers that the records describe.
    ///
    /// # Errors
    /// If they describe none, or are faulty.
    pub fn lower(&self, records: &Records) -> Result<Target, Report> {
        let (solved, found) = self.solve(records);
        let warnings = records.warnings().diagnostics().iter().cloned();
        let diagnostics = warnings.chain(summarize(found)).collect();
        match solved {
            Some((description, table)) => {
                let sources = records.sources().clone();
                self.assuming(Target::solved(description, table, sources, diagnostics))
            }
            None => Err(Report::new(records.sources(), diagnostics)),
        }
    }

    /// The file at `path`, unless it cannot be read or the name is that of a shipped target.
    fn peek(&self, path: &Path) -> Option<Arc<SourceFile>> {
        path.to_str().and_then(shipped::target).is_none().then(|| self.files.open(path).ok())?
    }

    fn expand(&self, path: &Path, file: Option<Arc<SourceFile>>) -> Result<Records, Report> {
        if let Some(file) = file {
            let opened = Opened { path: path.to_owned(), file, others: Arc::clone(&self.files) };
            return self
                .loader(Some(path))
                .files(Arc::new(opened))
                .load_path(path)
                .map_err(|report| explain_vocabulary(&report));
        }
        if let Some((name, text)) = path.to_str().and_then(shipped::target) {
            return self.records_from_text(name, text);
        }
        if let Some(name) =
            path.to_str().filter(|name| !name.contains(['.', '/', '\\']) && !path.is_file())
        {
            return Err(Report::new(&Sources::new(), [shipped::unknown(name)]));
        }
        self.loader(Some(path)).load_path(path)
    }

    fn saved(&self, file: Arc<SourceFile>) -> Result<Target, Report> {
        let reader = JsonReader::new().max_steps(self.solver_steps);
        let reader = reader.allow_missing_keys(self.allows_missing_keys);
        let warnings = llvm::unused(&self.variant).into_iter().collect();
        self.assuming(saved::read(file, &reader, warnings)?)
    }

    fn finish(&self, input: Input) -> Result<Target, Report> {
        match input {
            Input::Records(records) => self.lower(&records),
            Input::Table(target) => Ok(target),
        }
    }

    fn assuming(&self, mut target: Target) -> Result<Target, Report> {
        match assume::apply(&mut target, &self.assumed) {
            Ok(()) => Ok(target),
            Err(error) => Err(Report::new(target.sources(), [error])),
        }
    }

    /// There is a solution unless one of the diagnostics is an error.
    fn solve(&self, records: &Records) -> (Option<(Description, OwnedTable)>, Vec<Diagnostic>) {
        let mut found = Vec::new();
        let has_error =
            |all: &[Diagnostic]| all.iter().any(|each| each.severity() == Severity::Error);
        let Some(description) = describe(self, records, &mut found) else { return (None, found) };
        match solve::solve(&description, records, self.solver_steps) {
            Ok(table) if !has_error(&found) => return (Some((description, table)), found),
            Ok(_) => {}
            Err(errors) => found.extend(errors),
        }
        // Only a literal of no bits has not been reported, since it is allowed as a part.
        if !has_error(&found)
            && let Some(empty) = description.registers.iter().find(|each| each.bits == 0)
        {
            let error = Diagnostic::error(codes::BAD_WIDTH, "a register cannot have 0 bits");
            found.push(at_record(error, records.get(empty.record), ""));
        }
        (None, found)
    }

    fn loader(&self, main: Option<&Path>) -> Loader {
        let beside = main.and_then(Path::parent).filter(|dir| !dir.as_os_str().is_empty());
        let loader = beside.into_iter().fold(self.loader.clone(), Loader::include_dir);
        shipped::embedded_files().fold(loader, |loader, (name, text)| loader.embed(name, text))
    }
}

impl Default for Reader {
    fn default() -> Self {
        Self::new()
    }
}

/// Reads the records in their vocabulary. A description with faults is still solved, to find more.
fn describe(
    reader: &Reader,
    records: &Records,
    found: &mut Vec<Diagnostic>,
) -> Option<Description> {
    if native::is_used(records) {
        found.extend(llvm::unused(&reader.variant));
        found.extend(macros::unknown_options(records.sources(), &reader.macros));
        return native::describe(records, found);
    }
    if llvm::is_used(records) {
        return llvm::describe(records, &reader.variant, reader.solver_steps, found);
    }
    found.push(
        Diagnostic::error(
            codes::NOT_A_DESCRIPTION,
            "this is TableGen, but it describes no registers",
        )
        .with_help("a description starts with `include \"regtab/registers.td\"`"),
    );
    None
}
