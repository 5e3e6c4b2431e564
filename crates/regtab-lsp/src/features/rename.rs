//! Renames across files, and proves by evaluation that nothing but the name changes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gen_lsp_types::{Position, Range, RenameParams, TextEdit, WorkspaceEdit};
use regtab_diagnostics::{Diagnostic, Severity};
use regtab_index::narrow;
use regtab_records::{Record, Records};
use regtab_syntax::tablegen::{LexemeKind, lex};
use regtab_view::history::clipped;

use super::{Context, references};
use crate::names::{Identity, Kind, Names, Symbol};
use crate::protocol::Failure;
use crate::snapshot::Snapshot;
use crate::text::{Extent, Node, Site, Slot, Token};
use crate::workspace::{Buffer, Root, RootFinder, World};

struct Renaming<'a> {
    old: Identity,
    new_name: &'a str,
    extents: BTreeMap<PathBuf, BTreeSet<Extent>>,
}

pub(crate) fn prepare(context: &Context<'_>, position: Position) -> Result<Range, Failure> {
    Ok(subject(context, position)?.0.place().range())
}

pub(crate) fn rename(
    context: &Context<'_>,
    params: &RenameParams,
) -> Result<WorkspaceEdit, Failure> {
    let (_, symbol) = subject(context, params.text_document_position_params.position)?;
    let (world, new_name) = (context.world, params.new_name.as_str());
    if !lex(new_name).map(|lexeme| lexeme.kind).eq([LexemeKind::Name]) || new_name == "NAME" {
        return refuse(format!("`{new_name}` cannot be a name in TableGen"));
    }
    let mut renaming = Renaming { old: Identity::of(symbol), new_name, extents: BTreeMap::new() };
    references::in_each_root(context, &[symbol], |names| {
        for token in names.references(&renaming.old) {
            renaming
                .extents
                .entry(token.text.path().to_owned())
                .or_default()
                .insert(token.extent());
        }
    })?;
    renaming.extents.keys().try_for_each(|path| check_is_ours(context, symbol.name, path))?;

    let mut roots =
        BTreeMap::from([(context.snapshot.root.path.clone(), context.snapshot.root.clone())]);
    for path in renaming.extents.keys() {
        for closure in RootFinder::new(world, path).all() {
            roots.entry(closure.root.path.clone()).or_insert(closure.root);
        }
    }
    let edited = renaming.apply(world)?;
    roots.values().try_for_each(|root| renaming.check(context, &edited, root))?;

    let changes = renaming.extents.iter().map(|(path, extents)| {
        let text = world.text(path).map_err(|_| Failure::ContentModified)?;
        let edit = |&extent| TextEdit { range: text.range(extent), new_text: new_name.to_owned() };
        Ok((world.editor.uri(path), extents.iter().map(edit).collect()))
    });
    Ok(WorkspaceEdit {
        changes: Some(changes.collect::<Result<_, Failure>>()?),
        ..Default::default()
    })
}

/// The name under the cursor, if it is one that can be renamed.
fn subject<'a>(
    context: &Context<'a>,
    position: Position,
) -> Result<(Token<'a>, Symbol<'a>), Failure> {
    let Some(token) = context.token_at(position).filter(|token| token.is_name()) else {
        return refuse("there is no name here".to_owned());
    };
    let (name, symbols) = (token.as_str(), context.names.symbols(token));
    let is_whole = |symbol: &Symbol<'_>| {
        symbol.name == name
            && symbol.place.as_str() == name
            && (symbol.kind != Kind::Def || symbol.node().is_some_and(Node::is_global))
    };
    match symbols[..] {
        [symbol] if is_whole(&symbol) => {
            check_is_ours(context, name, symbol.place.text.path())?;
            check_is_never_computed(&context.names, &Identity::of(symbol))?;
            Ok((token, symbol))
        }
        _ if token.record_named().is_some() => {
            refuse(format!("`{name}` is only a part of names that are built from strings"))
        }
        [] => refuse(format!("`{name}` is not declared anywhere")),
        [first, second, ..] if first.kind == Kind::Field => refuse(format!(
            "`{name}` names several fields here, declared at {} and {}",
            first.place.describe(),
            second.place.describe()
        )),
        [symbol, ..] => refuse(format!(
            "the name `{name}` is built from strings, at {}",
            symbol.place.describe()
        )),
    }
}

fn check_is_ours(context: &Context<'_>, name: &str, path: &Path) -> Result<(), Failure> {
    let World { workspace, editor, disk } = context.world;
    let file = path.file_name().unwrap_or_default().display();
    if disk.is_embedded(path) {
        return refuse(format!("`{name}` is in {file}, which is built into regtab"));
    }
    let is_outside = workspace.contains(context.text.path()) && !workspace.contains(path);
    if is_outside && !editor.buffers.contains_key(path) {
        return refuse(format!("`{name}` is in {}, outside the workspace", path.display()));
    }
    Ok(())
}

fn check_is_never_computed(names: &Names<'_>, identity: &Identity) -> Result<(), Failure> {
    names.computed_references(identity).first().map_or(Ok(()), |place| {
        refuse(format!(
            "the name `{}` is built from strings, at {}",
            identity.name,
            place.describe()
        ))
    })
}

/// In code that was not evaluated, the record whose field is named may be unknown.
fn check_is_never_unclear(names: &Names<'_>, identity: &Identity) -> Result<(), Failure> {
    let is_unclear = |token: &Token<'_>| {
        identity.kind == Kind::Field
            && names.symbols(*token).is_empty()
            && matches!(
                Site::new(token.text, token.extent().start).slot,
                Slot::Member | Slot::LetField
            )
    };
    let mut mentions = names.texts.iter().flat_map(|text| text.mentions(&identity.name));
    mentions.find(is_unclear).map_or(Ok(()), |token| {
        refuse(format!(
            "it is unclear whose `{}` is meant at {}",
            identity.name,
            token.place().describe()
        ))
    })
}

