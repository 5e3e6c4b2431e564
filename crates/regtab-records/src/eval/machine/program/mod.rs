//! The body of a `!foreach`, `!filter` or `!foldl`, compiled into steps whose names are slots.
//!
//! By the language's rules, a body is folded once when outer variables get their values, and again
//! for each item; a nested body more often still. A program goes straight to the result, and stores
//! none of the stages. It is compiled only where nobody could tell the difference, and it gives up
//! when it meets a value that is not known. The instances that it has made by then are the first
//! that substitution would make, so substitution can start over.

mod compile;
mod run;

use std::cell::Cell;
use std::hash::{BuildHasher, Hash, Hasher};
use std::num::NonZero;
use std::rc::Rc;

use regtab_syntax::tablegen::Operator;
use rustc_hash::FxBuildHasher;

use super::{Loop, Machine, Pass};
use crate::eval::fold::Folded;
use crate::store::{Recent, RecordId, Store, Symbol, TypeId, ValueId, hash_values};

/// The most variables that a program can name.
const SLOTS: usize = 16;

/// One bit for each slot.
type SlotSet = u16;

struct Program {
    steps: Vec<Step>,
    root: Rounds,
    /// The variable in each slot.
    names: Vec<Symbol>,
    /// The slots that no loop of its own binds.
    captured: SlotSet,
    /// It rises with each run and falls when one gives up. At 0 it is not tried any more.
    credit: Cell<u8>,
}

#[derive(Clone, Copy)]
enum Operand {
    Known(ValueId),
    Slot(u8),
    Step(u16),
}

struct Step {
    action: Action,
    ty: TypeId,
    /// The expression that it was compiled from, which knows its place.
    origin: ValueId,
}

enum Action {
    Fold(Operator, [Operand; 3]),
    If([Operand; 3]),
    /// `!and` or `!or`, which the first operand may decide.
    Logic(Operator, [Operand; 3]),
    Cond(Box<[Operand]>),
    Field(Operand, Symbol),
    BitOf(Operand, u32),
    Bits(Box<[Operand]>),
    List(Box<[Operand]>),
    Dag(Box<[Operand]>),
    Instance(RecordId, Box<[Operand]>),
    Loop {
        /// The start and the list.
        operands: [Operand; 2],
        rounds: Box<Rounds>,
    },
}

/// What a loop does once it has its list.
struct Rounds {
    op: Operator,
    ty: TypeId,
    /// Tells its results from those of every other.
    serial: u32,
    /// How many steps its body has.
    weight: usize,
    total: u8,
    item: u8,
    body: Operand,
    /// The outer slots that the body reads.
    reads: SlotSet,
    staged: Vec<Staged>,
}

/// An instance in a loop's body that reads outer slots.
struct Staged {
    instance: ValueId,
    class: RecordId,
    reads: SlotSet,
    /// The variables in those slots.
    names: Vec<Symbol>,
}

/// Recent programs and results. A newer one replaces an older in its place, which bounds memory.
#[derive(Default)]
pub(super) struct Programs {
    compiled: Vec<Option<(Loop, Compiled)>>,
    /// Made when the first program runs.
    results: Option<Results>,
    serial: u32,
}

struct Results {
    of_calls: Recent<Call, ValueId, 1024>,
    /// By the loop's serial and the item, for bodies that read nothing else.
    of_items: Recent<(u32, ValueId), ValueId, 1024>,
}

#[derive(Clone)]
enum Compiled {
    /// A body that runs once, over a short list, is not worth compiling.
    SeenOnce,
    Unfit,
    Ready(Rc<Program>),
}

/// A loop, with its list, its start and the values that it reads.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Call(u32, [ValueId; 6]);

impl Hash for Call {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(hash_values(self.0, &self.1));
    }
}

impl Machine {
    /// Runs a loop whose body mentions only its own variables.
    pub(super) fn run_compiled(&mut self, of: Loop, record: Option<RecordId>) -> Folded {
        match self.programs.get(&self.store, of) {
            Some(program) if program.captured == 0 => {
                self.run_program(&program, of, [ValueId::UNSET; SLOTS], record)
            }
            _ => Ok(None),
        }
    }

    /// Runs the loop `origin`, if `pass` knows all that its body mentions. As ever, one in which
    /// nothing has changed is left alone.
    #[inline(never)]
    pub(super) fn run_compiled_in(
        &mut self,
        origin: ValueId,
        of: Loop,
        has_changed: bool,
        pass: &Pass,
    ) -> Folded {
        let Some(program) = self.programs.get(&self.store, of) else { return Ok(None) };
        let mut slots = [ValueId::UNSET; SLOTS];
        for slot in members(program.captured) {
            let Some(value) = pass.known(&mut self.store, program.names[slot]) else {
                return Ok(None);
            };
            slots[slot] = value;
        }
        if !has_changed && program.captured == 0 {
            return Ok(None);
        }
        let result = self.run_program(&program, of, slots, pass.record);
        result.map_err(|fault| self.store.locate(fault, origin))
    }
}

impl Programs {
    const PROGRAMS: usize = 1 << 10;

    pub(super) fn forget_results(&mut self) {
        self.results = None;
    }

    fn get(&mut self, store: &Store, of: Loop) -> Option<Rc<Program>> {
        const WORTH_COMPILING: usize = 6;
        if !of.list.is_concrete() || !of.start.is_concrete() || of.op == Operator::Sort {
            return None;
        }
        let length = store.as_list(of.list)?.len();
        let key = Loop { start: ValueId::UNSET, list: ValueId::UNSET, ..of };
        if self.compiled.is_empty() {
            self.compiled.resize(Self::PROGRAMS, None);
        }
        let place = usize::try_from(FxBuildHasher.hash_one(key) % Self::PROGRAMS as u64).ok()?;
        match self.compiled[place].as_ref().filter(|known| known.0 == key) {
            Some((_, Compiled::Ready(program))) => {
                return (program.credit.get() > 0).then(|| Rc::clone(program));
            }
            Some((_, Compiled::Unfit)) => return None,
            None if length < WORTH_COMPILING => {
                self.compiled[place] = Some((key, Compiled::SeenOnce));
                return None;
            }
            _ => {}
        }
        let program = compile::program(store, of, &mut self.serial).map(Rc::new);
        self.compiled[place] =
            Some((key, program.clone().map_or(Compiled::Unfit, Compiled::Ready)));
        program
    }

    #[inline]
    fn results(&mut self) -> &mut Results {
        self.results.get_or_insert_with(Results::new)
    }
}

impl Results {
    /// No loop has the serial 0.
    #[cold]
    fn new() -> Self {
        Self {
            of_calls: Recent::new(Call(0, [ValueId::UNSET; 6]), ValueId::UNSET),
            of_items: Recent::new((0, ValueId::UNSET), ValueId::UNSET),
        }
    }
}

#[inline]
fn members(mut set: SlotSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = NonZero::new(set)?.trailing_zeros();
        set &= set - 1;
        Some(lowest as usize)
    })
}
