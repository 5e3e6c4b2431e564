//! A register file as text.

use core::fmt;

use super::stored;
use super::v1::RegisterFile;
use crate::v1::Register;

/// A value at its full width: a bit as a digit, and more in hexadecimal.
pub(super) struct Value<W> {
    pub(super) bits: u32,
    pub(super) words: W,
}

/// One register a line, with its flags behind it: `p  = 0x24  n=0 v=0 d=0 i=1 z=0 c=0`.
///
/// # Errors
/// Those of the formatter.
pub fn display<F: RegisterFile>(file: &F, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    /// One very long name should not push every value off the screen.
    const WIDEST: usize = 64;
    let longest = F::DUMP.iter().map(|&(reg, _)| name(reg).chars().count()).max();
    let width = longest.unwrap_or(0).min(WIDEST);
    for (line, &(reg, flags)) in F::DUMP.iter().enumerate() {
        let start = if line == 0 { "" } else { "\n" };
        write!(f, "{start}{:width$} = {}", name(reg), Value::of(file, reg))?;
        for (position, &flag) in flags.iter().enumerate() {
            let gap = if position == 0 { "  " } else { " " };
            write!(f, "{gap}{}={}", name(flag), Value::of(file, flag))?;
        }
    }
    Ok(())
}

/// The stored registers, as the fields of a struct called `name`.
///
/// # Errors
/// Those of the formatter.
pub fn debug<F: RegisterFile>(file: &F, name: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut out = f.debug_struct(name);
    for reg in stored::<F::Reg>() {
        out.field(self::name(reg), &format_args!("{}", Value::of(file, reg)));
    }
    out.finish()
}

pub(super) fn name<R: Register>(reg: R) -> &'static str {
    R::TABLE.name(reg.to_id())
}

impl<W> Value<W> {
    pub(super) fn of<F: RegisterFile<Words = W>>(file: &F, reg: F::Reg) -> Self {
        Self { bits: F::Reg::TABLE.bits(reg.to_id()), words: file.words(reg) }
    }
}

impl<W: AsRef<[u64]>> fmt::Display for Value<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (top, words) = (self.bits as usize - 1, self.words.as_ref());
        if top == 0 {
            return write!(f, "{}", words[0]);
        }
        write!(f, "0x{:0digits$x}", words[top / 64], digits = top % 64 / 4 + 1)?;
        words[..top / 64].iter().rev().try_for_each(|word| write!(f, "{word:016x}"))
    }
}
