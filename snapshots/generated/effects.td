include "regtab/registers.td"

// Every write effect, within a word and across words, and constants in whole and in part.
def Effects : Target<"effects"> { let Doc = "Registers that are awkward to write."; }

def A : Register<64> { let Dwarf = 0; }
def A32 : Slice<A, 31, 0> { let OnWrite = ZeroExtend<A>; }
def A16 : Slice<A, 15, 0> { let OnWrite = SignExtend<A>; }
def AH : Slice<A, 15, 8>;

def F : Register<80>;
def M : Slice<F, 63, 0> { let OnWrite = OneExtend<F>; }

def V : Register<256> { let Dwarf = 9; }
def VLow : Slice<V, 127, 0>;
def VS : Slice<V, 31, 0> { let OnWrite = ZeroExtend<V>; }
def VTop : Slice<V, 255, 192> { let OnWrite = Clobber<V>; }
def Straddle : Slice<V, 159, 60>;

def Zero : Register<8> { let Roles = [ConstantZero]; }
def B : Register<8>;
def C : Register<8>;
def BC : Concat<[B, C]>;
def CZ : Concat<[C, Zero]>;

def Flags : Register<8>;
def Always : Slice<Flags, 1, 1> { let Roles = [ConstantOnes]; }

def Bytes : RegisterClass<(add C, B, AH)>;
def Plain : CallingConvention { let Arguments = (add A, BC); let CalleeSaved = (add VLow); let Reserved = (add C); }
