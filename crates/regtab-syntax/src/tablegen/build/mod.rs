//! Builds the syntax tree's statements from pest's pairs.
//!
//! Only constructs have pairs. Names and literals are read from the tokens at or next to a pair's
//! position, where the grammar has already seen them.

mod expr;

use bumpalo::Bump;
use bumpalo::collections::Vec;

use super::error::SyntaxError;
use super::grammar::Rule;
use super::outline::{Node, Nodes, Outline};
use super::token::{Payload, Token, Tokens, kind};
use super::tree::{
    ClassRef, Declaration, Head, Item, Let, LetMode, Local, Name, Statement, StatementKind, Type,
    TypeKind,
};
use super::{Interner, Symbol};
use crate::Span;

pub(super) struct Built<'a> {
    pub(super) statements: Vec<'a, Statement<'a>>,
    /// For [`Batch::prefetch`](super::Batch::prefetch).
    pub(super) marks: std::vec::Vec<&'a Span>,
}

/// Builds the statements that were parsed from the token `first` on, and finds the errors that the grammar
/// cannot see.
pub(super) fn statements<'a>(
    outline: &Outline,
    tokens: &Tokens,
    first: usize,
    symbols: &mut Interner,
    arena: &'a Bump,
) -> (Built<'a>, std::vec::Vec<(Span, SyntaxError)>) {
    let (kinds, tokens) = (&tokens.kinds[first..], &tokens.all[first..]);
    let marks = std::vec::Vec::with_capacity(tokens.len() / 4);
    let mut builder = Builder { tokens, kinds, symbols, arena, errors: vec![], marks };
    let mut statements = Vec::with_capacity_in(outline.nodes().length(), arena);
    statements.extend(outline.nodes().map(|node| builder.statement(node)));
    (Built { statements, marks: builder.marks }, builder.errors)
}

struct Builder<'a, 't> {
    tokens: &'t [Token],
    kinds: &'t [u8],
    symbols: &'t mut Interner,
    arena: &'a Bump,
    errors: std::vec::Vec<(Span, SyntaxError)>,
    marks: std::vec::Vec<&'a Span>,
}

