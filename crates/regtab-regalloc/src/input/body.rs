//! A function that is built up in memory, for callers with no IR of their own.

use regtab_core::{ClassId, ValueType};
use regtab_ssa::{BlockId, ControlFlow};

use super::{Function, InstId, Operand, VarId};

/// A [`Function`] that holds its own variables, blocks and operands.
#[derive(Clone, Debug)]
pub struct Body {
    classes: Vec<ClassId>,
    types: Vec<Option<ValueType>>,
    pub(crate) parameters: Vec<VarId>,
    exported: bool,
    entry: BlockId,
    successors: Vec<Vec<BlockId>>,
    /// The operands of each instruction of each block.
    pub(crate) code: Vec<Vec<Vec<Operand>>>,
}

impl Body {
    /// A function with an empty [entry](ControlFlow::entry) block.
    #[must_use]
    pub fn new() -> Self {
        Self {
            classes: vec![],
            types: vec![],
            parameters: vec![],
            exported: false,
            entry: BlockId::new(0),
            successors: vec![vec![]],
            code: vec![vec![]],
        }
    }

    /// Makes the parameters and returned values follow the calling convention.
    pub fn export(&mut self) {
        self.exported = true;
    }

    /// Adds a variable.
    pub fn add_variable(&mut self, class: ClassId) -> VarId {
        self.classes.push(class);
        self.types.push(None);
        VarId::new(self.classes.len() - 1)
    }

    /// Adds a variable that is the next parameter.
    pub fn add_parameter(&mut self, class: ClassId) -> VarId {
        let variable = self.add_variable(class);
        self.parameters.push(variable);
        variable
    }

    /// States the [type](Function::value_type) by which a calling convention passes `variable`.
    ///
    /// # Panics
    /// If it is not a variable of this function.
    pub fn set_type(&mut self, variable: VarId, ty: impl Into<Option<ValueType>>) {
        self.types[variable.index()] = ty.into();
    }

    /// Adds an empty block.
    pub fn add_block(&mut self) -> BlockId {
        self.successors.push(vec![]);
        self.code.push(vec![]);
        BlockId::new(self.code.len() - 1)
    }

    /// Lets control pass from the end of one block to another.
    ///
    /// # Panics
    /// If `from` is not a block of this function.
    pub fn add_edge(&mut self, from: BlockId, to: BlockId) {
        self.successors[from.index()].push(to);
    }

    /// Adds an instruction at the end of `block`.
    ///
    /// # Panics
    /// If `block` is not a block of this function.
    pub fn push(&mut self, block: BlockId, operands: impl IntoIterator<Item = Operand>) -> InstId {
        let code = &mut self.code[block.index()];
        code.push(operands.into_iter().collect());
        InstId::new(block, code.len() - 1)
    }

    #[inline]
    pub(crate) fn operands_of(&self, instruction: InstId) -> &[Operand] {
        &self.code[instruction.block().index()][instruction.index()]
    }

    pub(crate) fn copy_of(function: &impl Function) -> Self {
        let code_of = |block| {
            let instructions =
                (0..function.instruction_count(block)).map(|i| InstId::new(block, i));
            instructions.map(|instruction| function.operands(instruction).collect()).collect()
        };
        Self {
            classes: function.variables().map(|variable| function.class(variable)).collect(),
            types: function.variables().map(|variable| function.value_type(variable)).collect(),
            parameters: function.parameters().collect(),
            exported: function.is_exported(),
            entry: function.entry(),
            successors: function.blocks().map(|b| function.successors(b).collect()).collect(),
            code: function.blocks().map(code_of).collect(),
        }
    }
}

impl Default for Body {
    fn default() -> Self {
        Self::new()
    }
}

impl ControlFlow for Body {
    #[inline]
    fn block_count(&self) -> usize {
        self.code.len()
    }

    #[inline]
    fn successors(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        self.successors[block.index()].iter().copied()
    }

    fn entry(&self) -> BlockId {
        self.entry
    }
}

impl Function for Body {
    #[inline]
    fn variable_count(&self) -> usize {
        self.classes.len()
    }

    #[inline]
    fn class(&self, variable: VarId) -> ClassId {
        self.classes[variable.index()]
    }

    #[inline]
    fn value_type(&self, variable: VarId) -> Option<ValueType> {
        self.types[variable.index()]
    }

    fn parameters(&self) -> impl Iterator<Item = VarId> {
        self.parameters.iter().copied()
    }

    #[inline]
    fn instruction_count(&self, block: BlockId) -> usize {
        self.code[block.index()].len()
    }

    #[inline]
    fn operands(&self, instruction: InstId) -> impl Iterator<Item = Operand> {
        // The derived `clone` is too large to be inlined.
        self.operands_of(instruction).iter().map(|operand| match *operand {
            Operand::Read(holder) => Operand::Read(holder),
            Operand::Write(output) => Operand::Write(output),
            _ => operand.clone(),
        })
    }

    fn is_exported(&self) -> bool {
        self.exported
    }
}