impl Renaming<'_> {
    /// The files as they would be.
    fn apply(&self, world: &World) -> Result<World, Failure> {
        let mut edited = world.clone();
        for (path, extents) in &self.extents {
            let text = world.text(path).map_err(|_| Failure::ContentModified)?;
            let (mut contents, mut next) = (String::new(), 0);
            for &extent in extents {
                if text.slice(extent) != self.old.name {
                    return Err(Failure::ContentModified);
                }
                contents
                    .extend([text.slice(Extent { start: next, end: extent.start }), self.new_name]);
                next = extent.end;
            }
            contents.push_str(&text.as_str()[next as usize..]);
            let buffer = Buffer::new(path, world.editor.uri(path), 0, &contents, None);
            Arc::make_mut(&mut edited.editor).buffers.insert(path.clone(), buffer);
        }
        Ok(edited)
    }

    fn check(&self, context: &Context<'_>, edited: &World, root: &Root) -> Result<(), Failure> {
        let evaluate =
            |world| Snapshot::new(world, root.clone(), context.cancel).ok_or(Failure::Cancelled);
        let is_own = *root == context.snapshot.root;
        let before =
            if is_own { Arc::clone(context.snapshot) } else { Arc::new(evaluate(context.world)?) };
        let names_before = Names::new(&before, &context.world.editor);
        check_is_never_computed(&names_before, &self.old)?;
        check_is_never_unclear(&names_before, &self.old)?;
        let after = evaluate(edited)?;
        let reason = new_error(&before, &after)
            .or_else(|| self.changed_record(before.records(), after.records()))
            .or_else(|| self.captured_name(&names_before, &Names::new(&after, &edited.editor)));
        reason.map_or(Ok(()), |reason| {
            refuse(format!("with `{}` renamed to `{}`, {reason}", self.old.name, self.new_name))
        })
    }

    fn changed_record(&self, before: &Records, after: &Records) -> Option<String> {
        if before.defs().len() != after.defs().len()
            || before.classes().len() != after.classes().len()
        {
            return Some("there would be other records".to_owned());
        }
        let classes = before.classes().filter_map(|class| {
            let is_renamed = self.old.kind == Kind::Class && class.name() == self.old.name;
            Some((
                class,
                after
                    .class(if is_renamed { self.new_name } else { class.name() })
                    .or(after.class(class.name()))?,
            ))
        });
        before
            .defs()
            .zip(after.defs())
            .chain(classes)
            .find_map(|(old, new)| self.difference(old, new))
    }

    fn difference(&self, old: Record<'_>, new: Record<'_>) -> Option<String> {
        let (before, after) = (old.to_string(), new.to_string());
        if before == after {
            return None;
        }
        let (was, is) = before
            .lines()
            .zip(after.lines())
            .find(|(was, is)| !self.is_same_but_for_name(was, is))?;
        let [was, is] = [was, is].map(|line| clipped(line.trim()));
        Some(format!("the record `{}` would change: `{was}` would become `{is}`", old.name()))
    }

    /// A printed record lists its classes in a comment, and a string is not a name.
    fn is_same_but_for_name(&self, was: &str, is: &str) -> bool {
        let words = |line: &str| -> Vec<String> {
            let line = line.replacen("\t//", "", 1);
            lex(&line).map(|lexeme| line[lexeme.range].to_owned()).collect()
        };
        was == is || {
            let (was, is) = (words(was), words(is));
            let agree = |(was, is): (&String, &String)| {
                was == is || (&**was, &**is) == (&self.old.name, self.new_name)
            };
            was.len() == is.len() && was.iter().zip(&is).all(agree)
        }
    }

    /// A multiclass that nothing uses yet makes no record, so only its names can show a clash.
    fn captured_name(&self, before: &Names<'_>, after: &Names<'_>) -> Option<String> {
        let declared_at = self.old.declared_at.clone().map(|(path, start)| {
            let earlier =
                self.extents.get(&path).map_or(0, |all| all.range(..Extent::at(start)).count());
            let moved =
                start as usize + earlier * self.new_name.len() - earlier * self.old.name.len();
            (path, narrow(moved))
        });
        let new = Identity { name: self.new_name.to_owned(), kind: self.old.kind, declared_at };
        (before.references(&self.old).len() != after.references(&new).len())
            .then(|| format!("it would clash with another `{}`", self.new_name))
    }
}

/// Errors that were there already do not stand in the way.
fn new_error(before: &Snapshot, after: &Snapshot) -> Option<String> {
    fn errors(snapshot: &Snapshot) -> impl Iterator<Item = ((&'static str, String), &Diagnostic)> {
        let errors = snapshot.diagnostics.iter().filter(|each| each.severity() == Severity::Error);
        errors.map(|error| {
            let place = error.span().and_then(|span| snapshot.place(span));
            (
                (
                    error.code(),
                    place.map(|place| format!(", at {}", place.describe())).unwrap_or_default(),
                ),
                error,
            )
        })
    }
    let known: BTreeSet<_> = errors(before).map(|(key, _)| key).collect();
    let ((_, place), error) = errors(after).find(|(key, _)| !known.contains(key))?;
    Some(format!("there would be an error{place}: {}", error.message()))
}

fn refuse<T>(reason: String) -> Result<T, Failure> {
    Err(Failure::Refused(reason))
}
