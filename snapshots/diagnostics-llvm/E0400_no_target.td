// regtab check -I ../llvm/include
include "llvm/Target/Target.td"

def R0 : Register<"r0">;
