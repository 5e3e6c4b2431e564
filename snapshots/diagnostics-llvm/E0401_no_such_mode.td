// regtab check -I ../llvm/include --hw-mode wide64
include "llvm/Target/Target.td"
def Toy : Target;

def Wide64 : HwMode<[]>;
