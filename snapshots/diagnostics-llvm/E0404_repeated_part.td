// regtab check -I ../llvm/include
include "llvm/Target/Target.td"
def Toy : Target;

def lo : SubRegIndex<8>;
def hi : SubRegIndex<8, 8>;
def L : Register<"l">;
def H : Register<"h">;
def LL : RegisterWithSubRegs<"ll", [L, L]> { let SubRegIndices = [lo, hi]; }
def HL : RegisterWithSubRegs<"hl", [L, H]> { let SubRegIndices = [lo, lo]; }
def Pairs : RegisterTuples<[lo, hi], [(add L, H), (add L, H)]>;
