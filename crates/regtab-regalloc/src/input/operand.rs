//! What an instruction can read, write and demand.

use std::fmt;

use regtab_core::{RegId, Table, UnitId};
use regtab_ssa::BlockId;

use super::{BitRange, VarId};

/// One thing that an instruction does or demands.
///
/// An instruction reads first and writes after, so an output may take the register of an input
/// that is not needed again.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operand {
    /// Reads an input.
    Read(Holder),
    /// Reads an input that no output may overwrite, such as an index in a destination. Only a
    /// write of the same variable, or of a part of it, still may.
    ReadLate(Holder),
    /// Writes an output.
    Write(Output),
    /// Gives a value a second name. Both are the same register, and nothing is written.
    Rename {
        /// The new name.
        to: Holder,
        /// The old name, which may still be used.
        from: Holder,
    },
    /// Renames one variable for each predecessor of the block. Instructions with φs hold nothing
    /// else, and stand first in a block other than the entry.
    Phi(VarId, Vec<(BlockId, VarId)>),
    /// The variable has this register.
    Fix(VarId, RegId),
    /// The variable has one of these registers.
    OneOf(VarId, Vec<RegId>),
    /// The variables have the same register, as in a two-address instruction.
    Equal(VarId, VarId),
    /// Destroys what the calling convention does not save, after the inputs are read.
    Call,
    /// Reads a variable from the convention's next place for an argument. In this and the next two,
    /// a named register stands for itself, and is then passed over.
    Argument(Holder),
    /// Writes a variable in the convention's next return register.
    Result(Output),
    /// Reads a variable: from the convention's next return register, if the function is exported.
    Return(Holder),
    /// Makes the call variadic: the arguments after this are those that `...` stands for.
    Variadic,
    /// The two should have the same register if they can, as the sides of a
    /// [copy](Operand::copy) should. This neither reads nor writes them.
    Prefer(Holder, Holder),
}

/// What holds a value: a variable, or a register that the program names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Holder {
    /// In the register of a variable.
    Variable(VarId),
    /// In a register that the program names itself, and which may be reserved. Variables keep out
    /// of those of its bits that are live.
    Register(RegId),
    /// In some bits of a variable, which then gets a register in which those are a register too.
    /// A write keeps the other bits, unless it is said to [extend](Output::extending) over them.
    /// The variable holds its whole register while any part of it is live.
    Part(VarId, BitRange),
}

/// A place that an instruction writes, and how.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Output {
    pub(crate) place: Holder,
    pub(crate) early: bool,
    pub(crate) reach: Reach,
}

/// How far a write goes beyond its register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Reach {
    extent: Extent,
    /// The bits of the register that are written, unless all are.
    part: Option<BitRange>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Extent {
    /// As far as the table says.
    Usual,
    /// Over the widest covering register that has no more bits than this.
    Bits(u32),
    /// Over the basis register, if one holds all of it.
    Basis,
}

impl Operand {
    /// Reads a variable or register.
    pub fn read(place: impl Into<Holder>) -> Self {
        Self::Read(place.into())
    }

    /// Writes a variable or register in the usual way. A register that nothing reads is a clobber.
    pub fn write(place: impl Into<Holder>) -> Self {
        Self::Write(Output::new(place))
    }

    /// The operands of a copy: a read, a write, and the wish that both have one register.
    pub fn copy(to: impl Into<Holder>, from: impl Into<Holder>) -> [Self; 3] {
        let (to, from) = (to.into(), from.into());
        [Self::Read(from), Self::write(to), Self::Prefer(to, from)]
    }

    /// Renames a variable or register.
    pub fn rename(to: impl Into<Holder>, from: impl Into<Holder>) -> Self {
        Self::Rename { to: to.into(), from: from.into() }
    }

    /// What it reads within its own block, so not the sources of a φ.
    #[inline]
    pub(crate) fn input(&self) -> Option<Holder> {
        match *self {
            Self::Read(place)
            | Self::ReadLate(place)
            | Self::Rename { from: place, .. }
            | Self::Argument(place)
            | Self::Return(place) => Some(place),
            _ => None,
        }
    }

    /// What it really writes, which renamings and φs do not.
    #[inline]
    pub(crate) fn output(&self) -> Option<Output> {
        match *self {
            Self::Write(output) | Self::Result(output) => Some(output),
            _ => None,
        }
    }

    /// What it gives a value to.
    #[inline]
    pub(crate) fn assigned(&self) -> Option<Holder> {
        match *self {
            Self::Rename { to, .. } => Some(to),
            Self::Phi(to, _) => Some(to.into()),
            _ => self.output().map(|output| output.place),
        }
    }

