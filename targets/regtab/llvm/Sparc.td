// Corrections to LLVM's description of SPARC.

include "regtab/llvm.td"

// The even register of a pair is its high half.
def : RegtabFromTop<["sub_even", "sub_odd", "sub_even64", "sub_odd64"]>;

// A floating-point condition code tells four outcomes apart.
def : RegtabWidth<["FCCRegs"], 2>;

def : RegtabConstantZero<["G0"]>;
