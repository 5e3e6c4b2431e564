//! The methods of a register file that its description decides.

use regtab_core::RegId;
use regtab_diagnostics::Diagnostic;
use regtab_lower::Item;

use super::Emitter;
use super::code::{pattern, value_type};
use crate::emit::expression::{Access, Scope, block};
use crate::emit::text::code;
use crate::ident::{Namespace, escape};
use crate::plan::code::{Body, Width};
use crate::plan::{ClassPlan, RegisterPlan, Switch};

/// The methods that a register file may have whatever its registers are called, and those of its
/// traits that a getter would hide. `eq` and `ne` are left to flags, since `==` does without them.
const MEMBERS: &[&str] = &[
    "clone",
    "default",
    "diff",
    "extent",
    "force",
    "force_words",
    "from",
    "from_bytes",
    "into",
    "read",
    "read_words",
    "switch_banks",
    "to_bytes",
    "to_string",
    "write",
    "write_words",
];

const GETTER: &str = "#[inline] #[must_use]";
const SETTER: &str = "#[inline]";

impl Emitter<'_> {
    pub(super) fn getter(&self, reg: RegId) -> String {
        method("", self.plan.register_stem(reg))
    }

    pub(super) fn setter(&self, reg: RegId) -> String {
        method("set_", self.plan.register_stem(reg))
    }

    /// An error for each register or class that wants the name of another's method.
    pub(super) fn collisions(&self) -> Vec<Diagnostic> {
        let registers = self.plan.registers.iter().map(|each| {
            let prefixes = &["", "set_", "force_"][..2 + usize::from(each.force.is_some())];
            (Item::Register(each.id), self.plan.register_stem(each.id), prefixes)
        });
        let classes = self.plan.classes.iter().map(|each| {
            let prefixes = &["", "set_", "checked_", "checked_set_"][..];
            (Item::Class(each.id), self.plan.class_stem(each.id), prefixes)
        });
        let mut namespace = Namespace::default();
        let claim = |(item, stem, prefixes): (Item, &str, &[&str])| {
            let declaration = self.target.declaration(item);
            let mut methods = prefixes.iter().map(|prefix| method(prefix, stem));
            methods
                .find_map(|ident| namespace.claim(&ident, &declaration.def, declaration.span).err())
        };
        registers.chain(classes).filter_map(claim).collect()
    }

    pub(super) fn register_accessors(&mut self, register: &RegisterPlan) -> Vec<String> {
        let &RegisterPlan { id, width, .. } = register;
        let (name, ty) = (code(self.target.table().name(id)), value_type(width));
        let mut lines = vec![format!("/// Reads {name}.")];
        let head = format!("{GETTER} pub const fn {}(&self) -> {ty}", self.getter(id));
        lines.extend(self.function(&head, None, &register.get, Access::Get, width));
        lines.push(format!("/// Writes {name}."));
        let head = |method: &str| format!("{SETTER} pub const fn {method}(&mut self, value: {ty})");
        lines.extend(self.function(
            &head(&self.setter(id)),
            None,
            &register.set,
            Access::Set,
            width,
        ));
        if let Some(force) = &register.force {
            lines.push(format!("/// Writes {name}, whatever the write masks say."));
            let head = head(&method("force_", self.plan.register_stem(id)));
            lines.extend(self.function(&head, None, force, Access::Set, width));
        }
        lines
    }

    pub(super) fn class_accessors(&mut self, class: &ClassPlan) -> Vec<String> {
        let (stem, ty) = (self.plan.class_stem(class.id), value_type(class.width));
        let [get, set, checked_get, checked_set] =
            ["", "set_", "checked_", "checked_set_"].map(|prefix| method(prefix, stem));
        let (numbers, count) = (class.numbers(), class.members.len());
        let (is_member, check) = if numbers.last() == Some(&(count as u64 - 1)) {
            (format!("index < {count}"), format!("let () = [(); {count}][index];"))
        } else {
            let is_member = format!("::core::matches!(index, {})", pattern(&numbers));
            (is_member.clone(), format!("if !{is_member} {{ file_v1::no_such_operand() }}"))
        };
        let name = code(self.target.table().class_name(class.id));
        let panics = format!("operand `index` of {name}. It panics if there is none.");

        let mut lines = vec![format!("/// Reads {panics}")];
        let head =
            format!("{GETTER} #[track_caller] pub const fn {get}(&self, index: usize) -> {ty}");
        lines.extend(self.function(&head, Some(&check), &class.get, Access::Get, class.width));
        lines.push(format!("/// Writes {panics}"));
        let head = format!(
            "{SETTER} #[track_caller] pub const fn {set}(&mut self, index: usize, value: {ty})"
        );
        lines.extend(self.function(&head, Some(&check), &class.set, Access::Set, class.width));
        lines.extend([
            format!("/// Reads operand `index` of {name}, if there is one."),
            format!("{GETTER} pub const fn {checked_get}(&self, index: usize) -> Option<{ty}> {{"),
            format!("    if {is_member} {{ Some(self.{get}(index)) }} else {{ None }}"),
            "}".to_owned(),
            format!("/// Writes operand `index` of {name}, or gives `None` if there is none."),
            format!("{GETTER} pub const fn {checked_set}(&mut self, index: usize, value: {ty}) -> Option<()> {{"),
            format!("    if {is_member} {{ self.{set}(index, value); Some(()) }} else {{ None }}"),
            "}".to_owned(),
        ]);
        lines
    }

    /// The methods that keep the live registers in step with their selectors.
    pub(super) fn switches(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        for (number, switch) in self.plan.switches.iter().enumerate() {
            let &Switch { width, ref wanted, ref loaded, ref store, ref load } = switch;
            let [wanted, loaded] = [wanted, loaded]
                .map(|value| self.printer.result(value, Scope { value: width, key: "" }).grouped());
            lines.extend([
                format!("#[inline] const fn __follow_{number}(&mut self) {{"),
                format!("    if {wanted} != {loaded} {{ self.__switch_{number}(); }}"),
                "}".to_owned(),
                format!("#[inline(never)] const fn __switch_{number}(&mut self) {{ self.__store_{number}(); self.__load_{number}(); }}"),
            ]);
            for (verb, body) in [("store", store), ("load", load)] {
                let head = format!("#[inline] const fn __{verb}_{number}(&mut self)");
                lines.extend(self.function(&head, None, body, Access::Set, width));
            }
        }
        if !lines.is_empty() {
            lines.push("/// Follows a selector that was changed through its [`extent`](Self::extent). Setters do so themselves.".to_owned());
            let calls =
                (0..self.plan.switches.len()).map(|number| format!("self.__follow_{number}();"));
            lines.extend(block("#[inline] pub const fn switch_banks(&mut self)", calls.collect()));
        }
        lines
    }

    fn function(
        &mut self,
        head: &str,
        check: Option<&String>,
        body: &Body,
        access: Access,
        value: Width,
    ) -> Vec<String> {
        let body = self.body(body, access, Scope { value, key: "" });
        block(head, check.cloned().into_iter().chain(body).collect())
    }
}

/// The name of a method. One that a keyword or a member has taken gets a `_` behind it.
pub(super) fn method(prefix: &str, stem: &str) -> String {
    let name = escape(&format!("{prefix}{stem}"));
    // Private methods start with two underscores, and end in a digit.
    if MEMBERS.contains(&name.as_str()) || name.starts_with("__") { name + "_" } else { name }
}