    /// Shows `visit` each variable that it mentions.
    pub(crate) fn visit_variables(&mut self, mut visit: impl FnMut(&mut VarId)) {
        let mut visit_place = |place: &mut Holder| {
            if let Holder::Variable(variable) | Holder::Part(variable, _) = place {
                visit(variable);
            }
        };
        match self {
            Self::Read(place)
            | Self::ReadLate(place)
            | Self::Argument(place)
            | Self::Return(place)
            | Self::Write(Output { place, .. })
            | Self::Result(Output { place, .. }) => visit_place(place),
            Self::Rename { to, from } | Self::Prefer(to, from) => {
                [to, from].into_iter().for_each(visit_place);
            }
            Self::Phi(to, sources) => {
                sources.iter_mut().map(|(_, from)| from).chain([to]).for_each(visit);
            }
            Self::Equal(a, b) => [a, b].into_iter().for_each(visit),
            Self::Fix(variable, _) | Self::OneOf(variable, _) => visit(variable),
            Self::Call | Self::Variadic => {}
        }
    }
}

impl Output {
    /// A write after the inputs are read, with the effect that the table gives its register.
    pub fn new(place: impl Into<Holder>) -> Self {
        let place = place.into();
        Self { place, early: false, reach: Reach { extent: Extent::Usual, part: place.bits() } }
    }

    /// Writes before the inputs are read, and so spares them all, except those that this
    /// instruction makes [equal](Operand::Equal) to it.
    #[must_use]
    pub const fn early_clobber(self) -> Self {
        Self { early: true, ..self }
    }

    /// Changes no bit outside the register, whatever the table says.
    #[must_use]
    pub const fn keeping(self) -> Self {
        self.extending(0)
    }

    /// Replaces the widest covering register of at most `bits` bits, whatever the table says: 256
    /// for a write to `xmm0` that clears the rest of `ymm0`.
    #[must_use]
    pub const fn extending(self, bits: u32) -> Self {
        Self { reach: Reach { extent: Extent::Bits(bits), ..self.reach }, ..self }
    }

    /// Replaces the basis register that the output lies in, whatever the table says.
    #[must_use]
    pub const fn extending_fully(self) -> Self {
        Self { reach: Reach { extent: Extent::Basis, ..self.reach }, ..self }
    }
}

impl Reach {
    /// A write with the effect that the table gives it, as that of a move or a load is.
    pub(crate) const USUAL: Self = Self { extent: Extent::Usual, part: None };
    /// A write that changes its own register alone.
    pub(crate) const OWN_BITS: Self = Self { extent: Extent::Bits(0), part: None };

    /// Whether the instruction says how far the write goes, rather than the table.
    pub(crate) fn is_stated(self) -> bool {
        self.extent != Extent::Usual
    }

    /// The register that a write to `register`, or to the part of it, changes as a whole.
    pub(crate) fn changed(self, table: &Table<'_>, register: RegId) -> RegId {
        let register =
            self.part.and_then(|bits| bits.register_in(table, register)).unwrap_or(register);
        match self.extent {
            Extent::Usual => table.written(register),
            Extent::Basis => (table.slices(register).map(|slice| slice.register))
                .find(|&basis| table.covers(basis, register))
                .unwrap_or(register),
            Extent::Bits(0) => register,
            Extent::Bits(bits) => (table.super_registers(register))
                .filter(|&outer| table.bits(outer) <= bits)
                .max_by_key(|&outer| table.bits(outer))
                .unwrap_or(register),
        }
    }

    /// The units that a write to `register` changes, some of them twice. The wider register need
    /// not have the conflicts of the narrower.
    pub(crate) fn units(self, table: &Table<'_>, register: RegId) -> impl Iterator<Item = UnitId> {
        table.units(register).chain(table.units(self.changed(table, register)))
    }
}

impl Holder {
    /// The variable, or that of which it is a part, unless it is a named register.
    #[must_use]
    #[inline]
    pub const fn variable(self) -> Option<VarId> {
        match self {
            Self::Variable(variable) | Self::Part(variable, _) => Some(variable),
            Self::Register(_) => None,
        }
    }

    /// The bits, if it is a part of a variable.
    #[must_use]
    #[inline]
    pub const fn bits(self) -> Option<BitRange> {
        match self {
            Self::Part(_, bits) => Some(bits),
            Self::Variable(_) | Self::Register(_) => None,
        }
    }

    /// The variable in place of its part.
    #[inline]
    pub(crate) fn whole(self) -> Self {
        self.variable().map_or(self, Self::Variable)
    }
}

impl fmt::Display for Holder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(variable) => variable.fmt(f),
            Self::Part(variable, bits) => write!(f, "{variable}{bits}"),
            Self::Register(register) => write!(f, "register {}", register.index()),
        }
    }
}

impl From<VarId> for Holder {
    #[inline]
    fn from(variable: VarId) -> Self {
        Self::Variable(variable)
    }
}

impl From<RegId> for Holder {
    #[inline]
    fn from(register: RegId) -> Self {
        Self::Register(register)
    }
}
