// Corrections to LLVM's description of MIPS.

include "regtab/llvm.td"

def : RegtabConstantZero<["ZERO", "ZERO_64"]>;
