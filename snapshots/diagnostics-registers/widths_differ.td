include "regtab/registers.td"
def Cpu : Target<"cpu">;

def Wide : Register<32>;
def Half : Alias<16>;
def Byte : Alias<8>;
def : Equation<Wide, [Half, Byte]>;
def : Equation<Wide, [Unk, Byte]>;
def : Equation<Byte, [Half]>;
