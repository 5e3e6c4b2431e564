// regtab check -I ../llvm/include --dwarf-flavour 2
include "llvm/Target/Target.td"
def Toy : Target;

def R0 : Register<"r0">, DwarfRegNum<[0, 7]>;
