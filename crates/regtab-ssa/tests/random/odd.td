// Every awkward shape at once, in few enough registers that random programs make them collide.
include "regtab/registers.td"

def A : Register<16>;
def AH : Slice<A, 15, 8> { let OnWrite = SignExtend<A>; }
def AL : Slice<A, 7, 0> { let OnWrite = Clobber<A>; }
def AMid : Slice<A, 11, 4> { let OnWrite = OneExtend<A>; }
def Swapped : Concat<[AL, AH]>;
def Same : Slice<A, 15, 0>;

// Pairs that chain and wrap, and an extension that crosses from one basis register to another.
def B : Register<8>;
def C : Register<8>;
def D : Register<8>;
def CB : Concat<[C, B]>;
def DC : Concat<[D, C]>;
def BD : Concat<[B, D]>;
def DCB : Concat<[D, C, B]>;
def BLow : Slice<B, 3, 0> { let OnWrite = SignExtend<CB>; }
def BA : Concat<[B, A]>;

// Groups of flags that are not neighbours, around bits that are constant.
def F : Register<8>;
def CF : Slice<F, 0, 0>;
def One : Slice<F, 1, 1> { let Roles = [ConstantOnes]; }
def PF : Slice<F, 2, 2>;
def Nought : Slice<F, 4, 3> { let Roles = [ConstantZero]; }
def ZF : Slice<F, 6, 6>;
def SF : Slice<F, 7, 7>;
def SZC : Concat<[SF, ZF, CF]>;
def CZP : Concat<[CF, ZF, PF]>;
def DF : Concat<[D, F]>;

def Usual : CallingConvention { let CalleeSaved = (add AL, C, ZF); }
def Odd : Target<"odd"> { let Convention = Usual; }
