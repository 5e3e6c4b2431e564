//! Puts each alias statement at the latest point that dominates all that need it.

use super::{Function, Graph};
use crate::form::Formula;
use crate::{BlockId, Dominators, Point, Value};

/// A block, and a point in it: before a read, or at its end.
pub(super) type Spot = (BlockId, Point);

#[derive(Default)]
pub(super) struct Placement {
    /// The first value that was added. The others follow it without gaps.
    first: usize,
    needs: Vec<Need>,
    /// Found when two blocks first share a statement.
    dominators: Option<Dominators>,
}

#[derive(Clone, Copy)]
enum Need {
    /// A constant has no statement.
    Never,
    NotYet,
    At(Spot),
}

impl Placement {
    pub(super) fn add(&mut self, value: Value, is_constant: bool) {
        if self.needs.is_empty() {
            self.first = value.index();
        }
        self.needs.push(if is_constant { Need::Never } else { Need::NotYet });
    }

    /// Notes that any value is used at `spot`.
    pub(super) fn need(&mut self, value: Value, spot: Spot, graph: &Graph) {
        let Some(index) = value.index().checked_sub(self.first) else { return };
        match self.needs.get(index) {
            Some(Need::NotYet) => self.needs[index] = Need::At(spot),
            Some(&Need::At(other)) => self.needs[index] = Need::At(self.common(other, spot, graph)),
            Some(Need::Never) | None => {}
        }
    }

    pub(super) fn insert(mut self, function: &mut Function<'_>) {
        let Function { graph, values, .. } = function;
        // Operands are made before their users, so going backwards meets all users first.
        for index in (0..self.needs.len()).rev() {
            let Need::At(spot) = self.needs[index] else { continue };
            let definition = &mut values.all[self.first + index];
            definition.block = spot.0;
            let operands = match &definition.formula {
                Formula::Seq(parts) => parts.of(&values.parts),
                Formula::SignExtend(narrow) => std::slice::from_ref(narrow),
                _ => &[],
            };
            for &operand in operands {
                self.need(operand, spot, graph);
            }
        }
        for (index, need) in self.needs.into_iter().enumerate() {
            if let Need::At((_, point)) = need {
                function.insert(point, Value::new(self.first + index));
            }
        }
    }

    /// The latest spot that dominates both. The operands of the statement dominate both too, so
    /// the climb stays among blocks in which they are live.
    fn common(&mut self, a: Spot, b: Spot, graph: &Graph) -> Spot {
        if a.0 == b.0 {
            return match (a.1, b.1) {
                (Point::Before(x), Point::Before(y)) if x < y => a,
                (_, Point::Before(_)) => b,
                _ => a,
            };
        }
        let dominators = self.dominators.get_or_insert_with(|| Dominators::new(graph));
        let mut top = a.0;
        while !dominators.dominates(top, b.0) {
            top = dominators.immediate(top).expect("only reachable blocks share statements");
        }
        [a, b].into_iter().find(|spot| spot.0 == top).unwrap_or((top, Point::End(top)))
    }
}
