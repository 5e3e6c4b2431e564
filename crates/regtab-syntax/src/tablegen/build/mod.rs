//! Builds the syntax tree's statements from pest's pairs.
//!
//! Only constructs have pairs. Names and literals are read from the tokens at or next to a pair's
//! position, where the grammar has already seen them.

mod expr;

use pest::iterators::{Pair, Pairs};

use super::error::SyntaxError;
use super::grammar::Rule;
use super::token::{Payload, Token, Tokens, kind};
use super::tree::{
    ClassRef, Declaration, Head, Item, Let, LetMode, Local, Name, Statement, StatementKind, Type,
    TypeKind,
};
use super::{Interner, Symbol};
use crate::Span;

type Node<'a> = Pair<'a, Rule>;

/// Builds the statements that were parsed from `tokens[first..]`.
pub(super) fn statements(
    pairs: Pairs<'_, Rule>,
    tokens: &Tokens,
    first: usize,
    symbols: &mut Interner,
) -> Result<Vec<Statement>, (Span, SyntaxError)> {
    let mut builder = Builder { tokens: &tokens.all[first..], symbols, error: None };
    let statements = pairs.map(|pair| builder.statement(pair)).collect();
    builder.error.map_or(Ok(statements), Err)
}

struct Builder<'a> {
    tokens: &'a [Token],
    symbols: &'a mut Interner,
    /// The first fault that the grammar cannot see.
    error: Option<(Span, SyntaxError)>,
}

