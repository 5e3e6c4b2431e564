//! A long function as a compiler might write it: branches, loops, calls, two-address operations
//! and some fixed registers. It is made from an allocation, so it has one.

use fastrand::Rng;
use regtab_core::{ClassId, RegId, Table};
use regtab_regalloc::{BlockId, Body, ControlFlow, Function, Operand, VarId};

pub(crate) struct Shape<'a> {
    pub(crate) table: Table<'a>,
    pub(crate) classes: &'a [&'a str],
    /// How many variables are kept live, if the registers have room.
    pub(crate) pressure: usize,
}

struct Writer<'a> {
    shape: &'a Shape<'a>,
    classes: Vec<ClassId>,
    random: Rng,
    body: Body,
    block: BlockId,
    count: usize,
    /// Each with its hidden register. The first `outer` come from outside the current branch or
    /// loop, and must live through it.
    live: Vec<(VarId, RegId)>,
    outer: usize,
}

impl Shape<'_> {
    pub(crate) fn write(&self, instructions: usize) -> Body {
        let classes =
            self.classes.iter().map(|name| self.table.class_named(name).unwrap()).collect();
        let (random, body) = (Rng::with_seed(0), Body::new());
        let block = body.entry();
        let mut writer =
            Writer { shape: self, classes, random, body, block, count: 0, live: vec![], outer: 0 };
        while writer.count < instructions {
            writer.statement(0);
        }
        writer.body
    }
}

impl Writer<'_> {
    fn statement(&mut self, depth: usize) {
        match self.random.u32(..200) {
            0..6 if depth < 3 => {
                let test = self.block;
                let ends = [(); 2].map(|()| self.nested(test, depth).1);
                self.block = self.body.add_block();
                for end in ends {
                    self.body.add_edge(end, self.block);
                }
            }
            6..9 if depth < 3 => {
                let (head, end) = self.nested(self.block, depth);
                self.block = self.body.add_block();
                self.body.add_edge(end, head);
                self.body.add_edge(end, self.block);
            }
            9..12 if depth == 0 => {
                let table = self.shape.table;
                let lost = |&mut (_, register): &mut _| {
                    !table.survives_call(table.default_convention().unwrap(), register)
                };
                let reads =
                    self.live.extract_if(.., lost).map(|(variable, _)| Operand::read(variable));
                let operands = reads.chain([Operand::Call]).collect();
                self.push(operands);
            }
            _ => self.operation(),
        }
    }

    /// Gives the first and last blocks of an arm or a loop's body.
    fn nested(&mut self, from: BlockId, depth: usize) -> (BlockId, BlockId) {
        let first = self.body.add_block();
        self.body.add_edge(from, first);
        self.block = first;
        let outer = std::mem::replace(&mut self.outer, self.live.len());
        for _ in 0..self.random.usize(2..14) {
            self.statement(depth + 1);
        }
        let reads =
            self.live.drain(self.outer..).map(|(variable, _)| Operand::read(variable)).collect();
        self.push(reads);
        self.outer = outer;
        (first, self.block)
    }

    fn operation(&mut self) {
        let input = self.random.choice(&self.live).map(|&(variable, _)| variable);
        let mut operands = Vec::from_iter(input.map(Operand::read));
        let mut dying = None;
        if self.live.len() > self.outer
            && (self.live.len() >= self.shape.pressure || self.random.bool())
        {
            dying = Some(self.live.swap_remove(self.random.usize(self.outer..self.live.len())));
            operands.extend(dying.map(|(variable, _)| Operand::read(variable)));
        }
        let tied = dying.filter(|_| self.random.bool());
        let class = self.classes[self.random.usize(..self.classes.len())];
        let class = tied.map_or(class, |(variable, _)| self.body.class(variable));
        match tied.map(|(_, register)| register).or_else(|| self.free_register(class)) {
            Some(register) if self.live.len() < self.shape.pressure => {
                let result = self.body.add_variable(class);
                self.live.push((result, register));
                operands.push(Operand::write(result));
                operands.extend(tied.map(|(variable, _)| Operand::Equal(result, variable)));
                operands
                    .extend((self.random.u32(..50) == 0).then_some(Operand::Fix(result, register)));
            }
            _ => operands.extend(input.map(Operand::write)),
        }
        self.push(operands);
    }

    fn free_register(&mut self, class: ClassId) -> Option<RegId> {
        let table = self.shape.table;
        let free = table.members(class).filter(|&register| {
            !table.is_reserved(table.default_convention().unwrap(), register)
                && self.live.iter().all(|&(_, held)| !table.overlaps(held, register))
        });
        self.random.choice(free.collect::<Vec<_>>())
    }

    fn push(&mut self, operands: Vec<Operand>) {
        self.body.push(self.block, operands);
        self.count += 1;
    }
}
