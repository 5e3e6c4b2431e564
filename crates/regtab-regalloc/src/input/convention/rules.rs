//! Places values by the rules of a convention, and finds the register that holds each as a variable.

use regtab_core::{Call, CallError, ClassId, ConventionId, RegId, Signature, Table, ValueType};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Crossing, Item, Passed, Passings};
use crate::{Area, Error, Function, Holder, Location, Passing, Refusal, VarId};

/// Past so many values no register is left that a named one could be, and trying is quadratic.
const MAX_TRIED: usize = 256;

type Registers = SmallVec<[RegId; 8]>;

/// The arguments or the results of a signature.
#[derive(Default)]
struct Typed {
    types: SmallVec<[ValueType; 8]>,
    /// For each type, its variable. A named register has none.
    variables: SmallVec<[Option<(VarId, Item)>; 8]>,
    named: Option<usize>,
}

#[derive(Clone, Copy)]
struct Rules<'a> {
    table: &'a Table<'a>,
    convention: ConventionId,
}

/// Adds the variables to `passings`. Gives the bytes of stack, and whether the callee saves more
/// than usual.
pub(super) fn place(
    table: &Table<'_>,
    convention: ConventionId,
    function: &impl Function,
    crossing: &Crossing,
    passings: &mut Passings,
) -> Result<(u32, bool), Error> {
    let rules = Rules { table, convention };
    let arguments =
        rules.typed(function, &crossing.arguments, crossing.named, false, &mut passings.implied)?;
    let results = rules.typed(
        function,
        &crossing.results,
        crossing.named.map(|_| 0),
        true,
        &mut passings.implied,
    )?;
    let call = rules.call(&arguments.types, arguments.named, &results.types).map_err(|error| {
        let (variable, ty) = match error {
            CallError::Argument(index, ty) => (arguments.variables[index], ty),
            CallError::Result(index, ty) => (results.variables[index], ty),
            _ => return Error::TooLarge,
        };
        let Some((variable, item)) = variable else { return Error::TooLarge };
        if matches!(error, CallError::Result(1.., _)) {
            return Error::NoRegisterToPass(variable, item.passing, item.site);
        }
        Error::CannotPass(variable, item.passing, item.site, Refusal::NoRule(ty))
    })?;

    let argument_registers: Registers =
        call.arguments().flat_map(|each| each.registers()).collect();
    let result_registers: Registers = call.results().flat_map(|each| each.registers()).collect();
    let places = arguments.each().zip(call.arguments()).chain(results.each().zip(call.results()));
    for ((ty, variable), location) in places {
        let Some((variable, item @ Item { passing, site, .. })) = variable else { continue };
        let stated_bits = item.stated_type(function).map(|ty| match ty.bits() {
            Some(bits) => bits,
            None if ty.is_scalable() => location.registers().map(|part| table.bits(part)).sum(),
            None => call.pointer_bits(),
        });
        let class = item.class(table, function, variable)?;
        let is_argument = matches!(passing, Passing::Parameter | Passing::Argument);
        let taken = if is_argument { &argument_registers } else { &result_registers };
        let home = rules.home(class, ty, stated_bits, &location, taken);
        // A result's copy is for callers that have no prototype.
        let is_copied = !location.copies().is_empty() && passing == Passing::Argument;
        let home = if is_copied { Err(Refusal::Copied(ty)) } else { home };
        let home = home.map_err(|why| Error::CannotPass(variable, passing, site, why))?;
        let location = match home {
            Location::Outgoing(area) if passing == Passing::Parameter => Location::Incoming(area),
            // No operand can be written to memory, nor returned in it.
            Location::Outgoing(_) if passing != Passing::Argument => {
                return Err(Error::CannotPass(variable, passing, site, Refusal::ByReference(ty)));
            }
            home => home,
        };
        passings.values.push(Passed { variable, location, passing, site });
    }
    let saves_more = !call.also_saved().is_empty();
    if saves_more && passings.also_saved.is_empty() {
        passings.also_saved.extend(call.also_saved());
    }
    Ok((call.stack_bytes(), saves_more))
}

