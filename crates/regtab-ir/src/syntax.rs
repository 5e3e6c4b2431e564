//! The syntax tree.
//!
//! A body is a flat list in source order, in which statements open and close the nested parts. So
//! no walk over it recurses, and a statement's index names it.

use regtab_core::WriteEffect;
use regtab_diagnostics::Span;

#[derive(Clone, Debug)]
pub(crate) struct Function {
    /// The word `export`, if it is there.
    pub(crate) export: Option<Span>,
    pub(crate) name: Name,
    pub(crate) parameters: Vec<Declaration>,
    /// The `where` clause after the parameters.
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) body: Vec<Statement>,
}

/// One occurrence of a word. Its span tells it from the others.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub(crate) text: Box<str>,
    pub(crate) span: Span,
}

/// `hi, lo: GR64`, or `x: VR128 as f32`
#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub(crate) names: Vec<Name>,
    pub(crate) class: Name,
    pub(crate) ty: Option<Name>,
}

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub(crate) kind: StatementKind,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum StatementKind {
    /// `var hi, lo: GR64`
    Var(Vec<Declaration>),
    /// `hi, lo = mul(a, b)`, or an operation alone. A destination is a name or memory.
    Assign { destinations: Vec<Expr>, value: Expr },
    /// `x = call f(a, b)`. The destinations and the callee's name may be left out. `named`
    /// arguments stand before `...`.
    Call {
        destinations: Vec<Expr>,
        callee: Option<Name>,
        arguments: Vec<Expr>,
        named: Option<usize>,
    },
    /// `to := from`
    Rename { to: Name, from: Name },
    /// `return a, b`
    Return(Vec<Expr>),
    /// `again:`
    Label(Name),
    /// `goto again`, or `if c goto again`
    Goto { condition: Option<Expr>, label: Name },
    /// `if c {`
    If(Expr),
    /// `} else if c {`
    ElseIf(Expr),
    /// `} else {`
    Else,
    /// `while c {`
    While(Expr),
    /// `do {`
    Do,
    /// `} while c`
    DoWhile(Expr),
    /// The `}` that ends an `if` or a `while`.
    End,
}

/// Operators mean nothing here, so they have no precedence. The parser bounds the depth.
#[derive(Clone, Debug)]
pub(crate) enum Expr {
    /// A register or a variable.
    Name(Name),
    /// As it is spelt.
    Number(Box<str>),
    /// `mul(a, b)`
    Operation { name: Name, arguments: Vec<Expr> },
    /// `Mem[es:bx + 4:word16]`, whose address is `es` and `bx + 4`.
    Memory { address: Vec<Expr>, width: Option<Box<str>> },
    /// `(a + b)`
    Group(Box<Expr>),
    /// `-~a`
    Prefixed { operators: Box<str>, operand: Box<Expr> },
    /// `a + b * c`
    Chain { first: Box<Expr>, rest: Vec<(Box<str>, Expr)> },
}

/// One item of a `where` clause.
#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    /// The first argument.
    pub(crate) subject: Name,
    pub(crate) kind: ConstraintKind,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum ConstraintKind {
    /// `fix(v, rax)`
    Fix(Name),
    /// `oneof(v, rax, rdx)`
    OneOf(Vec<Name>),
    /// `eq(v, w)`
    Eq(Name),
    /// `early_clobber(v)`. The subject is a destination.
    EarlyClobber,
    /// `assume(top, 3)`: the register has this value before the statement.
    Assume(u64),
    /// `keep(xmm0)` or `zero_extend(xmm0, ymm0)`: what this one write does. The subject is a
    /// destination. With no `covering`, the widest register around it is meant.
    OnWrite { effect: WriteEffect<()>, covering: Option<Name> },
}

impl Function {
    /// The parameters, and then what each `var` declares.
    pub(crate) fn declarations(&self) -> impl Iterator<Item = &Declaration> {
        self.parameters.iter().chain(self.body.iter().flat_map(|statement| match &statement.kind {
            StatementKind::Var(declarations) => declarations.as_slice(),
            _ => &[],
        }))
    }
}

impl Statement {
    /// Every name that it reads, in source order: the addresses of destinations come first.
    pub(crate) fn reads(&self) -> Vec<&Name> {
        let mut names = self.destination_addresses();
        if let StatementKind::Rename { from, .. } = &self.kind {
            names.push(from);
        }
        for operand in self.operands() {
            operand.collect_names(&mut names);
        }
        names
    }

    /// The names that it writes, in source order.
    pub(crate) fn writes(&self) -> impl Iterator<Item = &Name> {
        let renamed = match &self.kind {
            StatementKind::Rename { to, .. } => Some(to),
            _ => None,
        };
        renamed.into_iter().chain(self.destinations().iter().filter_map(Expr::as_name))
    }

    /// The names in the addresses of the memory that it writes.
    pub(crate) fn destination_addresses(&self) -> Vec<&Name> {
        let mut names = Vec::new();
        for memory in self.destinations().iter().filter(|place| place.as_name().is_none()) {
            memory.collect_names(&mut names);
        }
        names
    }

    /// The value, arguments, results or condition.
    pub(crate) fn operands(&self) -> &[Expr] {
        match &self.kind {
            StatementKind::Assign { value, .. }
            | StatementKind::Goto { condition: Some(value), .. }
            | StatementKind::If(value)
            | StatementKind::ElseIf(value)
            | StatementKind::While(value)
            | StatementKind::DoWhile(value) => std::slice::from_ref(value),
            StatementKind::Call { arguments: values, .. } | StatementKind::Return(values) => values,
            _ => &[],
        }
    }

    /// What stands before `=`.
    pub(crate) fn destinations(&self) -> &[Expr] {
        match &self.kind {
            StatementKind::Assign { destinations, .. }
            | StatementKind::Call { destinations, .. } => destinations,
            _ => &[],
        }
    }
}

impl Expr {
    /// The name, if it is nothing more.
    pub(crate) fn as_name(&self) -> Option<&Name> {
        match self {
            Self::Name(name) => Some(name),
            _ => None,
        }
    }

    /// The value, if it is nothing more than a whole number of up to 64 bits.
    pub(crate) fn as_integer(&self) -> Option<u64> {
        let Self::Number(text) = self else { return None };
        let (digits, radix) = digits_and_radix(text);
        u64::from_str_radix(&digits.replace('_', ""), radix).ok()
    }

    /// Adds the registers and variables in it, in source order.
    pub(crate) fn collect_names<'a>(&'a self, names: &mut Vec<&'a Name>) {
        match self {
            Self::Name(name) => names.push(name),
            Self::Number(_) => {}
            Self::Operation { arguments: parts, .. } | Self::Memory { address: parts, .. } => {
                for part in parts {
                    part.collect_names(names);
                }
            }
            Self::Group(operand) | Self::Prefixed { operand, .. } => operand.collect_names(names),
            Self::Chain { first, rest } => {
                first.collect_names(names);
                for (_, operand) in rest {
                    operand.collect_names(names);
                }
            }
        }
    }
}

/// The word of `v[7:0]`, and the digits of its highest and its lowest bit if it has any.
pub(crate) fn split_bits(name: &str) -> (&str, Option<[&str; 2]>) {
    match name.strip_suffix(']').and_then(|text| text.split_once('[')) {
        Some((stem, bits)) => (stem, Some(bits.split_once(':').unwrap_or((bits, bits)).into())),
        None => (name, None),
    }
}

pub(crate) fn digits_and_radix(number: &str) -> (&str, u32) {
    match number.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (digits, 16),
        Some(("0b" | "0B", digits)) => (digits, 2),
        _ => (number, 10),
    }
}
