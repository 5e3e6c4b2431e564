include "regtab/registers.td"
def Cpu : Target<"cpu">;

def A : Register<8>;
def Mixed : RegisterClass<(add A, General)>;
def Shuffle : WriteEffect;
def B : Register<8> { let OnWrite = Shuffle; }
def C : Register<8> { let Roles = ?; }
def : Equation<A, [RegisterPart<8>]>;
