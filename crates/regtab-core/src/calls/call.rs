//! A call whose values all have places.

use core::fmt;
use core::marker::PhantomData;

use super::format::{Rules, column, flag};
use super::walk::Walk;
use crate::v1::{Id, Register};
use crate::{CallError, ConventionId, List, Location, RegId, Signature, Table};

/// Where the arguments and the results of one call go. [`Table::place_call`] makes it.
#[derive(Clone, Copy)]
pub struct Call<'a, R = RegId> {
    placed: Placed<'a>,
    register: PhantomData<R>,
}

/// All of a [`Call`] but its type of register.
#[derive(Clone, Copy)]
struct Placed<'a> {
    table: Table<'a>,
    convention: ConventionId,
    rules: Rules<'a>,
    signature: Signature<'a>,
    result_address: Option<Location<'a>>,
    /// Before the first argument, and after the address of a result.
    start: Walk<'a>,
    stack_bytes: u32,
    counted: u32,
    has_scalable_registers: bool,
}

impl<'a, R: Id> Call<'a, R> {
    /// Where each argument is when the call is made.
    pub fn arguments(&self) -> impl Iterator<Item = Location<'a, R>> + use<'a, R> {
        let Placed { signature, start: mut walk, .. } = self.placed;
        let types = signature.arguments().iter().enumerate();
        let places = types.map_while(move |(i, &ty)| walk.argument(ty, situation(signature, i)));
        places.map(Location::typed)
    }

    /// Where each result is after the call. For one that goes by reference, this is the
    /// [`result_address`](Self::result_address).
    pub fn results(&self) -> impl Iterator<Item = Location<'a, R>> + use<'a, R> {
        let Placed { signature, rules, result_address, .. } = self.placed;
        let mut walk = Walk::new(rules);
        let places = signature.results().iter().map_while(move |&ty| {
            result_address.or_else(|| walk.result(ty, result_situation(signature)))
        });
        places.map(Location::typed)
    }

    /// Where the caller passes the address of memory for the result, if no register returns it.
    #[must_use]
    pub fn result_address(&self) -> Option<Location<'a, R>> {
        self.placed.result_address.map(Location::typed)
    }

    /// How many bytes at the top of the stack the caller must provide: the arguments there, and any
    /// room that the convention gives the callee. It is not rounded up to
    /// [`stack_align`](Self::stack_align).
    #[must_use]
    pub const fn stack_bytes(&self) -> u32 {
        self.placed.stack_bytes
    }

    /// The alignment of the stack pointer at the call, in bytes. An argument on the stack that is
    /// aligned to more, such as a wide vector, asks as much of the stack pointer.
    #[must_use]
    pub fn stack_align(&self) -> u32 {
        self.placed.rules.get(column::STACK_ALIGN)
    }

    /// How wide the convention's pointers are.
    #[must_use]
    pub fn pointer_bits(&self) -> u32 {
        self.placed.rules.get(column::POINTER_BITS)
    }

    /// A register that the caller of a variadic function sets, and its value: x86-64's `al` says
    /// how many vector registers hold arguments.
    #[must_use]
    pub fn register_count(&self) -> Option<(R, u32)> {
        self.placed.signature.named()?;
        let register = List::new(self.placed.rules.list(column::COUNT_REGISTER)).next()?;
        Some((register, self.placed.counted))
    }

    /// The registers that survive this call beside the convention's callee-saved ones. A function
    /// with SVE values in registers keeps `z8` to `z23`, for one.
    pub fn also_saved(&self) -> List<'a, R> {
        List::new(self.placed.also_saved())
    }
}

impl<R: Register> Call<'_, R> {
    /// Whether every bit of the register survives this call.
    #[must_use]
    pub fn preserves(&self, reg: R) -> bool {
        self.placed.preserves(reg.to_id())
    }
}

impl<'a> Call<'a> {
    /// Whether every bit of the register survives this call.
    #[must_use]
    pub fn preserves(&self, reg: RegId) -> bool {
        self.placed.preserves(reg)
    }

