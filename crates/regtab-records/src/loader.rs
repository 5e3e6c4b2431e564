//! Reads a description: one thread parses while another evaluates.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::sync_channel;
use std::{io, thread};

use regtab_diagnostics::{Diagnostic, FileId, Files, MOST_ERRORS, Report, Severity, Sources, Span};
use regtab_syntax::is_macro_name;
use regtab_syntax::tablegen::{self, Options, Outcome};

use crate::eval::{Evaluated, Evaluator, MOST_ANALYZED_ERRORS, Message, Settings};
use crate::index::Index;
use crate::stack::{self, Gauge};
use crate::store::Store;
use crate::{Analysis, Limit, Limits, Records};

/// Options for reading TableGen, and the calls that read it.
///
/// An `include` is looked for as `llvm-tblgen` does, in the working directory and then in each
/// include directory, and at last among the files given in memory. An embedded file looks among
/// those first.
#[derive(Clone, Debug, Default)]
pub struct Loader {
    options: Options,
    settings: Settings,
}

impl Loader {
    /// No include directories, no macros and the default limits.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a directory to look for includes in, as `-I` does.
    #[must_use]
    pub fn include_dir(mut self, directory: impl Into<PathBuf>) -> Self {
        self.options.include_dirs.push(directory.into());
        self
    }

    /// Defines a preprocessor macro, as `-D` does.
    #[must_use]
    pub fn define(mut self, name: impl Into<String>) -> Self {
        self.options.defines.push(name.into());
        self
    }

    /// Gives `include "name"` a text from memory.
    #[must_use]
    pub fn add_file(mut self, name: impl Into<String>, text: impl Into<Cow<'static, str>>) -> Self {
        self.options.memory_files.add(name, text);
        self
    }

    /// Like [`add_file`](Self::add_file), for a file that ships with your program. An error that
    /// arises inside it is shown at the user's line that led there.
    #[must_use]
    pub fn embed(mut self, name: impl Into<String>, text: impl Into<Cow<'static, str>>) -> Self {
        self.options.memory_files.embed(name, text);
        self
    }

    /// Reads every path through `files`, in place of the [`Disk`](crate::Disk).
    #[must_use]
    pub fn files(mut self, files: Arc<dyn Files>) -> Self {
        self.options.files = files;
        self
    }

    /// Whether to accept `a ## b`, `def #NAME` and `(#NAME)` with one warning, as older versions of
    /// LLVM accepted them. The default is to reject them, as LLVM 22 does.
    #[must_use]
    pub fn accept_old_pastes(mut self, accept: bool) -> Self {
        self.options.accept_old_pastes = accept;
        self
    }

    /// Changes one of the [`limits`](Self::limits).
    #[must_use]
    pub fn limit(mut self, limit: Limit, value: u64) -> Self {
        self.settings.limits = self.settings.limits.with(limit, value);
        self
    }

