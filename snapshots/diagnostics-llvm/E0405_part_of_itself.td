// regtab check -I ../llvm/include
include "llvm/Target/Target.td"
def Toy : Target;

def lo : SubRegIndex<8>;
def A : Register<"a"> {
  let SubRegIndices = [lo];
  let SubRegs = [A];
}
