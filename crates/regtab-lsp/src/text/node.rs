//! Walks a file's outline.

use std::iter::successors;

use regtab_index::narrow;

use super::outline::{NodeId, NodeKind, Row};
use super::{Extent, Text, TextPlace, Token, comments};

/// A statement, a parameter, or an item in a record's body.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    pub(crate) text: &'a Text,
    id: NodeId,
}

impl Text {
    /// Every node, each before its descendants.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        (0..narrow(self.outline().rows.len())).map(|index| self.node(NodeId(index)))
    }

    pub(crate) fn top_nodes(&self) -> impl Iterator<Item = Node<'_>> {
        self.siblings(NodeId(0), NodeId(narrow(self.outline().rows.len())))
    }

    /// The nodes that declare this name for all that follows, in any file.
    pub(crate) fn globals(&self, name: &str) -> impl Iterator<Item = Node<'_>> + use<'_> {
        self.outline().globals.get(name).into_iter().flatten().map(|&id| self.node(id))
    }

    /// The innermost node in which a word that starts at `offset` lies, other than as its first.
    pub(crate) fn node_around(&self, offset: u32) -> Option<Node<'_>> {
        let after = self.outline().rows.partition_point(|row| row.extent.start < offset);
        let last = self.node(NodeId(narrow(after.checked_sub(1)?)));
        last.ancestors().find(|node| offset <= node.row().reach)
    }

    /// The innermost node that holds the character at `offset`.
    pub(crate) fn node_at(&self, offset: u32) -> Option<Node<'_>> {
        self.node_around(offset + 1)
    }

    fn siblings(&self, first: NodeId, end: NodeId) -> impl Iterator<Item = Node<'_>> {
        let within = move |id: NodeId| (id.0 < end.0).then(|| self.node(id));
        successors(within(first), move |node| within(node.row().after))
    }

    fn node(&self, id: NodeId) -> Node<'_> {
        Node { text: self, id }
    }
}

impl<'a> Token<'a> {
    /// The `def` or `defm` in whose name it stands.
    pub(crate) fn record_named(self) -> Option<Node<'a>> {
        self.text.node_at(self.extent().start).filter(|node| {
            matches!(node.kind(), NodeKind::Def | NodeKind::Defm)
                && node.name().extent.covers(self.extent())
        })
    }
}

impl<'a> Node<'a> {
    pub(crate) fn kind(self) -> NodeKind {
        self.row().kind
    }

    pub(crate) fn place(self) -> TextPlace<'a> {
        self.text.place(self.row().extent)
    }

    /// Its name as written, which may be empty, or an expression such as `R#i`.
    pub(crate) fn name(self) -> TextPlace<'a> {
        self.text.place(self.row().name)
    }

    /// Its name, or its first word if it has none.
    pub(crate) fn anchor(self) -> TextPlace<'a> {
        if !self.row().name.is_empty() {
            return self.name();
        }
        let letters = self.place().as_str().bytes().take_while(u8::is_ascii_alphanumeric).count();
        let start = self.row().extent.start;
        self.text.place(Extent { start, end: start + narrow(letters) })
    }

    /// Whether its name is one word.
    pub(crate) fn has_plain_name(self) -> bool {
        let name = self.name().as_str();
        !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    }

    pub(crate) fn ty(self) -> &'a str {
        self.text.slice(self.row().ty)
    }

    /// What follows its `=`.
    pub(crate) fn value(self) -> TextPlace<'a> {
        self.text.place(self.row().value)
    }

    /// The classes or multiclasses that it names after its `:`.
    pub(crate) fn bases(self) -> impl DoubleEndedIterator<Item = &'a str> {
        self.row().bases.iter().map(move |&base| self.text.slice(base))
    }

    /// All before its body.
    pub(crate) fn head(self) -> &'a str {
        let Row { extent, opener, .. } = *self.row();
        let end = if opener.is_empty() { extent.end } else { opener.start };
        self.text.slice(Extent { end, ..extent }).trim_end().trim_end_matches(';')
    }

    pub(crate) fn has_body(self) -> bool {
        !self.row().opener.is_empty()
    }

    pub(crate) fn is_in_body(self, offset: u32) -> bool {
        self.has_body() && self.row().opener.end <= offset
    }

    pub(crate) fn parent(self) -> Option<Self> {
        self.row().parent.map(|id| self.text.node(id))
    }

    /// Itself, and then what encloses it.
    pub(crate) fn ancestors(self) -> impl Iterator<Item = Self> {
        successors(Some(self), |node| node.parent())
    }

    pub(crate) fn children(self) -> impl Iterator<Item = Self> {
        self.text.siblings(NodeId(self.id.0 + 1), self.row().after)
    }

    pub(crate) fn descendants(self) -> impl Iterator<Item = Self> {
        (self.id.0 + 1..self.row().after.0).map(move |index| self.text.node(NodeId(index)))
    }

    pub(crate) fn parameters(self) -> impl Iterator<Item = Self> {
        self.children().take_while(|child| child.kind() == NodeKind::Parameter)
    }

    /// Whether its name is known in other files.
    pub(crate) fn is_global(self) -> bool {
        self.text.globals(self.name().as_str()).any(|node| node.id == self.id)
    }

    /// The comments right above it, or else the one at the end of its line, as written.
    pub(crate) fn comment(self) -> Option<&'a str> {
        self.comment_above().or_else(|| self.comment_beside())
    }

    fn comment_above(self) -> Option<&'a str> {
        let Row { lead, extent, .. } = *self.row();
        let line_ends = |start, end| self.text.slice(Extent { start, end }).matches('\n').count();
        let before: Vec<_> = comments(self.text.place(Extent { start: lead, end: extent.start }))
            .map(|comment| comment.extent)
            .filter(|comment| lead == 0 || line_ends(lead, comment.start) > 0)
            .collect();
        let mut start = extent.start;
        for comment in before.iter().rev() {
            if line_ends(comment.end, start) > 1 {
                break;
            }
            start = comment.start;
        }
        if start < extent.start {
            return Some(self.text.slice(Extent { start, end: extent.start }).trim_end());
        }
        // The comment of `let ... in def X` stands above the `let`.
        let is_wrapper = |outer: &Self| {
            outer.kind() == NodeKind::OuterLet && outer.row().opener.end == self.row().lead
        };
        self.parent().filter(is_wrapper)?.comment_above()
    }

    fn comment_beside(self) -> Option<&'a str> {
        let rest = &self.text.as_str()[self.row().extent.end as usize..];
        let rest = rest.lines().next()?.trim_start_matches([' ', '\t', ',']).trim_end();
        rest.starts_with("//").then_some(rest)
    }

    fn row(self) -> &'a Row {
        &self.text.outline().rows[self.id.index()]
    }
}
