//! Allocates a 4×4-limb multiplication on x86-64, prints it as assembly, and runs it.
//!
//! The kernel has an IR of its own, which the allocator sees through [`Function`]. It scans the
//! products column by column, and sums each column in three limbs with `add` and `adc`.

#![expect(clippy::print_stdout, reason = "it is a program")]

use regtab_core::ClassId;
use regtab_regalloc::{
    Allocation, Allocator, BlockId, ControlFlow, Error, Function, InstId, Operand, VarId,
};
use regtab_targets::x86_64::{Class, Reg, State, TABLE};

/// In SSA form, so a two-address instruction names its result apart from its first input.
#[derive(Clone, Copy)]
enum Instruction {
    Zero(VarId),
    Copy {
        to: VarId,
        from: VarId,
    },
    Load {
        to: VarId,
        base: VarId,
        limb: usize,
    },
    Store {
        from: VarId,
        base: VarId,
        limb: usize,
    },
    Mul {
        high: VarId,
        low: VarId,
        left: VarId,
        right: VarId,
    },
    /// With no `right`, only the carry is added.
    Add {
        sum: VarId,
        left: VarId,
        right: Option<VarId>,
        with_carry: bool,
    },
}

/// `void multiply(u64 product[8], const u64 x[4], const u64 y[4])`
struct Kernel {
    variables: usize,
    code: Vec<Instruction>,
}

fn main() -> Result<(), Error> {
    let kernel = Kernel::new();
    let allocation = Allocator::new(&TABLE).allocate(&kernel)?;
    let saved = allocation.callee_saved().iter().map(|&register| TABLE.name(register));
    println!("multiply:");
    saved.clone().for_each(|register| println!("    push {register}"));
    for &instruction in &kernel.code {
        println!("    {}", assembly(instruction, &allocation));
    }
    saved.rev().for_each(|register| println!("    pop {register}"));
    println!(
        "    ret\n; (2^256 - 1)^2 = {:x?}",
        run(&kernel, &allocation, [u64::MAX; 4], [u64::MAX; 4])
    );
    Ok(())
}

impl Kernel {
    fn new() -> Self {
        let [product, x, y_in_rdx] = [0, 1, 2].map(VarId::new);
        let mut kernel = Self { variables: 3, code: vec![] };
        // `mul` writes rdx, so without this copy the allocator would refuse, and suggest it.
        let y = kernel.emit(|to| Instruction::Copy { to, from: y_in_rdx });
        let y = [0, 1, 2, 3].map(|limb| kernel.emit(|to| Instruction::Load { to, base: y, limb }));
        let mut column = [(); 2].map(|()| kernel.emit(Instruction::Zero));
        for limb in 0..7_usize {
            let mut sums = [column[0], column[1], kernel.emit(Instruction::Zero)];
            for index in limb.saturating_sub(3)..=limb.min(3) {
                let left = kernel.emit(|to| Instruction::Load { to, base: x, limb: index });
                let high = kernel.variable();
                let low =
                    kernel.emit(|low| Instruction::Mul { high, low, left, right: y[limb - index] });
                for (place, right) in [Some(low), Some(high), None].into_iter().enumerate() {
                    let (left, with_carry) = (sums[place], place > 0);
                    sums[place] =
                        kernel.emit(|sum| Instruction::Add { sum, left, right, with_carry });
                }
            }
            kernel.code.push(Instruction::Store { from: sums[0], base: product, limb });
            column = [sums[1], sums[2]];
        }
        kernel.code.push(Instruction::Store { from: column[0], base: product, limb: 7 });
        kernel
    }

    fn emit(&mut self, instruction: impl FnOnce(VarId) -> Instruction) -> VarId {
        let result = self.variable();
        self.code.push(instruction(result));
        result
    }

    fn variable(&mut self) -> VarId {
        self.variables += 1;
        VarId::new(self.variables - 1)
    }
}

impl ControlFlow for Kernel {
    fn block_count(&self) -> usize {
        1
    }

    fn successors(&self, _: BlockId) -> impl Iterator<Item = BlockId> {
        std::iter::empty()
    }
}

impl Function for Kernel {
    fn variable_count(&self) -> usize {
        self.variables
    }

    fn class(&self, _: VarId) -> ClassId {
        Class::GR64.id()
    }

    fn parameters(&self) -> impl Iterator<Item = VarId> {
        (0..3).map(VarId::new)
    }

    fn is_exported(&self) -> bool {
        true
    }

    fn instruction_count(&self, _: BlockId) -> usize {
        self.code.len()
    }

