//! Finds the uses of a name, in every root that includes its declaration.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use gen_lsp_types::{
    DocumentHighlight, DocumentHighlightKind, Location, Position, Range, ReferenceParams,
};

use super::Context;
use crate::names::{Identity, Kind, Names, Symbol};
use crate::protocol::Failure;
use crate::snapshot::Snapshot;
use crate::text::Token;
use crate::workspace::RootFinder;

pub(crate) fn references(
    context: &Context<'_>,
    params: &ReferenceParams,
) -> Result<Vec<Location>, Failure> {
    let token = context.token_at(params.text_document_position_params.position);
    let symbols = token.map(|token| subjects(context, token)).unwrap_or_default();
    let identities: Vec<_> = symbols.iter().copied().map(Identity::of).collect();
    let mut found = BTreeMap::<PathBuf, BTreeSet<Range>>::new();
    in_each_root(context, &symbols, |names| {
        for identity in &identities {
            let written = names.references(identity).into_iter().map(Token::place);
            for place in written.chain(names.computed_references(identity)) {
                found.entry(place.text.path().to_owned()).or_default().insert(place.range());
            }
        }
    })?;
    for Symbol { place, .. } in symbols {
        let ranges = found.entry(place.text.path().to_owned()).or_default();
        if params.context.include_declaration {
            ranges.insert(place.range());
        } else {
            ranges.remove(&place.range());
        }
    }
    let locations = found.into_iter().flat_map(|(path, ranges)| {
        let uri = context.world.editor.uri(&path);
        ranges.into_iter().map(move |range| Location { uri: uri.clone(), range })
    });
    Ok(locations.collect())
}

pub(crate) fn highlights(context: &Context<'_>, position: Position) -> Vec<DocumentHighlight> {
    let Some(token) = context.token_at(position) else { return Vec::new() };
    let Some(&symbol) = context.names.symbols(token).first() else { return Vec::new() };
    let identity = Identity::of(symbol);
    let highlight = |token: Token<'_>| {
        let is_write = token.place().key() == symbol.place.key() || token.precedes("=");
        let kind =
            if is_write { DocumentHighlightKind::Write } else { DocumentHighlightKind::Read };
        DocumentHighlight { range: token.place().range(), kind: Some(kind) }
    };
    context.names.references_in(context.text, &identity).map(highlight).collect()
}

/// Visits the document's root, and then others that include the symbols' files, until each file
/// that mentions one of them has been seen. Only one other root is in memory at a time.
pub(super) fn in_each_root(
    context: &Context<'_>,
    symbols: &[Symbol<'_>],
    mut visit: impl FnMut(&Names<'_>),
) -> Result<(), Failure> {
    let world = context.world;
    visit(&context.names);
    let mut seen: BTreeSet<_> =
        context.snapshot.texts().map(|text| text.path().to_owned()).collect();
    let is_local = |symbol: &&Symbol<'_>| {
        symbol.kind == Kind::Variable && symbol.node().is_none_or(|node| !node.is_global())
    };
    let shared = || symbols.iter().filter(|symbol| !is_local(symbol));
    let mentions_one = |path: &Path| {
        world
            .text(path)
            .is_ok_and(|text| shared().any(|symbol| text.mentions(symbol.name).next().is_some()))
    };
    for file in shared().map(|symbol| symbol.place.text.path()).collect::<BTreeSet<_>>() {
        for closure in RootFinder::new(world, file).all() {
            let unseen: Vec<_> =
                closure.files.into_iter().filter(|path| seen.insert(path.clone())).collect();
            if unseen.iter().any(|path| mentions_one(path)) {
                let snapshot =
                    Snapshot::new(world, closure.root, context.cancel).ok_or(Failure::Cancelled)?;
                if snapshot.reads(file) {
                    visit(&Names::new(&snapshot, &world.editor));
                }
            }
        }
    }
    Ok(())
}

/// On the name of a `defm`, or on a pasted name, those are the defs that it makes.
fn subjects<'a>(context: &Context<'a>, token: Token<'a>) -> Vec<Symbol<'a>> {
    let (names, symbols) = (&context.names, context.names.symbols(token));
    let Some(node) = token.record_named().filter(|_| symbols.is_empty()) else { return symbols };
    let place = node.name();
    let made = names.made_by(node).into_iter();
    made.map(|def| Symbol { name: def.name(), kind: Kind::Def, place, definition: None }).collect()
}
