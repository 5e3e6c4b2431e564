// regtab check -I ../llvm/include
include "llvm/Target/Target.td"
def Toy : Target;

def lo : SubRegIndex<8>;
def L : Register<"l">;
def H : Register<"h">;
def HL : RegisterWithSubRegs<"hl", [L, H]> { let SubRegIndices = [lo]; }
def Pairs : RegisterTuples<[lo], [(add L), (add H)]>;
