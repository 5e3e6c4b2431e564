include "regtab/registers.td"
def Cpu : Target<"cpu">;

def A : Register<8> { let Name = ""; }
def : Register<8>;
def Halves : RegisterClass<(add Slice<A, 3, 0>)>;
