// regtab check -I ../llvm/include
include "llvm/Target/Target.td"
def Toy : Target;

include "regtab/llvm.td"

def W0 : Register<"w0">;
def X1 : Register<"x1">;
def GPR : RegisterClass<"", [i32], 32, (add W0, X1)>;

def : RegtabZeroExtend<["W0"], ["X1"]>;
