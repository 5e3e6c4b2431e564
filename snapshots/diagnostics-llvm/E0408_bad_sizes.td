// regtab check -I ../llvm/include
include "llvm/Target/Target.td"
def Toy : Target;

def huge : SubRegIndex<0x100000000>;
def before : SubRegIndex<8, -8>;
def L : Register<"l">, DwarfRegNum<[0x100000000]>;
def A : RegisterWithSubRegs<"a", [L]> { let SubRegIndices = [huge]; }
def B : RegisterWithSubRegs<"b", [L]> { let SubRegIndices = [before]; }
let Size = -32 in def GPR : RegisterClass<"", [i32], 32, (add A)>;
