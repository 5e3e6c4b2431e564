//! The code of a plan, as Rust.

use crate::emit::expression::{
    Access, COUNTER, Dialect, Expression, Printer, Scope, block, indented,
};
use crate::ident::escape;
use crate::plan::code::{Assignment, Body, Int, Number, Steps, Width, ranges};
use crate::plan::layout::Field;

pub(super) struct Rust;

impl Dialect for Rust {
    const LITERAL_SUFFIX: &str = "";

    fn arithmetic(int: Int) -> Int {
        int
    }

    fn cast(value: Expression, to: Int) -> Expression {
        Expression::compound(format!("{} as u{}", value.grouped(), to.bits()))
    }

    fn cast_to_index(value: Expression) -> Expression {
        Expression::compound(format!("{} as usize", value.grouped()))
    }

    fn signed(value: Expression) -> Expression {
        Expression::compound(format!("{} as i64", value.grouped()))
    }

    fn field(field: &Field) -> String {
        format!("self.{}", escape(&field.name))
    }

    fn value(width: Width) -> &'static str {
        if width.words() == 2 { "file_v1::split(value)" } else { "value" }
    }

    fn lookup_name(&self, position: usize) -> String {
        format!("LOOKUP_{position}")
    }
}

/// The least type that holds a value.
pub(super) fn value_type(width: Width) -> String {
    match width.words() {
        _ if width.is_bool() => "bool".to_owned(),
        1 => format!("u{}", width.int().bits()),
        2 => "u128".to_owned(),
        words => format!("[u64; {words}]"),
    }
}

/// A pattern that matches these ascending numbers.
pub(super) fn pattern(numbers: &[u64]) -> String {
    let range = |(first, last)| {
        if first == last { format!("{first}") } else { format!("{first}..={last}") }
    };
    ranges(numbers).map(range).collect::<Vec<_>>().join(" | ")
}

impl super::Emitter<'_> {
    /// The lines of a function's body, or of an arm.
    pub(super) fn body(&mut self, body: &Body, access: Access, scope: Scope<'_>) -> Vec<String> {
        let (key, arms) = match (body, access) {
            (Body::Steps(steps), Access::Get) => return read(&mut self.printer, steps, scope),
            (Body::Steps(steps), Access::Set) => return write(&mut self.printer, steps, scope),
            (Body::Call(reg), Access::Get) => return vec![format!("self.{}()", self.getter(*reg))],
            (Body::Call(reg), Access::Set) => {
                return vec![format!("self.{}(value);", self.setter(*reg))];
            }
            (Body::Keyed(key, arms), _) => (key, arms),
        };
        let mut lines =
            Vec::from_iter(self.printer.key(key).map(|key| format!("let key = {key};")));
        let scope = Scope { key: if lines.is_empty() { "index" } else { "key" }, ..scope };
        if let [only] = &arms[..] {
            lines.extend(self.body(&only.body, access, scope));
            return lines;
        }
        lines.push(format!("match {} {{", scope.key));
        for (position, arm) in arms.iter().enumerate() {
            let keys = if position + 1 == arms.len() { "_".to_owned() } else { pattern(&arm.keys) };
            let body = self.body(&arm.body, access, scope);
            lines.extend(indented(block(&format!("{keys} =>"), body)));
        }
        lines.push("}".to_owned());
        lines
    }
}

fn read(printer: &mut Printer<'_, Rust>, steps: &Steps<Number>, scope: Scope<'_>) -> Vec<String> {
    let words = scope.value.words();
    if words > 2 {
        let mut lines = vec![format!("let mut value = [0; {words}];")];
        lines.extend(steps.assignments.iter().map(|each| statement(printer, each, scope)));
        lines.push("value".to_owned());
        return lines;
    }
    let mut results = steps.assignments.iter().map(|each| printer.result(each, scope));
    let low = results.next().expect("a read assigns every word");
    vec![match results.next() {
        Some(high) => format!("file_v1::join([{low}, {high}])"),
        None if scope.value.is_bool() => format!("{} != 0", low.grouped()),
        None => low.to_string(),
    }]
}

fn write(printer: &mut Printer<'_, Rust>, steps: &Steps<Number>, scope: Scope<'_>) -> Vec<String> {
    let assignments = steps.assignments.iter().map(|each| statement(printer, each, scope));
    let switches = steps.switches.iter().map(|switch| format!("self.__follow_{switch}();"));
    assignments.chain(switches).collect()
}

fn statement(
    printer: &mut Printer<'_, Rust>,
    assignment: &Assignment<Number>,
    scope: Scope<'_>,
) -> String {
    let once =
        format!("{} = {};", printer.target(assignment, scope), printer.result(assignment, scope));
    match assignment.count {
        1 => once,
        count => {
            format!("let mut {COUNTER} = 0; while {COUNTER} < {count} {{ {once} {COUNTER} += 1; }}")
        }
    }
}
