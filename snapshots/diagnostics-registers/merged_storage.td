include "regtab/registers.td"
def Cpu : Target<"cpu">;

def Wide : Register<32>;
def Half : Alias<16>;
def Byte : Register<8>;
def : Equation<Half, [Byte, Unk]>;
def : Equation<Wide, [Unk, Half]>;
