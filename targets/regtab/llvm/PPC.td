// Corrections to LLVM's description of PowerPC.

include "regtab/llvm.td"

// The Power ISA numbers bits from the top, and so do all of LLVM's indices but
// `sub_32` and its phony sibling. An FPR is the high half of its VSR, LT is the
// top bit of a CR field, and the first register of a pair is its high half.
def : RegtabFromTop<["sub_lt", "sub_gt", "sub_eq", "sub_un"]>;
def : RegtabFromTop<["sub_64", "sub_64_hi_phony"]>;
def : RegtabFromTop<["sub_wacc_lo", "sub_wacc_hi"]>;
foreach pair = ["gp8_x", "fp", "vsx", "pair", "dmrrow", "dmrrowp", "dmr"] in
  def : RegtabFromTop<["sub_" # pair # "0", "sub_" # pair # "1"]>;

// Their classes give the size of a spill slot.
def : RegtabWidth<["CRRC"], 4>;
def : RegtabWidth<["CARRY"], 1>;

// These stand for r0 in the operands where it means zero.
def : RegtabConstantZero<["ZERO", "ZERO8"]>;
