//! The syntax tree. It records what was written, and knows nothing of what it means.
//!
//! It lies in an arena, since making and freeing its nodes one by one took a tenth of all time.

#![allow(missing_docs, reason = "the variants mirror the grammar, which documents them")]

use super::{Operator, Symbol};
use crate::Span;

#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

#[derive(Debug)]
pub struct Statement<'a> {
    pub kind: StatementKind<'a>,
    /// The keyword that starts it.
    pub keyword: Span,
}

#[derive(Debug)]
pub enum StatementKind<'a> {
    Def {
        name: Option<Expr<'a>>,
        parents: &'a [ClassRef<'a>],
        body: &'a [Item<'a>],
    },
    Defm {
        name: Option<Expr<'a>>,
        parents: &'a [ClassRef<'a>],
    },
    Class {
        head: Head<'a>,
        body: &'a [Item<'a>],
    },
    Multiclass {
        head: Head<'a>,
        body: Option<&'a [Statement<'a>]>,
    },
    Let {
        lets: &'a [Let<'a>],
        body: &'a [Statement<'a>],
        braced: bool,
    },
    Foreach {
        variable: Name,
        over: &'a [Range<'a>],
        braced: bool,
        body: &'a [Statement<'a>],
    },
    If {
        condition: Expr<'a>,
        then: &'a [Statement<'a>],
        otherwise: Option<&'a [Statement<'a>]>,
    },
    Defset {
        ty: Type<'a>,
        name: Name,
        body: &'a [Statement<'a>],
    },
    Deftype {
        name: Name,
        ty: Type<'a>,
    },
    Local(Local<'a>),
    /// Text with a syntax error, which only [recovery](super::Options::recover) hands over.
    ///
    /// It holds a skeleton of what was meant, to tell which names are lost: a name and a body, with
    /// no parameters or parents, and `?` for values. With none, any name may be lost.
    Broken(Option<&'a Statement<'a>>),
}

/// What a class or a multiclass says before its body.
#[derive(Debug)]
pub struct Head<'a> {
    pub name: Name,
    pub parameters: &'a [Declaration<'a>],
    pub parents: &'a [ClassRef<'a>],
}

/// What may stand both among statements and in a record's body.
#[derive(Debug)]
pub enum Local<'a> {
    Defvar { name: Name, value: Expr<'a> },
    Assert { condition: Expr<'a>, message: Expr<'a> },
    Dump { message: Expr<'a> },
}

#[derive(Debug)]
pub enum Item<'a> {
    Field(Declaration<'a>),
    Let(Let<'a>),
    Local(Local<'a>),
    /// As [`StatementKind::Broken`], with the field or variable that it would have declared.
    Broken(Option<Name>),
}

#[derive(Debug)]
pub struct Declaration<'a> {
    /// Marked `field`, which lets the value stay unresolved.
    pub is_field: bool,
    pub ty: Type<'a>,
    pub name: Name,
    pub value: Option<Expr<'a>>,
}

#[derive(Debug)]
pub struct Let<'a> {
    pub mode: LetMode,
    pub name: Name,
    pub bits: &'a [Range<'a>],
    pub value: Expr<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LetMode {
    Replace,
    Append,
    Prepend,
}

/// `Name` or `Name<arguments>`.
#[derive(Debug)]
pub struct ClassRef<'a> {
    pub name: Name,
    pub arguments: &'a [Argument<'a>],
    pub span: Span,
}

#[derive(Debug)]
pub struct Argument<'a> {
    pub name: Option<&'a Name>,
    pub value: Expr<'a>,
}

#[derive(Debug)]
pub struct Type<'a> {
    pub kind: TypeKind<'a>,
    pub span: Span,
}

#[derive(Debug)]
pub enum TypeKind<'a> {
    Bit,
    Bits(i64),
    Int,
    String,
    Dag,
    List(&'a Type<'a>),
    Named(Symbol),
}

#[derive(Debug)]
pub struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind<'a> {
    Unset,
    Int(i64),
    Binary {
        bits: u64,
        width: usize,
    },
    String(Symbol),
    Code(Symbol),
    Name(Symbol),
    Instance(&'a ClassRef<'a>),
    Bits(&'a [Expr<'a>]),
    List(&'a [Expr<'a>], Option<&'a Type<'a>>),
    /// The operator, then the arguments.
    Dag(&'a [DagItem<'a>]),
    /// The conditions and values of `!cond` and `!switch` alternate among the operands.
    Operation(Operator, Option<&'a Type<'a>>, &'a [Expr<'a>]),
    /// Chains are flat, so that their length never becomes depth.
    Suffixed(&'a Expr<'a>, &'a [Suffix<'a>]),
    Paste {
        parts: &'a [Expr<'a>],
        trailing: bool,
    },
}

#[derive(Debug)]
pub struct DagItem<'a> {
    pub value: Expr<'a>,
    pub name: Option<Symbol>,
}

#[derive(Debug)]
pub struct Suffix<'a> {
    pub kind: SuffixKind<'a>,
    pub span: Span,
}

#[derive(Debug)]
pub enum SuffixKind<'a> {
    Field(Name),
    Bits(&'a [Range<'a>]),
    /// With a comma, even one index gives a list.
    Slice {
        ranges: &'a [Range<'a>],
        has_comma: bool,
    },
}

/// `first`, `first...last` or `first-last`.
#[derive(Debug)]
pub struct Range<'a> {
    pub first: Expr<'a>,
    pub last: Option<Expr<'a>>,
}
