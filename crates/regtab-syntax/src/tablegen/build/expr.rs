//! Builds the syntax tree's values from pest's pairs.

use bumpalo::collections::Vec;

use super::{Builder, Node, Nodes, Payload, Rule, SyntaxError, kind, required};
use crate::tablegen::Operator;
use crate::tablegen::tree::{
    Argument, ClassRef, DagItem, Expr, ExprKind, Range, Suffix, SuffixKind,
};

impl<'a> Builder<'a, '_> {
    #[inline]
    pub(super) fn value(&mut self, node: Node<'_>) -> Expr<'a> {
        let (first, after) = (node.start(), node.end());
        // Most values are one token, and need no look at the pairs inside.
        if after == first + 1 {
            return Expr { kind: self.literal(first), span: self.tokens[first].span };
        }
        let mut parts = node.parts();
        let atom = self.atom(first, &mut parts);
        if parts.is_empty() && self.kinds[after - 1] != b'#' {
            return atom;
        }
        self.chain(atom, parts, first, after)
    }

    /// A value with its suffixes and what is pasted to it.
    #[inline(never)]
    fn chain(
        &mut self,
        mut value: Expr<'a>,
        parts: Nodes<'_>,
        first: usize,
        after: usize,
    ) -> Expr<'a> {
        let (mut suffixes, mut pasted) = (Vec::new_in(self.arena), Vec::new_in(self.arena));
        for part in parts {
            match part.rule() {
                Rule::pasted | Rule::name_pasted => pasted.push(self.value(part)),
                _ => suffixes.push(self.suffix(part)),
            }
        }
        if let Some(last) = suffixes.last() {
            let span = value.span.to(last.span);
            value = Expr {
                kind: ExprKind::Suffixed(self.arena.alloc(value), suffixes.into_bump_slice()),
                span,
            };
        }
        let trailing = self.tokens[after - 1].kind == b'#';
        if trailing || !pasted.is_empty() {
            pasted.insert(0, value);
            let kind = ExprKind::Paste { parts: pasted.into_bump_slice(), trailing };
            value = Expr { kind, span: self.span_between(first, after) };
        }
        value
    }

    pub(super) fn arguments(&mut self, node: Node<'_>) -> &'a [Argument<'a>] {
        let bare = |value| Argument { name: None, value };
        let arguments = self.items(node.start(), node.parts(), bare, |this, part| {
            if part.rule() == Rule::named_argument {
                let name = Some(&*this.arena.alloc(this.name(part.start() - 2)));
                Argument { name, value: this.value(required(part.parts().next())) }
            } else {
                bare(this.value(part))
            }
        });
        self.marks.extend(arguments.iter().map(|argument| &argument.value.span));
        arguments
    }

    pub(super) fn ranges(&mut self, node: Node<'_>) -> &'a [Range<'a>] {
        self.each(node.parts(), Self::range)
    }

    pub(super) fn range(&mut self, node: Node<'_>) -> Range<'a> {
        let after = node.end();
        let mut parts = node.parts();
        let first = required(parts.next());
        let last = match parts.next() {
            Some(last) => Some(self.value(last)),
            None if first.end() == after => None,
            // In `1-3` the dash was scanned as the sign of `-3`.
            None => {
                let (number, span) = (self.number(after - 1), self.tokens[after - 1].span);
                if number > 0 {
                    self.errors.push((span, SyntaxError::AdjacentNumber));
                }
                Some(Expr { kind: ExprKind::Int(number.wrapping_neg()), span })
            }
        };
        Range { first: self.value(first), last }
    }

    /// The value that starts at token `first`, taking its pair from `parts` if it has one.
    fn atom(&mut self, first: usize, parts: &mut Nodes<'_>) -> Expr<'a> {
        let token = self.tokens[first];
        match token.kind {
            kind::STRING => return self.adjacent_strings(first),
            kind::NAME if self.tokens[first + 1].kind == b'<' => {}
            b'[' | b'(' | b'{' | kind::OPERATOR | kind::COND | kind::SWITCH => {}
            _ => return Expr { kind: self.literal(first), span: token.span },
        }
        let node = required(parts.next());
        let span = self.span_between(first, node.end());
        let kind = match (token.kind, token.payload) {
            (kind::NAME, _) => {
                let (name, arguments) = (self.name(first), self.arguments(node));
                ExprKind::Instance(self.arena.alloc(ClassRef { name, arguments, span }))
            }
            (_, Payload::Operator(operator)) => self.operation(operator, node),
            (b'(', _) => self.dag(node),
            (b'{', _) => ExprKind::Bits(self.values(node.start(), node.parts())),
            _ => {
                let is_typed = self.tokens[node.end() - 1].kind == b'>';
                let mut parts = node.parts();
                let ty = is_typed.then(|| &*self.arena.alloc(self.ty(required(parts.pop()))));
                ExprKind::List(self.values(node.start(), parts), ty)
            }
        };
        Expr { kind, span }
    }

    #[inline]
    fn literal(&self, at: usize) -> ExprKind<'a> {
        let token = &self.tokens[at];
        match token.kind {
            kind::NAME => ExprKind::Name(self.symbol(at)),
            kind::INTEGER => ExprKind::Int(self.number(at)),
            kind::STRING => ExprKind::String(self.symbol(at)),
            kind::CODE => ExprKind::Code(self.symbol(at)),
            kind::TRUE => ExprKind::Int(1),
            kind::FALSE => ExprKind::Int(0),
            kind::BINARY => ExprKind::Binary {
                bits: self.number(at).cast_unsigned(),
                width: token.span.range().len() - "0b".len(),
            },
            _ => ExprKind::Unset,
        }
    }

    fn adjacent_strings(&mut self, first: usize) -> Expr<'a> {
        let count = self.tokens[first..].iter().take_while(|t| t.kind == kind::STRING).count();
        let mut symbol = self.symbol(first);
        if count > 1 {
            let pieces = (first..first + count).map(|at| self.symbols.get(self.symbol(at)));
            let joined = pieces.collect::<std::vec::Vec<_>>().concat();
            symbol = self.symbols.intern(&joined);
        }
        Expr { kind: ExprKind::String(symbol), span: self.span_between(first, first + count) }
    }

    fn operation(&mut self, operator: Operator, node: Node<'_>) -> ExprKind<'a> {
        let mut first = node.start();
        let mut parts = node.parts();
        let mut ty = None;
        if self.tokens[first].kind == b'<' {
            let token = self.tokens[first + 1];
            if token.kind == kind::CODE_TYPE {
                self.errors.push((token.span, SyntaxError::CodeInOperator));
            }
            let written = required(parts.next());
            (ty, first) = (Some(&*self.arena.alloc(self.ty(written))), written.end() + 1);
        }
        let operands = match node.rule() {
            Rule::operation => self.values(first + 1, parts),
            _ => self.each(parts, Self::value),
        };
        ExprKind::Operation(operator, ty, operands)
    }

    fn dag(&mut self, node: Node<'_>) -> ExprKind<'a> {
        let item = |this: &mut Self, part: Node<'_>| {
            let after = part.end();
            if part.rule() == Rule::name_alone {
                let value = Expr { kind: ExprKind::Unset, span: this.tokens[after - 1].span };
                return DagItem { value, name: Some(this.symbol(after - 1)) };
            }
            let name = (this.tokens[after].kind == b':').then(|| this.symbol(after + 1));
            DagItem { value: this.value(part), name }
        };
        ExprKind::Dag(self.each(node.parts(), item))
    }

    fn suffix(&mut self, node: Node<'_>) -> Suffix<'a> {
        let (first, after) = (node.start(), node.end());
        let kind = match node.rule() {
            Rule::field => SuffixKind::Field(self.name(first)),
            Rule::slice => {
                let ranges = self.ranges(node);
                let has_comma = ranges.len() > 1 || self.tokens[after - 2].kind == b',';
                SuffixKind::Slice { ranges, has_comma }
            }
            _ => SuffixKind::Bits(self.ranges(node)),
        };
        Suffix { kind, span: self.span_between(first - 1, after) }
    }

    fn values(&mut self, first: usize, parts: Nodes<'_>) -> &'a [Expr<'a>] {
        let values = self.items(first, parts, |name| name, Self::value);
        self.marks.extend(values.iter().step_by(2).map(|value| &value.span));
        values
    }

    /// The items between commas from token `first` on. A bare name among them has no pair.
    #[inline]
    fn items<T>(
        &mut self,
        first: usize,
        mut parts: Nodes<'_>,
        of_name: impl Fn(Expr<'a>) -> T,
        of_pair: impl Fn(&mut Self, Node<'_>) -> T,
    ) -> &'a [T] {
        let (kinds, mut at) = (self.kinds, first);
        let (mut count, mut counted) = (0, parts.clone());
        loop {
            at = match kinds[at] {
                kind::LAST_NAME => at + 1,
                _ if let Some(part) = counted.next() => part.end(),
                _ => break,
            };
            count += 1;
            if kinds[at] != b',' {
                break;
            }
            at += 1;
        }
        at = first;
        self.arena.alloc_slice_fill_with(count, |_| {
            if kinds[at] == kind::LAST_NAME {
                let name =
                    Expr { kind: ExprKind::Name(self.symbol(at)), span: self.tokens[at].span };
                at += 2;
                return of_name(name);
            }
            let part = required(parts.next());
            at = part.end() + 1;
            of_pair(self, part)
        })
    }
}
