//! The TableGen parser. It serves regtab's own crates, and is not a stable interface.
//!
//! One scan runs the preprocessor, follows includes and reduces the text to one character per
//! token. Pest parses those characters, a batch of whole statements at a time, so that a caller
//! can evaluate one batch while the next is parsed.

mod alone;
mod batch;
mod build;
mod error;
mod explain;
mod grammar;
mod interner;
mod lex;
mod missing_include;
mod old_paste;
mod operator;
mod outline;
mod recover;
mod scan;
mod shapes;
mod spelling;
mod token;
pub mod tree;

use std::ops::{ControlFlow, Range};
use std::path::PathBuf;
use std::sync::Arc;

pub use alone::check_alone;
use bumpalo::Bump;
pub use error::how_to_raise;
pub use explain::explain_foreign_word;
pub use interner::{Interner, Symbol};
pub use lex::{Lexeme, LexemeKind, lex};
pub use operator::Operator;
use regtab_diagnostics::{Disk, Files, MOST_ERRORS, MemoryFiles};

use crate::{Diagnostic, FileId, Sources, Span};
use batch::Splitter;
use build::Built;
use grammar::Rule;
use scan::Scanner;
use shapes::Shapes;
use token::Tokens;
use tree::Statement;

/// How many syntax errors are reported with [`Options::recover`].
const MOST_RECOVERED_ERRORS: usize = 1000;

/// How to read a description.
#[derive(Clone, Debug)]
pub struct Options {
    /// Where includes are read from.
    pub files: Arc<dyn Files>,
    /// Where includes are looked for, after the working directory.
    pub include_dirs: Vec<PathBuf>,
    /// The includes that are found if `files` has none of the name.
    pub memory_files: MemoryFiles,
    /// Preprocessor macros.
    pub defines: Vec<String>,
    /// How deeply brackets, statements and includes may nest.
    pub max_nesting: usize,
    /// How many bytes may be scanned, counting a file each time it is included.
    pub max_input: u64,
    /// Whether a `#` with nothing on its left is a warning, and not an error.
    pub accept_old_pastes: bool,
    /// Whether to hand over the statements after a syntax error too.
    pub recover: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            files: Arc::new(Disk),
            include_dirs: Vec::new(),
            memory_files: MemoryFiles::default(),
            defines: Vec::new(),
            max_nesting: 0,
            max_input: 0,
            accept_old_pastes: false,
            recover: false,
        }
    }
}

/// Some consecutive top-level statements.
pub struct Batch(Contents);

self_cell::self_cell! {
    struct Contents {
        owner: self_cell::MutBorrow<Bump>,
        #[covariant]
        dependent: Parsed,
    }
}

struct Parsed<'a> {
    new_symbols: &'a [&'a [u8]],
    statements: &'a [Statement<'a>],
    /// Places all over the tree.
    marks: Vec<&'a Span>,
}

impl Batch {
    /// The text of the symbols that no earlier batch has used, in order of their index.
    #[must_use]
    pub fn new_symbols(&self) -> &[&[u8]] {
        self.0.borrow_dependent().new_symbols
    }

    /// The statements.
    #[must_use]
    pub fn statements(&self) -> &[Statement<'_>] {
        self.0.borrow_dependent().statements
    }

    /// Brings the tree into this core's cache. A walk of it would wait for each node in turn, which
    /// costs the evaluator a twentieth of its time; these reads do not depend on one another.
    pub fn prefetch(&self) {
        for &&mark in &self.0.borrow_dependent().marks {
            std::hint::black_box(mark.file());
        }
    }
}

/// What parsing found besides statements.
#[derive(Debug, Default)]
pub struct Outcome {
    /// Errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// Each included file with the `include` that first read it.
    pub includes: Vec<(FileId, Span)>,
}

/// Parses `main` and its includes, and hands over the statements.
///
/// Without [`Options::recover`], those after the first syntax error are only checked. The caller's
/// stack must have room for `options.max_nesting`.
pub fn parse(
    sources: &mut Sources,
    main: FileId,
    options: &Options,
    consume: impl FnMut(Batch) -> ControlFlow<()>,
) -> Outcome {
    parse_scanned(Scanner::new(sources, main, options), consume)
}

