include "regtab/registers.td"

// Equations in any order and direction, and through `Unk`.
def Nested : Target<"nested">;

def QW : Register<64> { let Encoding = 3; let Dwarf = 7; let Roles = [General, Integer]; }
def LowByte : Alias<8>;
def HighByte : Alias<8> { let AltNames = ["hb"]; }
def W : Alias<16>;
def DW : Alias<32> { let OnWrite = ZeroExtend<QW>; }

def : Equation<W, [HighByte, LowByte]>;
def : Equation<QW, [Unk, DW]>;
def : Equation<DW, [Unk, W]>;
