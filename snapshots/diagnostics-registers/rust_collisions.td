include "regtab/registers.td"
def Cpu : Target<"cpu">;

def "A.B" : Register<8> { int Bits = 1; }
def A_B : Register<8>;
def Exposing : Target<"exposing"> { let Expose = ["Bits"]; }