    /// Generated source gives the answers in its own type of register with this.
    #[doc(hidden)]
    #[must_use]
    pub const fn typed<R>(self) -> Call<'a, R> {
        Call { placed: self.placed, register: PhantomData }
    }

    pub(super) fn new(
        table: Table<'a>,
        convention: ConventionId,
        rules: Rules<'a>,
        signature: Signature<'a>,
    ) -> Result<Self, CallError> {
        if signature.named().is_some_and(|named| named > signature.arguments().len()) {
            return Err(CallError::TooFewArguments);
        }
        let (mut results, mut start) = (Walk::new(rules), Walk::new(rules));
        let (mut result_address, mut has_scalable_registers) = (None, false);
        for (index, &ty) in signature.results().iter().enumerate() {
            let refusal = CallError::Result(index, ty);
            let location = results.result(ty, result_situation(signature)).ok_or(refusal)?;
            if !location.is_by_reference() {
                has_scalable_registers |= ty.is_scalable();
            } else if signature.results().len() == 1 {
                result_address =
                    Some(start.result_address(result_situation(signature)).ok_or(refusal)?);
            } else {
                return Err(refusal);
            }
        }

        let mut walk = start;
        let mut uses_stack = result_address.is_some_and(|address| address.stack().is_some());
        for (index, &ty) in signature.arguments().iter().enumerate() {
            let location = walk.argument(ty, situation(signature, index));
            let location = location.ok_or(CallError::Argument(index, ty))?;
            has_scalable_registers |= ty.is_scalable() && !location.is_by_reference();
            uses_stack |= location.stack().is_some();
        }
        if walk.stack_end == u32::MAX {
            return Err(CallError::TooLarge);
        }

        let omits_homes = rules.get(column::OMITS_UNUSED_HOMES) != 0
            && !uses_stack
            && signature.named().is_none();
        let stack_start = rules.get(column::STACK_START);
        let stack_bytes = if omits_homes {
            stack_start
        } else {
            walk.stack_end.max(stack_start + rules.get(column::HOME_BYTES))
        };
        let placed = Placed {
            table,
            convention,
            rules,
            signature,
            result_address,
            start,
            stack_bytes,
            counted: walk.counted,
            has_scalable_registers,
        };
        Ok(Self { placed, register: PhantomData })
    }
}

impl<'a> Placed<'a> {
    fn also_saved(&self) -> &'a [u32] {
        if self.has_scalable_registers { self.rules.list(column::SCALABLE_SAVED) } else { &[] }
    }

    fn preserves(&self, reg: RegId) -> bool {
        self.table.survives_call(self.convention, reg)
            || self.has_scalable_registers && self.saves_every_bit(reg)
    }

    fn saves_every_bit(&self, reg: RegId) -> bool {
        let Self { table, convention, .. } = *self;
        let saved = table.callee_saved(convention).chain(List::new(self.also_saved()));
        if saved.clone().any(|each| table.is_selected(each) && table.covers(each, reg)) {
            return true;
        }
        // A selected register does not always hold any one unit.
        let fixed = saved.filter(|&each| !table.is_selected(each));
        let is_saved = |unit| fixed.clone().any(|each| table.units(each).any(|own| own == unit));
        let mut units =
            table.units(reg).filter(|&unit| table.unit_slice(unit).is_some()).peekable();
        units.peek().is_some() && units.all(is_saved)
    }
}

impl<R: Id + fmt::Debug> fmt::Debug for Call<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Call ")?;
        f.debug_list().entries(self.arguments()).finish()?;
        write!(f, " -> ")?;
        f.debug_list().entries(self.results()).finish()
    }
}

fn situation(signature: Signature<'_>, argument: usize) -> u32 {
    match signature.named() {
        None => flag::FIXED,
        Some(named) if argument < named => flag::NAMED,
        Some(_) => flag::UNNAMED,
    }
}

fn result_situation(signature: Signature<'_>) -> u32 {
    if signature.named().is_some() { flag::NAMED } else { flag::FIXED }
}
