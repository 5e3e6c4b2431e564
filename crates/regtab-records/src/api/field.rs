//! One field of a record: its type, its value and how it got that.

use std::fmt;

use regtab_diagnostics::Span;

use crate::store::{self, FieldDecl, TypeId};
use crate::{Record, Records, Value};

/// A field of a [`Record`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Field<'a> {
    pub(crate) record: Record<'a>,
    pub(crate) slot: usize,
}

/// The type of a field. It displays as TableGen writes it.
#[derive(Clone, Copy)]
pub struct Type<'a> {
    pub(crate) records: &'a Records,
    pub(crate) id: TypeId,
}

/// What a [`Type`] is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum TypeKind<'a> {
    /// `bit`.
    Bit,
    /// `bits<n>`.
    Bits(usize),
    /// `int`.
    Int,
    /// `string` or `code`.
    String,
    /// `dag`.
    Dag,
    /// `list<element>`.
    List(Type<'a>),
    /// A def that derives from all of these classes.
    Record(Vec<Record<'a>>),
}

/// One declaration of a field, or one `let` of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assignment<'a> {
    /// How it is written.
    pub kind: AssignmentKind,
    /// Whether it leaves some of the old value: it sets some bits, or appends, or prepends.
    pub is_partial: bool,
    /// Where.
    pub span: Span,
    /// The class that it was applied to, unless that is the record itself.
    pub class: Option<Record<'a>>,
    /// The value as far as it was known there.
    pub value: Value<'a>,
}

/// The ways to give a field a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AssignmentKind {
    /// `int x = 1;`
    Declaration,
    /// `let x = 1;` in a body.
    Let,
    /// `let x = 1 in` around a record.
    OuterLet,
}

impl<'a> Field<'a> {
    /// Its name.
    #[must_use]
    pub fn name(self) -> &'a str {
        self.record.store().text(self.declaration().name)
    }

    /// Its type.
    #[must_use]
    pub fn ty(self) -> Type<'a> {
        Type { records: self.record.records, id: self.declaration().ty }
    }

    /// Its value.
    #[must_use]
    pub fn value(self) -> Value<'a> {
        Value::new(self.record.records, self.record.store().value(self.record.id, self.slot))
    }

    /// Whether it is declared with `field`, which lets its value stay unresolved.
    #[must_use]
    pub fn may_be_unresolved(self) -> bool {
        self.declaration().is_field
    }

    /// Every assignment to it in order, overridden ones too. There are none unless
    /// [`Loader::record_assignments`](crate::Loader::record_assignments) asked for them.
    #[must_use]
    pub fn assignments(self) -> Vec<Assignment<'a>> {
        let (records, store) = (self.record.records, self.record.store());
        let found = store
            .provenance
            .assignments(store.records[self.record.id].history, self.declaration().name);
        let assignment = |(assigned, class): (store::Assigned, Option<_>)| Assignment {
            kind: assigned.kind,
            is_partial: assigned.is_partial,
            span: assigned.span,
            class: class.map(|class| records.get(class)),
            value: Value::new(records, assigned.value),
        };
        found.into_iter().map(assignment).collect()
    }

    fn declaration(self) -> FieldDecl {
        self.record.store().fields(self.record.id)[self.slot]
    }
}

impl<'a> Type<'a> {
    /// What it is.
    #[must_use]
    pub fn kind(self) -> TypeKind<'a> {
        match self.records.store.ty(self.id) {
            store::Type::Bit => TypeKind::Bit,
            store::Type::Int => TypeKind::Int,
            store::Type::String => TypeKind::String,
            store::Type::Dag => TypeKind::Dag,
            &store::Type::Bits(width) => TypeKind::Bits(width),
            &store::Type::List(id) => TypeKind::List(Self { id, ..self }),
            store::Type::Record(classes) => {
                TypeKind::Record(classes.iter().map(|&id| self.records.get(id)).collect())
            }
        }
    }
}

impl fmt::Debug for Field<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} = {}", self.ty(), self.name(), self.value())
    }
}

impl fmt::Display for Type<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.records.store.type_text(self.id))
    }
}

impl fmt::Debug for Type<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
