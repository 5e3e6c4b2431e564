//! Ordinary functions, as a simple compiler would emit them: locals, expression temporaries,
//! branches, loops and calls. They are in SSA form, with no critical edges and no dead φs.

use fastrand::Rng;

pub(crate) type Value = usize;

#[derive(Default)]
pub(crate) struct Function {
    pub(crate) parameters: Vec<Value>,
    pub(crate) blocks: Vec<Block>,
    /// For each value, the local or temporary that it is a version of.
    pub(crate) variables: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct Block {
    pub(crate) depth: u32,
    pub(crate) phis: Vec<Value>,
    pub(crate) instructions: Vec<Instruction>,
    pub(crate) successors: Vec<usize>,
    /// For the φs of its only successor.
    pub(crate) arguments: Vec<Value>,
}

pub(crate) struct Instruction {
    pub(crate) kind: Kind,
    pub(crate) inputs: Vec<Value>,
    pub(crate) output: Option<Value>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Plain,
    /// It has two addresses on a target that is like x86.
    Binary,
    /// There it also has its second input in a fixed register.
    Shift,
    Call,
    /// This and the next end a block.
    Branch,
    Return,
}

/// What decides how hard a function is, whatever its length.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    locals: usize,
    parameters: usize,
    /// One statement in this many is a call.
    call_rarity: u32,
}

struct Writer<'a> {
    random: &'a mut Rng,
    function: Function,
    /// The current value of each local.
    locals: Vec<Value>,
    /// The locals that the current loop reads, and those that it may assign.
    read: Vec<usize>,
    assigned: Vec<usize>,
    count: usize,
    call_rarity: u32,
}

const MAX_NESTING: u32 = 4;
const MAX_LOOP_DEPTH: u32 = 3;

/// A function of about this many instructions.
pub(crate) fn function(random: &mut Rng, instructions: usize) -> Function {
    function_like(Style::new(random), random, instructions)
}

/// The same, in a given style.
pub(crate) fn function_like(style: Style, random: &mut Rng, instructions: usize) -> Function {
    let Style { locals, parameters, call_rarity } = style;
    let function = Function { blocks: vec![Block::default()], ..Function::default() };
    let all: Vec<_> = (0..locals).collect();
    let mut writer = Writer {
        random,
        function,
        locals: all.clone(),
        read: all.clone(),
        assigned: all,
        count: 0,
        call_rarity,
    };
    writer.function.variables.extend(0..locals);
    writer.function.parameters.extend(0..parameters);
    for local in parameters..locals {
        writer.push(Kind::Plain, vec![], Some(local));
    }
    while writer.count < instructions {
        writer.statement(0);
    }
    let result = writer.expression(2, None);
    writer.push(Kind::Return, vec![result], None);
    prune(writer.function)
}

impl Style {
    pub(crate) fn new(random: &mut Rng) -> Self {
        let (locals, parameters) = (random.usize(4..=28), random.usize(1..=4));
        Self { locals, parameters, call_rarity: [8, 20, 200][random.usize(..3)] }
    }
}