fn parse_scanned(
    mut scanner: Scanner<'_>,
    mut consume: impl FnMut(Batch) -> ControlFlow<()>,
) -> Outcome {
    const ARENA_BYTES_PER_TOKEN: usize = 24;
    let options = scanner.options;
    let max_errors = if options.recover { MOST_RECOVERED_ERRORS } else { MOST_ERRORS };
    let mut splitter = Splitter::new(options);
    let mut shapes = Shapes::default();
    let mut errors = Vec::new();
    let mut symbols_sent = 0;
    while errors.len() < max_errors {
        let Some(ranges) = splitter.next_batch(&mut scanner) else { break };
        let is_wanted = options.recover || errors.is_empty();
        let arena = Bump::with_capacity(splitter.tokens.all.len() * ARENA_BYTES_PER_TOKEN);
        let batch = Batch(Contents::new(self_cell::MutBorrow::new(arena), |arena| {
            let arena = &*arena.borrow_mut();
            let room = max_errors - errors.len();
            let (Built { statements, marks }, found) =
                parse_batch(&splitter.tokens, &ranges, &mut scanner, &mut shapes, room, arena);
            errors.extend(found);
            let new_symbols =
                scanner.symbols.since(symbols_sent).map(|text| &*arena.alloc_slice_copy(text));
            let new_symbols = arena.alloc_slice_fill_iter(new_symbols);
            Parsed { new_symbols, statements: statements.into_bump_slice(), marks }
        }));
        symbols_sent = scanner.symbols.count();
        if is_wanted && consume(batch).is_break() {
            break;
        }
    }
    errors.truncate(max_errors);
    let mut outcome = scanner.finish();
    outcome.diagnostics.extend(old_paste::warning(&splitter.old_pastes));
    outcome.diagnostics.append(&mut errors);
    outcome
}

/// The statements to hand over from a batch, and its errors.
fn parse_batch<'a>(
    tokens: &Tokens,
    statements: &[Range<usize>],
    scanner: &mut Scanner<'_>,
    shapes: &mut Shapes,
    max_errors: usize,
    arena: &'a Bump,
) -> (Built<'a>, Vec<Diagnostic>) {
    let mut parse = |tokens: &Tokens, range: Range<usize>, symbols: &mut Interner| {
        let outline = shapes.parse(&tokens.kinds[range.clone()])?;
        Some(build::statements(&outline, tokens, range.start, symbols, arena))
    };
    let mut parse_sound = |range| {
        let (built, errors) = parse(tokens, range, &mut scanner.symbols)?;
        errors.is_empty().then_some(built)
    };
    let end = statements.last().map_or(0, |last| last.end);
    if let Some(all) = parse_sound(0..end) {
        return (all, Vec::new());
    }
    let (mut kept, mut sound_end) = (bumpalo::collections::Vec::new_in(arena), 0);
    for range in statements {
        let Some(sound) = parse_sound(range.clone()) else { break };
        kept.extend(sound.statements);
        sound_end = range.end;
    }

    let recover::Repaired { tokens: repaired, mut errors } =
        recover::repair(tokens, sound_end..end, scanner, max_errors);
    let rest = parse(&repaired, 0..repaired.all.len(), &mut scanner.symbols);
    debug_assert!(rest.is_some(), "the repaired tokens do not parse: {repaired:?}");
    if let Some((rest, unseen)) = rest {
        if !unseen.is_empty() {
            errors.extend(unseen.into_iter().take(max_errors).map(|(span, error)| error.at(span)));
            errors.sort_by_key(Diagnostic::span);
        }
        if scanner.options.recover {
            kept.extend(rest.statements);
        }
    }
    // Whatever recovery makes of them, tokens that pest refuses are an error.
    if errors.is_empty()
        && let Err(mismatch) = grammar::check(Rule::statements, tokens, sound_end..end)
    {
        debug_assert!(false, "recovery found no error");
        errors.push(explain::mismatch(&mismatch, tokens, sound_end, scanner));
    }
    (Built { statements: kept, marks: Vec::new() }, errors)
}
