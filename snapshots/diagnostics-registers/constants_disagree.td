include "regtab/registers.td"
def Cpu : Target<"cpu">;

def Z : Register<8> { let Roles = [ConstantZero]; }
def One : Slice<Z, 0, 0> { let Roles = [ConstantOnes]; }
