//! The compiler's diagnostics in the protocol's form, and their quick fixes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use gen_lsp_types as lsp;
use regtab_diagnostics::{Diagnostic, Label, Severity};

use super::Context;
use crate::snapshot::Snapshot;
use crate::text::{Extent, Text, TextPlace};
use crate::workspace::{Editor, World};

/// How the codes of errors in reading and in syntax start.
const READING_ERRORS: &str = "E00";
const MISSING_INCLUDE: &str = "E0009";

/// A current snapshot's diagnostics, by the file in which each is shown.
pub(crate) fn by_file<'a>(
    snapshot: &'a Snapshot,
    world: &World,
) -> BTreeMap<&'a Path, Vec<lsp::Diagnostic>> {
    let editor = &*world.editor;
    let is_open = |place: &TextPlace<'_>| editor.buffers.contains_key(place.text.path());
    let (mut files, mut echoed) = (BTreeMap::<_, Vec<_>>::new(), BTreeSet::new());
    for diagnostic in &snapshot.diagnostics {
        let Some(cause) = cause(snapshot, diagnostic) else { continue };
        let shown = convert(snapshot, editor, diagnostic, cause);
        // Many editors show nothing of a file that is not open, so an error there is echoed at
        // the nearest place that led to it.
        if diagnostic.severity() == Severity::Error && !is_open(&cause) {
            let mut leads = related(diagnostic).filter_map(|label| snapshot.place(label.span));
            if let Some(lead) = leads.find(is_open).filter(|lead| echoed.insert(lead.key())) {
                files.entry(lead.text.path()).or_default().push(lsp::Diagnostic {
                    range: lead.range(),
                    message: format!("in {}: {}", cause.describe(), diagnostic.message()).into(),
                    related_information: Some(vec![lsp::DiagnosticRelatedInformation {
                        location: editor.location(cause),
                        message: diagnostic.message().to_owned(),
                    }]),
                    ..shown.clone()
                });
            }
        }
        files.entry(cause.text.path()).or_default().push(shown);
    }
    for (path, notice) in notices_of_hidden_names(snapshot, editor, &files) {
        files.entry(path).or_default().push(notice);
    }
    files
}

/// Text that could not be read may have defined any name, so the compiler keeps quiet about
/// unknown ones. Without a notice, the root's other open files would seem to be sound.
fn notices_of_hidden_names<'a>(
    snapshot: &'a Snapshot,
    editor: &Editor,
    shown: &BTreeMap<&Path, Vec<lsp::Diagnostic>>,
) -> Vec<(&'a Path, lsp::Diagnostic)> {
    let is_open = |path: &Path| editor.buffers.contains_key(path);
    // A fault in an open file is being typed, and a notice elsewhere would flicker with each key.
    let hiding = snapshot.diagnostics.iter().find_map(|error| {
        let place = snapshot.place(error.span()?)?;
        let is_unseen = error.code().starts_with(READING_ERRORS) && !is_open(place.text.path());
        (is_unseen || error.code() == MISSING_INCLUDE).then_some((error, place))
    });
    let Some((error, place)) = hiding else { return Vec::new() };
    let what = if error.code() == MISSING_INCLUDE {
        "an include is missing"
    } else {
        "text cannot be read"
    };
    let message =
        format!("{what} at {}, so unknown names may go unreported here", place.describe());
    let notice = lsp::Diagnostic {
        range: lsp::Range::default(),
        severity: Some(lsp::DiagnosticSeverity::Warning),
        message: message.into(),
        related_information: Some(vec![lsp::DiagnosticRelatedInformation {
            location: editor.location(place),
            message: error.message().to_owned(),
        }]),
        ..convert(snapshot, editor, error, place)
    };
    let shows_it = |path: &Path| {
        shown.get(path).is_some_and(|all| all.iter().any(|each| each.code == notice.code))
    };
    let unaware = snapshot.texts().map(Text::path).filter(|path| is_open(path) && !shows_it(path));
    unaware.map(|path| (path, notice.clone())).collect()
}