impl Writer<'_> {
    fn statement(&mut self, nesting: u32) {
        let local = *self.random.choice(&self.assigned).unwrap();
        match self.random.u32(..100) {
            0..10 if nesting < MAX_NESTING => self.branch(nesting),
            10..17 if nesting < MAX_NESTING && self.block().depth < MAX_LOOP_DEPTH => {
                self.repeat(nesting);
            }
            _ if self.random.u32(..self.call_rarity) == 0 => {
                let arguments =
                    (0..self.random.usize(..=4)).map(|_| self.expression(1, None)).collect();
                self.locals[local] = self.define(Kind::Call, arguments, Some(local));
            }
            17..30 => {
                let inputs = vec![self.expression(1, None), self.expression(1, None)];
                self.push(Kind::Plain, inputs, None);
            }
            30..50 if self.read.contains(&local) => {
                let inputs = vec![self.locals[local], self.expression(1, None)];
                self.locals[local] = self.define(Kind::Binary, inputs, Some(local));
            }
            _ => self.locals[local] = self.expression(2, Some(local)),
        }
    }

    fn expression(&mut self, height: u32, local: Option<usize>) -> Value {
        if local.is_none() && (height == 0 || self.random.bool()) {
            return self.locals[*self.random.choice(&self.read).unwrap()];
        }
        let (kind, inputs) = match self.random.u32(..20) {
            0..2 => (Kind::Plain, 0),
            2..7 => (Kind::Plain, 1),
            7 => (Kind::Shift, 2),
            _ => (Kind::Binary, 2),
        };
        let mut inputs: Vec<_> = (0..inputs).map(|_| self.expression(height - 1, None)).collect();
        inputs.dedup();
        self.define(if inputs.len() < 2 { Kind::Plain } else { kind }, inputs, local)
    }

    fn branch(&mut self, nesting: u32) {
        let (test, before) = (self.test(), self.locals.clone());
        let depth = self.block().depth;
        let ends = [1, 0].map(|least| {
            self.locals.clone_from(&before);
            self.start(&[test], depth);
            (0..self.random.usize(least..=least + 3)).for_each(|_| self.statement(nesting + 1));
            (self.function.blocks.len() - 1, self.locals.clone())
        });
        self.start(&[ends[0].0, ends[1].0], depth);
        for local in (0..before.len()).filter(|&local| ends[0].1[local] != ends[1].1[local]) {
            for (end, locals) in &ends {
                self.function.blocks[*end].arguments.push(locals[local]);
            }
            self.add_phi(local);
        }
    }

    fn repeat(&mut self, nesting: u32) {
        let (before, depth) = (self.function.blocks.len() - 1, self.block().depth);
        let (reads, assigns) = (self.random.usize(2..=16), self.random.usize(1..=6));
        let assigned = self.random.choose_multiple(self.assigned.clone(), assigns);
        let read =
            [self.random.choose_multiple(self.read.clone(), reads), assigned.clone()].concat();
        let outer = (
            std::mem::replace(&mut self.read, read),
            std::mem::replace(&mut self.assigned, assigned.clone()),
        );
        self.block().arguments = assigned.iter().map(|&local| self.locals[local]).collect();
        self.start(&[before], depth + 1);
        for &local in &assigned {
            self.add_phi(local);
        }
        let (header, at_header) = (self.test(), self.locals.clone());
        self.start(&[header], depth + 1);
        (0..self.random.usize(2..=8)).for_each(|_| self.statement(nesting + 1));
        self.block().arguments = assigned.iter().map(|&local| self.locals[local]).collect();
        self.block().successors.push(header);
        ((self.read, self.assigned), self.locals) = (outer, at_header);
        self.start(&[header], depth);
    }

    /// Ends the block with a condition, and gives its index.
    fn test(&mut self) -> usize {
        let condition = self.expression(1, None);
        self.push(Kind::Branch, vec![condition], None);
        self.function.blocks.len() - 1
    }

    fn start(&mut self, predecessors: &[usize], depth: u32) {
        let blocks = &mut self.function.blocks;
        let new = blocks.len();
        for &before in predecessors {
            blocks[before].successors.push(new);
        }
        blocks.push(Block { depth, ..Block::default() });
    }

    fn add_phi(&mut self, local: usize) {
        let value = self.value(Some(local));
        self.block().phis.push(value);
        self.locals[local] = value;
    }

    fn define(&mut self, kind: Kind, inputs: Vec<Value>, local: Option<usize>) -> Value {
        let value = self.value(local);
        self.push(kind, inputs, Some(value));
        value
    }

    fn value(&mut self, local: Option<usize>) -> Value {
        let value = self.function.variables.len();
        self.function.variables.push(local.unwrap_or(value));
        value
    }

    fn push(&mut self, kind: Kind, inputs: Vec<Value>, output: Option<Value>) {
        self.block().instructions.push(Instruction { kind, inputs, output });
        self.count += 1;
    }

    fn block(&mut self) -> &mut Block {
        self.function.blocks.last_mut().unwrap()
    }
}

/// Drops the φs that no instruction depends on.
fn prune(mut function: Function) -> Function {
    let blocks = &mut function.blocks;
    let mut sources = vec![vec![]; function.variables.len()];
    for block in blocks.iter().filter(|block| !block.arguments.is_empty()) {
        let phis = &blocks[block.successors[0]].phis;
        phis.iter().zip(&block.arguments).for_each(|(&phi, &source)| sources[phi].push(source));
    }
    let instructions = blocks.iter().flat_map(|block| &block.instructions);
    let mut waiting: Vec<_> = instructions.flat_map(|each| each.inputs.iter().copied()).collect();
    let mut is_needed = vec![false; sources.len()];
    while let Some(value) = waiting.pop() {
        is_needed[value] = true;
        waiting.append(&mut sources[value]);
    }
    for index in 0..blocks.len() {
        let Some(&next) = blocks[index].successors.first() else { continue };
        let mut keeps = blocks[next].phis.clone().into_iter().map(|phi| is_needed[phi]);
        blocks[index].arguments.retain(|_| keeps.next() == Some(true));
    }
    for block in blocks {
        block.phis.retain(|&phi| is_needed[phi]);
    }
    function
}
