// Corrections to LLVM's description of LoongArch.

include "regtab/llvm.td"

def : RegtabDefaultMode<"LA32">;
def : RegtabConstantZero<["R0"]>;
