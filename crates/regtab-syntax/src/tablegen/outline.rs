//! Pest's pairs in one flat list. Its own iterators count references and check text at each step,
//! which costs more than building the tree.

use pest::Token;
use pest::iterators::Pairs;
use regtab_index::narrow;

use super::grammar::Rule;

/// Each pair, followed by those inside it.
pub(super) struct Outline(Vec<Entry>);

#[derive(Clone, Copy)]
struct Entry {
    rule: Rule,
    start: u32,
    end: u32,
    /// How many entries it takes, itself included.
    extent: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Node<'a>(&'a [Entry]);

/// Nodes that follow one another.
#[derive(Clone)]
pub(super) struct Nodes<'a>(&'a [Entry]);

impl Outline {
    /// `known` gives the outline of each statement that was left out of pest's text, in turn.
    pub(super) fn new<'k>(
        pairs: Pairs<'_, Rule>,
        mut known: impl Iterator<Item = &'k Self>,
    ) -> Self {
        let tokens = pairs.tokens();
        let (mut entries, mut open) = (Vec::<Entry>::with_capacity(tokens.len()), Vec::new());
        // How many tokens have been left out so far.
        let mut shift = 0;
        for token in tokens {
            match token {
                Token::Start { rule: Rule::known, .. } => {}
                Token::End { rule: Rule::known, pos } => {
                    let Self(statement) = known.next().expect("each mark stands for a statement");
                    let first = narrow(pos.pos()) + shift - 1;
                    entries.extend(statement.iter().map(|&entry| Entry {
                        start: first + entry.start,
                        end: first + entry.end,
                        ..entry
                    }));
                    shift += statement[0].end - 1;
                }
                Token::Start { rule, pos } => {
                    open.push(entries.len());
                    entries.push(Entry {
                        rule,
                        start: narrow(pos.pos()) + shift,
                        end: 0,
                        extent: 0,
                    });
                }
                Token::End { pos, .. } => {
                    let index = open.pop().expect("pest closes only what it has opened");
                    entries[index].extent = narrow(entries.len() - index);
                    entries[index].end = narrow(pos.pos()) + shift;
                }
            }
        }
        Self(entries)
    }

    pub(super) fn nodes(&self) -> Nodes<'_> {
        Nodes(&self.0)
    }
}

impl<'a> Node<'a> {
    #[inline]
    pub(super) fn rule(self) -> Rule {
        self.0[0].rule
    }

    /// Its first token.
    #[inline]
    pub(super) fn start(self) -> usize {
        self.0[0].start as usize
    }

    /// The token after its last.
    #[inline]
    pub(super) fn end(self) -> usize {
        self.0[0].end as usize
    }

    #[inline]
    pub(super) fn parts(self) -> Nodes<'a> {
        Nodes(&self.0[1..])
    }
}

impl<'a> Nodes<'a> {
    #[inline]
    pub(super) fn next_if(&mut self, rule: Rule) -> Option<Node<'a>> {
        self.0.first().filter(|first| first.rule == rule)?;
        self.next()
    }

    /// Takes the last.
    pub(super) fn pop(&mut self) -> Option<Node<'a>> {
        let last = self.clone().last()?;
        self.0 = &self.0[..self.0.len() - last.0.len()];
        Some(last)
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(super) fn length(&self) -> usize {
        self.clone().count()
    }
}

impl<'a> Iterator for Nodes<'a> {
    type Item = Node<'a>;

    #[inline]
    fn next(&mut self) -> Option<Node<'a>> {
        let (node, rest) = self.0.split_at(self.0.first()?.extent as usize);
        self.0 = rest;
        Some(Node(node))
    }
}
