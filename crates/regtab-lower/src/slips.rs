//! Says how regtab's vocabulary is written, where TableGen can only say that it is not so.

use regtab_diagnostics::{Diagnostic, Sources, Span};

/// The classes that take several things as one argument, each with how it is written.
const GROUPING_CLASSES: [(&str, &str); 7] = [
    ("Concat", "the parts are one list, as in `Concat<[High, Low]>`"),
    ("Equation", "the parts are one list, as in `Equation<Whole, [High, Low]>`"),
    ("RegisterClass", "the members are one set, as in `RegisterClass<(add R0, R1)>`"),
    ("Select", "the cases are one list, as in `Select<Mode, [When<[0], A>, When<[1], B>]>`"),
    ("When", "the values are one list, as in `When<[0, 1], A>`"),
    ("Indexed", "the choices are one list, as in `Indexed<Bank, [A, B]>`"),
    ("OperandNumbering", "the numbers are one list, as in `OperandNumbering<[0, 2]>`"),
];

/// The error, with help if it has none and is a known slip.
pub(crate) fn explain(error: Diagnostic, sources: &Sources) -> Diagnostic {
    let Some(span) = error.span().filter(|_| error.help().is_none()) else { return error };
    let before = &sources.file(span.file()).text()[..span.range().start];
    let message = error.message();
    let help = match error.code() {
        "E0007" => slice_as_parent(span, sources),
        "E0105" if message.contains("has type `list<") || message.contains("has type `dag`") => {
            enclosing_class(before).and_then(grouping)
        }
        "E0109" if message.contains("` takes ") => message.split('`').nth(1).and_then(grouping),
        "E0111"
            if ["Register", "Alias", "Slice", "Concat"]
                .iter()
                .any(|class| message.contains(&format!("of type `{class}`"))) =>
        {
            Some("a part of a register is a `Slice<Whole, 7, 0>`".to_owned())
        }
        _ => None,
    };
    help.into_iter().fold(error, Diagnostic::with_help)
}

fn grouping(class: &str) -> Option<String> {
    GROUPING_CLASSES.iter().find(|entry| entry.0 == class).map(|entry| entry.1.to_owned())
}

/// The class among whose arguments the text ends.
fn enclosing_class(text: &str) -> Option<&str> {
    let mut depth = 0_usize;
    for (at, mark) in text.rmatch_indices(['<', '>', ';', '{']) {
        match mark {
            ">" => depth += 1,
            "<" if depth > 0 => depth -= 1,
            "<" => return Some(split_last_name(&text[..at]).1),
            _ => break,
        }
    }
    None
}

/// `def B : A[7:0]`, where the error is at the bracket, or `def B : A{7-0}`, where it is behind it.
fn slice_as_parent(span: Span, sources: &Sources) -> Option<String> {
    let (before, after) = sources.file(span.file()).text().split_at(span.range().start);
    let (before, bits) = match after.strip_prefix('[') {
        Some(after) => (before, after.split_once(']')?.0),
        None => (before.trim_end().strip_suffix('{')?, after.split_once('}')?.0),
    };
    let (head, whole) = split_last_name(before);
    let numbers = bits.split([':', '-', '.']).filter(|number| !number.is_empty());
    let numbers: Vec<u32> =
        numbers.map(|number| number.trim().parse().ok()).collect::<Option<_>>()?;
    let (hi, lo) = (numbers.iter().max()?, numbers.iter().min()?);
    (head.trim_end().ends_with(':') && !whole.is_empty() && numbers.len() <= 2)
        .then(|| format!("a part of a register is a `Slice<{whole}, {hi}, {lo}>`"))
}

fn split_last_name(text: &str) -> (&str, &str) {
    let text = text.trim_end();
    text.split_at(text.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || c == '_').len())
}
