// regtab check -I ../llvm/include
include "llvm/Target/Target.td"
def Toy : Target;

def lo : SubRegIndex<8>;
def R0 : Register<"r0">;
def GPR : RegisterClass<"", [i32], 32, (add R0, lo)>;
