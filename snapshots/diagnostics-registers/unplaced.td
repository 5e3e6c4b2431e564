include "regtab/registers.td"
def Cpu : Target<"cpu">;

def Core : Register<4>;
def Shell : Alias<12>;
def : Equation<Shell, [Pad<7>, Core, Pad<1>]>;
def Top : Slice<Shell, 11, 8>;

def Forgotten : Alias<8>;
