// RV64, with vectors of 128 bits; `-D VLEN_64` to `-D VLEN_4096` choose others.

#ifndef REGTAB_TARGETS_RISCV64_TD
#define REGTAB_TARGETS_RISCV64_TD

defvar RiscvXlen = 64;

include "regtab/common/riscv.td"

// The result of ADDW and its kin is sign-extended (The RISC-V Instruction Set
// Manual, volume I, "RV64I Base Integer Instruction Set").
foreach i = 0...31 in {
  defvar whole = !cast<Register>("X" # i);
  def X#i#"_W" : LowView<whole, 32> { let OnWrite = SignExtend<whole>; }
}
def GPR32 : RegisterClass<(sequence "X%u_W", 0, 31)>;

def LP64  : RiscvSoftFloat;
def LP64D : RiscvDoubleFloat<LP64>;

def RISCV64 : Target<"riscv64"> {
  let Convention = LP64D;
  let Doc = "64-bit RISC-V, with doubles and vectors of " # !cast<string>(RiscvVectorBits)
            # " bits.";
}

#endif // REGTAB_TARGETS_RISCV64_TD
