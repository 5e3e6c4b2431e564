//! Prints the analysis behind an allocation: equality classes, φs and live ranges.

use regtab_regalloc::{Analysis, BlockId, ControlFlow, Function as _, InstId, Site, VarId};

use super::listing::{as_written, join, line};
use super::lowered::Lowered;

/// `line_ends` are the offsets of the file's line ends.
pub(super) fn print(
    lowered: &Lowered<'_>,
    analysis: &Analysis,
    line_ends: &[usize],
    out: &mut String,
) {
    line(out, format_args!("fn {}", lowered.function.name.text));
    for members in analysis.equality_classes() {
        let members = members
            .iter()
            .map(|&each| format!("{}: {}", lowered.name(each), lowered.class_name(each)));
        line(out, format_args!("  class {{{}}}", join(members)));
    }
    let phis = analysis.phis();
    for block in lowered.graph.blocks() {
        let first = phis.partition_point(|phi| phi.0 < block);
        let phis = phis[first..].iter().take_while(|phi| phi.0 == block).map(|phi| phi.1);
        BlockListing { lowered, analysis, line_ends, block }.print(phis, out);
    }
}

struct BlockListing<'a> {
    lowered: &'a Lowered<'a>,
    analysis: &'a Analysis,
    line_ends: &'a [usize],
    block: BlockId,
}

impl BlockListing<'_> {
    fn print(&self, phis: impl Iterator<Item = VarId>, out: &mut String) {
        let Self { lowered, analysis, block, .. } = *self;
        let position = |block: BlockId| &lowered.graph.blocks[block.index()].position;
        let successors = join(lowered.graph.successors(block).map(position));
        let arrow = if successors.is_empty() { "" } else { " -> " };
        line(out, format_args!("  block {}{arrow}{successors}", position(block)));
        self.names("phi", phis, out);

        let ranges = analysis.live_ranges(block);
        let mut freed = vec![vec![]; lowered.body.instruction_count(block)];
        for range in &ranges {
            // A variable that is assigned by its last reader keeps its register.
            if let Some(at) = range.defined {
                freed[at.index()].retain(|&variable| variable != range.variable);
            }
            if let Some(at) = range.freed {
                freed[at.index()].push(range.variable);
            }
        }
        for (index, mut freed) in freed.into_iter().enumerate() {
            let at = InstId::new(block, index);
            if let Some(statement) = lowered.statement(at) {
                line(out, format_args!("    {:>4}  {}", self.line_of(at), as_written(statement)));
            }
            freed.sort_unstable();
            if !freed.is_empty() {
                line(
                    out,
                    format_args!(
                        "          free({})",
                        join(freed.into_iter().map(|each| lowered.name(each)))
                    ),
                );
            }
        }
        let end = |at: Option<InstId>, open: &str| {
            at.map_or(open.to_owned(), |at| self.line_of(at).to_string())
        };
        let spans = ranges.iter().map(|range| {
            format!(
                "{} {}..{}",
                lowered.name(range.variable),
                end(range.defined, "in"),
                end(range.freed, "out")
            )
        });
        if !ranges.is_empty() {
            line(out, format_args!("    live ranges: {}", join(spans)));
        }
        self.names("live out", analysis.live_out(block).into_iter(), out);
    }

    fn names(&self, title: &str, variables: impl Iterator<Item = VarId>, out: &mut String) {
        let names = join(variables.map(|each| self.lowered.name(each)));
        if !names.is_empty() {
            line(out, format_args!("    {title}: {names}"));
        }
    }

    fn line_of(&self, at: InstId) -> usize {
        let start = self.lowered.span(Site::Instruction(at)).range().start;
        self.line_ends.partition_point(|&end| end < start) + 1
    }
}
