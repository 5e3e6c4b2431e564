//! Looks for the copies that would mend a conflict, by making them and allocating again.

use regtab_core::{ClassId, RegId, Table};
use regtab_ssa::{BlockId, ControlFlow};

use crate::{
    Body, Cause, Conflict, Error, Function, InstId, Operand, Place, Site, Split, Step, VarId,
};

const MOST_CANDIDATES: usize = 10;
/// The trials together go through about this many instructions.
const MOST_INSTRUCTIONS: usize = 300_000;

/// Fills in the conflict's splits. `allocate` tries a changed function.
pub(crate) fn find(
    table: &Table<'_>,
    function: &impl Function,
    conflict: &mut Conflict,
    mut allocate: impl FnMut(&Body) -> Result<(), Error>,
) {
    let body = Body::copy_of(function);
    let mut candidates = Vec::new();
    // A copy just before a use is the least surprising, so later sites and inputs come first.
    let splits = conflict.steps.iter().rev().flat_map(|&step| splits_at(table, &body, step));
    for split in splits.take(4 * MOST_CANDIDATES) {
        let is_same = |other: &Split| (other.variable, other.site) == (split.variable, split.site);
        if !candidates.iter().any(is_same) {
            candidates.push(split);
        }
    }
    candidates.sort_by_key(|split| split.copies_out);
    candidates.truncate(MOST_CANDIDATES);

    let singles = candidates.iter().map(|&split| vec![split]);
    let pairs = candidates.iter().enumerate().flat_map(|(index, &second)| {
        candidates[..index].iter().map(move |&first| vec![first, second])
    });
    let size = function.instructions().count() + function.variable_count();
    for mut splits in singles.chain(pairs).take(3 + MOST_INSTRUCTIONS / size) {
        splits.sort_by_key(|split| split.site);
        let is_involved = |variable: &VarId| {
            variable.index() >= body.variable_count()
                || conflict.variables.binary_search(variable).is_ok()
        };
        match allocate(&with_splits(&body, &splits)) {
            Ok(()) => {
                (conflict.splits, conflict.is_only_fault) = (splits, true);
                return;
            }
            Err(Error::Impossible(next))
                if conflict.splits.is_empty() && !next.variables.iter().any(is_involved) =>
            {
                conflict.splits = splits;
            }
            Err(_) => {}
        }
    }
}

/// The ways to take the step's demand off its variables.
fn splits_at(table: &Table<'_>, body: &Body, step: Step) -> Vec<Split> {
    let own = |variable| (variable, body.class(variable));
    let wanted = match step.cause {
        Cause::Fixed(variable, register) | Cause::Passed(variable, register, _) => {
            vec![(variable, class_with(table, body.class(variable), register))]
        }
        Cause::OneOf(variable)
        | Cause::Written { live: Place::Variable(variable), early: true, .. } => {
            vec![own(variable)]
        }
        Cause::Equal(a, b) | Cause::Renamed { to: a, from: b } | Cause::Phi { to: a, from: b } => {
            vec![(b, body.class(a)), (a, body.class(b))]
        }
        _ => vec![],
    };
    let split = |(variable, class): (VarId, ClassId)| {
        let operands = step.site.instruction().map_or(&[][..], |at| body.operands_of(at));
        let copies_in = operands.iter().any(|operand| {
            operand.input() == Some(variable.into())
                || phi_edges(operand, variable).next().is_some()
        });
        let copies_out = operands.iter().any(|operand| operand.assigned() == Some(variable.into()));
        if let Some(at) = step.site.instruction().filter(|_| copies_in || copies_out) {
            return Some(Split {
                variable,
                class,
                site: Site::Instruction(at),
                copies_in,
                copies_out,
            });
        }
        let is_in_header = step
            .site
            .instruction()
            .is_none_or(|at| at.block() == body.entry() && at.index() < header(body));
        let site = Site::Declaration(variable);
        (is_in_header && body.parameters.contains(&variable)).then_some(Split {
            variable,
            class,
            site,
            copies_in: false,
            copies_out: true,
        })
    };
    wanted.into_iter().filter_map(split).collect()
}

/// `class` if it holds `register`, or else the largest that does.
fn class_with(table: &Table<'_>, class: ClassId, register: RegId) -> ClassId {
    let rank = |&other: &ClassId| (other == class, table.members(other).len());
    table.classes_of(register).rev().max_by_key(rank).unwrap_or(class)
}

/// How many instructions at the entry hold constraints alone, as those on parameters do.
fn header(body: &Body) -> usize {
    let is_constraint = |operand: &Operand| {
        matches!(operand, Operand::Fix(..) | Operand::OneOf(..) | Operand::Equal(..))
    };
    body.code[body.entry().index()]
        .iter()
        .take_while(|operands| operands.iter().all(is_constraint))
        .count()
}

/// The predecessors from which a φ takes `variable`.
fn phi_edges(operand: &Operand, variable: VarId) -> impl Iterator<Item = BlockId> {
    let sources = if let Operand::Phi(_, sources) = operand { sources.as_slice() } else { &[] };
    sources.iter().filter(move |source| source.1 == variable).map(|source| source.0)
}

fn with_splits(original: &Body, splits: &[Split]) -> Body {
    let mut body = original.clone();
    // Each copy: the point at which it goes, whether it belongs to what follows, and its ends.
    let mut copies = Vec::new();
    for &Split { variable, class, site, copies_in, copies_out } in splits {
        let stand_in = body.add_variable(class);
        let replace = |each: &mut VarId| *each = if *each == variable { stand_in } else { *each };
        let (block, changed) = if let Some(at) = site.instruction() {
            (at.block(), at.index()..at.index() + 1)
        } else {
            body.parameters.iter_mut().for_each(replace);
            (body.entry(), 0..header(original))
        };
        let code = &original.code[block.index()];
        let is_phi = |operands: &&Vec<Operand>| matches!(operands.first(), Some(Operand::Phi(..)));
        let phis = code.iter().take_while(is_phi).count();
        if copies_in && changed.start < phis {
            let edges = code[changed.start].iter().flat_map(|operand| phi_edges(operand, variable));
            let ends = edges.map(|before| InstId::new(before, original.instruction_count(before)));
            copies.extend(ends.map(|end| (end, true, stand_in, variable)));
        } else if copies_in {
            copies.push((InstId::new(block, changed.start), true, stand_in, variable));
        }
        if copies_out {
            copies.push((InstId::new(block, changed.end.max(phis)), false, variable, stand_in));
        }
        for operand in body.code[block.index()][changed].iter_mut().flatten() {
            operand.visit_variables(replace);
        }
    }
    copies.sort_unstable();
    for (at, _, to, from) in copies.into_iter().rev() {
        body.code[at.block().index()]
            .insert(at.index(), vec![Operand::write(to), Operand::read(from)]);
    }
    body
}
