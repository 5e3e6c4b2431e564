//! Bounds on what one description may cost.

use std::fmt;

/// Something that a description can ask too much of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// How deeply brackets, statements, includes and values nest.
    Nesting,
    /// How many `Class<...>` values are being instantiated, one inside another.
    Depth,
    /// The size of one value: its elements at every level, plus the bytes of its strings.
    ValueSize,
    /// How many records exist, counting classes and the defs inside multiclasses.
    Records,
    /// The total of iterations of `foreach`, `!foreach`, `!filter`, `!sort` and `!foldl`.
    Iterations,
    /// The total of evaluation steps.
    Steps,
    /// The bytes that records and values occupy.
    Memory,
    /// The bytes of all includes, counting a file each time it is included.
    Input,
}

/// A value for each [`Limit`]. The defaults are far above what LLVM's targets need.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Limits([u64; Limit::ALL.len()]);

impl Limit {
    /// Every limit.
    pub const ALL: &'static [Self] = &[
        Self::Nesting,
        Self::Depth,
        Self::ValueSize,
        Self::Records,
        Self::Iterations,
        Self::Steps,
        Self::Memory,
        Self::Input,
    ];

    /// Its name in diagnostics and on the command line.
    #[must_use]
    pub const fn name(self) -> &'static str {
        match self {
            Self::Nesting => "nesting",
            Self::Depth => "depth",
            Self::ValueSize => "value-size",
            Self::Records => "records",
            Self::Iterations => "iterations",
            Self::Steps => "steps",
            Self::Memory => "memory",
            Self::Input => "input",
        }
    }

    /// The limit with this [`name`](Self::name).
    #[must_use]
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|limit| limit.name() == name)
    }

    const fn default_value(self) -> u64 {
        match self {
            Self::Nesting | Self::Depth => 5_000,
            Self::ValueSize => 125_000_000,
            Self::Records => 3_000_000,
            Self::Iterations => 5_000_000,
            Self::Steps => 170_000_000,
            Self::Memory => 1_200_000_000,
            Self::Input => 128_000_000,
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Limits {
    /// These limits, with one changed.
    #[must_use]
    pub fn with(mut self, limit: Limit, value: u64) -> Self {
        self.0[limit as usize] = value;
        self
    }

    /// The value of one limit.
    #[must_use]
    #[inline]
    pub fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self(std::array::from_fn(|index| Limit::ALL[index].default_value()))
    }
}
