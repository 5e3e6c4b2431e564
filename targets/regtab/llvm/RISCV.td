// Corrections to LLVM's description of RISC-V.

include "regtab/llvm.td"

def : RegtabDefaultMode<"RV32">;
def : RegtabConstantZero<["X0", "DUMMY_REG_PAIR_WITH_X0"]>;
