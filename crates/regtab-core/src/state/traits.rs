//! Comparing and printing states.

use core::fmt;
use core::hash::{Hash, Hasher};

use super::{Layout, State, scattered};
use crate::{Placement, RegId, Table};

impl<L, W: AsRef<[u64]>> PartialEq for State<L, W> {
    fn eq(&self, other: &Self) -> bool {
        self.words.as_ref() == other.words.as_ref()
    }
}

impl<L, W: AsRef<[u64]>> Eq for State<L, W> {}

impl<L, W: AsRef<[u64]>> Hash for State<L, W> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.words.as_ref().hash(hasher);
    }
}

/// Prints the basis registers that are not zero, as `State { rax: 0x0000000000000100, .. }`.
impl<L: Layout, W: AsRef<[u64]>> fmt::Debug for State<L, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let table = self.layout.table();
        let mut out = f.debug_struct("State");
        for reg in table.registers() {
            if table.is_basis(reg) && table.placement(reg) != Placement::Unknown {
                let value = Hex { table, words: self.words.as_ref(), reg };
                if value.words().any(|word| word != 0) {
                    out.field(table.name(reg), &value);
                }
            }
        }
        out.finish_non_exhaustive()
    }
}

/// A register's value at its full width, with an underscore between words.
struct Hex<'a> {
    table: &'a Table<'a>,
    words: &'a [u64],
    reg: RegId,
}

impl Hex<'_> {
    /// The value, most significant word first.
    fn words(&self) -> impl Iterator<Item = u64> {
        let count = self.table.bits(self.reg).div_ceil(64) as usize;
        (0..count).rev().map(|index| scattered::read(self.table, self.words, self.reg, index))
    }
}

impl fmt::Debug for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let top_digits = (self.table.bits(self.reg) as usize - 1) % 64 / 4 + 1;
        self.words().enumerate().try_for_each(|(index, word)| match index {
            0 => write!(f, "0x{word:0top_digits$x}"),
            _ => write!(f, "_{word:016x}"),
        })
    }
}
