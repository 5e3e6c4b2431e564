include "regtab/registers.td"
def Cpu : Target<"cpu">;

def Nothing : Register<0>;
def Negative : Alias<-8>;
def Vast : Register<0x100000000>;
def A : Register<8>;
def : Equation<A, [Pad<-1>, Negative]>;
def Follows : Concat<[Negative, Nothing]>;
