// regtab check -I ../llvm/include
include "llvm/Target/Target.td"
def Toy : Target;

include "regtab/llvm.td"

def sub_even : SubRegIndex<32>;
def CARRY : Register<"c">;

def : RegtabFromTop<["sub_evn"]>;
def : RegtabWidth<["CARY"], 1>;
