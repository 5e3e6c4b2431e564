//! Programs that are made from an allocation, with the register file full throughout.

use fastrand::Rng;
use regtab_core::{ClassId, RegId, Table};
use regtab_regalloc::{BlockId, Body, ControlFlow, Operand, VarId};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Recipe<'a> {
    pub(crate) table: Table<'a>,
    pub(crate) classes: &'a [&'a str],
    /// The least number of variables beyond those that first fill the registers.
    pub(crate) variables: usize,
    /// The share of variables that are fixed to their registers.
    pub(crate) fixed: f64,
    /// How many of the places that are found free are left so, each time that they are filled.
    pub(crate) holes: usize,
    /// Whether the code is a loop, whose end must bring the first variables back.
    pub(crate) is_loop: bool,
}

pub(crate) struct Planted {
    pub(crate) body: Body,
    pub(crate) registers: Vec<RegId>,
}

struct Planter<'a> {
    recipe: Recipe<'a>,
    random: &'a mut Rng,
    classes: Vec<ClassId>,
    planted: Planted,
    live: Vec<VarId>,
    block: BlockId,
}

impl Recipe<'_> {
    pub(crate) fn plant(self, random: &mut Rng) -> Planted {
        let classes =
            self.classes.iter().map(|name| self.table.class_named(name).unwrap()).collect();
        let empty = Planted { body: Body::new(), registers: vec![] };
        let block = empty.body.entry();
        let mut planter =
            Planter { recipe: self, random, classes, planted: empty, live: vec![], block };
        planter.fill();
        let first = planter.live.clone();
        let head = planter.next_block();
        while planter.planted.registers.len() < first.len() + self.variables {
            planter.free_some();
            planter.fill();
        }
        if self.is_loop {
            planter.bring_back(first);
            planter.planted.body.add_edge(planter.block, head);
            planter.next_block();
        }
        planter.read(|_| true);
        planter.planted
    }
}

impl Planter<'_> {
    /// Writes new variables until no register of any class is free.
    fn fill(&mut self) {
        let table = self.recipe.table;
        let mut classes = self.classes.clone();
        let mut holes = Vec::new();
        while let Some(index) = self.random.choice(0..classes.len()) {
            let is_free = |&register: &RegId| {
                !table.is_reserved(table.default_convention().unwrap(), register)
                    && !holes.iter().any(|&hole| table.overlaps(hole, register))
                    && !self
                        .live
                        .iter()
                        .any(|live| table.overlaps(self.planted.registers[live.index()], register))
            };
            let free: Vec<_> = table.members(classes[index]).filter(is_free).collect();
            let Some(register) = self.random.choice(free) else {
                classes.swap_remove(index);
                continue;
            };
            if holes.len() < self.recipe.holes {
                holes.push(register);
                continue;
            }
            let variable = self.planted.body.add_variable(classes[index]);
            self.planted.registers.push(register);
            let fix =
                (self.random.f64() < self.recipe.fixed).then_some(Operand::Fix(variable, register));
            self.planted.body.push(self.block, fix.into_iter().chain([Operand::write(variable)]));
            self.live.push(variable);
        }
    }

    /// Frees a few variables, or all that lie in one register, so that the widths can change.
    fn free_some(&mut self) {
        if self.random.bool() {
            let class = self.classes[self.random.usize(..self.classes.len())];
            let register = self.random.choice(self.recipe.table.members(class)).unwrap();
            self.vacate(register);
        }
        for _ in 0..self.random.usize(1..=2) {
            let chosen = self.random.choice(&self.live).copied();
            self.read(|variable| Some(variable) == chosen);
        }
    }

    fn bring_back(&mut self, mut first: Vec<VarId>) {
        self.random.shuffle(&mut first);
        for variable in first {
            self.vacate(self.planted.registers[variable.index()]);
            self.planted.body.push(self.block, [Operand::write(variable)]);
            self.live.push(variable);
        }
    }

    fn vacate(&mut self, register: RegId) {
        let is_inside = |live: &VarId| {
            self.recipe.table.overlaps(self.planted.registers[live.index()], register)
        };
        let inside: Vec<_> = self.live.iter().copied().filter(is_inside).collect();
        self.read(|variable| inside.contains(&variable));
    }

    /// Reads these variables for the last time.
    fn read(&mut self, is_chosen: impl Fn(VarId) -> bool) {
        let chosen = self.live.extract_if(.., |&mut variable| is_chosen(variable));
        self.planted.body.push(self.block, chosen.map(Operand::read));
    }

    fn next_block(&mut self) -> BlockId {
        let next = self.planted.body.add_block();
        self.planted.body.add_edge(self.block, next);
        self.block = next;
        next
    }
}