impl Builder<'_> {
    fn statement(&mut self, node: Node<'_>) -> Statement {
        let (rule, start) = (node.as_rule(), start(&node));
        let mut parts = node.into_inner();
        let kind = match rule {
            Rule::def | Rule::defm => {
                let (mut name, mut parents, mut body) = (None, Vec::new(), Vec::new());
                for part in parts {
                    match part.as_rule() {
                        Rule::name_value => name = Some(self.value(part)),
                        Rule::class_ref => parents.push(self.class_ref(part)),
                        _ => body.push(self.item(part)),
                    }
                }
                if rule == Rule::def {
                    StatementKind::Def { name, parents, body }
                } else {
                    StatementKind::Defm { name, parents }
                }
            }
            Rule::class => StatementKind::Class {
                head: self.head(start, &mut parts),
                body: parts.map(|part| self.item(part)).collect(),
            },
            Rule::multiclass => StatementKind::Multiclass {
                head: self.head(start, &mut parts),
                body: parts.next().map(|block| self.scope(block)),
            },
            Rule::let_in => {
                let scope = required(parts.next_back());
                let lets = parts.map(|part| self.let_item(part)).collect();
                let braced = scope.as_rule() == Rule::block;
                StatementKind::Let { lets, braced, body: self.scope(scope) }
            }
            Rule::foreach => {
                let over = required(parts.next());
                let braced = over.as_rule() == Rule::braced_ranges;
                let over = if braced { self.ranges(over) } else { vec![self.range(over)] };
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
                let name = self.name(end(&ty));
                let (ty, body) = (self.ty(ty), self.scope(required(parts.next())));
                StatementKind::Defset { ty, name, body }
            }
            Rule::deftype => StatementKind::Deftype {
                name: self.name(start),
                ty: self.ty(required(parts.next())),
            },
            _ => StatementKind::Local(self.local(rule, start, parts)),
        };
        Statement { kind, keyword: self.tokens[start - 1].span }
    }

    /// A block, or a statement that stands in place of one.
    fn scope(&mut self, node: Node<'_>) -> Vec<Statement> {
        if node.as_rule() == Rule::block {
            node.into_inner().map(|part| self.statement(part)).collect()
        } else {
            vec![self.statement(node)]
        }
    }

    fn head(&mut self, start: usize, parts: &mut Pairs<'_, Rule>) -> Head {
        let mut head = Head { name: self.name(start), parameters: vec![], parents: vec![] };
        while let Some(part) = parts.peek() {
            match part.as_rule() {
                Rule::parameter => head.parameters.push(self.declaration(part)),
                Rule::class_ref => head.parents.push(self.class_ref(part)),
                _ => break,
            }
            parts.next();
        }
        head
    }

    fn item(&mut self, node: Node<'_>) -> Item {
        match node.as_rule() {
            Rule::inner_let => Item::Let(self.let_item(node)),
            Rule::declaration => Item::Field(self.declaration(node)),
            rule => Item::Local(self.local(rule, start(&node), node.into_inner())),
        }
    }

    fn local(&mut self, rule: Rule, start: usize, mut parts: Pairs<'_, Rule>) -> Local {
        let first = self.value(required(parts.next()));
        match parts.next() {
            Some(message) => Local::Assert { condition: first, message: self.value(message) },
            None if rule == Rule::dump => Local::Dump { message: first },
            None => Local::Defvar { name: self.name(start), value: first },
        }
    }

    fn declaration(&mut self, node: Node<'_>) -> Declaration {
        let is_field = self.tokens[start(&node)].kind == kind::FIELD;
        let mut parts = node.into_inner();
        let ty = required(parts.next());
        let name = self.name(end(&ty));
        Declaration { is_field, ty: self.ty(ty), name, value: parts.next().map(|v| self.value(v)) }
    }

    fn let_item(&mut self, node: Node<'_>) -> Let {
        let start = start(&node);
        let mut name = self.name(start);
        let mut mode = LetMode::Replace;
        // `append` and `prepend` are no keywords: they are modes only before another name.
        if self.tokens[start + 1].kind == kind::NAME {
            match self.symbols.get(name.symbol) {
                b"append" => mode = LetMode::Append,
                b"prepend" => mode = LetMode::Prepend,
                other => {
                    let word = String::from_utf8_lossy(other).into_owned();
                    self.error.get_or_insert((name.span, SyntaxError::UnknownLetMode(word)));
                }
            }
            name = self.name(start + 1);
        }
        let mut parts = node.into_inner();
        let value = self.value(required(parts.next_back()));
        Let {
            mode,
            name,
            bits: parts.next().map(|bits| self.ranges(bits)).unwrap_or_default(),
            value,
        }
    }

    fn class_ref(&mut self, node: Node<'_>) -> ClassRef {
        let (name, span) = (self.name(start(&node)), self.span(&node));
        let arguments = node.into_inner().next().map(|list| self.arguments(list));
        ClassRef { name, arguments: arguments.unwrap_or_default(), span }
    }

    fn ty(&mut self, node: Node<'_>) -> Type {
        let (start, span) = (start(&node), self.span(&node));
        let kind = match self.tokens[start].kind {
            kind::BIT => TypeKind::Bit,
            kind::BITS => TypeKind::Bits(self.number(start + 2)),
            kind::INT => TypeKind::Int,
            kind::STRING_TYPE | kind::CODE_TYPE => TypeKind::String,
            kind::DAG => TypeKind::Dag,
            kind::LIST => TypeKind::List(Box::new(self.ty(required(node.into_inner().next())))),
            _ => TypeKind::Named(self.symbol(start)),
        };
        Type { kind, span }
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
            Payload::Number(number) => number,
            _ => unreachable!("the grammar has seen a number here"),
        }
    }

    fn span(&self, node: &Node<'_>) -> Span {
        self.span_between(start(node), end(node))
    }

    fn span_between(&self, start: usize, end: usize) -> Span {
        self.tokens[start].span.to(self.tokens[end - 1].span)
    }
}

fn start(node: &Node<'_>) -> usize {
    node.as_span().start()
}

fn end(node: &Node<'_>) -> usize {
    node.as_span().end()
}

fn required(part: Option<Node<'_>>) -> Node<'_> {
    part.expect("the grammar requires this part")
}
