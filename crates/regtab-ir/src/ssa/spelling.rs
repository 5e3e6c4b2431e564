//! Names values, and spells the inserted statements, as Reko does.

use regtab_core::{RegId, Slice};
use regtab_diagnostics::spell_number;
use regtab_ssa::{Kind, Place, Ssa, Value};
use rustc_hash::FxHashSet;

use super::places::Resolved;

pub(super) struct Spelling<'a> {
    ssa: &'a Ssa,
    resolved: &'a Resolved<'a>,
    /// By value. Live-ins and constants have none.
    numbers: Vec<u64>,
}

impl<'a> Spelling<'a> {
    /// Numbers the values from 1 up, in the order of `definitions`.
    pub(super) fn new(
        ssa: &'a Ssa,
        resolved: &'a Resolved<'a>,
        definitions: impl Iterator<Item = Value>,
    ) -> Self {
        let mut spelling = Self { ssa, resolved, numbers: vec![0; ssa.values().len()] };
        // A live-in keeps its bare name, which may itself look like `x_1`.
        let live_ins = ssa.live_ins().iter().map(|&value| spelling.value(value));
        let taken: FxHashSet<u64> =
            live_ins.filter_map(|name| name.rsplit_once('_')?.1.parse().ok()).collect();
        let numbered = definitions.filter(|&value| ssa.kind(value) != Kind::LiveIn);
        for (value, number) in numbered.zip((1..).filter(|number| !taken.contains(number))) {
            spelling.numbers[value.index()] = number;
        }
        spelling
    }

    pub(super) fn value(&self, value: Value) -> String {
        let (bits, number) = (self.ssa.bits(value), self.numbers[value.index()]);
        match (self.ssa.kind(value), self.ssa.place(value)) {
            (Kind::Zero, _) => format!("0<{bits}>"),
            (Kind::Ones, _) => format!("~0<{bits}>"),
            (Kind::LiveIn, Some(place)) => self.place(place),
            (Kind::Write, Some(place))
            | (_, Some(place @ (Place::Register(_) | Place::Variable(_)))) => {
                format!("{}_{number}", self.place(place))
            }
            _ => format!("tmp_{number}"),
        }
    }

    pub(super) fn list(&self, values: impl Iterator<Item = Value>) -> String {
        values.map(|value| self.value(value)).collect::<Vec<_>>().join(", ")
    }

    /// The inserted statement that defines `value`.
    pub(super) fn statement(&self, value: Value) -> String {
        let (name, bits) = (self.value(value), self.ssa.bits(value));
        let formula = match self.ssa.kind(value) {
            Kind::LiveIn => return format!("def {name}"),
            Kind::Phi(operands) => {
                return format!("{name} = PHI({})", self.list(operands.iter().map(|each| each.1)));
            }
            Kind::Slice(whole, lo) => format!("SLICE({}, word{bits}, {lo})", self.value(whole)),
            Kind::Seq(parts) => format!("SEQ({})", self.list(parts.iter().copied())),
            Kind::SignExtend(narrow) => format!("SEXT({}, word{bits})", self.value(narrow)),
            Kind::Select { selector, cases, otherwise } => {
                let cases = cases.chunk_by(|a, b| a.1 == b.1).map(|same| {
                    let values: Vec<_> =
                        same.iter().map(|&(value, _)| spell_number(value)).collect();
                    format!("{}: {}", values.join(" | "), self.value(same[0].1))
                });
                let (selector, otherwise) = (self.value(selector), self.value(otherwise));
                let cases = cases.collect::<Vec<_>>().join(", ");
                format!("SELECT({selector}, {cases}, else: {otherwise})")
            }
            _ if self.is_named(value) => "UNDEF()".to_owned(),
            _ if bits == 1 => return format!("{name} = UNDEF()  ; alias, 1 bit"),
            _ => return format!("{name} = UNDEF()  ; alias, {bits} bits"),
        };
        format!("{name} = {formula}  ; alias")
    }

    /// A comment that says which bits those of a call's `results` are that no register names.
    pub(super) fn unnamed_places(&self, results: &[Value]) -> String {
        let unnamed = results.iter().filter(|&&value| !self.is_named(value));
        let notes = unnamed.filter_map(|&value| {
            Some(format!("{} is {}", self.value(value), self.place(self.ssa.place(value)?)))
        });
        let notes = notes.collect::<Vec<_>>().join(", ");
        if notes.is_empty() { notes } else { format!("  ; {notes}") }
    }

    fn is_named(&self, value: Value) -> bool {
        matches!(self.ssa.place(value), Some(Place::Register(_) | Place::Variable(_)))
    }

    fn place(&self, place: Place) -> String {
        match place {
            Place::Register(register) => self.register(register).to_owned(),
            Place::Slice(Slice { register, hi, lo }) if hi == lo => {
                format!("{}[{lo}]", self.register(register))
            }
            Place::Slice(Slice { register, hi, lo }) => {
                format!("{}[{hi}:{lo}]", self.register(register))
            }
            Place::Variable(variable) => self.resolved.variables[variable.index()].to_owned(),
            _ => unreachable!("a program names no other kind of place"),
        }
    }

    fn register(&self, register: RegId) -> &str {
        let Resolved { table, spellings, .. } = self.resolved;
        spellings.get(&register).copied().unwrap_or_else(|| table.name(register))
    }
}
