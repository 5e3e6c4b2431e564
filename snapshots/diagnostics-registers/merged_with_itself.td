include "regtab/registers.td"
def Cpu : Target<"cpu">;

def Wide : Register<16>;
def Byte : Slice<Wide, 7, 0>;
def : Equation<Wide, [Byte, Unk]>;
