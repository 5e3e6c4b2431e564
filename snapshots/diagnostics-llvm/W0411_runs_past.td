// regtab solve -I ../llvm/include
include "llvm/Target/Target.td"
def Toy : Target;

def hi : SubRegIndex<16, 24>;
def H : Register<"h">;
def W : RegisterWithSubRegs<"w", [H]> { let SubRegIndices = [hi]; }
def GPR : RegisterClass<"", [i32], 32, (add W)>;
