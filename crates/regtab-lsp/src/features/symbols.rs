//! The symbols of a document, and of the workspace.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use gen_lsp_types::{
    BaseSymbolInformation, DocumentSymbol, DocumentSymbolResponse, Location, SymbolInformation,
    SymbolKind,
};

use super::{fit, one_line};
use crate::names::Names;
use crate::protocol::Client;
use crate::snapshot::Snapshot;
use crate::text::{Node, NodeKind, Text};
use crate::workspace::World;

const MAX_WORKSPACE_SYMBOLS: usize = 256;

pub(crate) fn in_document(world: &World, text: &Text, client: Client) -> DocumentSymbolResponse {
    if client.nests_symbols {
        return text.top_nodes().flat_map(tree).collect::<Vec<_>>().into();
    }
    let flat = text.nodes().filter_map(|node| {
        let container = node.ancestors().skip(1).find(|&outer| symbol_kind(outer).is_some());
        let location = world.editor.location(node.place());
        Some(information(&label(node), symbol_kind(node)?, location, container.map(label)))
    });
    flat.collect::<Vec<_>>().into()
}

/// What every file declares, and the defs that the open roots name by `defm` or by pasting.
pub(crate) fn in_workspace(
    world: &World,
    snapshots: &[Arc<Snapshot>],
    query: &str,
) -> Vec<SymbolInformation> {
    let mut paths: BTreeSet<&Path> = world.workspace.files().collect();
    paths.extend(snapshots.iter().flat_map(|snapshot| snapshot.texts().map(Text::path)));
    paths.extend(world.editor.buffers.keys().map(|path| &**path));
    let declared_at = |path| match world.editor.buffers.get(path) {
        Some(buffer) => buffer.text.declared(),
        None => world.disk.declared(path),
    };
    let files: Vec<_> = paths.into_iter().map(|path| (path, declared_at(path))).collect();
    let rank = |name: &str| Some((fit(query, name)?, name.len()));

    let mut found = Vec::new();
    for (path, declared) in &files {
        let matches = declared.iter().filter_map(|each| Some((rank(&each.name)?, each)));
        found.extend(matches.filter_map(|(rank, each)| {
            Some((rank, &*each.name, *path, each.range, kind_of(each.kind)?))
        }));
    }
    for snapshot in snapshots {
        let names = Names::new(snapshot, &world.editor);
        let all = snapshot.records().defs().filter(|def| !def.is_anonymous());
        let mut defs: Vec<_> = all.filter_map(|def| Some((rank(def.name())?, def))).collect();
        defs.sort_by_key(|&(rank, def)| (rank, def.name()));
        for (rank, def) in defs.into_iter().take(MAX_WORKSPACE_SYMBOLS) {
            let place = names.origins(def).into_iter().next();
            found
                .extend(place.map(|at| {
                    (rank, def.name(), at.text.path(), at.range(), SymbolKind::Constant)
                }));
        }
    }
    found.sort_by_key(|&(rank, name, path, range, _)| (rank, name, path, range));
    found.dedup();
    let best = found.into_iter().take(MAX_WORKSPACE_SYMBOLS);
    best.map(|(_, name, path, range, kind)| {
        information(name, kind, Location { uri: world.editor.uri(path), range }, None)
    })
    .collect()
}

pub(super) fn symbol_kind(node: Node<'_>) -> Option<SymbolKind> {
    let has_label = !node.name().extent.is_empty() || node.bases().next().is_some();
    kind_of(node.kind()).filter(|_| has_label)
}

fn kind_of(kind: NodeKind) -> Option<SymbolKind> {
    Some(match kind {
        NodeKind::Class => SymbolKind::Class,
        NodeKind::Multiclass => SymbolKind::Module,
        NodeKind::Def | NodeKind::Defm => SymbolKind::Constant,
        NodeKind::Defset => SymbolKind::Array,
        NodeKind::Deftype => SymbolKind::TypeParameter,
        NodeKind::Defvar => SymbolKind::Variable,
        NodeKind::Field => SymbolKind::Field,
        _ => return None,
    })
}

/// A record that has no name goes by its first parent.
pub(super) fn label(node: Node<'_>) -> String {
    match node.name().as_str() {
        "" => format!("{} : {}", node.anchor().as_str(), node.bases().next().unwrap_or_default()),
        name => one_line(name),
    }
}

/// A `let`, a `foreach` or an `if` is not a symbol, and what is in it takes its place.
fn tree(node: Node<'_>) -> Vec<DocumentSymbol> {
    let children: Vec<_> = node.children().flat_map(tree).collect();
    let Some(kind) = symbol_kind(node) else { return children };
    let detail = match node.ty() {
        "" => node.bases().collect::<Vec<_>>().join(", "),
        ty => one_line(ty),
    };
    #[expect(deprecated, reason = "the type has no default")]
    let symbol = DocumentSymbol {
        name: label(node),
        detail: Some(detail).filter(|detail| !detail.is_empty()),
        kind,
        tags: None,
        deprecated: None,
        range: node.place().range(),
        selection_range: node.anchor().range(),
        children: Some(children).filter(|children| !children.is_empty()),
    };
    vec![symbol]
}

fn information(
    name: &str,
    kind: SymbolKind,
    location: Location,
    container_name: Option<String>,
) -> SymbolInformation {
    let base = BaseSymbolInformation { name: name.to_owned(), kind, tags: None, container_name };
    #[expect(deprecated, reason = "the type has no default")]
    SymbolInformation { deprecated: None, location, base_symbol_information: base }
}
