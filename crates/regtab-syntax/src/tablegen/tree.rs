//! The syntax tree. It records what was written, and knows nothing of what it means.

#![allow(missing_docs, reason = "the variants mirror the grammar, which documents them")]

use super::{Operator, Symbol};
use crate::Span;

#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    /// The keyword that starts it.
    pub keyword: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Def { name: Option<Expr>, parents: Vec<ClassRef>, body: Vec<Item> },
    Defm { name: Option<Expr>, parents: Vec<ClassRef> },
    Class { head: Head, body: Vec<Item> },
    Multiclass { head: Head, body: Option<Vec<Statement>> },
    Let { lets: Vec<Let>, body: Vec<Statement>, braced: bool },
    Foreach { variable: Name, over: Vec<Range>, braced: bool, body: Vec<Statement> },
    If { condition: Expr, then: Vec<Statement>, otherwise: Option<Vec<Statement>> },
    Defset { ty: Type, name: Name, body: Vec<Statement> },
    Deftype { name: Name, ty: Type },
    Local(Local),
}

/// What a class or a multiclass says before its body.
#[derive(Debug)]
pub struct Head {
    pub name: Name,
    pub parameters: Vec<Declaration>,
    pub parents: Vec<ClassRef>,
}

/// What may stand both among statements and in a record's body.
#[derive(Debug)]
pub enum Local {
    Defvar { name: Name, value: Expr },
    Assert { condition: Expr, message: Expr },
    Dump { message: Expr },
}

#[derive(Debug)]
pub enum Item {
    Field(Declaration),
    Let(Let),
    Local(Local),
}

#[derive(Debug)]
pub struct Declaration {
    /// Marked `field`, which lets the value stay unresolved.
    pub is_field: bool,
    pub ty: Type,
    pub name: Name,
    pub value: Option<Expr>,
}

#[derive(Debug)]
pub struct Let {
    pub mode: LetMode,
    pub name: Name,
    pub bits: Vec<Range>,
    pub value: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LetMode {
    Replace,
    Append,
    Prepend,
}

/// `Name` or `Name<arguments>`.
#[derive(Debug)]
pub struct ClassRef {
    pub name: Name,
    pub arguments: Vec<Argument>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Argument {
    pub name: Option<Name>,
    pub value: Expr,
}

#[derive(Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum TypeKind {
    Bit,
    Bits(i64),
    Int,
    String,
    Dag,
    List(Box<Type>),
    Named(Symbol),
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Unset,
    Int(i64),
    Binary {
        bits: u64,
        width: usize,
    },
    String(Symbol),
    Code(Symbol),
    Name(Symbol),
    Instance(Box<ClassRef>),
    Bits(Box<[Expr]>),
    List(Box<[Expr]>, Option<Box<Type>>),
    /// The operator, then the arguments.
    Dag(Box<[DagItem]>),
    /// The conditions and values of `!cond` and `!switch` alternate among the operands.
    Operation(Operator, Option<Box<Type>>, Box<[Expr]>),
    /// Chains are flat, so that their length never becomes depth.
    Suffixed(Box<Expr>, Box<[Suffix]>),
    Paste {
        parts: Box<[Expr]>,
        trailing: bool,
    },
}

#[derive(Debug)]
pub struct DagItem {
    pub value: Expr,
    pub name: Option<Symbol>,
}

#[derive(Debug)]
pub struct Suffix {
    pub kind: SuffixKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum SuffixKind {
    Field(Name),
    Bits(Vec<Range>),
    /// With a comma, even one index gives a list.
    Slice {
        ranges: Vec<Range>,
        has_comma: bool,
    },
}

/// `first`, `first...last` or `first-last`.
#[derive(Debug)]
pub struct Range {
    pub first: Expr,
    pub last: Option<Expr>,
}
