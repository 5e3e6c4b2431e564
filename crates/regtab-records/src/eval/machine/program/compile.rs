//! Compiles a loop's body, unless folding it in stages could give another result.
//!
//! What could differ is an *effect*: making an instance, or failing. An effect is allowed if it is
//! *pinned*, which is to say that it cannot happen before the innermost variable has its value, and
//! if no operator around it could drop or repeat it earlier.

use std::cell::Cell;

use regtab_syntax::tablegen::Operator;
use smallvec::SmallVec;

use super::{Action, Operand, Program, Rounds, SLOTS, SlotSet, Staged, Step, members};
use crate::eval::machine::Loop;
use crate::store::{Entry, Node, RecordId, Store, Symbol, TypeId, ValueId};

pub(super) fn program(store: &Store, of: Loop, serial: &mut u32) -> Option<Program> {
    let (steps, names, scope, instances) = Default::default();
    let mut compiler = Compiler {
        store,
        serial,
        steps,
        names,
        scope,
        instances,
        captured: 0,
        innermost: 0,
        depth: 0,
    };
    let (root, _) = compiler.rounds(of)?;
    let Compiler { steps, names, captured, .. } = compiler;
    Some(Program { steps, root, names, captured, credit: Cell::new(4) })
}

struct Compiler<'a> {
    store: &'a Store,
    serial: &'a mut u32,
    steps: Vec<Step>,
    names: Vec<Symbol>,
    /// The slots of the loops around the expression at hand, and of the innermost alone.
    scope: SlotSet,
    innermost: SlotSet,
    captured: SlotSet,
    /// Each instance so far, with its class and the slots that it reads.
    instances: Vec<(ValueId, RecordId, SlotSet)>,
    depth: usize,
}

/// What is known of a compiled expression.
#[derive(Clone, Copy, Default)]
struct Traits {
    /// It stays an unfolded expression until the innermost variable has its value.
    is_pinned: bool,
    has_effect: bool,
    reads: SlotSet,
}

type Compiled = Option<(Operand, Traits)>;

