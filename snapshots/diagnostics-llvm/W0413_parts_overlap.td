// regtab solve -I ../llvm/include
include "llvm/Target/Target.td"
def Toy : Target;

def lo8 : SubRegIndex<8>;
def lo16 : SubRegIndex<16>;
def B : Register<"b">;
def H : RegisterWithSubRegs<"h", [B]> { let SubRegIndices = [lo8]; }
def S : RegisterWithSubRegs<"s", [H, B]> { let SubRegIndices = [lo16, lo8]; }
def FPR : RegisterClass<"", [i32], 32, (add S)>;
