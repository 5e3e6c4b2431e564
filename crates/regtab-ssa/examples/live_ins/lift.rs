//! Tells the builder what x86-64 instructions read and write.

use iced_x86::{
    Decoder, DecoderOptions, EncodingKind, FlowControl, Instruction, InstructionInfoFactory,
    Mnemonic, OpAccess, Register, RflagsBits,
};
use regtab_core::{ConventionId, RegId, WriteEffect};
use regtab_ssa::{BlockId, Builder, Error, Ssa};
use regtab_targets::x86_64::{Reg, TABLE};

const FLAGS: [(u32, Reg); 7] = [
    (RflagsBits::CF, Reg::CF),
    (RflagsBits::PF, Reg::PF),
    (RflagsBits::AF, Reg::AF),
    (RflagsBits::ZF, Reg::ZF),
    (RflagsBits::SF, Reg::SF),
    (RflagsBits::DF, Reg::DF),
    (RflagsBits::OF, Reg::OF),
];

pub(crate) struct Lifter {
    info: InstructionInfoFactory,
    /// By iced's register.
    registers: Vec<Option<RegId>>,
    convention: ConventionId,
}

pub(crate) fn decode(code: &[u8], address: u64) -> Vec<Instruction> {
    Decoder::with_ip(64, code, address, DecoderOptions::NONE).into_iter().collect()
}

impl Lifter {
    pub(crate) fn new() -> Self {
        // Which register ST(i) names depends on TOP, which is not followed here.
        let ours = |theirs: Register| {
            TABLE.register_named(&format!("{theirs:?}")).filter(|_| !theirs.is_st())
        };
        Self {
            info: InstructionInfoFactory::new(),
            registers: Register::values().map(ours).collect(),
            convention: TABLE.default_convention().expect("x86_64 has a default convention"),
        }
    }

    pub(crate) fn lift(&mut self, code: &[Instruction]) -> Result<Ssa, Error> {
        let blocks = split(code);
        Builder::build(TABLE, &successors(&blocks)[..], |builder, block| {
            for instruction in blocks[block.index()] {
                self.instruction(builder, block, instruction);
            }
        })
    }

    fn instruction(
        &mut self,
        builder: &mut Builder<'_>,
        block: BlockId,
        instruction: &Instruction,
    ) {
        let flags = |mask: u32| {
            FLAGS.iter().filter(move |(bit, _)| mask & bit != 0).map(|(_, flag)| flag.id())
        };
        let ours = |theirs: Register| self.registers[theirs as usize];
        let used = self.info.info(instruction).used_registers();

        // A write that may not happen passes the old value on, so it reads too.
        let read =
            used.iter().filter(|each| !matches!(each.access(), OpAccess::Write | OpAccess::None));
        for register in
            read.filter_map(|each| ours(each.register())).chain(flags(instruction.rflags_read()))
        {
            builder.read(block, register);
        }
        if matches!(instruction.flow_control(), FlowControl::Call | FlowControl::IndirectCall) {
            builder.call(block, self.convention);
            return;
        }
        for each in used.iter().filter(|each| writes(each.access())) {
            // iced reports `rax` for a write to `eax`. The table knows that rule, so it gets `eax`.
            let operands = (0..instruction.op_count()).map(|index| instruction.op_register(index));
            let named = operands.take(1).find(|operand| operand.full_register() == each.register());
            let (Some(register), Some(whole)) =
                (ours(named.unwrap_or(each.register())), ours(each.register()))
            else {
                continue;
            };
            if instruction.encoding() == EncodingKind::Legacy {
                builder.write(block, register);
            } else {
                builder.write_with(block, register, WriteEffect::ZeroExtend(whole));
            }
        }
        for flag in flags(instruction.rflags_modified() & !instruction.rflags_undefined()) {
            builder.write(block, flag);
        }
        if instruction.rflags_undefined() != 0 {
            builder.clobber(block, flags(instruction.rflags_undefined()));
        }
    }
}

fn writes(access: OpAccess) -> bool {
    matches!(
        access,
        OpAccess::Write | OpAccess::CondWrite | OpAccess::ReadWrite | OpAccess::ReadCondWrite
    )
}

/// The basic blocks; there is at least one.
fn split(code: &[Instruction]) -> Vec<&[Instruction]> {
    let mut targets: Vec<_> = code.iter().filter_map(jump_target).collect();
    targets.sort_unstable();
    let goes_on = |last: &Instruction, next: &Instruction| {
        // Padding is kept apart from the code that follows it.
        let ends_padding = is_padding(last) && !is_padding(next);
        falls_through(last)
            && jump_target(last).is_none()
            && !ends_padding
            && targets.binary_search(&next.ip()).is_err()
    };
    if code.is_empty() { vec![code] } else { code.chunk_by(goes_on).collect() }
}

/// Jump tables are not read. An indirect jump is taken to reach each block that nothing else does.
fn successors(blocks: &[&[Instruction]]) -> Vec<Vec<BlockId>> {
    let mut successors = vec![Vec::new(); blocks.len()];
    let (mut is_entered, mut indirect) = (vec![false; blocks.len()], Vec::new());
    is_entered[0] = true;
    for (index, last) in
        blocks.iter().enumerate().filter_map(|(index, block)| Some((index, block.last()?)))
    {
        // Padding that nothing has entered so far leads nowhere.
        let is_dead = !is_entered[index] && blocks[index].iter().all(is_padding);
        let next = Some(index + 1).filter(|&next| next < blocks.len() && falls_through(last));
        let target = jump_target(last)
            .and_then(|ip| blocks.binary_search_by_key(&ip, |block| block[0].ip()).ok());
        for to in next.into_iter().chain(target) {
            successors[index].push(BlockId::new(to));
            is_entered[to] |= !is_dead;
        }
        is_entered[index] |= is_dead;
        if last.flow_control() == FlowControl::IndirectBranch {
            indirect.push(index);
        }
    }
    for index in indirect {
        successors[index].extend((0..blocks.len()).filter(|&to| !is_entered[to]).map(BlockId::new));
    }
    successors
}

fn jump_target(instruction: &Instruction) -> Option<u64> {
    let jumps = matches!(
        instruction.flow_control(),
        FlowControl::ConditionalBranch | FlowControl::UnconditionalBranch
    );
    jumps.then(|| instruction.near_branch_target())
}

fn falls_through(instruction: &Instruction) -> bool {
    !matches!(
        instruction.flow_control(),
        FlowControl::UnconditionalBranch
            | FlowControl::IndirectBranch
            | FlowControl::Return
            | FlowControl::Exception
    )
}

fn is_padding(instruction: &Instruction) -> bool {
    matches!(instruction.mnemonic(), Mnemonic::Nop | Mnemonic::Int3)
}
