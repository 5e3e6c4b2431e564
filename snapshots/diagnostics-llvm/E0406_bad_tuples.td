// regtab check -I ../llvm/include
include "llvm/Target/Target.td"
def Toy : Target;

def lo : SubRegIndex<8>;
def hi : SubRegIndex<8, 8>;
foreach i = 0...3 in def R#i : Register<"r"#i>;
def R0_R1 : Register<"r0r1">;

def Singles : RegisterTuples<[lo], [(add R0)]>;
def Unnamed : RegisterTuples<[lo, hi], [(add R1, R2), (add R2, R3)], ["p1"]>;
def Again : RegisterTuples<[lo, hi], [(add R0), (add R1)]>;
