// LLVM's vocabulary says nothing of write effects, nor of how wide STATUS is.
include "llvm/Target/Target.td"

def low : SubRegIndex<32>;

def W0 : Register<"w0">;
def X0 : RegisterWithSubRegs<"x0", [W0]> { let SubRegIndices = [low]; }
def W1 : Register<"w1">;
def X1 : RegisterWithSubRegs<"x1", [W1]> { let SubRegIndices = [low]; }
def SHADOW : Register<"shadow"> { let Aliases = [W1]; }
def ZERO : Register<"zero"> { let isConstant = 1; }
def STATUS : Register<"status">;

def Words : RegisterClass<"", [i32], 32, (add W0, W1, SHADOW, ZERO)>;
def Longs : RegisterClass<"", [i64], 64, (add X0, X1)>;

def SmallInstrInfo : InstrInfo;
def Small : Target { let InstructionSet = SmallInstrInfo; }
