//! The names of registers, and lookup by name.

use core::cmp::Ordering;

use crate::v1::column;
use crate::{RegId, Table};

impl<'a> Table<'a> {
    /// The register's name, which is unique in the table.
    #[must_use]
    pub const fn name(&self, reg: RegId) -> &'a str {
        self.string(self.row(reg)[column::NAME])
    }

    /// The name of the record that defines the register.
    #[must_use]
    pub const fn def_name(&self, reg: RegId) -> &'a str {
        self.string(self.row(reg)[column::NAME] + 1)
    }

    /// The register's other names, such as those of an ABI.
    #[must_use]
    pub fn alt_names(
        &self,
        reg: RegId,
    ) -> impl ExactSizeIterator<Item = &'a str> + Clone + use<'a> {
        let (table, row) = (*self, self.row(reg));
        let first = row[column::NAME] + 2;
        (first..first + row[column::ALT_NAMES]).map(move |string| table.string(string))
    }

    /// The register with this name or other name, in any ASCII letter case.
    ///
    /// LLVM's descriptions give one assembly name to several registers. There a register's own
    /// name wins, in its exact case first, and then the earliest register.
    #[must_use]
    pub const fn register_named(&self, name: &str) -> Option<RegId> {
        let (mut low, mut high) = (0, self.by_name.len());
        while low < high {
            let middle = low.midpoint(high);
            if compare_folded(self.string(self.by_name[middle][0]), name).is_lt() {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        let mut found = None;
        while low < self.by_name.len() {
            let [string, reg] = self.by_name[low];
            if !self.string(string).eq_ignore_ascii_case(name) {
                break;
            }
            if same(self.name(RegId(reg)), name) {
                return Some(RegId(reg));
            }
            if found.is_none() {
                found = Some(RegId(reg));
            }
            low += 1;
        }
        found
    }

    /// The first of `rows` whose string is `name`: in its exact case, or else in any.
    pub(crate) const fn find_named<const N: usize>(
        &self,
        rows: &[[u32; N]],
        name: &str,
    ) -> Option<usize> {
        let (mut index, mut found) = (0, None);
        while index < rows.len() {
            let candidate = self.string(rows[index][0]);
            if same(candidate, name) {
                return Some(index);
            }
            if found.is_none() && candidate.eq_ignore_ascii_case(name) {
                found = Some(index);
            }
            index += 1;
        }
        found
    }
}

const fn compare_folded(a: &str, b: &str) -> Ordering {
    let (mut a, mut b) = (a.as_bytes(), b.as_bytes());
    loop {
        match (a, b) {
            ([], []) => return Ordering::Equal,
            ([], _) => return Ordering::Less,
            (_, []) => return Ordering::Greater,
            ([x, a_rest @ ..], [y, b_rest @ ..]) => {
                let (x, y) = (x.to_ascii_lowercase(), y.to_ascii_lowercase());
                if x != y {
                    return if x < y { Ordering::Less } else { Ordering::Greater };
                }
                (a, b) = (a_rest, b_rest);
            }
        }
    }
}

/// `a == b`, which is not const.
const fn same(a: &str, b: &str) -> bool {
    let (mut a, mut b) = (a.as_bytes(), b.as_bytes());
    while let ([x, a_rest @ ..], [y, b_rest @ ..]) = (a, b) {
        if *x != *y {
            return false;
        }
        (a, b) = (a_rest, b_rest);
    }
    a.is_empty() && b.is_empty()
}