impl<'a> Builder<'a, '_> {
    fn statement(&mut self, node: Node<'_>) -> Statement<'a> {
        let (rule, start) = (node.rule(), node.start());
        let mut parts = node.parts();
        let kind = match rule {
            Rule::def | Rule::defm => {
                let name = parts.next_if(Rule::name_value).map(|name| self.value(name));
                let parents = self.each_while(&mut parts, Rule::class_ref, Self::class_ref);
                self.marks.extend(parents.first().map(|parent| &parent.span));
                if rule == Rule::def {
                    StatementKind::Def { name, parents, body: self.each(parts, Self::item) }
                } else {
                    StatementKind::Defm { name, parents }
                }
            }
            Rule::class => StatementKind::Class {
                head: self.head(start, &mut parts),
                body: self.each(parts, Self::item),
            },
            Rule::multiclass => StatementKind::Multiclass {
                head: self.head(start, &mut parts),
                body: parts.next().map(|block| self.scope(block)),
            },
            Rule::let_in => {
                let scope = required(parts.pop());
                let lets = self.each(parts, Self::let_item);
                let braced = scope.rule() == Rule::block;
                StatementKind::Let { lets, braced, body: self.scope(scope) }
            }
            Rule::foreach => {
                let over = required(parts.next());
                let braced = over.rule() == Rule::braced_ranges;
                let over = if braced {
                    self.ranges(over)
                } else {
                    std::slice::from_ref(self.arena.alloc(self.range(over)))
                };
                let body = self.scope(required(parts.next()));
                StatementKind::Foreach { variable: self.name(start), over, braced, body }
            }
            Rule::if_then => StatementKind::If {
                condition: self.value(required(parts.next())),
                then: self.scope(required(parts.next())),
                otherwise: parts.next().map(|scope| self.scope(scope)),
            },
            Rule::defset => {
                let ty = required(parts.next());
                let name = self.name(ty.end());
                let (ty, body) = (self.ty(ty), self.scope(required(parts.next())));
                StatementKind::Defset { ty, name, body }
            }
            Rule::deftype => StatementKind::Deftype {
                name: self.name(start),
                ty: self.ty(required(parts.next())),
            },
            Rule::broken => StatementKind::Broken(
                parts.next().map(|skeleton| &*self.arena.alloc(self.statement(skeleton))),
            ),
            _ => StatementKind::Local(self.local(rule, start, parts)),
        };
        Statement { kind, keyword: self.tokens[start - 1].span }
    }

    /// A block, or a statement that stands in place of one.
    fn scope(&mut self, node: Node<'_>) -> &'a [Statement<'a>] {
        if node.rule() == Rule::block {
            self.each(node.parts(), Self::statement)
        } else {
            std::slice::from_ref(self.arena.alloc(self.statement(node)))
        }
    }

    fn head(&mut self, start: usize, parts: &mut Nodes<'_>) -> Head<'a> {
        let parameters = self.each_while(parts, Rule::parameter, Self::declaration);
        let parents = self.each_while(parts, Rule::class_ref, Self::class_ref);
        Head { name: self.name(start), parameters, parents }
    }

    fn item(&mut self, node: Node<'_>) -> Item<'a> {
        match node.rule() {
            Rule::inner_let => Item::Let(self.let_item(node)),
            Rule::declaration => Item::Field(self.declaration(node)),
            Rule::broken_item => {
                let has_name = self.tokens[node.start()].kind == kind::NAME;
                Item::Broken(has_name.then(|| self.name(node.start())))
            }
            rule => Item::Local(self.local(rule, node.start(), node.parts())),
        }
    }

    fn local(&mut self, rule: Rule, start: usize, mut parts: Nodes<'_>) -> Local<'a> {
        let first = self.value(required(parts.next()));
        match parts.next() {
            Some(message) => Local::Assert { condition: first, message: self.value(message) },
            None if rule == Rule::dump => Local::Dump { message: first },
            None => Local::Defvar { name: self.name(start), value: first },
        }
    }

    fn declaration(&mut self, node: Node<'_>) -> Declaration<'a> {
        let is_field = self.tokens[node.start()].kind == kind::FIELD;
        let mut parts = node.parts();
        let ty = required(parts.next());
        let name = self.name(ty.end());
        Declaration { is_field, ty: self.ty(ty), name, value: parts.next().map(|v| self.value(v)) }
    }

    fn let_item(&mut self, node: Node<'_>) -> Let<'a> {
        let start = node.start();
        let mut name = self.name(start);
        let mut mode = LetMode::Replace;
        // `append` and `prepend` are not keywords: they are modes only before another name.
        if self.tokens[start + 1].kind == kind::NAME {
            match self.symbols.get(name.symbol) {
                b"append" => mode = LetMode::Append,
                b"prepend" => mode = LetMode::Prepend,
                other => {
                    let word = String::from_utf8_lossy(other).into_owned();
                    self.errors.push((name.span, SyntaxError::UnknownLetMode(word)));
                }
            }
            name = self.name(start + 1);
        }
        let mut parts = node.parts();
        let value = self.value(required(parts.pop()));
        Let {
            mode,
            name,
            bits: parts.next().map(|bits| self.ranges(bits)).unwrap_or_default(),
            value,
        }
    }

    fn class_ref(&mut self, node: Node<'_>) -> ClassRef<'a> {
        let (name, span) = (self.name(node.start()), self.span(node));
        let arguments = node.parts().next().map(|list| self.arguments(list));
        ClassRef { name, arguments: arguments.unwrap_or_default(), span }
    }

    fn ty(&mut self, node: Node<'_>) -> Type<'a> {
        let (start, span) = (node.start(), self.span(node));
        let kind = match self.tokens[start].kind {
            kind::BIT => TypeKind::Bit,
            kind::BITS => TypeKind::Bits(self.number(start + 2)),
            kind::INT => TypeKind::Int,
            kind::STRING_TYPE | kind::CODE_TYPE => TypeKind::String,
            kind::DAG => TypeKind::Dag,
            kind::LIST => TypeKind::List(self.arena.alloc(self.ty(required(node.parts().next())))),
            _ => TypeKind::Named(self.symbol(start)),
        };
        Type { kind, span }
    }

    #[inline]
    fn each<T>(
        &mut self,
        mut parts: Nodes<'_>,
        mut build: impl FnMut(&mut Self, Node<'_>) -> T,
    ) -> &'a [T] {
        self.arena.alloc_slice_fill_with(parts.length(), |_| build(self, required(parts.next())))
    }

    fn each_while<T>(
        &mut self,
        parts: &mut Nodes<'_>,
        rule: Rule,
        build: impl Fn(&mut Self, Node<'_>) -> T,
    ) -> &'a [T] {
        let count = parts.clone().take_while(|part| part.rule() == rule).count();
        self.arena.alloc_slice_fill_with(count, |_| build(self, required(parts.next())))
    }

    fn name(&self, token: usize) -> Name {
        Name { symbol: self.symbol(token), span: self.tokens[token].span }
    }

    fn symbol(&self, token: usize) -> Symbol {
        match self.tokens[token].payload {
            Payload::Text(symbol) => symbol,
            _ => unreachable!("the grammar has seen a word or a string here"),
        }
    }

    fn number(&self, token: usize) -> i64 {
        match self.tokens[token].payload {
            Payload::Number(number) => number.into(),
            Payload::WideNumber(bytes) if let Ok(bytes) = self.symbols.get(bytes).try_into() => {
                i64::from_le_bytes(bytes)
            }
            _ => unreachable!("the grammar has seen a number here"),
        }
    }

    fn span(&self, node: Node<'_>) -> Span {
        self.span_between(node.start(), node.end())
    }

    fn span_between(&self, start: usize, end: usize) -> Span {
        self.tokens[start].span.to(self.tokens[end - 1].span)
    }
}

fn required(part: Option<Node<'_>>) -> Node<'_> {
    part.expect("the grammar requires this part")
}