impl Compiler<'_> {
    fn rounds(&mut self, of: Loop) -> Option<(Rounds, Traits)> {
        let (outer, first_instance) = ((self.scope, self.innermost), self.instances.len());
        let (mut total, mut item) = (0, 0);
        self.innermost = 0;
        for name in of.variables() {
            if self.slot_of(name, self.scope | self.captured | self.innermost).is_some() {
                return None;
            }
            (total, item) = (item, self.new_slot(name)?);
            self.innermost |= 1 << item;
        }
        self.scope |= self.innermost;
        let first_step = self.steps.len();
        let (body, traits) = self.expression(of.body)?;
        let weight = self.steps.len() - first_step;
        (self.scope, self.innermost) = outer;
        let outside = self.scope | self.captured;
        let staged = self.instances[first_instance..].iter();
        let staged = staged.map(|&(instance, class, reads)| {
            let names = members(reads & outside).map(|slot| self.names[slot]).collect();
            Staged { instance, class, reads: reads & outside, names }
        });
        let staged = staged.filter(|instance| instance.reads != 0).collect();
        *self.serial = self.serial.checked_add(1)?;
        let (Loop { op, ty, .. }, reads) = (of, traits.reads & outside);
        let rounds =
            Rounds { op, ty, serial: *self.serial, weight, total, item, body, reads, staged };
        Some((rounds, Traits { reads, ..traits }))
    }

    fn expression(&mut self, value: ValueId) -> Compiled {
        const MOST_STEPS: usize = 400;
        const DEEPEST: usize = 60;
        if value.is_concrete() {
            return Some((Operand::Known(value), Traits::default()));
        }
        let Entry { node, ty, .. } = *self.store.entry(value);
        if let Node::Var(name) = node {
            return self.variable(name);
        }
        if self.steps.len() > MOST_STEPS || self.depth > DEEPEST {
            return None;
        }
        self.depth += 1;
        let (action, traits) = self.action(value, node, ty)?;
        self.depth -= 1;
        // With no variable in it, it is stuck for good, and no pass would fold it again.
        if traits.reads == 0 && !matches!(action, Action::Loop { .. }) {
            return None;
        }
        self.steps.push(Step { action, ty, origin: value });
        Some((Operand::Step(u16::try_from(self.steps.len() - 1).ok()?), traits))
    }

    fn variable(&mut self, name: Symbol) -> Compiled {
        let slot = if let Some(slot) = self.slot_of(name, self.scope | self.captured) {
            slot
        } else {
            // A name that is both bound and free here could be captured by substitution.
            let slot =
                self.slot_of(name, SlotSet::MAX).is_none().then(|| self.new_slot(name))??;
            self.captured |= 1 << slot;
            slot
        };
        let is_pinned = self.innermost >> slot & 1 == 1;
        Some((Operand::Slot(slot), Traits { is_pinned, has_effect: false, reads: 1 << slot }))
    }

    fn action(&mut self, value: ValueId, node: Node, ty: TypeId) -> Option<(Action, Traits)> {
        match node {
            Node::Op(op @ (Operator::Foreach | Operator::Filter), operands) => {
                return self.inner_loop(Loop::each(op, ty, operands));
            }
            Node::Foldl(parts) => {
                return self.inner_loop(Loop::foldl(ty, self.store.items(parts).try_into().ok()?));
            }
            _ => {}
        }
        let children = self.store.children(value);
        let (operands, each): (SmallVec<[Operand; 4]>, SmallVec<[Traits; 4]>) =
            children.iter().map(|&child| self.expression(child)).collect::<Option<_>>()?;
        let all = Traits {
            is_pinned: false,
            has_effect: each.iter().any(|part| part.has_effect),
            reads: each.iter().fold(0, |all, part| all | part.reads),
        };
        let like_first = Traits { is_pinned: each.first()?.is_pinned, ..all };
        Some(match node {
            Node::Op(op, _) => self.operation(op, ty, operands[..].try_into().ok()?, &each, all)?,
            Node::Field(_, name) => (Action::Field(operands[0], name), like_first),
            Node::BitOf(_, index) if like_first.is_pinned || !all.has_effect => {
                (Action::BitOf(operands[0], index), like_first)
            }
            Node::Bits(_) => (Action::Bits(operands.into_boxed_slice()), all),
            Node::List(_) => (Action::List(operands.into_boxed_slice()), all),
            Node::Dag(_) => (Action::Dag(operands.into_boxed_slice()), all),
            Node::Instance(class, _) if each.iter().any(|part| part.is_pinned) => {
                self.instances.push((value, class, all.reads));
                let traits = Traits { is_pinned: true, has_effect: true, ..all };
                (Action::Instance(class, operands.into_boxed_slice()), traits)
            }
            // Every arm takes its effects, and a chosen one is converted as far as it is known.
            Node::Cond(_) if like_first.is_pinned && !all.has_effect => {
                let is_total = matches!(operands[operands.len() - 2], Operand::Known(last)
                    if self.store.as_int(last).is_some_and(|int| int != 0));
                (
                    Action::Cond(operands.into_boxed_slice()),
                    Traits { has_effect: !is_total, ..like_first },
                )
            }
            _ => return None,
        })
    }

    fn inner_loop(&mut self, of: Loop) -> Option<(Action, Traits)> {
        let ((start, of_start), (list, of_list)) =
            (self.expression(of.start)?, self.expression(of.list)?);
        let (rounds, of_body) = self.rounds(of)?;
        let traits = Traits {
            is_pinned: of_list.is_pinned,
            has_effect: of_start.has_effect || of_list.has_effect || of_body.has_effect,
            reads: of_start.reads | of_list.reads | of_body.reads,
        };
        // A loop over a list that is known early is unrolled early.
        let is_fit = traits.reads != 0 && (traits.is_pinned || !traits.has_effect);
        is_fit.then(|| (Action::Loop { operands: [start, list], rounds: Box::new(rounds) }, traits))
    }

    fn operation(
        &self,
        op: Operator,
        ty: TypeId,
        operands: [Operand; 3],
        each: &[Traits],
        all: Traits,
    ) -> Option<(Action, Traits)> {
        use Operator as O;
        let known = |index: usize| match operands[index] {
            Operand::Known(value) => Some(value),
            _ => None,
        };
        let int = |index| known(index).and_then(|value| self.store.as_int(value));
        let text = |index| known(index).and_then(ValueId::as_text);
        let (first, any) = (each[0].is_pinned, each.iter().any(|part| part.is_pinned));
        // Whether it is pinned; whether it never fails; whether it uses each operand whole, once.
        #[expect(clippy::match_same_arms, reason = "the rows go by family")]
        let (is_pinned, is_total, uses_all) = match op {
            O::If | O::And | O::Or => (first, true, true),
            O::Add | O::Sub | O::Mul | O::Xor | O::Not | O::StrConcat | O::ListConcat => {
                (any, true, true)
            }
            O::Eq | O::Ne | O::Lt | O::Le | O::Gt | O::Ge | O::Interleave => (any, true, true),
            O::ToLower | O::ToUpper | O::ListFlatten => (any, true, true),
            O::Size | O::Empty | O::Element | O::Slice | O::Through | O::Initialized => {
                (any, true, false)
            }
            O::Div => (any, int(1).is_some_and(|divisor| divisor > 0), true),
            O::Shl | O::Sra | O::Srl => (any, int(1).is_some_and(|by| (0..64).contains(&by)), true),
            O::Range => (any, int(2).is_some_and(|step| step != 0), true),
            O::Find => (any, int(2) == Some(0), true),
            O::LogTwo | O::Head | O::Tail | O::Substr | O::Match | O::Con => (any, false, false),
            O::GetDagOp | O::GetDagOpName | O::GetDagArg | O::GetDagName => (any, false, false),
            O::Cast if ty == TypeId::STRING => (first, true, true),
            O::Cast if self.store.is_record_type(ty) => (first, false, true),
            O::Cast if first => (self.store.bits_width(ty).is_none(), true, true),
            O::IsA => (false, true, false),
            O::Dag => (each[1].is_pinned || each[2].is_pinned, true, false),
            O::Subst if operands.iter().any(|operand| matches!(operand, Operand::Known(_))) => {
                (any, text(0).is_some_and(|old| !self.store.bytes(old).is_empty()), true)
            }
            _ => return None,
        };
        if !is_pinned && (!is_total || (all.has_effect && !uses_all)) {
            return None;
        }
        let action = match op {
            O::If => Action::If(operands),
            O::And | O::Or => Action::Logic(op, operands),
            _ => Action::Fold(op, operands),
        };
        Some((action, Traits { is_pinned, has_effect: all.has_effect || !is_total, ..all }))
    }

    fn slot_of(&self, name: Symbol, among: SlotSet) -> Option<u8> {
        let mut slots = self.names.iter().zip(0..);
        slots.find(|&(&own, slot)| own == name && among >> slot & 1 == 1).map(|found| found.1)
    }

    fn new_slot(&mut self, name: Symbol) -> Option<u8> {
        self.names.push(name);
        u8::try_from(self.names.len() - 1).ok().filter(|&slot| usize::from(slot) < SLOTS)
    }
}
