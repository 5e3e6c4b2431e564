//! Follows the known values of selectors from block to block.

use regtab_core::RegId;
use regtab_ssa::{BlockId, Builder, ControlFlow};

use super::accesses::tell;
use super::places::Resolved;
use crate::blocks::Graph;
use crate::syntax::{Constraint, ConstraintKind, Function, Statement, StatementKind};

type Values = Vec<(RegId, u64)>;

/// By block, the values that hold on every path to it. It is empty if the target has no selector.
pub(super) fn at_block_starts(
    function: &Function,
    resolved: &Resolved<'_>,
    graph: &Graph,
) -> Vec<Values> {
    if resolved.table.selectors().len() == 0 {
        return Vec::new();
    }
    let mut starts: Vec<Option<Values>> = vec![None; graph.block_count()];
    starts[graph.entry().index()] = Some(stated(&function.constraints, resolved).collect());
    let mut pending = vec![graph.entry()];
    while let Some(block) = pending.pop() {
        let start = starts[block.index()].as_deref().unwrap_or_default();
        let end = at_end(start, function, resolved, graph, block);
        for next in graph.successors(block) {
            let before = starts[next.index()].as_ref().map(Vec::len);
            let common = starts[next.index()].get_or_insert_with(|| end.clone());
            common.retain(|value| end.contains(value));
            if before != Some(common.len()) {
                pending.push(next);
            }
        }
    }
    starts.into_iter().map(Option::unwrap_or_default).collect()
}

/// What the `assume`s of a `where` clause say.
pub(super) fn stated(
    constraints: &[Constraint],
    resolved: &Resolved<'_>,
) -> impl Iterator<Item = (RegId, u64)> {
    constraints.iter().filter_map(|Constraint { subject, kind, .. }| match *kind {
        ConstraintKind::Assume(value) => Some((resolved.register(subject)?, value)),
        _ => None,
    })
}

/// What `top = 3` says, of a register that has bits of a selector and takes the whole number.
pub(super) fn assigned(statement: &Statement, resolved: &Resolved<'_>) -> Option<(RegId, u64)> {
    let StatementKind::Assign { destinations, value } = &statement.kind else { return None };
    let [destination] = &destinations[..] else { return None };
    let (register, value) = (resolved.register(destination.as_name()?)?, value.as_integer()?);
    let table = resolved.table;
    let is_whole = !table.is_selected(register)
        && table.writable(register).is_none()
        && value.unbounded_shr(table.bits(register)) == 0;
    let selects = table.selectors().any(|selector| {
        selector.register().is_none_or(|selector| table.overlaps(selector, register))
    });
    (is_whole && selects).then_some((register, value))
}

/// A builder of its own knows best which values a block's writes and calls leave.
fn at_end(
    start: &[(RegId, u64)],
    function: &Function,
    resolved: &Resolved<'_>,
    graph: &Graph,
    block: BlockId,
) -> Values {
    let statements = &function.body[graph.blocks[block.index()].statements.clone()];
    let states_a_value = |statement: &Statement| {
        stated(&statement.constraints, resolved).next().or(assigned(statement, resolved)).is_some()
    };
    if start.is_empty() && !statements.iter().any(states_a_value) {
        return Vec::new();
    }
    let mut builder = Builder::new(resolved.table);
    let (entry, variable) = (builder.entry(), builder.add_variable(0));
    for &(register, value) in start {
        builder.assume(entry, register, value);
    }
    for statement in statements {
        let place = |name: &_| resolved.place(name, |_| variable.into());
        tell(&mut builder, entry, statement, resolved, place);
    }
    builder.assumptions(entry).to_vec()
}
