//! The global names of a file, in a form that is small enough to keep for a whole workspace.

use std::sync::Arc;

use gen_lsp_types::Range;

use super::{Node, NodeKind, Text};

pub(crate) struct Declared {
    pub(crate) name: Box<str>,
    pub(crate) kind: NodeKind,
    pub(crate) range: Range,
}

impl Text {
    pub(crate) fn declared(&self) -> Arc<[Declared]> {
        let is_wanted = |node: &Node<'_>| {
            let is_top_defm = node.kind() == NodeKind::Defm
                && node.ancestors().all(|outer| outer.kind() != NodeKind::Multiclass);
            node.has_plain_name() && (node.is_global() || is_top_defm)
        };
        let declared = |node: Node<'_>| {
            let name = node.name();
            Declared { name: name.as_str().into(), kind: node.kind(), range: name.range() }
        };
        self.nodes().filter(is_wanted).map(declared).collect()
    }
}