    /// Sets what a description may cost.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.settings.limits = limits;
        self
    }

    /// Whether to warn of template arguments that are never used. The default is to warn.
    #[must_use]
    pub fn warn_of_unused_arguments(mut self, warn: bool) -> Self {
        self.settings.allows_unused_arguments = !warn;
        self
    }

    /// Whether to keep what [`Field::assignments`](crate::Field::assignments) lists. The default
    /// is not to, which saves time and memory.
    #[must_use]
    pub fn record_assignments(mut self, record: bool) -> Self {
        self.settings.records_assignments = record;
        self
    }

    /// Whether an [`Analysis`] lists definitions and their occurrences. The default is not to,
    /// which saves time and memory.
    #[must_use]
    pub fn record_definitions(mut self, record: bool) -> Self {
        self.settings.records_definitions = record;
        self
    }

    /// Ends evaluation with an error, within milliseconds of another thread's setting `flag`.
    #[must_use]
    pub fn cancel_when(mut self, flag: Arc<AtomicBool>) -> Self {
        self.settings.cancel = Some(flag);
        self
    }

    /// Evaluates as much of a file as is sound, past errors of syntax and of meaning.
    #[must_use]
    pub fn analyze_path(&self, path: impl AsRef<Path>) -> Analysis {
        let (path, mut sources) = (path.as_ref(), Sources::new());
        match self.options.files.open(path) {
            Ok(file) => {
                let main = sources.insert(file);
                self.analyze(&sources, main)
            }
            Err(error) => nothing(unreadable(&path.to_string_lossy(), &error)),
        }
    }

    /// As [`analyze_path`](Self::analyze_path), for text that messages will call `name`.
    #[must_use]
    pub fn analyze_text(&self, name: &str, text: impl Into<Vec<u8>>) -> Analysis {
        let mut sources = Sources::new();
        let main = sources.add(name, text);
        self.analyze(&sources, main)
    }

    /// Evaluates a file.
    ///
    /// # Errors
    /// If it cannot be read or has faults. The report holds every independent one.
    pub fn load_path(&self, path: impl AsRef<Path>) -> Result<Records, Report> {
        let (path, mut sources) = (path.as_ref(), Sources::new());
        let file = self.options.files.open(path);
        let main =
            sources.insert(file.map_err(|error| unreadable(&path.to_string_lossy(), &error))?);
        self.load(&sources, main)
    }

    /// Evaluates a stream such as standard input, which messages will call `name`.
    ///
    /// # Errors
    /// As [`load_path`](Self::load_path).
    pub fn load_reader(&self, name: &str, reader: impl io::Read) -> Result<Records, Report> {
        let mut sources = Sources::new();
        let main = sources.read_from(name, reader).map_err(|error| unreadable(name, &error))?;
        self.load(&sources, main)
    }

    /// Evaluates text from memory, which messages will call `name`. It is decoded as a file is.
    ///
    /// # Errors
    /// If it has faults. The report holds every independent one.
    pub fn load_text(&self, name: &str, text: impl Into<Vec<u8>>) -> Result<Records, Report> {
        let mut sources = Sources::new();
        let main = sources.add(name, text);
        self.load(&sources, main)
    }

    fn load(&self, given: &Sources, main: FileId) -> Result<Records, Report> {
        let records = self.evaluate(given, main)?.records;
        let is_error = |diagnostic: &Diagnostic| diagnostic.severity() == Severity::Error;
        if records.warnings().diagnostics().iter().any(is_error) {
            return Err(records.warnings().clone());
        }
        Ok(records)
    }

    fn analyze(&self, given: &Sources, main: FileId) -> Analysis {
        let mut recovering = self.clone();
        (recovering.options.recover, recovering.settings.recovers) = (true, true);
        recovering.evaluate(given, main).unwrap_or_else(nothing)
    }

    fn evaluate(&self, given: &Sources, main: FileId) -> Result<Analysis, Report> {
        if let Some(name) = self.options.defines.iter().find(|name| !is_macro_name(name)) {
            let error =
                Diagnostic::error("E0012", format!("`{name}` cannot be the name of a macro"));
            return Err(Report::new(
                given,
                [error.with_help("a macro is just a name, with no value")],
            ));
        }
        let Run { sources, parsed, evaluated } = self.run(given, main).map_err(|error| {
            Report::new(
                given,
                [Diagnostic::error("E0122", format!("cannot start a thread: {error}"))],
            )
        })?;
        let Evaluated { mut store, index, messages } = evaluated;
        let most = if self.settings.recovers { MOST_ANALYZED_ERRORS } else { MOST_ERRORS };
        let (includes, is_cancelled) = (parsed.includes.clone(), store.meter.is_cancelled());
        let report = Report::new(&sources, diagnostics(&sources, parsed, messages, most));
        let index = index.finish(&mut store, &sources);
        Ok(Analysis { records: Records::new(store, report), index, includes, is_cancelled })
    }

    /// Both threads are new, because each needs a stack as deep as the limits allow.
    fn run(&self, given: &Sources, main: FileId) -> io::Result<Run> {
        const BATCHES_AHEAD: usize = 8;
        let limits = &self.settings.limits;
        let nesting = limits.get(Limit::Nesting).min(u16::MAX.into());
        let max_nesting = usize::try_from(nesting).unwrap_or(usize::MAX);
        let options =
            Options { max_nesting, max_input: limits.get(Limit::Input), ..self.options.clone() };
        let stack_size = stack::size_for(nesting.max(limits.get(Limit::Depth)).saturating_mul(2));
        let (sender, batches) = sync_channel(BATCHES_AHEAD);
        let parse = move || {
            let mut sources = given.clone();
            let send =
                |batch| sender.send(batch).map_or(ControlFlow::Break(()), ControlFlow::Continue);
            let parsed = tablegen::parse(&mut sources, main, &options, send);
            (sources, parsed)
        };
        let evaluate = move || {
            let (gauge, start) = (Gauge::new(stack_size), Span::new(main, 0..0));
            let mut evaluator = Evaluator::new(&self.settings, gauge, start);
            let _ = batches.into_iter().try_for_each(|batch| evaluator.consume(&batch));
            evaluator.finish()
        };
        thread::scope(|scope| {
            let evaluator = stack::builder(stack_size).spawn_scoped(scope, evaluate)?;
            let (sources, parsed) =
                stack::join(stack::builder(stack::size_for(nesting)).spawn_scoped(scope, parse)?);
            Ok(Run { sources, parsed, evaluated: stack::join(evaluator) })
        })
    }
}

