//! `(sequence "R%u", first, last, step)`: defs named by a `printf` format.

use super::SetFault;
use crate::{Records, Value};

pub(super) fn defs<'a>(
    operands: &[Value<'a>],
    records: &'a Records,
) -> Result<Vec<Value<'a>>, SetFault> {
    let misuse = |takes| SetFault::Operands { operator: "sequence", takes };
    let (format, first, last, step) = match *operands {
        [format, Value::Int(first), Value::Int(last)] => (format, first, last, 1),
        [format, Value::Int(first), Value::Int(last), Value::Int(step)] => {
            (format, first, last, step)
        }
        _ => return Err(misuse("a format, a first and a last number, and perhaps a step")),
    };
    let format = format.as_str().and_then(Format::read);
    let format =
        format.ok_or_else(|| misuse("a format with one of `%u`, `%d`, `%x`, `%X` and `%o`"))?;
    let (Ok(first), Ok(last), true) = (u64::try_from(first), u64::try_from(last), step != 0) else {
        return Err(misuse("numbers that are not negative, and a step that is not 0"));
    };
    // The step counts towards the last number, so a negative one leads away at once.
    let count = match step {
        1.. => first.abs_diff(last) / step.unsigned_abs() + 1,
        _ => u64::from(first == last),
    };
    let count = if format.conversion.is_some() { count } else { count.min(1) };
    let def = |index: u64| {
        let offset = index * step.unsigned_abs();
        let name = format.name(if first <= last { first + offset } else { first - offset });
        records.def(&name).map(Value::Def).ok_or(SetFault::NoSuchDef(name))
    };
    (0..count).map(def).collect()
}

#[derive(Default)]
struct Format {
    before: String,
    /// The letter, and the least width with what fills it.
    conversion: Option<(char, usize, char)>,
    after: String,
}

impl Format {
    fn read(mut rest: &str) -> Option<Self> {
        const WIDEST: usize = 64;
        let mut format = Self::default();
        loop {
            let text =
                if format.conversion.is_some() { &mut format.after } else { &mut format.before };
            let Some((plain, directive)) = rest.split_once('%') else {
                text.push_str(rest);
                return Some(format);
            };
            text.push_str(plain);
            if let Some(after) = directive.strip_prefix('%') {
                text.push('%');
                rest = after;
                continue;
            }
            let (digits, letter) =
                directive.split_at(directive.find(|c: char| !c.is_ascii_digit())?);
            let width = if digits.is_empty() {
                0
            } else {
                digits.parse().ok().filter(|&width| width <= WIDEST)?
            };
            let fill = if digits.starts_with('0') { '0' } else { ' ' };
            rest = letter
                .strip_prefix(['u', 'd', 'i', 'x', 'X', 'o'])
                .filter(|_| format.conversion.is_none())?;
            format.conversion = Some((letter.chars().next()?, width, fill));
        }
    }

    fn name(&self, number: u64) -> String {
        let Some((letter, width, fill)) = self.conversion else { return self.before.clone() };
        let digits = match letter {
            'x' => format!("{number:x}"),
            'X' => format!("{number:X}"),
            'o' => format!("{number:o}"),
            _ => number.to_string(),
        };
        let padding: String =
            std::iter::repeat_n(fill, width.saturating_sub(digits.len())).collect();
        format!("{}{padding}{digits}{}", self.before, self.after)
    }
}