pub(crate) fn quick_fixes(
    context: &Context<'_>,
    params: &lsp::CodeActionParams,
) -> Vec<lsp::CodeAction> {
    let (snapshot, editor) = (&**context.snapshot, &*context.world.editor);
    let is_wanted = |kind: &lsp::CodeActionKind| {
        matches!(kind, lsp::CodeActionKind::QuickFix | lsp::CodeActionKind::Empty)
    };
    if params.context.only.as_ref().is_some_and(|kinds| !kinds.iter().any(is_wanted)) {
        return Vec::new();
    }
    let is_on_lines = |place: &TextPlace<'_>| {
        let (own, asked) = (place.range(), params.range);
        place.text.path() == context.text.path()
            && own.start.line <= asked.end.line
            && asked.start.line <= own.end.line
    };
    let mut actions = Vec::new();
    for diagnostic in &snapshot.diagnostics {
        let Some(cause) = cause(snapshot, diagnostic).filter(is_on_lines) else { continue };
        let fixes = diagnostic.fixes(snapshot.analysis.sources());
        for fix in &fixes {
            let Some(place) = snapshot.place(fix.span) else { continue };
            let edit = lsp::TextEdit { range: place.range(), new_text: fix.text.clone() };
            let changes = [(editor.uri(place.text.path()), vec![edit])].into();
            actions.push(lsp::CodeAction {
                title: match (place.as_str().trim(), fix.text.trim()) {
                    ("", new) => format!("Insert `{new}`"),
                    (old, "") => format!("Remove `{old}`"),
                    (old, new) => format!("Replace `{old}` with `{new}`"),
                },
                kind: Some(lsp::CodeActionKind::QuickFix),
                diagnostics: Some(vec![convert(snapshot, editor, diagnostic, cause)]),
                is_preferred: Some(fixes.len() == 1),
                edit: Some(lsp::WorkspaceEdit { changes: Some(changes), ..Default::default() }),
                ..Default::default()
            });
        }
    }
    actions
}

/// A diagnostic that has no place is shown at the start of the root.
fn cause<'a>(snapshot: &'a Snapshot, diagnostic: &Diagnostic) -> Option<TextPlace<'a>> {
    let place = diagnostic.span().and_then(|span| snapshot.place(span));
    place.or_else(|| Some(snapshot.texts().next()?.place(Extent::at(0))))
}

fn related(diagnostic: &Diagnostic) -> impl Iterator<Item = &Label> {
    diagnostic.labels().iter().skip(1).chain(diagnostic.notes())
}

fn convert(
    snapshot: &Snapshot,
    editor: &Editor,
    diagnostic: &Diagnostic,
    cause: TextPlace<'_>,
) -> lsp::Diagnostic {
    let label = diagnostic.labels().first().map(|label| label.text.as_str());
    let label = label.filter(|label| !diagnostic.message().starts_with(label));
    let lines = [Some(diagnostic.message()), label, diagnostic.help()].into_iter().flatten();
    let information = related(diagnostic).filter_map(|label| {
        let location = editor.location(snapshot.place(label.span)?);
        let message = if label.text.is_empty() { "see also" } else { &label.text };
        Some(lsp::DiagnosticRelatedInformation { location, message: message.to_owned() })
    });
    lsp::Diagnostic {
        range: cause.range(),
        severity: Some(match diagnostic.severity() {
            Severity::Error => lsp::DiagnosticSeverity::Error,
            Severity::Warning => lsp::DiagnosticSeverity::Warning,
            _ => lsp::DiagnosticSeverity::Information,
        }),
        code: Some(lsp::Code::String(diagnostic.code().to_owned())),
        source: Some("regtab".to_owned()),
        message: lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n").into(),
        related_information: Some(information.collect::<Vec<_>>()).filter(|all| !all.is_empty()),
        ..Default::default()
    }
}