    fn operands(&self, instruction: InstId) -> impl Iterator<Item = Operand> {
        use Operand::{Equal, Fix};
        let (read, write) = (Operand::read, Operand::write);
        let operands = match self.code[instruction.index()] {
            Instruction::Zero(to) => vec![write(to)],
            Instruction::Copy { to, from } | Instruction::Load { to, base: from, .. } => {
                vec![write(to), read(from)]
            }
            Instruction::Store { from, base, .. } => vec![read(from), read(base)],
            Instruction::Mul { high, low, left, right } => {
                let (rax, rdx) = (Reg::RAX.id(), Reg::RDX.id());
                vec![
                    write(high),
                    write(low),
                    read(left),
                    read(right),
                    Fix(high, rdx),
                    Fix(low, rax),
                    Fix(left, rax),
                ]
            }
            Instruction::Add { sum, left, right, .. } => [write(sum), read(left), Equal(sum, left)]
                .into_iter()
                .chain(right.map(read))
                .collect(),
        };
        operands.into_iter()
    }
}

fn assembly(instruction: Instruction, allocation: &Allocation) -> String {
    let name = |variable| TABLE.name(allocation.register(variable));
    match instruction {
        Instruction::Zero(to) => format!("xor {0}, {0}", name(to)),
        Instruction::Copy { to, from } => format!("mov {}, {}", name(to), name(from)),
        Instruction::Load { to, base, limb } => {
            format!("mov {}, [{} + {}]", name(to), name(base), 8 * limb)
        }
        Instruction::Store { from, base, limb } => {
            format!("mov [{} + {}], {}", name(base), 8 * limb, name(from))
        }
        Instruction::Mul { right, .. } => format!("mul {}", name(right)),
        Instruction::Add { sum, right, with_carry, .. } => {
            format!(
                "{} {}, {}",
                if with_carry { "adc" } else { "add" },
                name(sum),
                right.map_or("0", name)
            )
        }
    }
}

/// Does what the processor would, so it uses only the registers that the assembly names or implies.
#[expect(clippy::cast_possible_truncation, reason = "limbs are cut from wider numbers")]
fn run(kernel: &Kernel, allocation: &Allocation, x: [u64; 4], y: [u64; 4]) -> Vec<u64> {
    let reg = |variable| Reg::ALL[allocation.register(variable).index()];
    let mut memory = [[0; 4], [0; 4], x, y].concat();
    let (mut state, mut carry) = (State::new(), false);
    for (argument, limb) in [(Reg::RDI, 0), (Reg::RSI, 8), (Reg::RDX, 12)] {
        state.write(argument, 8 * limb);
    }
    for &instruction in &kernel.code {
        let before = state.clone();
        let value = |variable| before.read(reg(variable));
        let address = |base, limb| value(base) as usize / 8 + limb;
        match instruction {
            Instruction::Zero(to) => {
                state.write(reg(to), 0);
                carry = false;
            }
            Instruction::Copy { to, from } => state.write(reg(to), value(from)),
            Instruction::Load { to, base, limb } => {
                state.write(reg(to), memory[address(base, limb)]);
            }
            Instruction::Store { from, base, limb } => memory[address(base, limb)] = value(from),
            Instruction::Mul { right, .. } => {
                let (low, high) = before.read(Reg::RAX).carrying_mul(value(right), 0);
                state.write(Reg::RAX, low);
                state.write(Reg::RDX, high);
            }
            Instruction::Add { sum, right, with_carry, .. } => {
                let total;
                (total, carry) =
                    value(sum).carrying_add(right.map_or(0, value), with_carry && carry);
                state.write(reg(sum), total);
            }
        }
    }
    memory[..8].to_vec()
}

#[test]
fn it_multiplies() {
    let kernel = Kernel::new();
    let allocation = Allocator::new(&TABLE).allocate(&kernel).unwrap();
    regtab_regalloc::check(&TABLE, TABLE.default_convention(), &kernel, allocation.registers())
        .unwrap();
    // (2^256 - 1)^2 = 2^512 - 2^257 + 1
    let square = [1, 0, 0, 0, u64::MAX - 1, u64::MAX, u64::MAX, u64::MAX];
    assert_eq!(run(&kernel, &allocation, [u64::MAX; 4], [u64::MAX; 4]), square);
    assert_eq!(
        run(&kernel, &allocation, [1, 2, 3, 4], [5, 6, 7, 8]),
        [5, 16, 34, 60, 61, 52, 32, 0]
    );
}
