//! The code of a plan, as C.

use super::Emitter;
use super::text::field_name;
use crate::emit::expression::{Access, COUNTER, Dialect, Expression, Scope, block};
use crate::plan::code::{Assignment, Body, Int, Number, Steps, Width, ranges};
use crate::plan::layout::Field;

pub(super) struct C {
    pub(super) prefix: String,
}

impl Dialect for C {
    const LITERAL_SUFFIX: &str = "u";

    /// Narrower types would be promoted to a signed one.
    fn arithmetic(int: Int) -> Int {
        int.max(Int::U32)
    }

    fn cast(value: Expression, to: Int) -> Expression {
        Expression::operand(format!("({}){}", int_type(to), value.grouped()))
    }

    fn cast_to_index(value: Expression) -> Expression {
        Expression::operand(format!("(size_t){}", value.grouped()))
    }

    fn signed(value: Expression) -> Expression {
        Expression::operand(format!("(int64_t){}", value.grouped()))
    }

    fn field(field: &Field) -> String {
        format!("r->{}", field_name(&field.name))
    }

    fn value(width: Width) -> &'static str {
        if width.words() > 1 { "value.words" } else { "value" }
    }

    fn lookup_name(&self, position: usize) -> String {
        format!("{}_lookup_{position}", self.prefix)
    }
}

pub(super) fn int_type(int: Int) -> String {
    format!("uint{}_t", int.bits())
}

/// Whether `variable` is one of these ascending numbers.
pub(super) fn is_among(variable: &str, numbers: &[u64]) -> String {
    let test = |(first, last)| match first {
        _ if first == last => format!("{variable} == {first}u"),
        0 => format!("{variable} <= {last}u"),
        _ => format!("{variable} - {first}u <= {}u", last - first),
    };
    ranges(numbers).map(test).collect::<Vec<_>>().join(" || ")
}

impl Emitter<'_> {
    /// The least type that holds a value.
    pub(super) fn value_type(&self, width: Width) -> String {
        match width.words() {
            _ if width.is_bool() => "bool".to_owned(),
            1 => int_type(width.int()),
            words => format!("{}_u{}", self.prefix, words * 64),
        }
    }

    /// The statements of a function, or of a case. Those of a read return on every path.
    pub(super) fn body(&mut self, body: &Body, access: Access, scope: Scope<'_>) -> Vec<String> {
        let (key, arms) = match (body, access) {
            (Body::Steps(steps), Access::Get) => return self.read(steps, scope),
            (Body::Steps(steps), Access::Set) => return self.write(steps, scope),
            (Body::Call(reg), Access::Get) => {
                return vec![format!("return {}(r);", self.accessor("get", *reg))];
            }
            (Body::Call(reg), Access::Set) => {
                return vec![format!("{}(r, value);", self.accessor("set", *reg))];
            }
            (Body::Keyed(key, arms), _) => (key, arms),
        };
        // C would warn of a key that nothing reads, as that of a selector with one value.
        if let [only] = &arms[..]
            && !only.body.needs_key()
        {
            return self.body(&only.body, access, scope);
        }
        let (mut lines, mut variable) = (Vec::new(), "index".to_owned());
        if let Some(value) = self.printer.key(key) {
            // Each level has its own name, so that none shadows another.
            let depth = scope.key.strip_prefix("key").and_then(|depth| depth.parse().ok());
            variable = format!("key{}", depth.map_or(0, |depth: u32| depth + 1));
            let ty = if key.is_index { "size_t" } else { "uint64_t" };
            lines.push(format!("const {ty} {variable} = {value};"));
        }
        let scope = Scope { key: &variable, ..scope };
        if let [only] = &arms[..] {
            lines.extend(self.body(&only.body, access, scope));
            return lines;
        }
        lines.push(format!("switch ({variable}) {{"));
        for (position, arm) in arms.iter().enumerate() {
            let labels = if position + 1 == arms.len() {
                "default:".to_owned()
            } else {
                arm.keys.iter().map(|key| format!("case {key}u:")).collect::<Vec<_>>().join(" ")
            };
            let mut body = self.body(&arm.body, access, scope);
            body.extend((access == Access::Set).then(|| "break;".to_owned()));
            lines.extend(block(&labels, body));
        }
        lines.push("}".to_owned());
        lines
    }

    fn read(&mut self, steps: &Steps<Number>, scope: Scope<'_>) -> Vec<String> {
        if scope.value.words() == 1 {
            let result = self.printer.result(&steps.assignments[0], scope);
            let result =
                if scope.value.is_bool() { result.grouped() + " != 0" } else { result.to_string() };
            return vec![format!("return {result};")];
        }
        let mut lines = vec![format!("{} value;", self.value_type(scope.value))];
        lines.extend(steps.assignments.iter().map(|each| self.statement(each, scope)));
        lines.push("return value;".to_owned());
        lines
    }

    fn write(&mut self, steps: &Steps<Number>, scope: Scope<'_>) -> Vec<String> {
        let mut lines: Vec<_> =
            steps.assignments.iter().map(|each| self.statement(each, scope)).collect();
        lines.extend(
            steps.switches.iter().map(|switch| format!("{}_follow_{switch}(r);", self.prefix)),
        );
        lines
    }

    fn statement(&mut self, assignment: &Assignment<Number>, scope: Scope<'_>) -> String {
        let target = self.printer.target(assignment, scope);
        let once = format!("{target} = {};", self.printer.result(assignment, scope));
        match assignment.count {
            1 => once,
            count => format!("for (size_t {COUNTER} = 0; {COUNTER} < {count}; {COUNTER}++) {once}"),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_selector_with_one_value_gives_no_key() {
        let text = r#"
            include "regtab/machine.td"
            def Cpu : Target<"cpu">;
            def Mode : Register<2> { let Roles = [ConstantZero]; }
            def A : Register<8>;
            def B : Register<8>;
            def Banked : Indexed<Mode, [B]>;
            def Both : RegisterClass<(add A, Banked)>;"#;
        let target = regtab_lower::Reader::new().target_from_text("cpu.td", text).unwrap();
        let header = crate::CHeader::new().emit(&target).unwrap();
        assert!(header.contains("cpu_switch_banks") && !header.contains("key0"));
    }
}