struct Run {
    sources: Sources,
    parsed: Outcome,
    evaluated: Evaluated,
}

/// The analysis of a description that could not be read at all.
fn nothing(report: Report) -> Analysis {
    let records = Records::new(Store::new(Limits::default()), report);
    Analysis { records, index: Index::default(), includes: Vec::new(), is_cancelled: false }
}

fn unreadable(name: &str, error: &io::Error) -> Report {
    Report::new(
        &Sources::new(),
        [Diagnostic::error("E0001", format!("cannot read `{name}`: {error}"))],
    )
}

/// Unless it recovers, evaluation stops at the first syntax error, so what it says comes first.
fn diagnostics(
    sources: &Sources,
    parsed: Outcome,
    messages: Vec<Message>,
    most: usize,
) -> Vec<Diagnostic> {
    let is_users = |span: Span| !sources.file(span.file()).is_embedded();
    let evaluated = messages.into_iter().filter_map(|message| match message {
        Message::Fault(fault) => fault
            .into_diagnostic(sources)
            .map(|error| tablegen::explain_foreign_word(error, sources)),
        Message::Remark(remark) => Some(remark),
    });
    let (mut kept, mut errors) = (Vec::new(), Vec::new());
    for diagnostic in evaluated.chain(parsed.diagnostics) {
        if diagnostic.severity() != Severity::Error {
            kept.push(diagnostic);
            continue;
        }
        let identity = (diagnostic.span(), diagnostic.message().to_owned());
        if errors.len() < most && !errors.contains(&identity) {
            errors.push(identity);
            kept.push(with_includes(diagnostic, &parsed.includes, is_users));
        }
    }
    kept
}

/// Adds the chain of `include`s that led to an error's file.
fn with_includes(
    diagnostic: Diagnostic,
    includes: &[(FileId, Span)],
    is_users: impl Fn(Span) -> bool,
) -> Diagnostic {
    const MOST_SHOWN: usize = 6;
    let outwards = |span: &Span| {
        includes.iter().find(|include| include.0 == span.file()).map(|include| include.1)
    };
    let chain = std::iter::successors(diagnostic.span(), outwards).skip(1).take(MOST_SHOWN);
    chain.filter(|&span| is_users(span)).fold(diagnostic, |diagnostic, span| {
        if diagnostic.notes().iter().any(|note| note.span == span) {
            diagnostic
        } else {
            diagnostic.note(span, "included here")
        }
    })
}
