//! Warns of a call that seems to be indirect, since the name after `call` is only a label.

use regtab_diagnostics::Diagnostic;
use rustc_hash::FxHashSet;

use crate::code;
use crate::syntax::{Function, Statement, StatementKind};

/// A warning for each name after `call` that the function also declares, reads or writes.
///
/// A register's name is not enough: `call f` on the Z80 does not mean the flags.
pub(crate) fn taken_for_labels(function: &Function) -> impl Iterator<Item = Diagnostic> {
    let mut callees = function
        .body
        .iter()
        .filter_map(|statement| match &statement.kind {
            StatementKind::Call { callee, .. } => callee.as_ref(),
            _ => None,
        })
        .peekable();
    let mut values = FxHashSet::default();
    if callees.peek().is_some() {
        let declared = function.declarations().flat_map(|declaration| &declaration.names);
        let written = function.body.iter().flat_map(Statement::writes);
        let read = function.body.iter().flat_map(Statement::reads);
        values.extend(declared.chain(written).chain(read).map(|name| &*name.text));
    }
    callees.filter(move |callee| values.remove(&*callee.text)).map(|callee| {
        let message = format!("this call does not read `{}`", callee.text);
        Diagnostic::warning(code::CALLEE_IS_LABEL, message)
            .at(callee.span, "the name after `call` is only a label")
            .with_help("for an indirect call, put the address in a register that takes no argument, and list that last: `call (ARGUMENTS, REGISTER)`")
    })
}