impl<'a> Rules<'a> {
    fn call<'s>(
        self,
        arguments: &'s [ValueType],
        named: Option<usize>,
        results: &'s [ValueType],
    ) -> Result<Call<'s>, CallError>
    where
        'a: 's,
    {
        let signature = Signature::new(arguments, results);
        let signature = named.map_or(signature, |named| signature.variadic(named));
        self.table.place_call(self.convention, signature)
    }

    /// A named register counts as a value once the rules would put one there, so that variables
    /// pass it over. If they never would, it is beside the signature, as x86-64's `al` is.
    fn typed(
        self,
        function: &impl Function,
        items: &[Item],
        named: Option<usize>,
        are_results: bool,
        implied: &mut FxHashMap<ClassId, Option<ValueType>>,
    ) -> Result<Typed, Error> {
        let mut typed = Typed { named: named.map(|_| 0), ..Typed::default() };
        let mut waiting = Vec::new();
        for (index, &item) in items.iter().enumerate() {
            let is_named = named.is_some_and(|named| index < named);
            match item.holder {
                Holder::Variable(variable) | Holder::Part(variable, _) => {
                    let class = item.class(self.table, function, variable)?;
                    let ty = item.stated_type(function);
                    let imply = || self.table.implied_type(self.convention, class);
                    let ty = ty.or_else(|| *implied.entry(class).or_insert_with(imply));
                    let no_type =
                        Error::CannotPass(variable, item.passing, item.site, Refusal::NoType);
                    typed.push(ty.ok_or(no_type)?, Some((variable, item)), is_named);
                }
                Holder::Register(register) => {
                    let ty = self.table.implied_type_of(self.convention, register);
                    let is_new = !waiting.iter().any(|&(other, _)| other == register);
                    waiting.extend(ty.filter(|_| is_new).map(|ty| (register, ty)));
                }
            }
            while typed.types.len() < MAX_TRIED
                && let Some(found) = waiting.iter().position(|&(register, ty)| {
                    typed.push(ty, None, is_named);
                    let is_next = self.ends_in(&typed, are_results, register);
                    if !is_next {
                        typed.pop();
                    }
                    is_next
                })
            {
                waiting.remove(found);
            }
        }
        Ok(typed)
    }

    /// Whether the last value goes in `register`.
    fn ends_in(self, typed: &Typed, are_results: bool, register: RegId) -> bool {
        let last = if are_results {
            self.call(&[], typed.named, &typed.types).ok().and_then(|call| call.results().last())
        } else {
            self.call(&typed.types, typed.named, &[]).ok().and_then(|call| call.arguments().last())
        };
        last.is_some_and(|last| {
            !last.is_by_reference()
                && last.registers().any(|own| self.table.overlaps(own, register))
        })
    }

    /// `taken` has the registers of this value and of those that cross with it.
    fn home(
        self,
        class: ClassId,
        ty: ValueType,
        stated_bits: Option<u32>,
        location: &regtab_core::Location<'_>,
        taken: &[RegId],
    ) -> Result<Location, Refusal> {
        let table = self.table;
        let width = || table.members(class).map(|member| table.bits(member)).min().unwrap_or(0);
        let parts: Registers = location.registers().collect();
        if location.is_by_reference() {
            return Err(Refusal::ByReference(ty));
        }
        if stated_bits.is_some_and(|bits| bits > width()) {
            return Err(Refusal::TooWide(ty));
        }
        let first = match (&parts[..], location.stack()) {
            ([], Some(offset)) => {
                return Ok(Location::Outgoing(Area { offset, bytes: location.stack_bytes() }));
            }
            (&[first, ..], None) => first,
            _ => return Err(Refusal::Split(ty)),
        };
        let holds = |&register: &RegId| match parts[..] {
            [only] => {
                // A wider register will not do if another value lies in the rest of it.
                let is_neighbour =
                    |&other: &RegId| other != only && table.overlaps(other, register);
                table.offset_in(register, only).or(table.offset_in(only, register)) == Some(0)
                    && !taken.iter().any(is_neighbour)
            }
            _ => {
                parts.iter().all(|&part| table.covers(register, part))
                    && parts.iter().map(|&part| table.bits(part)).sum::<u32>()
                        == table.bits(register)
            }
        };
        // A register outside the class is a conflict to report, or a move to make.
        let others = || [first].into_iter().chain(table.aliases(first)).filter(holds);
        let itself = Some(first).filter(|first| table.in_class(*first, class) && holds(first));
        let register = itself.or_else(|| table.members(class).find(holds));
        let register = register.or_else(|| others().find(|&other| table.bits(other) == width()));
        register.or_else(|| others().next()).map(Location::Register).ok_or(Refusal::Split(ty))
    }
}

impl Typed {
    fn push(&mut self, ty: ValueType, variable: Option<(VarId, Item)>, is_named: bool) {
        self.types.push(ty);
        self.variables.push(variable);
        if is_named {
            self.named = Some(self.types.len());
        }
    }

    fn pop(&mut self) {
        self.types.pop();
        self.variables.pop();
        self.named = self.named.map(|named| named.min(self.types.len()));
    }

    fn each(&self) -> impl Iterator<Item = (ValueType, Option<(VarId, Item)>)> {
        self.types.iter().copied().zip(self.variables.iter().copied())
    }
}
