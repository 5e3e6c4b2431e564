// Corrections to LLVM's description of VE.

include "regtab/llvm.td"

// Bits are numbered from the top: an `f32` lies in the high half of a scalar
// register, and the even register of a pair is its high half.
def : RegtabFromTop<["sub_i32", "sub_f32", "sub_even", "sub_odd"]>;
def : RegtabFromTop<["sub_vm_even", "sub_vm_odd"]>;
